// SPDX-License-Identifier: GPL-2.0
/* The routines that name a key by a path from one of a few well-known keys. */
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "key.h"
#include "paths.h"
#include "value.h"

static const WCHAR *const starts[] = {
	[RTL_REGISTRY_SERVICES] = L"\\Registry\\Machine\\System\\CurrentControlSet\\Services",
	[RTL_REGISTRY_CONTROL] = L"\\Registry\\Machine\\System\\CurrentControlSet\\Control",
	[RTL_REGISTRY_WINDOWS_NT] =
		L"\\Registry\\Machine\\Software\\Microsoft\\Windows NT\\CurrentVersion",
	[RTL_REGISTRY_DEVICEMAP] = L"\\Registry\\Machine\\Hardware\\DeviceMap",
	[RTL_REGISTRY_USER] = L"\\Registry\\User\\.Default",
};

/*
 * ntmm_key_open() for the RelativeTo and Path of an Rtl routine, with a check of the IRQL.
 * RTL_REGISTRY_OPTIONAL changes nothing: on Windows too a missing key is an error with it.
 */
NTSTATUS ntmm_key_open_relative(const struct ntmm_call *call, ULONG relative_to, PCWSTR given,
				struct ntmm_key_wish *wish, struct ntmm_key **key)
{
	struct ntmm_key *start = NULL;
	UNICODE_STRING path;
	NTSTATUS status;

	relative_to &= ~RTL_REGISTRY_OPTIONAL;
	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_PARAMETER;
	if (relative_to & RTL_REGISTRY_HANDLE)
		return ntmm_key_of_handle((HANDLE)given, key);
	if (relative_to >= ARRAY_SIZE(starts))
		return STATUS_INVALID_PARAMETER;
	if (relative_to != RTL_REGISTRY_ABSOLUTE) {
		RtlInitUnicodeString(&path, starts[relative_to]);
		status = ntmm_key_open(NULL, path, NULL, &start);
		if (status)
			return status;
	}
	RtlInitUnicodeString(&path, given);
	status = ntmm_key_open(start, path, wish, key);
	if (start)
		ntmm_object_put(&start->object);
	return status;
}

static NTSTATUS reach(const struct ntmm_call *call, ULONG relative_to, PCWSTR path,
		      struct ntmm_key_wish *wish)
{
	struct ntmm_key *key;
	NTSTATUS status = ntmm_key_open_relative(call, relative_to, path, wish, &key);

	if (!status)
		ntmm_object_put(&key->object);
	return status;
}

NTSTATUS RtlCheckRegistryKey(ULONG RelativeTo, PWSTR Path)
{
	struct ntmm_call call = NTMM_CALL();

	return reach(&call, RelativeTo, Path, NULL);
}

NTSTATUS RtlCreateRegistryKey(ULONG RelativeTo, PWSTR Path)
{
	struct ntmm_call call = NTMM_CALL();

	return reach(&call, RelativeTo, Path, &(struct ntmm_key_wish){ call.ip });
}

NTSTATUS RtlWriteRegistryValue(ULONG RelativeTo, PCWSTR Path, PCWSTR Name, ULONG Type, PVOID Data,
			       ULONG Length)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key_wish wish = { call.ip };
	struct ntmm_key *key;
	UNICODE_STRING name;
	NTSTATUS status = ntmm_key_open_relative(&call, RelativeTo, Path, &wish, &key);

	if (status)
		return status;
	RtlInitUnicodeString(&name, Name);
	status = ntmm_value_set(key, &name, Type, Data, Length, call.ip);
	ntmm_object_put(&key->object);
	return status;
}

NTSTATUS RtlDeleteRegistryValue(ULONG RelativeTo, PCWSTR Path, PCWSTR Name)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key *key;
	UNICODE_STRING name;
	NTSTATUS status = ntmm_key_open_relative(&call, RelativeTo, Path, NULL, &key);

	if (status)
		return status;
	RtlInitUnicodeString(&name, Name);
	status = ntmm_value_delete(key, &name);
	ntmm_object_put(&key->object);
	return status;
}
