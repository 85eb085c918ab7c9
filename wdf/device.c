// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A device's end, and what a driver can ask and set that concerns no other part. */
#include <linux/seq_file.h>

#include "device.h"
#include "text.h"

PDRIVER_OBJECT wdf_wdm_driver;

/* Delete the symbolic link, if there is one.  Context: sleeps. */
void wdf_device_unlink(struct wdf_device *device)
{
	UNICODE_STRING link = {};

	spin_lock_irq(&device->lock);
	swap(link, device->link);
	spin_unlock_irq(&device->lock);
	if (link.Buffer)
		IoDeleteSymbolicLink(&link);
	wdf_text_free(&link);
}

/* The WDM device of a PnP stack stays until the removal has gone down. */
static void stop(struct wdf_object *object)
{
	struct wdf_device *device = wdf_as(device, object);

	wdf_gate_shut(&device->dispatching);
	wdf_device_unlink(device);
	if (device->settings.shutdown_flags)
		IoUnregisterShutdownNotification(device->wdm);
	if (device->settings.is_control)
		IoDeleteDevice(device->wdm);
}

static bool is_busy(struct wdf_object *object)
{
	return atomic_read(&wdf_as(device, object)->dispatching.inside);
}

static void free_list(struct llist_head *list)
{
	struct llist_node *node, *next;

	llist_for_each_safe(node, next, llist_del_all(list))
		wdf_free(node);
}

static void release(struct wdf_object *object)
{
	struct wdf_device *device = wdf_as(device, object);

	if (device->spare_request)
		wdf_object_free(device->spare_request);
	free_list(&device->interfaces);
	free_list(&device->offered_interfaces);
	wdf_text_free(&device->name);
	/* An IRP may still be on its way to a control device, and must find nothing here. */
	wdf_free(xchg(&device->settings.preprocessors, NULL));
}

static void let_wdm_go(struct wdf_object *object)
{
	wdf_handle_release(object);
	ObDereferenceObject(wdf_as(device, object)->wdm);
}

/* Only a control device can be deleted.  Its files still need it, so it goes with the last. */
static void delete(const struct wdf_call *call, struct wdf_object *object)
{
	struct wdf_device *device = wdf_as(device, object);
	bool now;

	if (!wdf_irql_ok(&(struct wdf_call){ call->method, call->ip, APC_LEVEL }))
		return;
	wdf_device_unlink(device);
	spin_lock_irq(&device->lock);
	now = !device->doomed && !device->files;
	device->doomed = true;
	spin_unlock_irq(&device->lock);
	if (now)
		wdf_object_delete(object);
}

static const char *state_name(WDF_DEVICE_PNP_STATE state)
{
	switch (state) {
	case WdfDevStatePnpInit:
		return "added";
	case WdfDevStatePnpHardwareAvailable:
		return "starting";
	case WdfDevStatePnpStarted:
		return "started";
	case WdfDevStatePnpStopped:
		return "stopped";
	case WdfDevStatePnpFailed:
		return "failed";
	default:
		return "removed";
	}
}

static void show(struct wdf_object *object, struct seq_file *file)
{
	struct wdf_device *device = wdf_as(device, object);

	if (device->settings.is_control)
		seq_puts(file, " control");
	else
		seq_printf(file, " %s, %s, %s", device->settings.is_filter ? "filter" : "function",
			   state_name(device->state),
			   device->power == WdfPowerDeviceD0 ? "in D0" : "out of D0");
	seq_printf(file, ", %u files", device->files);
}

const struct wdf_class wdf_device_class = {
	.name = "WDFDEVICE",
	.size = sizeof(struct wdf_device),
	.flags = CLASS_HAS_LEVEL | CLASS_HAS_SCOPE | CLASS_FIXED_PARENT | CLASS_PASSIVE,
	.stop = stop,
	.is_busy = is_busy,
	.release = release,
	.free = let_wdm_go,
	.delete = delete,
	.show = show,
};

/* As wdf_expect(), for a method that makes no sense for a control device. */
struct wdf_device *wdf_expect_pnp_device(const struct wdf_call *call, WDFDEVICE handle,
					 NTSTATUS *status)
{
	struct wdf_device *device = wdf_expect(call, handle, device);

	*status = device ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
	if (device && device->settings.is_control)
		*status = wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "it is a control device");
	return *status ? NULL : device;
}

WDFDRIVER WdfDeviceGetDriver(WDFDEVICE Device)
{
	return wdf_expect(WDF_CALL(HIGH_LEVEL), Device, device) ? wdf_handle(wdf_root) : NULL;
}

static PDEVICE_OBJECT wdm_of(const struct wdf_call *call, WDFDEVICE handle)
{
	struct wdf_device *device = wdf_expect(call, handle, device);

	return device ? device->wdm : NULL;
}

PDEVICE_OBJECT WdfDeviceWdmGetDeviceObject(WDFDEVICE Device)
{
	return wdm_of(WDF_CALL(HIGH_LEVEL), Device);
}

PDEVICE_OBJECT WdfDeviceWdmGetAttachedDevice(WDFDEVICE Device)
{
	struct wdf_device *device = wdf_expect(WDF_CALL(HIGH_LEVEL), Device, device);

	return device ? device->lower : NULL;
}

PDEVICE_OBJECT WdfDeviceWdmGetPhysicalDevice(WDFDEVICE Device)
{
	struct wdf_device *device = wdf_expect(WDF_CALL(HIGH_LEVEL), Device, device);

	return device ? device->pdo : NULL;
}

WDFDEVICE WdfWdmDeviceGetWdfDeviceHandle(PDEVICE_OBJECT DeviceObject)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);

	if (!wdf_given(call, DeviceObject))
		return NULL;
	if (DeviceObject->DriverObject == wdf_wdm_driver && DeviceObject->DeviceExtension)
		return wdf_device_behind(DeviceObject)->object.handle;
	wdf_misuse(call, VIOLATION_HANDLE, "the device is another driver's");
	return NULL;
}

ULONG WdfDeviceGetAlignmentRequirement(WDFDEVICE Device)
{
	PDEVICE_OBJECT wdm = wdm_of(WDF_CALL(HIGH_LEVEL), Device);

	return wdm ? wdm->AlignmentRequirement : 0;
}

void WdfDeviceSetAlignmentRequirement(WDFDEVICE Device, ULONG AlignmentRequirement)
{
	PDEVICE_OBJECT wdm = wdm_of(WDF_CALL(HIGH_LEVEL), Device);

	if (wdm)
		wdm->AlignmentRequirement = AlignmentRequirement;
}

ULONG WdfDeviceGetCharacteristics(WDFDEVICE Device)
{
	PDEVICE_OBJECT wdm = wdm_of(WDF_CALL(HIGH_LEVEL), Device);

	return wdm ? wdm->Characteristics : 0;
}

void WdfDeviceSetCharacteristics(WDFDEVICE Device, ULONG DeviceCharacteristics)
{
	PDEVICE_OBJECT wdm = wdm_of(WDF_CALL(HIGH_LEVEL), Device);

	if (wdm)
		wdm->Characteristics = DeviceCharacteristics | FILE_DEVICE_SECURE_OPEN;
}
