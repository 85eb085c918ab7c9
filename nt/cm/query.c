// SPDX-License-Identifier: GPL-2.0
/* RtlQueryRegistryValues(), which reads values as the entries of a driver's table direct. */
#include "core/arch/arch.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "nt/pool/pool.h"
#include "key.h"
#include "paths.h"
#include "value.h"

/* A call in progress, and the entry of its table that is being run. */
struct query {
	const struct ntmm_call *call;
	const RTL_QUERY_REGISTRY_TABLE *entry;
	void *context;
};

static bool is_text(ULONG type)
{
	return type == REG_SZ || type == REG_EXPAND_SZ || type == REG_MULTI_SZ;
}

/* The size of @text in bytes, including its null if that is within the first @most bytes. */
static ULONG string_bytes(const WCHAR *text, ULONG most)
{
	ULONG count = 0;

	while (count < most / sizeof(WCHAR) && text[count++])
		;
	return count * sizeof(WCHAR);
}

static ULONG default_type(const RTL_QUERY_REGISTRY_TABLE *entry)
{
	return entry->DefaultType & U8_MAX;
}

/* The type that an entry is written for, or REG_NONE if it does not tell. */
static ULONG expected_type(const RTL_QUERY_REGISTRY_TABLE *entry)
{
	if (entry->Flags & RTL_QUERY_REGISTRY_TYPECHECK)
		return entry->DefaultType >> RTL_QUERY_REGISTRY_TYPECHECK_SHIFT;
	return default_type(entry);
}

/*
 * Store into the UNICODE_STRING of a direct entry.  If it has no buffer it gets one from pool,
 * which the driver frees.  Text that lacks its null is kept whole, and gets one if there is room.
 */
static NTSTATUS store_text(const struct query *query, const WCHAR *text, ULONG bytes)
{
	PUNICODE_STRING string = query->entry->EntryContext;
	size_t units = bytes / sizeof(WCHAR);
	size_t length = (units - (units && !text[units - 1])) * sizeof(WCHAR);
	size_t with_null = length + sizeof(WCHAR);

	if (string->Buffer && ntmm_is_user_address(string->Buffer)) {
		ntmm_invalid(query->call, "the Buffer of a direct entry is a process's address");
		return STATUS_INVALID_PARAMETER;
	}
	if (!string->Buffer) {
		if (with_null > U16_MAX)
			return STATUS_BUFFER_TOO_SMALL;
		string->Buffer = ntmm_own_pool(query->call, with_null, NTMM_STRING_TAG);
		if (!string->Buffer)
			return STATUS_NO_MEMORY;
		string->MaximumLength = with_null;
	}
	if (units * sizeof(WCHAR) > string->MaximumLength)
		return STATUS_BUFFER_TOO_SMALL;
	RtlCopyUnicodeString(string, &(UNICODE_STRING){ length, length, (PWCH)text });
	return STATUS_SUCCESS;
}

/*
 * Store data that is not text.  If it is larger than a ULONG, the buffer starts with its own size:
 * negative to get the data alone, positive to get the length and type first.
 */
static NTSTATUS store_data(LONG *to, ULONG type, const void *data, ULONG bytes)
{
	if (bytes <= sizeof(*to) || -(s64)*to >= bytes) {
		memmove(to, data, bytes);
		return STATUS_SUCCESS;
	}
	if (*to < (s64)(bytes + 2 * sizeof(*to)))
		return STATUS_BUFFER_TOO_SMALL;
	memmove(to + 2, data, bytes);
	to[0] = bytes;
	to[1] = type;
	return STATUS_SUCCESS;
}

/*
 * Store the value of a direct entry.  Windows trusts the value's type, but here that is often
 * guessed from a module's parameter.  A wrong guess must not put a number over a string's header,
 * take a number for such a header, or overrun a ULONG.
 */
static NTSTATUS store(const struct query *query, ULONG type, const void *data, ULONG bytes)
{
	const RTL_QUERY_REGISTRY_TABLE *entry = query->entry;
	ULONG expected = expected_type(entry);

	if ((expected != REG_NONE && is_text(expected) != is_text(type)) ||
	    (expected == REG_DWORD && bytes > sizeof(ULONG)))
		return STATUS_OBJECT_TYPE_MISMATCH;
	/* An entry may name a default's type only to say what it expects. */
	if (!data)
		return bytes ? STATUS_INVALID_PARAMETER : STATUS_SUCCESS;
	if (is_text(type))
		return store_text(query, data, bytes);
	return store_data(entry->EntryContext, type, data, bytes);
}

static NTSTATUS call_routine(const struct query *query, PCWSTR name, ULONG type, void *data,
			     ULONG bytes)
{
	const RTL_QUERY_REGISTRY_TABLE *entry = query->entry;
	NTSTATUS status = entry->QueryRoutine((PWSTR)name, type, data, bytes, query->context,
					      entry->EntryContext);

	return status == STATUS_BUFFER_TOO_SMALL || NT_SUCCESS(status) ? STATUS_SUCCESS : status;
}

/*
 * Deliver a value.  A routine gets it expanded unless the entry forbids that: a REG_MULTI_SZ goes
 * string by string, and a REG_EXPAND_SZ becomes a REG_SZ with the same text, as there is no
 * environment.
 */
static NTSTATUS deliver(const struct query *query, PCWSTR name, ULONG type, void *data, ULONG bytes)
{
	NTSTATUS status = STATUS_SUCCESS;

	if (query->entry->Flags & RTL_QUERY_REGISTRY_DIRECT)
		return store(query, type, data, bytes);
	if (!is_text(type) || (query->entry->Flags & RTL_QUERY_REGISTRY_NOEXPAND))
		return call_routine(query, name, type, data, bytes);
	if (type != REG_MULTI_SZ)
		return call_routine(query, name, REG_SZ, data, bytes);
	while (!status && data && bytes >= sizeof(WCHAR) && *(WCHAR *)data) {
		ULONG part = string_bytes(data, bytes);

		status = call_routine(query, name, REG_SZ, data, part);
		data += part;
		bytes -= part;
	}
	return status;
}

static NTSTATUS deliver_value(const struct query *query, struct ntmm_value *value)
{
	const RTL_QUERY_REGISTRY_TABLE *entry = query->entry;

	if ((entry->Flags & RTL_QUERY_REGISTRY_TYPECHECK) && expected_type(entry) != value->type)
		return STATUS_OBJECT_TYPE_MISMATCH;
	return deliver(query, value->name.Buffer, value->type, value->data, value->length);
}

/*
 * Deliver the value called @name, or if @name is NULL the value at @index, and delete it if the
 * entry says so.  The driver's routine gets a copy and runs with no lock held, so it may use the
 * registry itself.
 */
static NTSTATUS take_value(const struct query *query, struct ntmm_key *key, PCUNICODE_STRING name,
			   ULONG index, bool *is_there)
{
	struct ntmm_value *value;
	NTSTATUS status = ntmm_value_read(key, name, index, &value);

	*is_there = status != STATUS_OBJECT_NAME_NOT_FOUND && status != STATUS_NO_MORE_ENTRIES;
	if (status)
		return *is_there ? status : STATUS_SUCCESS;
	status = deliver_value(query, value);
	if (!status && (query->entry->Flags & RTL_QUERY_REGISTRY_DELETE))
		status = ntmm_value_delete(key, &value->name);
	kvfree(value);
	return status;
}

static NTSTATUS deliver_default(const struct query *query)
{
	const RTL_QUERY_REGISTRY_TABLE *entry = query->entry;
	ULONG type = default_type(entry), bytes = entry->DefaultLength;
	void *data = entry->DefaultData;

	if (type == REG_NONE || !entry->Name)
		return entry->Flags & RTL_QUERY_REGISTRY_REQUIRED ?
		       STATUS_OBJECT_NAME_NOT_FOUND : STATUS_SUCCESS;
	if (!bytes && data && is_text(type)) {
		while (type == REG_MULTI_SZ && *(WCHAR *)(data + bytes))
			bytes += string_bytes(data + bytes, U32_MAX);
		bytes += string_bytes(data + bytes, U32_MAX);
	}
	return deliver(query, entry->Name, type, data, bytes);
}

static NTSTATUS run_entry(const struct query *query, struct ntmm_key *key)
{
	const RTL_QUERY_REGISTRY_TABLE *entry = query->entry;
	NTSTATUS status = STATUS_SUCCESS;
	bool is_there = true;
	UNICODE_STRING name;
	ULONG count;

	if (entry->Name && !(entry->Flags & RTL_QUERY_REGISTRY_SUBKEY)) {
		RtlInitUnicodeString(&name, entry->Name);
		status = take_value(query, key, &name, 0, &is_there);
		return is_there ? status : deliver_default(query);
	}
	if (!entry->QueryRoutine)
		return STATUS_SUCCESS;
	if (entry->Flags & RTL_QUERY_REGISTRY_NOVALUE)
		return call_routine(query, NULL, REG_NONE, NULL, 0);
	/* An entry with no name gets every value.  Deleting one moves the next to index 0. */
	for (count = 0; !status && is_there; count += is_there)
		status = take_value(query, key, NULL,
				    entry->Flags & RTL_QUERY_REGISTRY_DELETE ? 0 : count,
				    &is_there);
	if (!count && (entry->Flags & RTL_QUERY_REGISTRY_REQUIRED))
		return STATUS_OBJECT_NAME_NOT_FOUND;
	return status;
}

static bool ends_table(const RTL_QUERY_REGISTRY_TABLE *entry)
{
	return !entry->QueryRoutine &&
	       !(entry->Flags & (RTL_QUERY_REGISTRY_SUBKEY | RTL_QUERY_REGISTRY_DIRECT));
}

/* Whether an entry has the members that its flags call for. */
static bool is_valid(const RTL_QUERY_REGISTRY_TABLE *entry)
{
	if (entry->Flags & RTL_QUERY_REGISTRY_DIRECT)
		return entry->Name && entry->EntryContext &&
		       !(entry->Flags & RTL_QUERY_REGISTRY_SUBKEY);
	return entry->Name || !(entry->Flags & RTL_QUERY_REGISTRY_SUBKEY);
}

static bool in_process(const void *address)
{
	return address && ntmm_is_user_address(address);
}

/* Whether all that we follow from an entry is the kernel's.  Otherwise it is reported. */
static bool is_in_kernel(const struct query *query)
{
	const RTL_QUERY_REGISTRY_TABLE *entry = query->entry;
	ULONG type = default_type(entry);
	bool reads_default = is_text(type) || (type != REG_NONE && entry->DefaultLength);

	if (!in_process(entry->Name) && !(reads_default && in_process(entry->DefaultData)) &&
	    !((entry->Flags & RTL_QUERY_REGISTRY_DIRECT) && in_process(entry->EntryContext)))
		return true;
	ntmm_invalid(query->call, "an entry of QueryTable has a process's address");
	return false;
}

static NTSTATUS run_table(struct query *query, struct ntmm_key *top)
{
	const ULONG moves = RTL_QUERY_REGISTRY_SUBKEY | RTL_QUERY_REGISTRY_TOPKEY;
	NTSTATUS status = STATUS_SUCCESS;
	struct ntmm_key *below = NULL;

	for (; !status && !ends_table(query->entry); query->entry++) {
		ULONG flags = query->entry->Flags;
		UNICODE_STRING path;

		if (!is_valid(query->entry) || !is_in_kernel(query)) {
			status = STATUS_INVALID_PARAMETER;
			break;
		}
		if (flags & moves) {
			if (below)
				ntmm_object_put(&below->object);
			RtlInitUnicodeString(&path, flags & RTL_QUERY_REGISTRY_SUBKEY ?
						    query->entry->Name : NULL);
			status = ntmm_key_open(top, path, NULL, &below);
			if (status)
				return status;
		}
		status = run_entry(query, below ?: top);
	}
	if (below)
		ntmm_object_put(&below->object);
	return status;
}

NTSTATUS RtlQueryRegistryValues(ULONG RelativeTo, PCWSTR Path, PRTL_QUERY_REGISTRY_TABLE Table,
				PVOID Context, PVOID Environment)
{
	struct ntmm_call call = NTMM_CALL();
	struct query query = { &call, Table, Context };
	struct ntmm_key *top;
	NTSTATUS status;

	if (!ntmm_given(&call, "QueryTable", Table))
		return STATUS_INVALID_PARAMETER;
	if (Environment) {
		ntmm_invalid(&call, "Environment is not supported, and must be NULL");
		return STATUS_NOT_SUPPORTED;
	}
	status = ntmm_key_open_relative(&call, RelativeTo, Path, NULL, &top);
	if (status)
		return status;
	status = run_table(&query, top);
	ntmm_object_put(&top->object);
	return status;
}
