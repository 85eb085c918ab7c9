// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reading and writing a key's values.
 *
 * Windows checks no rights on a kernel handle, whatever the methods' pages say.  Microsoft's own
 * samples read keys that they have opened with none, so no rights are checked here either.
 */
#include <linux/string.h>

#include "collection.h"
#include "key.h"
#include "memory.h"
#include "text.h"

#define HEADER_BYTES	offsetof(KEY_VALUE_PARTIAL_INFORMATION, Data)
#define ANY_TYPE	U32_MAX

struct value {
	PKEY_VALUE_PARTIAL_INFORMATION block;	/* for wdf_free() */
	ULONG type, length;
	void *data;
};

/* REG_SZ as the @type admits REG_EXPAND_SZ too. */
static NTSTATUS read_value(const struct wdf_call *call, WDFKEY handle, PCUNICODE_STRING name,
			   ULONG type, struct value *value)
{
	struct wdf_key *key = wdf_expect(call, handle, key);
	PKEY_VALUE_PARTIAL_INFORMATION block = NULL;
	ULONG bytes = HEADER_BYTES + sizeof(ULONG);
	NTSTATUS status;

	if (!key || !wdf_check_given(call, "ValueName", name))
		return STATUS_INVALID_PARAMETER;
	do {
		wdf_free(block);
		block = wdf_alloc(call, bytes);
		status = !block ? STATUS_INSUFFICIENT_RESOURCES :
				  ZwQueryValueKey(key->key, (PUNICODE_STRING)name,
						  KeyValuePartialInformation, block, bytes, &bytes);
	} while (status == STATUS_BUFFER_OVERFLOW);
	if (!status && type != ANY_TYPE && type != block->Type &&
	    !(type == REG_SZ && block->Type == REG_EXPAND_SZ))
		status = STATUS_OBJECT_TYPE_MISMATCH;
	if (status)
		wdf_free(block);
	else
		*value = (struct value){ block, block->Type, block->DataLength,
					 (void *)block + HEADER_BYTES };
	return status;
}

NTSTATUS WdfRegistryQueryValue(WDFKEY Key, PCUNICODE_STRING ValueName, ULONG ValueLength,
			       PVOID Value, PULONG ValueLengthQueried, PULONG ValueType)
{
	struct value value;
	NTSTATUS status = read_value(WDF_CALL(APC_LEVEL), Key, ValueName, ANY_TYPE, &value);

	if (status)
		return status;
	if (ValueLengthQueried)
		*ValueLengthQueried = value.length;
	if (ValueType)
		*ValueType = value.type;
	if (value.length > (Value ? ValueLength : 0))
		status = STATUS_BUFFER_OVERFLOW;
	else if (value.length)
		memcpy(Value, value.data, value.length);
	wdf_free(value.block);
	return status;
}

NTSTATUS WdfRegistryQueryULong(WDFKEY Key, PCUNICODE_STRING ValueName, PULONG Value)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct value value;
	NTSTATUS status = !wdf_given(call, Value) ? STATUS_INVALID_PARAMETER :
			  read_value(call, Key, ValueName, REG_DWORD, &value);

	if (status)
		return status;
	if (value.length > sizeof(*Value))
		status = STATUS_BUFFER_OVERFLOW;
	else
		*Value = *(ULONG *)value.data;
	wdf_free(value.block);
	return status;
}

NTSTATUS WdfRegistryQueryMemory(WDFKEY Key, PCUNICODE_STRING ValueName, POOL_TYPE PoolType,
				PWDF_OBJECT_ATTRIBUTES MemoryAttributes, WDFMEMORY *Memory,
				PULONG ValueType)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct value value;
	NTSTATUS status = read_value(call, Key, ValueName, ANY_TYPE, &value);
	void *buffer;

	if (status)
		return status;
	status = !value.length ? STATUS_RESOURCE_DATA_NOT_FOUND :
		 wdf_memory_create(call, MemoryAttributes, PoolType, 0, value.length, Memory,
				   &buffer);
	if (!status)
		memcpy(buffer, value.data, value.length);
	if (!status && ValueType)
		*ValueType = value.type;
	wdf_free(value.block);
	return status;
}

/* Describe the string that starts @offset bytes into @value.  It may lack its terminator. */
static NTSTATUS text_at(const struct value *value, ULONG offset, PUNICODE_STRING text)
{
	WCHAR *start = value->data + offset;
	size_t count = 0;

	while (offset + (count + 1) * sizeof(WCHAR) <= value->length && start[count])
		count++;
	if (count >= U16_MAX / sizeof(WCHAR))
		return STATUS_INVALID_BUFFER_SIZE;
	*text = (UNICODE_STRING){ count * sizeof(WCHAR), count * sizeof(WCHAR), start };
	return STATUS_SUCCESS;
}

NTSTATUS WdfRegistryQueryString(WDFKEY Key, PCUNICODE_STRING ValueName, WDFSTRING String)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct value value;
	NTSTATUS status = read_value(call, Key, ValueName, REG_SZ, &value);
	UNICODE_STRING text;

	if (status)
		return status;
	status = text_at(&value, 0, &text) ?: wdf_string_assign(call, String, &text);
	wdf_free(value.block);
	return status;
}

NTSTATUS WdfRegistryQueryUnicodeString(WDFKEY Key, PCUNICODE_STRING ValueName,
				       PUSHORT ValueByteLength, PUNICODE_STRING Value)
{
	struct value value;
	NTSTATUS status = read_value(WDF_CALL(APC_LEVEL), Key, ValueName, REG_SZ, &value);
	UNICODE_STRING text;

	if (status)
		return status;
	status = text_at(&value, 0, &text);
	if (!status && ValueByteLength)
		*ValueByteLength = text.Length + sizeof(WCHAR);
	if (!status && (!Value || Value->MaximumLength < text.Length))
		status = STATUS_BUFFER_OVERFLOW;
	if (!status)
		RtlCopyUnicodeString(Value, &text);
	wdf_free(value.block);
	return status;
}

static NTSTATUS add_string(const struct wdf_call *call, struct wdf_collection *collection,
			   const WDF_OBJECT_ATTRIBUTES *attributes, PCUNICODE_STRING text)
{
	struct wdf_string *string;
	NTSTATUS status = wdf_string_create(call, text, attributes, &string);

	if (status)
		return status;
	status = wdf_collection_add(collection, &string->object);
	if (status)
		wdf_object_delete(&string->object);
	return status;
}

/* After an error the collection is as it was. */
static NTSTATUS add_strings(const struct wdf_call *call, struct wdf_collection *collection,
			    const WDF_OBJECT_ATTRIBUTES *attributes, const struct value *value)
{
	ULONG first = collection->members.count;
	struct wdf_object *added;
	UNICODE_STRING text;
	NTSTATUS status;

	for (ULONG offset = 0;; offset += text.Length + sizeof(WCHAR)) {
		status = text_at(value, offset, &text);
		if (!status && !text.Length)
			return offset ? STATUS_SUCCESS : STATUS_RESOURCE_DATA_NOT_FOUND;
		status = status ?: add_string(call, collection, attributes, &text);
		if (status)
			break;
	}
	while ((added = wdf_array_get(&collection->members, first))) {
		wdf_object_delete(added);
		wdf_collection_remove(collection, NULL, first);
	}
	return status;
}

NTSTATUS WdfRegistryQueryMultiString(WDFKEY Key, PCUNICODE_STRING ValueName,
				     PWDF_OBJECT_ATTRIBUTES StringsAttributes,
				     WDFCOLLECTION Collection)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_collection *collection = wdf_expect(call, Collection, collection);
	struct value value;
	NTSTATUS status = !collection ? STATUS_INVALID_PARAMETER :
			  read_value(call, Key, ValueName, REG_MULTI_SZ, &value);

	if (status)
		return status;
	status = add_strings(call, collection, StringsAttributes, &value);
	wdf_free(value.block);
	return status;
}

static NTSTATUS write_value(const struct wdf_call *call, WDFKEY handle, PCUNICODE_STRING name,
			    ULONG type, void *data, size_t length)
{
	struct wdf_key *key = wdf_expect(call, handle, key);

	if (!key || !wdf_check_given(call, "ValueName", name))
		return STATUS_INVALID_PARAMETER;
	if (length > U32_MAX)
		return STATUS_INVALID_BUFFER_SIZE;
	return ZwSetValueKey(key->key, (PUNICODE_STRING)name, 0, type, data, length);
}

NTSTATUS WdfRegistryAssignValue(WDFKEY Key, PCUNICODE_STRING ValueName, ULONG ValueType,
				ULONG ValueLength, PVOID Value)
{
	return write_value(WDF_CALL(APC_LEVEL), Key, ValueName, ValueType, Value, ValueLength);
}

NTSTATUS WdfRegistryAssignULong(WDFKEY Key, PCUNICODE_STRING ValueName, ULONG Value)
{
	return write_value(WDF_CALL(APC_LEVEL), Key, ValueName, REG_DWORD, &Value, sizeof(Value));
}

NTSTATUS WdfRegistryAssignMemory(WDFKEY Key, PCUNICODE_STRING ValueName, ULONG ValueType,
				 WDFMEMORY Memory, PWDFMEMORY_OFFSET MemoryOffsets)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_span span;

	return wdf_memory_span(call, Memory, MemoryOffsets, &span) ?:
	       write_value(call, Key, ValueName, ValueType, span.address, span.length);
}

static NTSTATUS write_text(const struct wdf_call *call, WDFKEY key, PCUNICODE_STRING name,
			   PCUNICODE_STRING text)
{
	UNICODE_STRING terminated = {};
	NTSTATUS status = wdf_text_set(call, &terminated, text) ?:
			  write_value(call, key, name, REG_SZ, terminated.Buffer,
				      terminated.MaximumLength);

	wdf_text_free(&terminated);
	return status;
}

NTSTATUS WdfRegistryAssignUnicodeString(WDFKEY Key, PCUNICODE_STRING ValueName,
					PCUNICODE_STRING Value)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return wdf_given(call, Value) && wdf_irql_ok(call) ?
	       write_text(call, Key, ValueName, Value) : STATUS_INVALID_PARAMETER;
}

NTSTATUS WdfRegistryAssignString(WDFKEY Key, PCUNICODE_STRING ValueName, WDFSTRING String)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_string *string = wdf_expect(call, String, string);

	return string ? write_text(call, Key, ValueName, &string->text) : STATUS_INVALID_PARAMETER;
}

NTSTATUS WdfRegistryAssignMultiString(WDFKEY Key, PCUNICODE_STRING ValueName,
				      WDFCOLLECTION StringsCollection)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_collection *collection = wdf_expect(call, StringsCollection, collection);
	size_t bytes = sizeof(WCHAR), offset = 0;
	struct wdf_string *string;
	NTSTATUS status;
	void *data;

	if (!collection)
		return STATUS_INVALID_PARAMETER;
	for (ULONG i = 0; (string = wdf_array_get(&collection->members, i)); i++) {
		if (string->object.class != &wdf_string_class)
			return wdf_refuse(call, STATUS_INVALID_PARAMETER, "item %u is no string",
					  i);
		bytes += string->text.Length + sizeof(WCHAR);
	}
	if (!collection->members.count)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "the collection is empty");
	data = wdf_alloc(call, bytes);
	if (!data)
		return STATUS_INSUFFICIENT_RESOURCES;
	for (ULONG i = 0; (string = wdf_array_get(&collection->members, i)); i++) {
		memcpy(data + offset, string->text.Buffer, string->text.Length);
		offset += string->text.Length + sizeof(WCHAR);
	}
	status = write_value(call, Key, ValueName, REG_MULTI_SZ, data, bytes);
	wdf_free(data);
	return status;
}

NTSTATUS WdfRegistryRemoveValue(WDFKEY Key, PCUNICODE_STRING ValueName)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_key *key = wdf_expect(call, Key, key);

	if (!key || !wdf_given(call, ValueName))
		return STATUS_INVALID_PARAMETER;
	return ZwDeleteValueKey(key->key, (PUNICODE_STRING)ValueName);
}
