// SPDX-License-Identifier: GPL-2.0
/* Registering for notifications. */
#include "core/report/report.h"
#include "interface.h"

/* The devnode of the stack that the file at @address is open on, with a reference; or NULL. */
static struct ntmm_devnode *target_of(const struct ntmm_call *call, PFILE_OBJECT address)
{
	struct ntmm_object *file = ntmm_object_expect(call, address, *IoFileObjectType);
	struct ntmm_device *device = file ? ntmm_device_find(address->DeviceObject) : NULL;
	struct ntmm_pdo *pdo = device ? ntmm_pdo_below(device) : NULL;

	if (device)
		ntmm_object_put(&device->header);
	if (file)
		ntmm_object_put(file);
	return ntmm_devnode_of(pdo);
}

static NTSTATUS choose_events(const struct ntmm_call *call, struct ntmm_listener *listener,
			      ULONG flags, void *data)
{
	ULONG known = 0;

	if (listener->category == EventCategoryDeviceInterfaceChange)
		known = PNPNOTIFY_DEVICE_INTERFACE_INCLUDE_EXISTING_INTERFACES;
	if (!ntmm_flags_ok(call, flags, known))
		return STATUS_INVALID_PARAMETER;
	switch (listener->category) {
	case EventCategoryHardwareProfileChange:
		/* There is one profile, as on most machines with Windows. */
		return STATUS_SUCCESS;
	case EventCategoryDeviceInterfaceChange:
		if (!ntmm_given(call, "EventCategoryData", data))
			return STATUS_INVALID_PARAMETER;
		listener->class = *(GUID *)data;
		return STATUS_SUCCESS;
	case EventCategoryTargetDeviceChange:
		listener->file = data;
		listener->target = target_of(call, data);
		return listener->target ? STATUS_SUCCESS : STATUS_NO_SUCH_DEVICE;
	default:
		ntmm_invalid(call, "EventCategory %d is not supported", listener->category);
		return STATUS_INVALID_PARAMETER;
	}
}

/* The module that is kept from going is the one with Routine, which has to be Driver's. */
NTSTATUS IoRegisterPlugPlayNotification(IO_NOTIFICATION_EVENT_CATEGORY Category, ULONG Flags,
					PVOID Data, PDRIVER_OBJECT Driver,
					PDRIVER_NOTIFICATION_CALLBACK_ROUTINE Routine,
					PVOID Context, PVOID *Entry)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_listener *listener;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, PASSIVE_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "DriverObject", Driver) ||
	    !ntmm_given(&call, "CallbackRoutine", Routine) ||
	    !ntmm_given(&call, "NotificationEntry", Entry))
		return STATUS_INVALID_PARAMETER;
	*Entry = NULL;
	listener = ntmm_failure_injected() ? NULL : kzalloc(sizeof(*listener), GFP_KERNEL);
	if (!listener)
		return STATUS_INSUFFICIENT_RESOURCES;
	listener->category = Category;
	listener->routine = Routine;
	listener->context = Context;
	/* Only a listener for interfaces can have the flag, or fail in the second step. */
	status = choose_events(&call, listener, Flags, Data) ?:
		 ntmm_interfaces_listen(listener, Flags, Entry);
	if (status)
		kfree(listener);
	return status;
}

static NTSTATUS unregister(const struct ntmm_call *call, void *entry, bool wait)
{
	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	if (ntmm_listener_remove(entry, wait))
		return STATUS_SUCCESS;
	ntmm_invalid(call, "%p is not a registration", entry);
	return STATUS_INVALID_PARAMETER;
}

NTSTATUS IoUnregisterPlugPlayNotification(PVOID Entry)
{
	struct ntmm_call call = NTMM_CALL();

	return unregister(&call, Entry, false);
}

NTSTATUS IoUnregisterPlugPlayNotificationEx(PVOID Entry)
{
	struct ntmm_call call = NTMM_CALL();

	return unregister(&call, Entry, true);
}
