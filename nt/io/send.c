// SPDX-License-Identifier: GPL-2.0
/* Sending an IRP down a stack of devices, to a driver that may be about to go. */
#include "nt/base/base.h"
#include "driver.h"
#include "irp.h"

/* A closed driver's way is not even entered, or a busy caller could keep it from unloading. */
static bool enter_unless_closed(struct ntmm_driver *driver)
{
	if (unlikely(READ_ONCE(driver->closed)))
		return false;
	ntmm_way_enter(&driver->way);
	if (likely(!READ_ONCE(driver->closed)))
		return true;
	ntmm_way_leave(&driver->way);
	return false;
}

/* Pass @irp to @device for the code at @caller, which may hold nothing but the device's object. */
static NTSTATUS call_driver(unsigned long caller, PDEVICE_OBJECT device, PIRP irp)
{
	struct ntmm_driver *driver = ntmm_driver_of(device->DriverObject);
	NTSTATUS status;

	if (!driver || caller - driver->text < driver->text_bytes)
		return ntmm_dispatch(device, irp);
	if (!enter_unless_closed(driver)) {
		IoSetNextIrpStackLocation(irp);
		IoGetCurrentIrpStackLocation(irp)->DeviceObject = device;
		return ntmm_refuse(device, irp);
	}
	status = ntmm_dispatch(device, irp);
	ntmm_way_leave(&driver->way);
	return status;
}

static NTSTATUS send(const struct ntmm_call *call, PDEVICE_OBJECT device,
		     PIRP irp)
{
	if (!ntmm_irp_ok(call, irp, BUGCHECK_SEND_BAD_IRP))
		return STATUS_INVALID_PARAMETER;
	if ((s8)irp->CurrentLocation <= 1) {
		ntmm_misuse(call, BUGCHECK_NO_STACK_LOCATION,
			    "the IRP has no more stack locations");
	} else if (!device || device->Type != IO_TYPE_DEVICE || !device->DriverObject ||
		   IoGetNextIrpStackLocation(irp)->MajorFunction > IRP_MJ_MAXIMUM_FUNCTION) {
		ntmm_misuse(call, BUGCHECK_SEND_BAD_DEVICE,
			    "the device has no driver, or the function is unknown");
		/* Completion starts from the next location, which has the caller's routine. */
		IoSetNextIrpStackLocation(irp);
	} else {
		return call_driver(call->ip, device, irp);
	}
	/* The IRP is completed with an error, because its sender may be waiting for it. */
	irp->IoStatus = (IO_STATUS_BLOCK){ .Status = STATUS_INVALID_PARAMETER };
	IofCompleteRequest(irp, IO_NO_INCREMENT);
	return STATUS_INVALID_PARAMETER;
}

NTSTATUS IofCallDriver(PDEVICE_OBJECT Device, PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL_AS("IoCallDriver");

	return send(&call, Device, Irp);
}

static NTSTATUS wake_sender(PDEVICE_OBJECT device, PIRP irp, PVOID event)
{
	KeSetEvent(event, IO_NO_INCREMENT, FALSE);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

BOOLEAN IoForwardIrpSynchronously(PDEVICE_OBJECT Device, PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL();
	KEVENT back;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) || Irp->CurrentLocation <= 1)
		return FALSE;
	KeInitializeEvent(&back, NotificationEvent, FALSE);
	IoCopyCurrentIrpStackLocationToNext(Irp);
	IoSetCompletionRoutine(Irp, wake_sender, &back, TRUE, TRUE, TRUE);
	if (send(&call, Device, Irp) == STATUS_PENDING)
		KeWaitForSingleObject(&back, Executive, KernelMode, FALSE, NULL);
	return TRUE;
}
