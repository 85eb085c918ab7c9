// SPDX-License-Identifier: GPL-2.0
/*
 * Cancel-safe queues.  The driver supplies the list and its lock; this file settles the race with
 * IoCancelIrp().  The side that takes an IRP's cancel routine away owns the IRP.
 */
#include "nt/base/base.h"

/*
 * While an IRP is queued, this points to its IO_CSQ_IRP_CONTEXT, or to the IO_CSQ if it has no
 * context.  Both structures start with a Type, which tells them apart.
 */
#define HOME(irp) ((irp)->Tail.Overlay.DriverContext[3])

static PIO_CSQ_IRP_CONTEXT context_of(PIRP irp)
{
	PIO_CSQ_IRP_CONTEXT context = HOME(irp);

	return context->Type == IO_TYPE_CSQ_IRP_CONTEXT ? context : NULL;
}

/* The caller holds the queue's lock, and owns @irp. */
static void take_out(PIO_CSQ csq, PIRP irp)
{
	csq->CsqRemoveIrp(csq, irp);
	if (context_of(irp))
		context_of(irp)->Irp = NULL;
	HOME(irp) = NULL;
}

static void cancel(PDEVICE_OBJECT device, PIRP irp)
{
	PIO_CSQ csq = context_of(irp) ? context_of(irp)->Csq : HOME(irp);
	KIRQL irql;

	IoReleaseCancelSpinLock(irp->CancelIrql);
	csq->CsqAcquireLock(csq, &irql);
	take_out(csq, irp);
	csq->CsqReleaseLock(csq, irql);
	csq->CsqCompleteCanceledIrp(csq, irp);
}

NTSTATUS IoCsqInitialize(PIO_CSQ Csq, PIO_CSQ_INSERT_IRP Insert, PIO_CSQ_REMOVE_IRP Remove,
			 PIO_CSQ_PEEK_NEXT_IRP Peek, PIO_CSQ_ACQUIRE_LOCK Acquire,
			 PIO_CSQ_RELEASE_LOCK Release, PIO_CSQ_COMPLETE_CANCELED_IRP Complete)
{
	*Csq = (IO_CSQ){ IO_TYPE_CSQ, { Insert }, Remove, Peek, Acquire, Release, Complete };
	return STATUS_SUCCESS;
}

NTSTATUS IoCsqInitializeEx(PIO_CSQ Csq, PIO_CSQ_INSERT_IRP_EX Insert, PIO_CSQ_REMOVE_IRP Remove,
			   PIO_CSQ_PEEK_NEXT_IRP Peek, PIO_CSQ_ACQUIRE_LOCK Acquire,
			   PIO_CSQ_RELEASE_LOCK Release, PIO_CSQ_COMPLETE_CANCELED_IRP Complete)
{
	IoCsqInitialize(Csq, NULL, Remove, Peek, Acquire, Release, Complete);
	Csq->Type = IO_TYPE_CSQ_EX;
	Csq->CsqInsertIrpEx = Insert;
	return STATUS_SUCCESS;
}

NTSTATUS IoCsqInsertIrpEx(PIO_CSQ Csq, PIRP Irp, PIO_CSQ_IRP_CONTEXT Context, PVOID InsertContext)
{
	NTSTATUS status = STATUS_SUCCESS;
	bool cancelled = false;
	KIRQL irql;

	if (Context)
		*Context = (IO_CSQ_IRP_CONTEXT){ IO_TYPE_CSQ_IRP_CONTEXT, Irp, Csq };
	HOME(Irp) = Context ?: (void *)Csq;
	Csq->CsqAcquireLock(Csq, &irql);
	if (Csq->Type == IO_TYPE_CSQ_EX)
		status = Csq->CsqInsertIrpEx(Csq, Irp, InsertContext);
	else
		Csq->CsqInsertIrp(Csq, Irp);
	if (NT_SUCCESS(status)) {
		IoMarkIrpPending(Irp);
		IoSetCancelRoutine(Irp, cancel);
		/* An IRP that was cancelled before it had a cancel routine is completed here. */
		cancelled = READ_ONCE(Irp->Cancel) && IoSetCancelRoutine(Irp, NULL);
	} else if (Context) {
		Context->Irp = NULL;
	}
	if (cancelled)
		take_out(Csq, Irp);
	Csq->CsqReleaseLock(Csq, irql);
	if (cancelled)
		Csq->CsqCompleteCanceledIrp(Csq, Irp);
	return status;
}

void IoCsqInsertIrp(PIO_CSQ Csq, PIRP Irp, PIO_CSQ_IRP_CONTEXT Context)
{
	IoCsqInsertIrpEx(Csq, Irp, Context, NULL);
}

PIRP IoCsqRemoveNextIrp(PIO_CSQ Csq, PVOID PeekContext)
{
	PIRP irp = NULL;
	KIRQL irql;

	Csq->CsqAcquireLock(Csq, &irql);
	/* An IRP whose cancel routine is gone is being cancelled, and cancel() will remove it. */
	do {
		irp = Csq->CsqPeekNextIrp(Csq, irp, PeekContext);
	} while (irp && !IoSetCancelRoutine(irp, NULL));
	if (irp)
		take_out(Csq, irp);
	Csq->CsqReleaseLock(Csq, irql);
	return irp;
}

PIRP IoCsqRemoveIrp(PIO_CSQ Csq, PIO_CSQ_IRP_CONTEXT Context)
{
	KIRQL irql;
	PIRP irp;

	Csq->CsqAcquireLock(Csq, &irql);
	irp = Context->Irp && IoSetCancelRoutine(Context->Irp, NULL) ? Context->Irp : NULL;
	if (irp)
		take_out(Csq, irp);
	Csq->CsqReleaseLock(Csq, irql);
	return irp;
}
