// SPDX-License-Identifier: GPL-2.0
/* Cancelling an IRP. */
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

/* The routine is the one to release the lock. */
BOOLEAN IoCancelIrp(PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL();
	PDRIVER_CANCEL routine;
	KIRQL irql;

	if (!ntmm_irp_ok(&call, Irp, BUGCHECK_CANCEL_COMPLETED))
		return FALSE;
	IoAcquireCancelSpinLock(&irql);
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
		ntmm_misuse(&call, BUGCHECK_CANCEL_LOCK_KEPT, "the cancel routine has kept the cancel lock");
		IoReleaseCancelSpinLock(irql);
	}
	return TRUE;
}
