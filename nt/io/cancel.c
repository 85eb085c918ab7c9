// SPDX-License-Identifier: GPL-2.0
/* Cancelling an IRP, and the cancel spin lock that all drivers share. */
#include "nt/base/base.h"
#include "irp.h"

static KSPIN_LOCK cancel_lock;

void IoAcquireCancelSpinLock(PKIRQL Irql)
{
	KeAcquireSpinLock(&cancel_lock, Irql);
}

void IoReleaseCancelSpinLock(KIRQL Irql)
{
	KeReleaseSpinLock(&cancel_lock, Irql);
}

/*
 * Take @irp's cancel routine, if it has one, and enter @way into it.  Nothing else keeps the driver
 * once the routine has completed the IRP.  The way is entered first, because a DriverUnload that
 * finds the routine gone need not wait for it.
 */
static PDRIVER_CANCEL claim_routine(PIRP irp, struct ntmm_way *way)
{
	PDRIVER_CANCEL routine;

	while ((routine = READ_ONCE(irp->CancelRoutine))) {
		ntmm_way_add(way, (unsigned long)routine, "cancel routines running");
		ntmm_way_enter(way);
		if (cmpxchg(&irp->CancelRoutine, routine, NULL) == routine)
			break;
		ntmm_way_leave(way);
		ntmm_way_remove(way);
	}
	return routine;
}

static void run_routine(struct ntmm_call *call, PDRIVER_CANCEL routine, PIRP irp, KIRQL irql)
{
	irp->CancelIrql = irql;
	routine(IoGetCurrentIrpStackLocation(irp)->DeviceObject, irp);
	if (unlikely(ntmm_irql() > irql)) {
		call->ip = (unsigned long)routine;
		ntmm_misuse(call, BUGCHECK_CANCEL_LOCK_KEPT,
			    "the cancel routine has kept the cancel lock");
		IoReleaseCancelSpinLock(irql);
	}
}

/* The driver's cancel routine is called with the cancel spin lock held, and has to release it. */
BOOLEAN IoCancelIrp(PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL();
	PDRIVER_CANCEL routine;
	struct ntmm_way way;
	bool is_called;
	KIRQL irql;

	if (!ntmm_irp_ok(&call, Irp, BUGCHECK_CANCEL_COMPLETED))
		return FALSE;
	IoAcquireCancelSpinLock(&irql);
	/* Cancel is set first, so a driver that sets its routine after this sees the flag. */
	smp_store_mb(Irp->Cancel, TRUE);
	routine = claim_routine(Irp, &way);
	is_called = routine && Irp->CurrentLocation <= Irp->StackCount;
	if (is_called)
		run_routine(&call, routine, Irp, irql);
	else
		IoReleaseCancelSpinLock(irql);
	if (routine) {
		ntmm_way_leave(&way);
		ntmm_way_remove(&way);
	}
	return is_called;
}
