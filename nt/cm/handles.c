// SPDX-License-Identifier: GPL-2.0
/* The routines that open a key, and those that take a handle to one. */
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "key.h"
#include "value.h"

static NTSTATUS open_key(const struct ntmm_call *call, PHANDLE handle, ACCESS_MASK access,
			 const OBJECT_ATTRIBUTES *attributes, struct ntmm_key_wish *wish)
{
	struct ntmm_key *parent = NULL, *key;
	NTSTATUS status = STATUS_SUCCESS;
	UNICODE_STRING path = {};

	if (!ntmm_given(call, "ObjectAttributes", attributes) ||
	    !ntmm_attributes_ok(call, attributes))
		return STATUS_INVALID_PARAMETER;
	*handle = NULL;
	if (attributes->ObjectName)
		path = *attributes->ObjectName;
	if (attributes->RootDirectory)
		status = ntmm_key_of_handle(attributes->RootDirectory, &parent);
	status = status ?: ntmm_key_open(parent, path, wish, &key);
	if (parent)
		ntmm_object_put(&parent->object);
	if (status)
		return status;
	status = ntmm_handle_open(call, &key->object, access, handle);
	ntmm_object_put(&key->object);
	return status;
}

NTSTATUS ZwOpenKey(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes)
{
	struct ntmm_call call = NTMM_CALL();

	return open_key(&call, Handle, DesiredAccess, Attributes, NULL);
}

/* TitleIndex is reserved, and Windows does not store it either. */
NTSTATUS ZwCreateKey(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		     ULONG TitleIndex, PUNICODE_STRING Class, ULONG Options, PULONG Disposition)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key_wish wish = {
		call.ip, Class ? *Class : (UNICODE_STRING){}, Options & REG_OPTION_VOLATILE
	};
	NTSTATUS status;

	if (!ntmm_flags_ok(&call, Options, REG_OPTION_VOLATILE | REG_OPTION_BACKUP_RESTORE))
		return STATUS_INVALID_PARAMETER;
	status = open_key(&call, Handle, DesiredAccess, Attributes, &wish);
	if (!status && Disposition)
		*Disposition = wish.created ? REG_CREATED_NEW_KEY : REG_OPENED_EXISTING_KEY;
	return status;
}

/* Check the IRQL, and take a reference to the key of @handle, which put_key() drops. */
static NTSTATUS get_key(const struct ntmm_call *call, HANDLE handle, struct ntmm_key **key)
{
	return ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL) ? ntmm_key_of_handle(handle, key) :
						       STATUS_INVALID_PARAMETER;
}

/* Returns @status, so that a routine can act on the key and drop it in one expression. */
static NTSTATUS put_key(struct ntmm_key *key, NTSTATUS status)
{
	ntmm_object_put(&key->object);
	return status;
}

NTSTATUS ZwDeleteKey(HANDLE Key)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key *key;

	return get_key(&call, Key, &key) ?: put_key(key, ntmm_key_delete(key));
}

/* The registry is only in memory, so there is nothing to write, and only the handle to check. */
NTSTATUS ZwFlushKey(HANDLE Key)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key *key;

	return get_key(&call, Key, &key) ?: put_key(key, STATUS_SUCCESS);
}

NTSTATUS ZwSetValueKey(HANDLE Key, PUNICODE_STRING Name, ULONG TitleIndex, ULONG Type, PVOID Data,
		       ULONG DataSize)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key *key;

	return get_key(&call, Key, &key) ?:
	       put_key(key, ntmm_value_set(key, Name ?: &(UNICODE_STRING){}, Type, Data,
					   DataSize, call.ip));
}

NTSTATUS ZwDeleteValueKey(HANDLE Key, PUNICODE_STRING Name)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key *key;

	return get_key(&call, Key, &key) ?:
	       put_key(key, ntmm_value_delete(key, Name ?: &(UNICODE_STRING){}));
}

/*
 * One of Windows' KEY_*_INFORMATION structures, before it is copied to the caller: the fixed
 * members as 32-bit words, and up to two parts of variable length (a name, a class or data).
 */
struct answer {
	u32 head[11];
	ULONG head_bytes;
	struct {
		ULONG offset, bytes;
		const void *data;
	} parts[2];
};

/*
 * As on Windows, a buffer without room for the fixed members gets nothing and
 * STATUS_BUFFER_TOO_SMALL.  A longer one gets what fits, and STATUS_BUFFER_OVERFLOW if that is not
 * all.
 */
static NTSTATUS copy_answer(const struct answer *answer, void *buffer, ULONG room, ULONG *needed)
{
	struct ntmm_fault fault;
	bool copied;

	*needed = answer->head_bytes;
	for (int i = 0; i < ARRAY_SIZE(answer->parts); i++)
		*needed = max(*needed, answer->parts[i].offset + answer->parts[i].bytes);
	if (room < answer->head_bytes)
		return STATUS_BUFFER_TOO_SMALL;
	/* The buffer may be in a process, so these accesses survive a fault. */
	copied = ntmm_fill(buffer, 0, min(room, *needed), true, &fault) &&
		 ntmm_copy(buffer, answer->head, answer->head_bytes, true, &fault);
	for (int i = 0; copied && i < ARRAY_SIZE(answer->parts); i++)
		if (answer->parts[i].bytes && answer->parts[i].offset < room)
			copied = ntmm_copy(buffer + answer->parts[i].offset, answer->parts[i].data,
					   min(answer->parts[i].bytes,
					       room - answer->parts[i].offset), true, &fault);
	if (!copied)
		return STATUS_ACCESS_VIOLATION;
	return room < *needed ? STATUS_BUFFER_OVERFLOW : STATUS_SUCCESS;
}

/* The numbers are the sizes of each structure's fixed members.  False for an unknown @class. */
static bool describe_value(const struct ntmm_value *value, KEY_VALUE_INFORMATION_CLASS class,
			   struct answer *answer)
{
	ULONG name = value->name.Length, data_offset = ALIGN(20 + name, sizeof(u64));

	switch (class) {
	case KeyValueBasicInformation:
		*answer = (struct answer){ { 0, value->type, name }, 12,
					   { { 12, name, value->name.Buffer } } };
		return true;
	case KeyValueFullInformation:
	case KeyValueFullInformationAlign64:
		*answer = (struct answer){ { 0, value->type, data_offset, value->length, name }, 20,
					   { { 20, name, value->name.Buffer },
					     { data_offset, value->length, value->data } } };
		return true;
	case KeyValuePartialInformation:
		*answer = (struct answer){ { 0, value->type, value->length }, 12,
					   { { 12, value->length, value->data } } };
		return true;
	case KeyValuePartialInformationAlign64:
		*answer = (struct answer){ { value->type, value->length }, 8,
					   { { 8, value->length, value->data } } };
		return true;
	default:
		return false;
	}
}

/* Describe the value called @name, or if @name is NULL the value at @index. */
static NTSTATUS query_value(const struct ntmm_call *call, HANDLE handle, PCUNICODE_STRING name,
			    ULONG index, KEY_VALUE_INFORMATION_CLASS class, void *buffer,
			    ULONG room, ULONG *needed)
{
	struct ntmm_value *value;
	struct answer answer;
	struct ntmm_key *key;
	NTSTATUS status;

	if (!ntmm_given(call, "ResultLength", needed))
		return STATUS_INVALID_PARAMETER;
	status = get_key(call, handle, &key) ?:
		 put_key(key, ntmm_value_read(key, name, index, &value));
	if (status)
		return status;
	status = describe_value(value, class, &answer) ?
		 copy_answer(&answer, buffer, room, needed) : STATUS_INVALID_PARAMETER;
	kvfree(value);
	return status;
}

NTSTATUS ZwQueryValueKey(HANDLE Key, PUNICODE_STRING Name, KEY_VALUE_INFORMATION_CLASS Class,
			 PVOID Information, ULONG Length, PULONG ResultLength)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "ValueName", Name))
		return STATUS_INVALID_PARAMETER;
	return query_value(&call, Key, Name, 0, Class, Information, Length, ResultLength);
}

NTSTATUS ZwEnumerateValueKey(HANDLE Key, ULONG Index, KEY_VALUE_INFORMATION_CLASS Class,
			     PVOID Information, ULONG Length, PULONG ResultLength)
{
	struct ntmm_call call = NTMM_CALL();

	return query_value(&call, Key, NULL, Index, Class, Information, Length, ResultLength);
}

static void count_contents(const struct ntmm_key *key, PKEY_FULL_INFORMATION full)
{
	const struct ntmm_value *value;
	const struct ntmm_key *subkey;

	lockdep_assert_held(&ntmm_registry_lock);
	list_for_each_entry(subkey, &key->subkeys, sibling) {
		full->SubKeys++;
		full->MaxNameLen = max_t(ULONG, full->MaxNameLen, subkey->name.Length);
		full->MaxClassLen = max_t(ULONG, full->MaxClassLen, subkey->class.Length);
	}
	list_for_each_entry(value, &key->values, node) {
		full->Values++;
		full->MaxValueNameLen = max_t(ULONG, full->MaxValueNameLen, value->name.Length);
		full->MaxValueDataLen = max(full->MaxValueDataLen, value->length);
	}
}

/* As describe_value(), for a key.  A ClassOffset of -1 says that the key has no class. */
static bool describe_key(const struct ntmm_key *key, KEY_INFORMATION_CLASS class,
			 struct answer *answer)
{
	ULONG name = key->name.Length, kind = key->class.Length;
	KEY_FULL_INFORMATION full = { key->written, 0, kind ? 44 : -1, kind };
	ULONG low = key->written.LowPart, high = key->written.HighPart;

	switch (class) {
	case KeyBasicInformation:
		*answer = (struct answer){ { low, high, 0, name }, 16,
					   { { 16, name, key->name.Buffer } } };
		return true;
	case KeyNodeInformation:
		*answer = (struct answer){ { low, high, 0, kind ? 24 + name : -1, kind, name }, 24,
					   { { 24, name, key->name.Buffer },
					     { 24 + name, kind, key->class.Buffer } } };
		return true;
	case KeyFullInformation:
		*answer = (struct answer){ {}, 44, { { 44, kind, key->class.Buffer } } };
		count_contents(key, &full);
		memcpy(answer->head, &full, sizeof(answer->head));
		return true;
	default:
		return false;
	}
}

/* Describe the subkey of @key at *@index, or if @index is NULL @key itself. */
static NTSTATUS query_key(struct ntmm_key *key, const ULONG *index, KEY_INFORMATION_CLASS class,
			  void *buffer, ULONG room, ULONG *needed)
{
	struct ntmm_key *subkey, *wanted = index ? NULL : key;
	struct answer answer;
	ULONG position = 0;
	NTSTATUS status;

	mutex_lock(&ntmm_registry_lock);
	list_for_each_entry(subkey, &key->subkeys, sibling)
		if (index && position++ == *index)
			wanted = subkey;
	if (ntmm_key_is_deleted(key))
		status = STATUS_KEY_DELETED;
	else if (!wanted)
		status = STATUS_NO_MORE_ENTRIES;
	else if (!needed || !describe_key(wanted, class, &answer))
		status = STATUS_INVALID_PARAMETER;
	else
		status = copy_answer(&answer, buffer, room, needed);
	mutex_unlock(&ntmm_registry_lock);
	return status;
}

NTSTATUS ZwQueryKey(HANDLE Key, KEY_INFORMATION_CLASS Class, PVOID Information, ULONG Length,
		    PULONG ResultLength)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key *key;

	return get_key(&call, Key, &key) ?:
	       put_key(key, query_key(key, NULL, Class, Information, Length, ResultLength));
}

NTSTATUS ZwEnumerateKey(HANDLE Key, ULONG Index, KEY_INFORMATION_CLASS Class, PVOID Information,
			ULONG Length, PULONG ResultLength)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key *key;

	return get_key(&call, Key, &key) ?:
	       put_key(key, query_key(key, &Index, Class, Information, Length, ResultLength));
}
