// SPDX-License-Identifier: GPL-2.0 OR MIT
/* WDFDRIVER.  Each driver has its own copy of the framework, and so one such object at a time. */
#include <linux/module.h>

#include "create.h"
#include "dispatch.h"
#include "init.h"
#include "key.h"
#include "listing.h"
#include "power.h"
#include "queue.h"
#include "reports.h"
#include "text.h"

#define MAJOR_VERSION	1
#define MINOR_VERSION	33

struct wdf_driver {
	struct wdf_object object;
	WDF_DRIVER_CONFIG config;
	UNICODE_STRING path;
};

static void release(struct wdf_object *object)
{
	wdf_text_free(&wdf_as(driver, object)->path);
}

static const struct wdf_class wdf_driver_class = {
	.name = "WDFDRIVER",
	.size = sizeof(struct wdf_driver),
	.flags = CLASS_HAS_LEVEL | CLASS_HAS_SCOPE | CLASS_FIXED_PARENT | CLASS_PASSIVE |
		 CLASS_PERMANENT,
	.release = release,
};

static NTSTATUS add_device(PDRIVER_OBJECT wdm, PDEVICE_OBJECT pdo)
{
	const struct wdf_call call = { "a device's arrival", wdf_root->creator, DISPATCH_LEVEL };
	struct wdf_init *init = wdf_init_create(&call, pdo);
	NTSTATUS status;

	if (!init)
		return STATUS_INSUFFICIENT_RESOURCES;
	status = wdf_as(driver, wdf_root)->config.EvtDriverDeviceAdd(wdf_root->handle,
								     init->object.handle);
	if (init->device && NT_SUCCESS(status))
		init->device->wdm->Flags &= ~DO_DEVICE_INITIALIZING;
	else if (init->device)
		wdf_device_abandon(init->device);
	/* A stack starts without a filter that has failed. */
	if (init->settings.is_filter)
		status = STATUS_SUCCESS;
	wdf_object_delete(&init->object);
	return status;
}

static void unload(PDRIVER_OBJECT wdm)
{
	PFN_WDF_DRIVER_UNLOAD callback = wdf_as(driver, wdf_root)->config.EvtDriverUnload;

	if (callback)
		callback(wdf_root->handle);
}

/* After the driver's unloading, or a DriverEntry that has failed. */
static void delete_driver(PDRIVER_OBJECT wdm)
{
	struct wdf_object *root = wdf_root;

	if (!root)
		return;
	wdf_listing_remove();
	/* The other objects' last callbacks may still ask for the driver. */
	wdf_object_get(root);
	wdf_object_delete_and_wait(root);
	wdf_destructions_await();
	wdf_drop_leaked_references();
	wdf_object_put(root);
	wdf_root = NULL;
}

/* Whether anyone could be told of a surprise removal before @device is powered down. */
static bool expects_warning(const struct wdf_device *device)
{
	const struct wdf_preprocessor *preprocessors = device->settings.preprocessors;

	return device->settings.pnp.EvtDeviceSurpriseRemoval ||
	       (preprocessors && preprocessors[IRP_MJ_PNP].callback) ||
	       READ_ONCE(device->wdm->AttachedDevice);
}

/*
 * A driver that never hears of a surprise removal powers down as in an orderly one, and may wait
 * there for its device's answer.  So it does that while the device still works, which changes no
 * order that it can see.  One that has given its device up may not stop it, and is cut off first.
 */
static void before_cut_off(PDEVICE_OBJECT wdm)
{
	struct wdf_device *device;

	/* A miniport's devices are not the framework's. */
	if (wdm->DriverObject->MajorFunction[IRP_MJ_PNP] != wdf_dispatch)
		return;
	device = wdf_device_behind(wdm);
	wdf_transition_begin(device);
	wdf_queues_wind_down(device);
	if (!expects_warning(device) && !wdf_is_given_up(device))
		wdf_power_down_into(device, WdfDevStatePnpSurpriseRemove);
	wdf_transition_end(device);
}

/* The first four letters of the module's name, as Windows takes those of the service's. */
static ULONG default_tag(void)
{
	char letters[sizeof(ULONG)] = { 'W', 'd', 'f', ' ' };
	const char *name = module_name(THIS_MODULE);
	ULONG tag;

	memcpy(letters, name, strnlen(name, sizeof(letters)));
	memcpy(&tag, letters, sizeof(tag));
	return tag;
}

static NTSTATUS check_config(const struct wdf_call *call, const WDF_DRIVER_CONFIG *config)
{
	if (wdf_root)
		return wdf_refuse(call, STATUS_DRIVER_INTERNAL_ERROR, "it has been called before");
	if (config->DriverInitFlags &
	    ~(WdfDriverInitNonPnpDriver | WdfDriverInitNoDispatchOverride))
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "DriverInitFlags has unknown bits");
	if ((config->DriverInitFlags & WdfDriverInitNonPnpDriver) && config->EvtDriverDeviceAdd)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "a driver without PnP cannot have an EvtDriverDeviceAdd");
	return STATUS_SUCCESS;
}

static NTSTATUS create(const struct wdf_call *call, PCUNICODE_STRING path,
		       const WDF_OBJECT_ATTRIBUTES *attributes, const WDF_DRIVER_CONFIG *config)
{
	struct wdf_driver *driver =
		wdf_alloc(call, wdf_object_bytes(&wdf_driver_class, attributes));
	NTSTATUS status;

	if (!driver)
		return STATUS_INSUFFICIENT_RESOURCES;
	wdf_object_init(&driver->object, &wdf_driver_class, attributes, NULL);
	driver->object.creator = call->ip;
	driver->config = *config;
	status = wdf_text_set(call, &driver->path, path) ?: wdf_handle_assign(&driver->object);
	if (status)
		wdf_object_discard(&driver->object);
	else
		wdf_root = &driver->object;
	return status;
}

static void take_over(PDRIVER_OBJECT wdm, const WDF_DRIVER_CONFIG *config)
{
	for (int major = 0; major < MAJOR_FUNCTIONS; major++)
		wdm->MajorFunction[major] = wdf_dispatch;
	if (config->EvtDriverDeviceAdd)
		wdm->DriverExtension->AddDevice = add_device;
	if (config->EvtDriverUnload || !(config->DriverInitFlags & WdfDriverInitNonPnpDriver))
		wdm->DriverUnload = unload;
}

NTSTATUS WdfDriverCreate(PDRIVER_OBJECT DriverObject, PCUNICODE_STRING RegistryPath,
			 PWDF_OBJECT_ATTRIBUTES DriverAttributes, PWDF_DRIVER_CONFIG DriverConfig,
			 WDFDRIVER *Driver)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	NTSTATUS status;

	if (!wdf_irql_ok(call) || !wdf_given(call, DriverObject) || !wdf_given(call, RegistryPath))
		return STATUS_INVALID_PARAMETER;
	status = wdf_check_config(call, DriverConfig) ?: check_config(call, DriverConfig) ?:
		 wdf_attributes_check(call, DriverAttributes, wdf_driver_class.flags) ?:
		 ntmm_framework_register(DriverObject, delete_driver, before_cut_off);
	if (status)
		return status;
	wdf_pool_tag = DriverConfig->DriverPoolTag ?: default_tag();
	status = create(call, RegistryPath, DriverAttributes, DriverConfig);
	if (status)
		return status;
	wdf_wdm_driver = DriverObject;
	if (!(DriverConfig->DriverInitFlags & WdfDriverInitNoDispatchOverride))
		take_over(DriverObject, DriverConfig);
	wdf_listing_add();
	if (Driver)
		*Driver = wdf_root->handle;
	return STATUS_SUCCESS;
}

void WdfDriverMiniportUnload(WDFDRIVER Driver)
{
	if (wdf_expect(WDF_CALL(APC_LEVEL), Driver, driver)) {
		unload(wdf_wdm_driver);
		delete_driver(wdf_wdm_driver);
	}
}

WDFDRIVER WdfGetDriver(void)
{
	return wdf_handle(wdf_root);
}

WDFDRIVER WdfWdmDriverGetWdfDriverHandle(PDRIVER_OBJECT DriverObject)
{
	return DriverObject == wdf_wdm_driver ? wdf_handle(wdf_root) : NULL;
}

PDRIVER_OBJECT WdfDriverWdmGetDriverObject(WDFDRIVER Driver)
{
	return wdf_expect(WDF_CALL(HIGH_LEVEL), Driver, driver) ? wdf_wdm_driver : NULL;
}

PWSTR WdfDriverGetRegistryPath(WDFDRIVER Driver)
{
	struct wdf_driver *driver = wdf_expect(WDF_CALL(HIGH_LEVEL), Driver, driver);

	return driver ? driver->path.Buffer : NULL;
}

BOOLEAN WdfDriverIsVersionAvailable(WDFDRIVER Driver, PWDF_DRIVER_VERSION_AVAILABLE_PARAMS Params)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);

	return wdf_expect(call, Driver, driver) && !wdf_check_config(call, Params) &&
	       Params->MajorVersion == MAJOR_VERSION && Params->MinorVersion <= MINOR_VERSION;
}

NTSTATUS WdfDriverRetrieveVersionString(WDFDRIVER Driver, WDFSTRING String)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	UNICODE_STRING text;

	if (!wdf_expect(call, Driver, driver))
		return STATUS_INVALID_PARAMETER;
	RtlInitUnicodeString(&text, L"ntmm_compat's KMDF, version " __stringify(MAJOR_VERSION) "."
			     __stringify(MINOR_VERSION));
	return wdf_string_assign(call, String, &text);
}

static NTSTATUS open_key(const struct wdf_call *call, WDFDRIVER handle, DRIVER_REGKEY_TYPE type,
			 ACCESS_MASK access, const WDF_OBJECT_ATTRIBUTES *attributes, WDFKEY *Key)
{
	HANDLE key;

	if (!wdf_expect(call, handle, driver) || !wdf_given(call, Key))
		return STATUS_INVALID_PARAMETER;
	*Key = NULL;
	return IoOpenDriverRegistryKey(wdf_wdm_driver, type, access, 0, &key) ?:
	       wdf_key_adopt(call, key, attributes, Key);
}

NTSTATUS WdfDriverOpenParametersRegistryKey(WDFDRIVER Driver, ACCESS_MASK DesiredAccess,
					    PWDF_OBJECT_ATTRIBUTES KeyAttributes, WDFKEY *Key)
{
	return open_key(WDF_CALL(APC_LEVEL), Driver, DriverRegKeyParameters, DesiredAccess,
			KeyAttributes, Key);
}

NTSTATUS WdfDriverOpenPersistentStateRegistryKey(WDFDRIVER Driver, ACCESS_MASK DesiredAccess,
						 PWDF_OBJECT_ATTRIBUTES KeyAttributes, WDFKEY *Key)
{
	return open_key(WDF_CALL(APC_LEVEL), Driver, DriverRegKeyPersistentState, DesiredAccess,
			KeyAttributes, Key);
}
