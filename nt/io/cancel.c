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

/* The driver's cancel routine is called with the cancel spin lock held, and has to release it. */
BOOLEAN IoCancelIrp(PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL();
	PDRIVER_CANCEL routine;
	KIRQL irql;

	if (!ntmm_irp_ok(&call, Irp, BUGCHECK_CANCEL_COMPLETED))
		return FALSE;
	IoAcquireCancelSpinLock(&irql);
	/*
	 * Cancel is set first, so a driver that sets its routine after this exchange sees the flag.
	 */
	WRITE_ONCE(Irp->Cancel, TRUE);
	routine = IoSetCancelRoutine(Irp, NULL);
	if (!routine || Irp->CurrentLocation > Irp->StackCount) {
		IoReleaseCancelSpinLock(irql);
		return FALSE;
	}
	Irp->CancelIrql = irql;
	routine(IoGetCurrentIrpStackLocation(Irp)->DeviceObject, Irp);
	if (unlikely(ntmm_irql() > irql)) {
		call.ip = (unsigned long)routine;
		ntmm_misuse(&call, BUGCHECK_CANCEL_LOCK_KEPT,
			    "the cancel routine has kept the cancel lock");
		IoReleaseCancelSpinLock(irql);
	}
	return TRUE;
}
