/* SPDX-License-Identifier: GPL-2.0 */
/* A filter that logs the few IRPs that show its place.  NAME is defined before this is included. */
#include <ntddk.h>

#include "orders.h"

static NTSTATUS PassDown(PDEVICE_OBJECT Self, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	PDEVICE_OBJECT Lower = *(PDEVICE_OBJECT *)Self->DeviceExtension;
	BOOLEAN IsRemoval = Stack->MajorFunction == IRP_MJ_PNP &&
			    Stack->MinorFunction == IRP_MN_REMOVE_DEVICE;
	NTSTATUS Status;

	if (IsRemoval)
		DbgPrint("filter: irp " NAME "_REMOVE\n");
	if (Stack->MajorFunction == IRP_MJ_DEVICE_CONTROL &&
	    *(PULONG)Irp->AssociatedIrp.SystemBuffer == ORDER_DMA)
		DbgPrint("filter: irp " NAME "_ORDER\n");
	IoSkipCurrentIrpStackLocation(Irp);
	Status = IoCallDriver(Lower, Irp);
	if (IsRemoval) {
		IoDetachDevice(Lower);
		IoDeleteDevice(Self);
	}
	return Status;
}

static NTSTATUS AddDevice(PDRIVER_OBJECT Driver, PDEVICE_OBJECT Pdo)
{
	PDEVICE_OBJECT Self;
	NTSTATUS Status = IoCreateDevice(Driver, sizeof(Self), NULL, FILE_DEVICE_UNKNOWN, 0, FALSE,
					 &Self);

	if (!NT_SUCCESS(Status))
		return Status;
	DbgPrint("filter: irp " NAME "_ADD\n");
	*(PDEVICE_OBJECT *)Self->DeviceExtension = IoAttachDeviceToDeviceStack(Self, Pdo);
	Self->Flags &= ~DO_DEVICE_INITIALIZING;
	return STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Path)
{
	for (int Major = 0; Major <= IRP_MJ_MAXIMUM_FUNCTION; Major++)
		Driver->MajorFunction[Major] = PassDown;
	Driver->DriverExtension->AddDevice = AddDevice;
	Driver->DriverUnload = Unload;
	return STATUS_SUCCESS;
}
