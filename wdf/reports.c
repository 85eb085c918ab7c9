// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A device's state and capabilities.  In each structure, a member's default means "as it is". */
#include "power.h"
#include "query_interface.h"
#include "reports.h"

/* The bits of PNP_DEVICE_STATE that the PnP manager has no use for. */
#define STATE_DONT_DISPLAY	0x002
#define STATE_NOT_DISABLEABLE	0x020
#define STATE_ASSIGNED_TO_GUEST	0x100

#define UNCHANGED U32_MAX

/* REENUMERATE_SELF_INTERFACE_STANDARD. */
struct reenumeration {
	INTERFACE header;
	void (*remove_and_add)(void *context);
};

static const GUID reenumeration_type = {
	0x2aeb0243, 0x6a6e, 0x486b, { 0x82, 0xfc, 0xd8, 0x15, 0xf6, 0xb9, 0x70, 0x06 }
};

/* Copy @member unless it is @unset.  This serves for tri-states, bit-fields and numbers alike. */
#define merge(to, from, member, unset) \
	((to)->member = (from)->member == (unset) ? (to)->member : (from)->member)

#define merge_pnp_capabilities(to, from) do { \
	merge(to, from, LockSupported, WdfUseDefault); \
	merge(to, from, EjectSupported, WdfUseDefault); \
	merge(to, from, Removable, WdfUseDefault); \
	merge(to, from, DockDevice, WdfUseDefault); \
	merge(to, from, UniqueID, WdfUseDefault); \
	merge(to, from, SilentInstall, WdfUseDefault); \
	merge(to, from, SurpriseRemovalOK, WdfUseDefault); \
	merge(to, from, HardwareDisabled, WdfUseDefault); \
	merge(to, from, NoDisplayInUI, WdfUseDefault); \
	merge(to, from, Address, UNCHANGED); \
	merge(to, from, UINumber, UNCHANGED); \
} while (0)

#define merge_power_capabilities(to, from) do { \
	merge(to, from, DeviceD1, WdfUseDefault); \
	merge(to, from, DeviceD2, WdfUseDefault); \
	merge(to, from, WakeFromD0, WdfUseDefault); \
	merge(to, from, WakeFromD1, WdfUseDefault); \
	merge(to, from, WakeFromD2, WdfUseDefault); \
	merge(to, from, WakeFromD3, WdfUseDefault); \
	for (int i = 0; i < PowerSystemMaximum; i++) \
		merge(to, from, DeviceState[i], PowerDeviceMaximum); \
	merge(to, from, DeviceWake, PowerDeviceMaximum); \
	merge(to, from, SystemWake, PowerSystemMaximum); \
	merge(to, from, D1Latency, UNCHANGED); \
	merge(to, from, D2Latency, UNCHANGED); \
	merge(to, from, D3Latency, UNCHANGED); \
} while (0)

NTSTATUS wdf_report_capabilities(struct wdf_device *device, PIRP irp)
{
	PDEVICE_CAPABILITIES capabilities =
		IoGetCurrentIrpStackLocation(irp)->Parameters.DeviceCapabilities.Capabilities;
	NTSTATUS status = wdf_irp_ask_lower(device, irp);

	if (NT_SUCCESS(status) && capabilities->Size >= sizeof(*capabilities)) {
		spin_lock_irq(&device->lock);
		merge_pnp_capabilities(capabilities, &device->pnp_capabilities);
		merge_power_capabilities(capabilities, &device->power_capabilities);
		spin_unlock_irq(&device->lock);
	}
	return wdf_irp_complete(irp, status);
}

void WdfDeviceSetPnpCapabilities(WDFDEVICE Device, PWDF_DEVICE_PNP_CAPABILITIES PnpCapabilities)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);
	unsigned long flags;

	if (!device || wdf_check_config(call, PnpCapabilities))
		return;
	spin_lock_irqsave(&device->lock, flags);
	merge_pnp_capabilities(&device->pnp_capabilities, PnpCapabilities);
	spin_unlock_irqrestore(&device->lock, flags);
}

void WdfDeviceSetPowerCapabilities(WDFDEVICE Device,
				   PWDF_DEVICE_POWER_CAPABILITIES PowerCapabilities)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);
	unsigned long flags;

	if (!device || wdf_check_config(call, PowerCapabilities))
		return;
	spin_lock_irqsave(&device->lock, flags);
	merge_power_capabilities(&device->power_capabilities, PowerCapabilities);
	spin_unlock_irqrestore(&device->lock, flags);
}

static ULONG_PTR with_bit(ULONG_PTR bits, ULONG bit, WDF_TRI_STATE choice)
{
	return wdf_decide(choice, bits & bit) ? bits | bit : bits & ~bit;
}

NTSTATUS wdf_report_state(struct wdf_device *device, PIRP irp)
{
	NTSTATUS status = wdf_irp_ask_lower(device, irp);
	PWDF_DEVICE_STATE state = &device->reported;
	ULONG_PTR bits = NT_SUCCESS(status) ? irp->IoStatus.Information : 0;

	if (!NT_SUCCESS(status) && status != STATUS_NOT_SUPPORTED)
		return wdf_irp_complete(irp, status);
	spin_lock_irq(&device->lock);
	bits = with_bit(bits, PNP_DEVICE_DISABLED, state->Disabled);
	bits = with_bit(bits, STATE_DONT_DISPLAY, state->DontDisplayInUI);
	bits = with_bit(bits, PNP_DEVICE_FAILED,
			READ_ONCE(device->failed) ? WdfTrue : state->Failed);
	bits = with_bit(bits, STATE_NOT_DISABLEABLE, state->NotDisableable);
	bits = with_bit(bits, PNP_DEVICE_REMOVED, state->Removed);
	bits = with_bit(bits, PNP_DEVICE_RESOURCE_REQUIREMENTS_CHANGED, state->ResourcesChanged);
	bits = with_bit(bits, STATE_ASSIGNED_TO_GUEST, state->AssignedToGuest);
	/* The restart asks again, and would never end. */
	state->ResourcesChanged = WdfUseDefault;
	spin_unlock_irq(&device->lock);
	/* This answer has the device removed, whatever its driver says afterwards. */
	if ((bits & (PNP_DEVICE_FAILED | PNP_DEVICE_REMOVED | PNP_DEVICE_DISABLED)) &&
	    !(bits & PNP_DEVICE_RESOURCE_REQUIREMENTS_CHANGED))
		WRITE_ONCE(device->given_up, true);
	irp->IoStatus.Information = bits;
	return wdf_irp_complete(irp, STATUS_SUCCESS);
}

void WdfDeviceGetDeviceState(WDFDEVICE Device, PWDF_DEVICE_STATE DeviceState)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);
	unsigned long flags;

	if (!device || !wdf_given(call, DeviceState))
		return;
	spin_lock_irqsave(&device->lock, flags);
	*DeviceState = device->reported;
	spin_unlock_irqrestore(&device->lock, flags);
}

/* Whether @device has failed, or its driver says at present that it cannot be used. */
bool wdf_is_given_up(struct wdf_device *device)
{
	const WDF_DEVICE_STATE *state = &device->reported;
	bool unusable;

	spin_lock_irq(&device->lock);
	unusable = state->Failed == WdfTrue || state->Removed == WdfTrue ||
		   state->Disabled == WdfTrue;
	spin_unlock_irq(&device->lock);
	return unusable || READ_ONCE(device->given_up);
}

/* A device that has not started is asked for its state when it has. */
static bool has_started(const struct wdf_device *device)
{
	return device->pdo && READ_ONCE(device->state) != WdfDevStatePnpInit;
}

void WdfDeviceSetDeviceState(WDFDEVICE Device, PWDF_DEVICE_STATE DeviceState)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);
	unsigned long flags;

	if (!device || wdf_check_config(call, DeviceState))
		return;
	spin_lock_irqsave(&device->lock, flags);
	device->reported = *DeviceState;
	spin_unlock_irqrestore(&device->lock, flags);
	if (has_started(device))
		IoInvalidateDeviceState(device->pdo);
}

/* The work item of WdfDeviceSetFailed(), which may be called where no IRP can be waited for. */
static void restart(PDEVICE_OBJECT wdm, void *item)
{
	struct wdf_device *device = wdf_device_behind(wdm);
	struct reenumeration bus = {};

	IoFreeWorkItem(item);
	if (!wdf_gate_enter(&device->dispatching))
		return;
	if (NT_SUCCESS(wdf_query_interface(wdm, &reenumeration_type, &bus.header, sizeof(bus), 1,
					   NULL))) {
		bus.remove_and_add(bus.header.Context);
		bus.header.InterfaceDereference(bus.header.Context);
	} else {
		wdf_device_fail(device);
	}
	wdf_gate_leave(&device->dispatching);
}

void WdfDeviceSetFailed(WDFDEVICE Device, WDF_DEVICE_FAILED_ACTION FailedAction)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	NTSTATUS status;
	struct wdf_device *device = wdf_expect_pnp_device(call, Device, &status);
	PIO_WORKITEM item;

	if (!device)
		return;
	if (FailedAction != WdfDeviceFailedAttemptRestart &&
	    FailedAction != WdfDeviceFailedNoRestart) {
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "FailedAction %d is unknown",
			   FailedAction);
		return;
	}
	WRITE_ONCE(device->given_up, true);
	item = FailedAction == WdfDeviceFailedAttemptRestart ? IoAllocateWorkItem(device->wdm) :
							       NULL;
	if (item)
		IoQueueWorkItem(item, restart, DelayedWorkQueue, item);
	else
		wdf_device_fail(device);
}

WDF_DEVICE_PNP_STATE WdfDeviceGetDevicePnpState(WDFDEVICE Device)
{
	struct wdf_device *device = wdf_expect(WDF_CALL(HIGH_LEVEL), Device, device);

	return device ? READ_ONCE(device->state) : WdfDevStatePnpInvalid;
}

void WdfDeviceSetStaticStopRemove(WDFDEVICE Device, BOOLEAN Stoppable)
{
	struct wdf_device *device = wdf_expect(WDF_CALL(HIGH_LEVEL), Device, device);

	if (device && Stoppable)
		atomic_dec_if_positive(&device->removal_vetoes);
	else if (device)
		atomic_inc(&device->removal_vetoes);
}

void WdfDeviceSetSpecialFileSupport(WDFDEVICE Device, WDF_SPECIAL_FILE_TYPE FileType,
				    BOOLEAN FileTypeIsSupported)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);

	if (FileType <= WdfSpecialFileUndefined || FileType >= WdfSpecialFileMax)
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "FileType %d is unknown", FileType);
	else if (device)
		assign_bit(FileType, &device->special_files, FileTypeIsSupported);
}

/* Linux keeps no file of its own on such a device, so only another driver sends this. */
NTSTATUS wdf_report_usage(struct wdf_device *device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	unsigned int type = stack->Parameters.UsageNotification.Type;
	const WDF_PNPPOWER_EVENT_CALLBACKS *pnp = &device->settings.pnp;
	BOOLEAN in_use = stack->Parameters.UsageNotification.InPath;
	NTSTATUS status;

	if (type >= WdfSpecialFileMax || !test_bit(type, &device->special_files))
		return device->settings.is_filter ? wdf_irp_pass_down(device, irp) :
						    wdf_irp_complete(irp, STATUS_NOT_IMPLEMENTED);
	irp->IoStatus.Status = STATUS_SUCCESS;
	status = wdf_irp_ask_lower(device, irp);
	if (NT_SUCCESS(status) && pnp->EvtDeviceUsageNotificationEx)
		status = pnp->EvtDeviceUsageNotificationEx(device->object.handle, type, in_use);
	else if (NT_SUCCESS(status) && pnp->EvtDeviceUsageNotification)
		pnp->EvtDeviceUsageNotification(device->object.handle, type, in_use);
	return wdf_irp_complete(irp, status);
}
