// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Opening, making and closing keys. */
#include "key.h"

static void release(struct wdf_object *object)
{
	ZwClose(wdf_as(key, object)->key);
}

const struct wdf_class wdf_key_class = {
	.name = "WDFKEY",
	.size = sizeof(struct wdf_key),
	.flags = CLASS_PASSIVE,
	.release = release,
};

/* Make an object for the open key @handle, which is closed if that fails. */
NTSTATUS wdf_key_adopt(const struct wdf_call *call, HANDLE handle,
		       const WDF_OBJECT_ATTRIBUTES *attributes, WDFKEY *result)
{
	NTSTATUS status;
	struct wdf_key *key = wdf_new(call, key, attributes, NULL, &status);

	if (!key) {
		ZwClose(handle);
		return status;
	}
	key->key = handle;
	return wdf_object_publish(&key->object, result);
}

static bool name_key(const struct wdf_call *call, WDFKEY parent_handle, PCUNICODE_STRING name,
		     POBJECT_ATTRIBUTES named, WDFKEY *result)
{
	struct wdf_key *parent = parent_handle ? wdf_expect(call, parent_handle, key) : NULL;

	if (!wdf_check_given(call, "Key", result))
		return false;
	*result = NULL;
	InitializeObjectAttributes(named, name, OBJ_CASE_INSENSITIVE | OBJ_KERNEL_HANDLE,
				   parent ? parent->key : NULL, NULL);
	return (parent || !parent_handle) && wdf_check_given(call, "KeyName", name) &&
	       wdf_irql_ok(call);
}

NTSTATUS WdfRegistryOpenKey(WDFKEY ParentKey, PCUNICODE_STRING KeyName, ACCESS_MASK DesiredAccess,
			    PWDF_OBJECT_ATTRIBUTES KeyAttributes, WDFKEY *Key)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	OBJECT_ATTRIBUTES named;
	HANDLE handle;

	if (!name_key(call, ParentKey, KeyName, &named, Key))
		return STATUS_INVALID_PARAMETER;
	return ZwOpenKey(&handle, DesiredAccess, &named) ?:
	       wdf_key_adopt(call, handle, KeyAttributes, Key);
}

NTSTATUS WdfRegistryCreateKey(WDFKEY ParentKey, PCUNICODE_STRING KeyName, ACCESS_MASK DesiredAccess,
			      ULONG CreateOptions, PULONG CreateDisposition,
			      PWDF_OBJECT_ATTRIBUTES KeyAttributes, WDFKEY *Key)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	OBJECT_ATTRIBUTES named;
	HANDLE handle;

	if (!name_key(call, ParentKey, KeyName, &named, Key))
		return STATUS_INVALID_PARAMETER;
	return ZwCreateKey(&handle, DesiredAccess, &named, 0, NULL, CreateOptions,
			   CreateDisposition) ?:
	       wdf_key_adopt(call, handle, KeyAttributes, Key);
}

void WdfRegistryClose(WDFKEY Key)
{
	struct wdf_key *key = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Key, key);

	if (key)
		wdf_object_delete(&key->object);
}

NTSTATUS WdfRegistryRemoveKey(WDFKEY Key)
{
	struct wdf_key *key = wdf_expect(WDF_CALL(APC_LEVEL), Key, key);
	NTSTATUS status = key ? ZwDeleteKey(key->key) : STATUS_INVALID_PARAMETER;

	if (!status)
		wdf_object_delete(&key->object);
	return status;
}

HANDLE WdfRegistryWdmGetHandle(WDFKEY Key)
{
	struct wdf_key *key = wdf_expect(WDF_CALL(HIGH_LEVEL), Key, key);

	return key ? key->key : NULL;
}
