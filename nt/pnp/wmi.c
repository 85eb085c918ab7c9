// SPDX-License-Identifier: GPL-2.0
/* WMI with no client: a provider may register, and is never asked for anything. */
#include <linux/hash.h>

#include "nt/io/io.h"
#include "wmi.h"

/* The highest of WMI's minor functions. */
#define IRP_MN_REGINFO_EX		0x0b
#define STATUS_WMI_GUID_NOT_FOUND	((NTSTATUS)0xC0000295)

NTSTATUS IoWMIRegistrationControl(PDEVICE_OBJECT Device, ULONG Action)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_device *device = ntmm_device_expect(&call, Device);

	if (!device)
		return STATUS_INVALID_PARAMETER;
	ntmm_object_put(&device->header);
	/* A provider of traces has flags in the upper half. */
	Action = lower_16_bits(Action);
	if (Action >= WMIREG_ACTION_REGISTER && Action <= WMIREG_ACTION_BLOCK_IRPS)
		return STATUS_SUCCESS;
	ntmm_invalid(&call, "Action %u is unknown", Action);
	return STATUS_INVALID_PARAMETER;
}

ULONG IoWMIDeviceObjectToProviderId(PDEVICE_OBJECT Device)
{
	return hash_ptr(Device, 32);
}

/* This is Windows' answer when WMI cannot take an event, and leaves the buffer with the caller. */
NTSTATUS IoWMIWriteEvent(PVOID Event)
{
	return STATUS_UNSUCCESSFUL;
}

/* No provider is ever asked what it has, so an IRP that another driver makes up names no block. */
NTSTATUS WmiSystemControl(PVOID Library, PDEVICE_OBJECT Device, PIRP Irp,
			  enum ntmm_wmi_disposition *Disposition)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(Irp);

	if (stack->MinorFunction > IRP_MN_REGINFO_EX) {
		*Disposition = IrpNotWmi;
	} else if (stack->Parameters.WMI.ProviderId != (ULONG_PTR)Device) {
		*Disposition = IrpForward;
	} else {
		*Disposition = IrpNotCompleted;
		Irp->IoStatus.Status = STATUS_WMI_GUID_NOT_FOUND;
	}
	return Irp->IoStatus.Status;
}

/* The library's callbacks never run, so there is never an answer to finish off. */
NTSTATUS WmiCompleteRequest(PDEVICE_OBJECT Device, PIRP Irp, NTSTATUS Status, ULONG BufferUsed,
			    CCHAR PriorityBoost)
{
	Irp->IoStatus = (IO_STATUS_BLOCK){ .Status = Status };
	IoCompleteRequest(Irp, PriorityBoost);
	return Status;
}

/* Unlike IoWMIWriteEvent(), this frees the data whatever the outcome. */
NTSTATUS WmiFireEvent(PDEVICE_OBJECT Device, const GUID *Guid, ULONG Instance, ULONG Size,
		      PVOID Data)
{
	if (Data)
		ExFreePool(Data);
	return STATUS_UNSUCCESSFUL;
}
