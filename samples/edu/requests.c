// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Requests, which the device serves one at a time.  Each step of a request ends with an interrupt,
 * whose DPC takes the next step or completes the request.  None takes more than a few seconds, so
 * none can be cancelled.
 */
#include "device.h"

#define SECONDS (-10LL * 1000 * 1000)

NTSTATUS EduComplete(PIRP Irp, NTSTATUS Status)
{
	Irp->IoStatus.Status = Status;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

/* A piece ends where its element does, or the device's memory. */
static VOID StartPiece(PEDU_DEVICE Device)
{
	EDU_TRANSFER *Transfer = &Device->Transfer;
	PEDU_REGISTERS Registers = Device->Registers;
	ULONG Place = Transfer->Done % EDU_MEMORY_BYTES;
	ULONG Count = min(Transfer->Element->Length - Transfer->Offset, EDU_MEMORY_BYTES - Place);
	ULONG64 Ram = Transfer->Element->Address.QuadPart + Transfer->Offset;
	ULONG64 Memory = EDU_MEMORY_ADDRESS + Place;

	Transfer->Done += Count;
	Transfer->Offset += Count;
	if (Transfer->Offset == Transfer->Element->Length) {
		Transfer->Element++;
		Transfer->Offset = 0;
	}
	WRITE_REGISTER_ULONG64(&Registers->Source, Transfer->ToDevice ? Ram : Memory);
	WRITE_REGISTER_ULONG64(&Registers->Destination, Transfer->ToDevice ? Memory : Ram);
	WRITE_REGISTER_ULONG64(&Registers->Count, Count);
	EduStartEngine(Registers, Transfer->ToDevice);
}

static VOID ListReady(PDEVICE_OBJECT Self, PIRP Unused, PSCATTER_GATHER_LIST List, PVOID Context)
{
	PEDU_DEVICE Device = Context;

	UNREFERENCED_PARAMETER(Self);
	UNREFERENCED_PARAMETER(Unused);
	Device->List = List;
	Device->Transfer.Element = List->Elements;
	StartPiece(Device);
}

static NTSTATUS StartReadOrWrite(PEDU_DEVICE Device, PMDL Mdl, BOOLEAN ToDevice)
{
	PDMA_ADAPTER Adapter = Device->Adapter;

	Device->Transfer.Length = MmGetMdlByteCount(Mdl);
	Device->Transfer.ToDevice = ToDevice;
	return Adapter->DmaOperations->GetScatterGatherList(Adapter, Device->Self, Mdl,
							    MmGetMdlVirtualAddress(Mdl),
							    MmGetMdlByteCount(Mdl), ListReady,
							    Device, ToDevice);
}

static VOID StartEcho(PEDU_DEVICE Device, ULONG Length, BOOLEAN ToDevice)
{
	Device->EchoElement.Address = Device->Echo->Pages[ToDevice ? 0 : 1];
	Device->EchoElement.Length = Length;
	Device->Transfer = (EDU_TRANSFER){ &Device->EchoElement, 0, 0, Length, ToDevice };
	StartPiece(Device);
}

static ULONG KindIn(ULONG Code)
{
	return (Code - IOCTL_EDU_ECHO(0)) / (IOCTL_EDU_ECHO(1) - IOCTL_EDU_ECHO(0));
}

/* Sets the device to work on the current request.  After a success, that may be complete. */
static NTSTATUS StartRequest(PEDU_DEVICE Device, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	ULONG Code = Stack->Parameters.DeviceIoControl.IoControlCode;
	ULONG Length = Stack->Parameters.DeviceIoControl.InputBufferLength;

	Device->Transfer = (EDU_TRANSFER){ 0 };
	Device->Echo = NULL;
	if (Stack->MajorFunction != IRP_MJ_DEVICE_CONTROL)
		return StartReadOrWrite(Device, Irp->MdlAddress,
					Stack->MajorFunction == IRP_MJ_WRITE);
	if (Code == IOCTL_EDU_INTERRUPT) {
		WRITE_REGISTER_ULONG(&Device->Registers->Raise, 1);
		return STATUS_SUCCESS;
	}
	Device->Echo = &Device->Buffers[KindIn(Code)];
	RtlCopyMemory(Device->Echo->Data, Irp->AssociatedIrp.SystemBuffer, Length);
	RtlZeroMemory(Device->Echo->Data + PAGE_SIZE, Length);
	StartEcho(Device, Length, TRUE);
	return STATUS_SUCCESS;
}

/* Makes the next request the current one, and returns it; or NULL.  The caller has the lock. */
static PIRP TakeNext(PEDU_DEVICE Device)
{
	Device->Current = NULL;
	if (Device->State != EduWorking)
		KeSetEvent(&Device->Idle, IO_NO_INCREMENT, FALSE);
	else if (!IsListEmpty(&Device->Queue))
		Device->Current = CONTAINING_RECORD(RemoveHeadList(&Device->Queue), IRP,
						    Tail.Overlay.ListEntry);
	return Device->Current;
}

/* Completes the current request, and returns the next, which the caller has to start. */
static PIRP Finish(PEDU_DEVICE Device, NTSTATUS Status)
{
	PIRP Irp = Device->Current, Next;

	if (Device->List)
		Device->Adapter->DmaOperations->PutScatterGatherList(Device->Adapter, Device->List,
								     Device->Transfer.ToDevice);
	Device->List = NULL;
	Irp->IoStatus.Information = NT_SUCCESS(Status) ? Device->Transfer.Length : 0;
	KeAcquireSpinLockAtDpcLevel(&Device->Lock);
	Next = TakeNext(Device);
	KeReleaseSpinLockFromDpcLevel(&Device->Lock);
	EduComplete(Irp, Status);
	return Next;
}

/* Starts Irp, which is the current request or NULL.  If that fails, the next one has its turn. */
static VOID Run(PEDU_DEVICE Device, PIRP Irp)
{
	while (Irp) {
		NTSTATUS Status = StartRequest(Device, Irp);

		Irp = NT_SUCCESS(Status) ? NULL : Finish(Device, Status);
	}
}

VOID EduDpc(PKDPC Dpc, PDEVICE_OBJECT Self, PIRP Unused, PVOID Context)
{
	PEDU_DEVICE Device = Context;
	EDU_TRANSFER *Transfer = &Device->Transfer;

	UNREFERENCED_PARAMETER(Dpc);
	UNREFERENCED_PARAMETER(Self);
	UNREFERENCED_PARAMETER(Unused);
	if (!Device->Current)
		return;
	if (Transfer->Done < Transfer->Length) {
		StartPiece(Device);
	} else if (Device->Echo && Transfer->ToDevice) {
		StartEcho(Device, Transfer->Length, FALSE);
	} else {
		if (Device->Echo)
			RtlCopyMemory(Device->Current->AssociatedIrp.SystemBuffer,
				      Device->Echo->Data + PAGE_SIZE, Transfer->Length);
		Run(Device, Finish(Device, STATUS_SUCCESS));
	}
}

static NTSTATUS Submit(PEDU_DEVICE Device, PIRP Irp)
{
	BOOLEAN Starts;
	KIRQL Irql;

	KeAcquireSpinLock(&Device->Lock, &Irql);
	if (Device->State == EduGone) {
		KeReleaseSpinLock(&Device->Lock, Irql);
		return EduComplete(Irp, STATUS_NO_SUCH_DEVICE);
	}
	IoMarkIrpPending(Irp);
	Starts = Device->State == EduWorking && !Device->Current;
	if (Starts)
		Device->Current = Irp;
	else
		InsertTailList(&Device->Queue, &Irp->Tail.Overlay.ListEntry);
	KeReleaseSpinLockFromDpcLevel(&Device->Lock);
	if (Starts)
		Run(Device, Irp);
	KeLowerIrql(Irql);
	return STATUS_PENDING;
}

NTSTATUS EduReadOrWrite(PDEVICE_OBJECT Self, PIRP Irp)
{
	if (!Irp->MdlAddress)
		return EduComplete(Irp, STATUS_SUCCESS);
	if (MmGetMdlByteCount(Irp->MdlAddress) > EDU_LONGEST_TRANSFER)
		return EduComplete(Irp, STATUS_INVALID_BUFFER_SIZE);
	return Submit(Self->DeviceExtension, Irp);
}

NTSTATUS EduControl(PDEVICE_OBJECT Self, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	ULONG Code = Stack->Parameters.DeviceIoControl.IoControlCode;
	ULONG Length = Stack->Parameters.DeviceIoControl.InputBufferLength;

	if (Code == IOCTL_EDU_INTERRUPT)
		return Submit(Self->DeviceExtension, Irp);
	if (KindIn(Code) >= EduBufferKinds || Code != IOCTL_EDU_ECHO(KindIn(Code)))
		return EduComplete(Irp, STATUS_INVALID_DEVICE_REQUEST);
	if (!Length || Length > EDU_MEMORY_BYTES ||
	    Length > Stack->Parameters.DeviceIoControl.OutputBufferLength)
		return EduComplete(Irp, STATUS_INVALID_BUFFER_SIZE);
	return Submit(Self->DeviceExtension, Irp);
}

VOID EduResume(PEDU_DEVICE Device)
{
	PIRP Irp = NULL;
	KIRQL Irql;

	KeAcquireSpinLock(&Device->Lock, &Irql);
	Device->State = EduWorking;
	if (!Device->Current)
		Irp = TakeNext(Device);
	KeReleaseSpinLockFromDpcLevel(&Device->Lock);
	Run(Device, Irp);
	KeLowerIrql(Irql);
}

/* Holds new requests back, and may give the current one time to end. */
VOID EduPause(PEDU_DEVICE Device, BOOLEAN Waits)
{
	LARGE_INTEGER Patience = { .QuadPart = 5 * SECONDS };
	BOOLEAN Busy;
	KIRQL Irql;

	KeAcquireSpinLock(&Device->Lock, &Irql);
	if (Device->State == EduWorking)
		Device->State = EduPaused;
	KeClearEvent(&Device->Idle);
	Busy = Device->Current != NULL;
	KeReleaseSpinLock(&Device->Lock, Irql);
	if (Busy && Waits)
		KeWaitForSingleObject(&Device->Idle, Executive, KernelMode, FALSE, &Patience);
}

/* Fails the request that EduPause() has given up on, once no DPC can run any more. */
VOID EduAbandonCurrent(PEDU_DEVICE Device)
{
	KIRQL Irql = KeRaiseIrqlToDpcLevel();

	if (Device->Current)
		Finish(Device, STATUS_REQUEST_ABORTED);
	KeLowerIrql(Irql);
}

/* Fails the requests that wait, and all that are still to come. */
VOID EduFailRequests(PEDU_DEVICE Device)
{
	KIRQL Irql;

	KeAcquireSpinLock(&Device->Lock, &Irql);
	Device->State = EduGone;
	KeReleaseSpinLock(&Device->Lock, Irql);
	while (!IsListEmpty(&Device->Queue))
		EduComplete(CONTAINING_RECORD(RemoveHeadList(&Device->Queue), IRP,
					      Tail.Overlay.ListEntry), STATUS_NO_SUCH_DEVICE);
}
