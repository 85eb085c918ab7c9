// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The methods that fill in a WDFDEVICE_INIT.  All copy their arguments. */
#include "file.h"
#include "init.h"
#include "text.h"

static void release(struct wdf_object *object)
{
	struct wdf_init *init = wdf_as(init, object);

	wdf_text_free(&init->name);
	wdf_text_free(&init->sddl);
	wdf_free(init->settings.preprocessors);
}

static const struct wdf_class wdf_init_class = {
	.name = "WDFDEVICE_INIT",
	.size = sizeof(struct wdf_init),
	.flags = CLASS_PERMANENT,
	.release = release,
};

/* Returns NULL if memory is short. */
struct wdf_init *wdf_init_create(const struct wdf_call *call, PDEVICE_OBJECT pdo)
{
	NTSTATUS status;
	struct wdf_init *init = wdf_new(call, init, NULL, NULL, &status);

	if (!init)
		return NULL;
	init->pdo = pdo;
	init->type = FILE_DEVICE_UNKNOWN;
	init->pageable = true;
	init->settings.is_control = !pdo;
	init->settings.io_type = WdfDeviceIoBuffered;
	init->settings.owns_power_policy = WdfUseDefault;
	return wdf_object_publish(&init->object, NULL) ? NULL : init;
}

struct wdf_init *wdf_expect_init(const struct wdf_call *call, PWDFDEVICE_INIT handle)
{
	struct wdf_init *init = wdf_expect(call, handle, init);

	if (!init || !init->device)
		return init;
	wdf_misuse(call, VIOLATION_HANDLE, "the WDFDEVICE_INIT has become a device");
	return NULL;
}

PWDFDEVICE_INIT WdfControlDeviceInitAllocate(WDFDRIVER Driver, PCUNICODE_STRING SDDLString)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_object *driver = wdf_expect_any(call, Driver);
	struct wdf_init *init;

	if (!driver || !wdf_given(call, SDDLString))
		return NULL;
	if (driver != wdf_root) {
		wdf_misuse(call, VIOLATION_HANDLE, "a %s is no WDFDRIVER", driver->class->name);
		return NULL;
	}
	init = wdf_init_create(call, NULL);
	if (init && wdf_text_set(call, &init->sddl, SDDLString)) {
		wdf_object_delete(&init->object);
		return NULL;
	}
	return wdf_handle(init);
}

void WdfDeviceInitFree(PWDFDEVICE_INIT DeviceInit)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(DISPATCH_LEVEL), DeviceInit);

	/* That of EvtDriverDeviceAdd is the framework's. */
	if (init && !init->pdo)
		wdf_object_delete(&init->object);
}

NTSTATUS WdfDeviceInitAssignName(PWDFDEVICE_INIT DeviceInit, PCUNICODE_STRING DeviceName)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);

	return init ? wdf_text_set(call, &init->name, DeviceName) : STATUS_INVALID_PARAMETER;
}

NTSTATUS WdfDeviceInitAssignSDDLString(PWDFDEVICE_INIT DeviceInit, PCUNICODE_STRING SDDLString)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);

	return init ? wdf_text_set(call, &init->sddl, SDDLString) : STATUS_INVALID_PARAMETER;
}

void WdfDeviceInitSetDeviceClass(PWDFDEVICE_INIT DeviceInit, const GUID *DeviceClassGuid)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);

	if (init && wdf_given(call, DeviceClassGuid)) {
		init->class = *DeviceClassGuid;
		init->has_class = true;
	}
}

void WdfDeviceInitSetDeviceType(PWDFDEVICE_INIT DeviceInit, DEVICE_TYPE DeviceType)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(HIGH_LEVEL), DeviceInit);

	if (init)
		init->type = DeviceType;
}

void WdfDeviceInitSetCharacteristics(PWDFDEVICE_INIT DeviceInit, ULONG DeviceCharacteristics,
				     BOOLEAN OrInValues)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(HIGH_LEVEL), DeviceInit);

	if (init)
		init->characteristics = DeviceCharacteristics |
					(OrInValues ? init->characteristics : 0);
}

void WdfDeviceInitSetExclusive(PWDFDEVICE_INIT DeviceInit, BOOLEAN IsExclusive)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(HIGH_LEVEL), DeviceInit);

	if (init)
		init->settings.exclusive = IsExclusive;
}

static void set_io_type(const struct wdf_call *call, PWDFDEVICE_INIT handle,
			WDF_DEVICE_IO_TYPE type)
{
	struct wdf_init *init = wdf_expect_init(call, handle);

	if (type < WdfDeviceIoNeither || type > WdfDeviceIoDirect)
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "I/O type %d is not KMDF's", type);
	else if (init)
		init->settings.io_type = type;
}

void WdfDeviceInitSetIoType(PWDFDEVICE_INIT DeviceInit, WDF_DEVICE_IO_TYPE IoType)
{
	set_io_type(WDF_CALL(HIGH_LEVEL), DeviceInit, IoType);
}

/* The other members of the structure are for user-mode drivers. */
void WdfDeviceInitSetIoTypeEx(PWDFDEVICE_INIT DeviceInit, PWDF_IO_TYPE_CONFIG IoTypeConfig)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);

	if (!wdf_check_config(call, IoTypeConfig))
		set_io_type(call, DeviceInit, IoTypeConfig->ReadWriteIoType);
}

void WdfFdoInitSetFilter(PWDFDEVICE_INIT DeviceInit)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(HIGH_LEVEL), DeviceInit);

	if (init)
		init->settings.is_filter = init->pdo;
}

PDEVICE_OBJECT WdfFdoInitWdmGetPhysicalDevice(PWDFDEVICE_INIT DeviceInit)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(HIGH_LEVEL), DeviceInit);

	return init ? init->pdo : NULL;
}

void WdfDeviceInitSetPnpPowerEventCallbacks(PWDFDEVICE_INIT DeviceInit,
					    PWDF_PNPPOWER_EVENT_CALLBACKS PnpPowerEventCallbacks)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);

	if (init && !wdf_check_config(call, PnpPowerEventCallbacks))
		init->settings.pnp = *PnpPowerEventCallbacks;
}

void WdfFdoInitSetEventCallbacks(PWDFDEVICE_INIT DeviceInit,
				 PWDF_FDO_EVENT_CALLBACKS FdoEventCallbacks)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);

	if (init && !wdf_check_config(call, FdoEventCallbacks))
		init->settings.fdo = *FdoEventCallbacks;
}

/* All these callbacks are about waking, and no device is ever armed for that. */
void WdfDeviceInitSetPowerPolicyEventCallbacks(
	PWDFDEVICE_INIT DeviceInit, PWDF_POWER_POLICY_EVENT_CALLBACKS PowerPolicyEventCallbacks)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);

	if (wdf_expect_init(call, DeviceInit))
		wdf_check_config(call, PowerPolicyEventCallbacks);
}

void WdfDeviceInitSetPowerPolicyOwnership(PWDFDEVICE_INIT DeviceInit, BOOLEAN IsPowerPolicyOwner)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(HIGH_LEVEL), DeviceInit);

	if (init)
		init->settings.owns_power_policy = IsPowerPolicyOwner ? WdfTrue : WdfFalse;
}

static void set_pageable(const struct wdf_call *call, PWDFDEVICE_INIT handle, bool pageable)
{
	struct wdf_init *init = wdf_expect_init(call, handle);

	if (init)
		init->pageable = pageable;
}

void WdfDeviceInitSetPowerPageable(PWDFDEVICE_INIT DeviceInit)
{
	set_pageable(WDF_CALL(HIGH_LEVEL), DeviceInit, true);
}

void WdfDeviceInitSetPowerNotPageable(PWDFDEVICE_INIT DeviceInit)
{
	set_pageable(WDF_CALL(HIGH_LEVEL), DeviceInit, false);
}

void WdfDeviceInitSetPowerInrush(PWDFDEVICE_INIT DeviceInit)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(HIGH_LEVEL), DeviceInit);

	if (init)
		init->inrush = true;
}

/* The order is that between a device and its children, and it has none. */
void WdfDeviceInitSetReleaseHardwareOrderOnFailure(PWDFDEVICE_INIT DeviceInit,
						   WDF_RELEASE_HARDWARE_ORDER_ON_FAILURE Order)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);

	if (wdf_expect_init(call, DeviceInit) && Order != WdfReleaseHardwareOrderOnFailureEarly &&
	    Order != WdfReleaseHardwareOrderOnFailureAfterDescendants)
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "order %d is unknown", Order);
}

/* The one option is that a removal waits for every IRP's dispatch, which it always does. */
void WdfDeviceInitSetRemoveLockOptions(PWDFDEVICE_INIT DeviceInit, PWDF_REMOVE_LOCK_OPTIONS Options)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);

	if (wdf_expect_init(call, DeviceInit))
		wdf_check_config(call, Options);
}

void WdfDeviceInitSetFileObjectConfig(PWDFDEVICE_INIT DeviceInit,
				      PWDF_FILEOBJECT_CONFIG FileObjectConfig,
				      PWDF_OBJECT_ATTRIBUTES FileObjectAttributes)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);

	if (!init || wdf_check_config(call, FileObjectConfig) ||
	    wdf_attributes_check(call, FileObjectAttributes, wdf_file_class.flags))
		return;
	init->settings.files = *FileObjectConfig;
	if (FileObjectAttributes)
		init->settings.file_attributes = *FileObjectAttributes;
}

void WdfDeviceInitSetRequestAttributes(PWDFDEVICE_INIT DeviceInit,
				       PWDF_OBJECT_ATTRIBUTES RequestAttributes)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);

	if (init && wdf_given(call, RequestAttributes) &&
	    !wdf_attributes_check(call, RequestAttributes, CLASS_FIXED_PARENT))
		init->settings.request_attributes = *RequestAttributes;
}

void WdfDeviceInitSetIoInCallerContextCallback(PWDFDEVICE_INIT DeviceInit,
					       PFN_WDF_IO_IN_CALLER_CONTEXT EvtIoInCallerContext)
{
	struct wdf_init *init = wdf_expect_init(WDF_CALL(HIGH_LEVEL), DeviceInit);

	if (init)
		init->settings.in_caller_context = EvtIoInCallerContext;
}

void WdfControlDeviceInitSetShutdownNotification(PWDFDEVICE_INIT DeviceInit,
						 PFN_WDF_DEVICE_SHUTDOWN_NOTIFICATION Notification,
						 UCHAR Flags)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);

	if (!init || !wdf_given(call, Notification))
		return;
	if (init->pdo || (Flags & ~(WdfDeviceShutdown | WdfDeviceLastChanceShutdown))) {
		wdf_refuse(call, STATUS_INVALID_PARAMETER,
			   "this is no control device, or Flags has unknown bits");
		return;
	}
	init->settings.shutdown = Notification;
	init->settings.shutdown_flags |= Flags;
}

NTSTATUS WdfDeviceInitAssignWdmIrpPreprocessCallback(PWDFDEVICE_INIT DeviceInit,
						     PFN_WDFDEVICE_WDM_IRP_PREPROCESS Callback,
						     UCHAR MajorFunction, PUCHAR MinorFunctions,
						     ULONG NumMinorFunctions)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_init *init = wdf_expect_init(call, DeviceInit);
	struct wdf_preprocessor **all, *one;

	if (!init || !wdf_given(call, Callback) ||
	    (NumMinorFunctions && !wdf_given(call, MinorFunctions)))
		return STATUS_INVALID_PARAMETER;
	if (MajorFunction >= MAJOR_FUNCTIONS)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "there is no major function %#x",
				  MajorFunction);
	all = &init->settings.preprocessors;
	*all = *all ?: wdf_alloc(call, MAJOR_FUNCTIONS * sizeof(**all));
	if (!*all)
		return STATUS_INSUFFICIENT_RESOURCES;
	one = &(*all)[MajorFunction];
	if (NumMinorFunctions && !bitmap_empty(one->minors, MINOR_FUNCTIONS))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "that major function has its minor functions already");
	one->callback = Callback;
	for (ULONG i = 0; i < NumMinorFunctions; i++)
		__set_bit(MinorFunctions[i], one->minors);
	return STATUS_SUCCESS;
}
