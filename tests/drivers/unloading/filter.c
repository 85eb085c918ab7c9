// SPDX-License-Identifier: GPL-2.0
/* A filter whose DriverEntry fails once a control request is inside it, and tidies up. */
#include "common.h"

static PDEVICE_OBJECT Lower;
static KEVENT Entered;
static LONG Requests;
static ULONG Seed;

static NTSTATUS CameUp(PDEVICE_OBJECT Device, PIRP Irp, PVOID Context)
{
	if (Irp->PendingReturned)
		IoMarkIrpPending(Irp);
	return STATUS_CONTINUE_COMPLETION;
}

static NTSTATUS Pass(PDEVICE_OBJECT Device, PIRP Irp)
{
	BOOLEAN Controls =
		IoGetCurrentIrpStackLocation(Irp)->MajorFunction == IRP_MJ_DEVICE_CONTROL;
	ULONG Dice = Seed + InterlockedIncrement(&Requests);
	NTSTATUS Status;

	if (Controls)
		KeSetEvent(&Entered, IO_NO_INCREMENT, FALSE);
	if (Seed && Roll(&Dice, 2)) {
		IoCopyCurrentIrpStackLocationToNext(Irp);
		IoSetCompletionRoutine(Irp, CameUp, NULL, TRUE, TRUE, TRUE);
	} else {
		IoSkipCurrentIrpStackLocation(Irp);
	}
	Status = IoCallDriver(Lower, Irp);
	if (Seed)
		KeStallExecutionProcessor(Roll(&Dice, 300));
	else if (Controls)
		DbgPrint("a request has come back through the filter\n");
	return Status;
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Key)
{
	PDEVICE_OBJECT Own;
	NTSTATUS Status;
	ULONG Dice;

	Seed = Setting(Key, L"Seed");
	Dice = Seed;
	KeInitializeEvent(&Entered, NotificationEvent, FALSE);
	for (int i = 0; i <= IRP_MJ_MAXIMUM_FUNCTION; i++)
		Driver->MajorFunction[i] = Pass;
	Status = IoCreateDevice(Driver, 16, NULL, FILE_DEVICE_UNKNOWN, 0, FALSE, &Own);
	if (!NT_SUCCESS(Status))
		return Status;
	Status = IoAttachDevice(Own, &LowerName, &Lower);
	if (NT_SUCCESS(Status)) {
		KeWaitForSingleObject(&Entered, Executive, KernelMode, FALSE, NULL);
		if (Seed)
			Pause(Roll(&Dice, 5000));
		IoDetachDevice(Lower);
		Status = STATUS_DEVICE_BUSY;
	}
	IoDeleteDevice(Own);
	return Status;
}
