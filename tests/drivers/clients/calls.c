// SPDX-License-Identifier: GPL-2.0
/* Requests that are held until a program releases them, and a record of what befell each. */
#include "driver.h"

/* The cancel spin lock covers this table. */
static struct {
	PIRP Irp;
	ULONG64 Manner;
	ULONG Seen;
	BOOLEAN Cancelled;
} Calls[TICKETS];

static ULONG64 LastWritten;

static VOID Cancel(PDEVICE_OBJECT Device, PIRP Irp)
{
	for (ULONG i = 0; i < TICKETS; i++) {
		if (Calls[i].Irp == Irp) {
			Calls[i].Irp = NULL;
			Calls[i].Cancelled = TRUE;
		}
	}
	IoReleaseCancelSpinLock(Irp->CancelIrql);
	Complete(Irp, STATUS_CANCELLED, 0);
}

NTSTATUS Hold(PIRP Irp, ULONG64 Ticket, ULONG64 Manner)
{
	NTSTATUS Status = STATUS_PENDING;
	KIRQL Irql;

	if (Ticket >= TICKETS)
		return Complete(Irp, STATUS_INVALID_PARAMETER, 0);
	IoAcquireCancelSpinLock(&Irql);
	Calls[Ticket].Seen++;
	if (Calls[Ticket].Irp) {
		Status = STATUS_DEVICE_BUSY;
	} else if (Manner == CANCELLABLE && Irp->Cancel) {
		Calls[Ticket].Cancelled = TRUE;
		Status = STATUS_CANCELLED;
	} else {
		IoMarkIrpPending(Irp);
		Calls[Ticket].Irp = Irp;
		Calls[Ticket].Manner = Manner;
		if (Manner == CANCELLABLE)
			IoSetCancelRoutine(Irp, Cancel);
	}
	IoReleaseCancelSpinLock(Irql);
	return Status == STATUS_PENDING ? Status : Complete(Irp, Status, 0);
}

/* With @Closing, only a request that waits for that file's cleanup is taken. */
static PIRP Take(ULONG Ticket, PFILE_OBJECT Closing)
{
	KIRQL Irql;
	PIRP Irp;

	IoAcquireCancelSpinLock(&Irql);
	Irp = Calls[Ticket].Irp;
	if (Irp && Closing && (Calls[Ticket].Manner != UNTIL_CLEANUP ||
			       IoGetCurrentIrpStackLocation(Irp)->FileObject != Closing))
		Irp = NULL;
	if (Irp) {
		IoSetCancelRoutine(Irp, NULL);
		Calls[Ticket].Irp = NULL;
		Calls[Ticket].Cancelled |= Irp->Cancel;
	}
	IoReleaseCancelSpinLock(Irql);
	return Irp;
}

static BOOLEAN Release(ULONG Ticket, NTSTATUS Status, ULONG_PTR Information)
{
	PIRP Irp = Take(Ticket, NULL);

	if (!Irp)
		return FALSE;
	if (IoGetCurrentIrpStackLocation(Irp)->MajorFunction == IRP_MJ_WRITE)
		RtlCopyMemory(&LastWritten, Irp->AssociatedIrp.SystemBuffer,
			      min(Information, sizeof(LastWritten)));
	else if (Information)
		RtlFillMemory(Irp->AssociatedIrp.SystemBuffer, Information, (UCHAR)Ticket);
	Complete(Irp, Status, Information);
	return TRUE;
}

/* The programs ask this only of control requests that nothing else can end meanwhile. */
static ULONG ReleaseDown(ULONG Ticket)
{
	ULONG Released = 0;

	for (; Ticket != LASTING_TICKET && Calls[Ticket].Irp; Ticket--) {
		PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Calls[Ticket].Irp);

		Released += Release(Ticket, STATUS_SUCCESS,
				    Stack->Parameters.DeviceIoControl.OutputBufferLength);
	}
	return Released;
}

VOID CleanUpCalls(PFILE_OBJECT File)
{
	for (ULONG i = 0; i < TICKETS; i++) {
		/* Most tickets are free, and the lock is slow on a kernel that checks it. */
		PIRP Irp = Calls[i].Irp ? Take(i, File) : NULL;

		if (Irp)
			Complete(Irp, STATUS_CANCELLED, 0);
	}
}

VOID ForgetCalls(void)
{
	for (ULONG i = LASTING_TICKET + 1; i < TICKETS; i++) {
		Release(i, STATUS_CANCELLED, 0);
		Calls[i].Seen = 0;
		Calls[i].Cancelled = FALSE;
	}
	LastWritten = 0;
}

static ULONG64 Recall(ULONG Function, ULONG Ticket)
{
	ULONG64 Answer;
	KIRQL Irql;

	IoAcquireCancelSpinLock(&Irql);
	if (Function == IS_HELD)
		Answer = !!Calls[Ticket].Irp;
	else if (Function == TIMES_SEEN)
		Answer = Calls[Ticket].Seen;
	else if (Calls[Ticket].Irp && Calls[Ticket].Irp->Cancel)
		Answer = TRUE;
	else
		Answer = Calls[Ticket].Cancelled;
	IoReleaseCancelSpinLock(Irql);
	return Answer;
}

/* Returns whether the ways to name the sender agree. */
static BOOLEAN KeepSender(PIRP Irp)
{
	PEPROCESS Process = IoGetRequestorProcess(Irp);
	PETHREAD Thread = Irp->Tail.Overlay.Thread;

	if (!Process || !Thread)
		return FALSE;
	ObReferenceObject(Process);
	Keep(PROCESS_SLOT, Process);
	ObReferenceObject(Thread);
	Keep(THREAD_SLOT, Thread);
	return IoThreadToProcess(Thread) == Process &&
	       PsGetThreadProcessId(Thread) == PsGetProcessId(Process) &&
	       IoGetRequestorProcessId(Irp) == HandleToULong(PsGetProcessId(Process));
}

ULONG64 AskOfCalls(ULONG Function, const ULONG64 *Arguments)
{
	ULONG Ticket = Arguments[0] % TICKETS;
	/* The programs ask for the sender only of a request that cannot be cancelled meanwhile. */
	PIRP Irp = Calls[Ticket].Irp;

	switch (Function) {
	case RELEASE:
		return Release(Ticket, (NTSTATUS)Arguments[1], Arguments[2]);
	case RELEASE_DOWN:
		return ReleaseDown(Ticket);
	case LAST_WRITTEN:
		return LastWritten;
	case KEEP_SENDER:
		return Irp && KeepSender(Irp);
	case TOUCH_SENDER:
		return Irp ? TouchProcess(IoGetRequestorProcess(Irp), Arguments[1], Arguments[2]) :
			     MAXULONG;
	default:
		return Recall(Function, Ticket);
	}
}
