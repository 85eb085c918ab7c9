// SPDX-License-Identifier: GPL-2.0
/* Reading, setting and deleting the values of a key. */
#include <linux/sizes.h>

#include "core/mapping/mapping.h"
#include "key.h"
#include "value.h"

/* Windows' limits. */
#define LONGEST_VALUE_NAME	(16383 * sizeof(WCHAR))
#define LARGEST_VALUE		SZ_64M

/*
 * Allocate a zeroed value.  Wide nulls follow its data, so that a string or a list of strings ends
 * even if its writer has left out the terminators.
 */
static struct ntmm_value *new_value(PCUNICODE_STRING name, ULONG type, ULONG bytes)
{
	size_t padded = ALIGN(bytes + 3 * sizeof(WCHAR), sizeof(WCHAR));
	struct ntmm_value *value = kvzalloc(struct_size(value, data, padded) + name->Length +
					    sizeof(WCHAR), GFP_KERNEL | __GFP_NOWARN);

	if (!value)
		return NULL;
	value->type = type;
	value->length = bytes;
	value->name = (UNICODE_STRING){ 0, name->Length, (PWCH)(value->data + padded) };
	RtlCopyUnicodeString(&value->name, name);
	return value;
}

/* Find the value called @name, or if @name is NULL the value at @index. */
static NTSTATUS find(struct ntmm_key *key, PCUNICODE_STRING name, ULONG index,
		     struct ntmm_value **found)
{
	struct ntmm_value *value;

	lockdep_assert_held(&ntmm_registry_lock);
	if (ntmm_key_is_deleted(key))
		return STATUS_KEY_DELETED;
	list_for_each_entry(value, &key->values, node) {
		*found = value;
		if (name ? RtlEqualUnicodeString(&value->name, name, TRUE) : !index--)
			return STATUS_SUCCESS;
	}
	return name ? STATUS_OBJECT_NAME_NOT_FOUND : STATUS_NO_MORE_ENTRIES;
}

/* Copy the value that find() gives.  The caller frees *@copy with kvfree(). */
NTSTATUS ntmm_value_read(struct ntmm_key *key, PCUNICODE_STRING name, ULONG index,
			 struct ntmm_value **copy)
{
	struct ntmm_value *value;
	NTSTATUS status;

	*copy = NULL;
	mutex_lock(&ntmm_registry_lock);
	status = find(key, name, index, &value);
	if (!status)
		*copy = new_value(&value->name, value->type, value->length);
	if (*copy)
		memcpy((*copy)->data, value->data, value->length);
	mutex_unlock(&ntmm_registry_lock);
	return status ?: *copy ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

/*
 * Add or replace a value.  @data may be in a process.  @writer is an address in the module with
 * which the value is to go, or 0 for a value that lasts as long as its key.
 */
NTSTATUS ntmm_value_set(struct ntmm_key *key, PCUNICODE_STRING name, ULONG type, const void *data,
			ULONG bytes, unsigned long writer)
{
	struct ntmm_value *value, *old;
	struct ntmm_fault fault;
	NTSTATUS status;

	if (name->Length > LONGEST_VALUE_NAME || name->Length % sizeof(WCHAR))
		return STATUS_INVALID_PARAMETER;
	value = bytes <= LARGEST_VALUE ? new_value(name, type, bytes) : NULL;
	if (!value)
		return STATUS_INSUFFICIENT_RESOURCES;
	if (bytes && !ntmm_copy(value->data, data, bytes, true, &fault)) {
		kvfree(value);
		return STATUS_ACCESS_VIOLATION;
	}
	value->writer = writer;

	mutex_lock(&ntmm_registry_lock);
	status = find(key, name, 0, &old);
	if (!status)
		list_replace(&old->node, &value->node);
	else if (status == STATUS_OBJECT_NAME_NOT_FOUND)
		list_add_tail(&value->node, &key->values);
	KeQuerySystemTime(&key->written);
	mutex_unlock(&ntmm_registry_lock);

	if (status == STATUS_OBJECT_NAME_NOT_FOUND)
		return STATUS_SUCCESS;
	kvfree(status ? value : old);
	return status;
}

NTSTATUS ntmm_value_delete(struct ntmm_key *key, PCUNICODE_STRING name)
{
	struct ntmm_value *value;
	NTSTATUS status;

	mutex_lock(&ntmm_registry_lock);
	status = find(key, name, 0, &value);
	if (!status) {
		list_del(&value->node);
		kvfree(value);
		KeQuerySystemTime(&key->written);
	}
	mutex_unlock(&ntmm_registry_lock);
	return status;
}
