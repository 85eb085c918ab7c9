// SPDX-License-Identifier: GPL-2.0
/* The driver that stays while the others come and go, and that takes its time over requests. */
#include "common.h"

typedef struct {
	KTIMER Timer;
	KDPC Dpc;
	PIRP Irp;
} PENDED;

static UNICODE_STRING Link = RTL_CONSTANT_STRING(L"\\DosDevices\\Lower");

static NTSTATUS Finish(PIRP Irp, NTSTATUS Status)
{
	Irp->IoStatus.Status = Status;
	Irp->IoStatus.Information = 0;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

static NTSTATUS Succeed(PDEVICE_OBJECT Device, PIRP Irp)
{
	return Finish(Irp, STATUS_SUCCESS);
}

static VOID Expired(PKDPC Dpc, PVOID Context, PVOID First, PVOID Second)
{
	PIRP Irp = ((PENDED *)Context)->Irp;

	ExFreePool(Context);
	Finish(Irp, STATUS_SUCCESS);
}

static NTSTATUS Pend(PIRP Irp, ULONG Ms)
{
	PENDED *Pended = ExAllocatePoolWithTag(NonPagedPoolNx, sizeof(*Pended), TAG);

	if (!Pended)
		return Finish(Irp, STATUS_INSUFFICIENT_RESOURCES);
	Pended->Irp = Irp;
	KeInitializeTimer(&Pended->Timer);
	KeInitializeDpc(&Pended->Dpc, Expired, Pended);
	IoMarkIrpPending(Irp);
	KeSetTimer(&Pended->Timer, InMicroseconds(1000 * Ms + 1), &Pended->Dpc);
	return STATUS_PENDING;
}

static NTSTATUS AskItself(ULONG Ms)
{
	OBJECT_ATTRIBUTES Attributes;
	IO_STATUS_BLOCK Result;
	NTSTATUS Status;
	HANDLE File;

	InitializeObjectAttributes(&Attributes, &LowerName, OBJ_KERNEL_HANDLE, NULL, NULL);
	Status = ZwOpenFile(&File, GENERIC_READ | SYNCHRONIZE, &Attributes, &Result, 0,
			    FILE_SYNCHRONOUS_IO_NONALERT);
	if (!NT_SUCCESS(Status))
		return Status;
	Status = ZwDeviceIoControlFile(File, NULL, NULL, NULL, &Result, CODE(FROM_DPC, Ms), NULL, 0,
				       NULL, 0);
	ZwClose(File);
	return Status;
}

static NTSTATUS Control(PDEVICE_OBJECT Device, PIRP Irp)
{
	ULONG Code = IoGetCurrentIrpStackLocation(Irp)->Parameters.DeviceIoControl.IoControlCode;

	switch (MANNER_OF(Code)) {
	case FROM_DPC:
		return Pend(Irp, MS_OF(Code));
	case THROUGH_ZW:
		return Finish(Irp, AskItself(MS_OF(Code)));
	case AFTER_SLEEP:
		Pause(1000 * MS_OF(Code));
	}
	return Finish(Irp, STATUS_SUCCESS);
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	IoDeleteSymbolicLink(&Link);
	IoDeleteDevice(Driver->DeviceObject);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Key)
{
	PDEVICE_OBJECT Device;
	NTSTATUS Status;

	Driver->MajorFunction[IRP_MJ_CREATE] = Succeed;
	Driver->MajorFunction[IRP_MJ_CLOSE] = Succeed;
	Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
	Driver->DriverUnload = Unload;
	Status = IoCreateDevice(Driver, 0, &LowerName, FILE_DEVICE_UNKNOWN, 0, FALSE, &Device);
	return NT_SUCCESS(Status) ? IoCreateSymbolicLink(&Link, &LowerName) : Status;
}
