// SPDX-License-Identifier: GPL-2.0
/*
 * The driver's side of the storm.  It writes into its clients from wherever Windows allows that:
 * their own calls, other clients' calls, work items, a thread and IRP_MJ_CLEANUP.
 */
#include "driver.h"

enum { SERIAL, PLACE, ADDRESS, LATE_ADDRESS, VALUE };

static LONG Recent[4096], Repeats, UnderWay;
static LIST_ENTRY Queue;
static KSEMAPHORE Queued;
static PETHREAD Server;
static BOOLEAN Stopping;

static BOOLEAN Write(ULONG64 Address, ULONG64 Value)
{
	__try {
		ProbeForRead((PVOID)Address, sizeof(Value), sizeof(Value));
		*(volatile ULONG64 *)Address = Value;
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return FALSE;
	}
	return TRUE;
}

static BOOLEAN WriteInto(PEPROCESS Process, ULONG64 Address, ULONG64 Value)
{
	KAPC_STATE State;
	BOOLEAN Written;

	KeStackAttachProcess(Process, &State);
	Written = Write(Address, Value);
	KeUnstackDetachProcess(&State);
	return Written;
}

/* The output is the request's serial number, which is in place already. */
static VOID Serve(PIRP Irp)
{
	PULONG64 Asked = Irp->AssociatedIrp.SystemBuffer;

	if (WriteInto(IoGetRequestorProcess(Irp), Asked[ADDRESS], Asked[VALUE]))
		Complete(Irp, STATUS_SUCCESS, sizeof(*Asked));
	else
		Complete(Irp, STATUS_ACCESS_VIOLATION, 0);
	InterlockedDecrement(&UnderWay);
}

static VOID ServeQueued(void)
{
	PLIST_ENTRY Entry = ExInterlockedRemoveHeadList(&Queue, &Lock);

	if (Entry)
		Serve(CONTAINING_RECORD(Entry, IRP, Tail.Overlay.ListEntry));
}

/* This gives the sender time to be signalled, to end or to become another program. */
static VOID Dawdle(void)
{
	LARGE_INTEGER Time = { .QuadPart = -20000 };

	KeDelayExecutionThread(KernelMode, FALSE, &Time);
}

static VOID ServeAsWork(PVOID Device, PVOID Irp, PIO_WORKITEM Item)
{
	Dawdle();
	Serve(Irp);
	IoFreeWorkItem(Item);
}

static VOID ServeAsThread(PVOID Unused)
{
	while (!Stopping) {
		KeWaitForSingleObject(&Queued, Executive, KernelMode, FALSE, NULL);
		Dawdle();
		ServeQueued();
	}
}

/* Make the caller the file's client, and write to the one before it, which may be long gone. */
static VOID ChangeClient(FILE_STATE *File, const ULONG64 *Asked)
{
	FILE_STATE Old;
	KIRQL Irql;

	ObReferenceObject(PsGetCurrentProcess());
	KeAcquireSpinLock(&Lock, &Irql);
	Old = *File;
	File->Client = PsGetCurrentProcess();
	File->Address = Asked[LATE_ADDRESS];
	File->Value = Asked[VALUE];
	KeReleaseSpinLock(&Lock, Irql);
	if (Old.Client) {
		WriteInto(Old.Client, Old.Address, Old.Value);
		ObDereferenceObject(Old.Client);
	}
}

NTSTATUS StormCall(PIRP Irp, FILE_STATE *File)
{
	PULONG64 Asked = Irp->AssociatedIrp.SystemBuffer;
	LONG Serial = (LONG)Asked[SERIAL];
	PIO_WORKITEM Item = Asked[PLACE] == IN_WORK_ITEM ? IoAllocateWorkItem(MainDevice) : NULL;

	if (InterlockedExchange(&Recent[Serial % ARRAYSIZE(Recent)], Serial) == Serial)
		InterlockedIncrement(&Repeats);
	InterlockedIncrement(&UnderWay);
	ChangeClient(File, Asked);
	IoMarkIrpPending(Irp);
	if (Item) {
		IoQueueWorkItemEx(Item, ServeAsWork, DelayedWorkQueue, Irp);
	} else if (Asked[PLACE] == IN_THREAD) {
		ExInterlockedInsertTailList(&Queue, &Irp->Tail.Overlay.ListEntry, &Lock);
		KeReleaseSemaphore(&Queued, IO_NO_INCREMENT, 1, FALSE);
	} else {
		ServeQueued();
		Serve(Irp);
	}
	return STATUS_PENDING;
}

VOID CleanUpStorm(FILE_STATE *File)
{
	FILE_STATE Last;
	KIRQL Irql;

	KeAcquireSpinLock(&Lock, &Irql);
	Last = *File;
	File->Client = NULL;
	KeReleaseSpinLock(&Lock, Irql);
	if (!Last.Client)
		return;
	if (Last.Client == PsGetCurrentProcess())
		Write(Last.Address, Last.Value);
	WriteInto(Last.Client, Last.Address, Last.Value);
	ObDereferenceObject(Last.Client);
}

ULONG64 AskOfStorm(ULONG Function)
{
	return Function == STORM_REPEATS ? Repeats : UnderWay;
}

VOID StartStorm(void)
{
	InitializeListHead(&Queue);
	KeInitializeSemaphore(&Queued, 0, MAXLONG);
	Server = StartThread(ServeAsThread, NULL);
}

VOID StopStorm(void)
{
	Stopping = TRUE;
	KeReleaseSemaphore(&Queued, IO_NO_INCREMENT, 1, FALSE);
	JoinThread(Server);
}
