// SPDX-License-Identifier: GPL-2.0
/* Remove locks.  Their tags and limits are for Driver Verifier's tracking, which is not done. */
#include "nt/base/base.h"

/* IoCount is the number of holders, plus one until IoReleaseRemoveLockAndWait() is called. */
static atomic_t *count_of(PIO_REMOVE_LOCK lock)
{
	return (atomic_t *)&lock->Common.IoCount;
}

void IoInitializeRemoveLock(PIO_REMOVE_LOCK Lock, ULONG Tag, ULONG MaxLockedMinutes,
			    ULONG HighWatermark)
{
	*Lock = (IO_REMOVE_LOCK){ .Common.IoCount = 1 };
	KeInitializeEvent(&Lock->Common.RemoveEvent, NotificationEvent, FALSE);
}

static void release(const struct ntmm_call *call, PIO_REMOVE_LOCK lock)
{
	int old = atomic_read(count_of(lock));

	do {
		if (old <= !READ_ONCE(lock->Common.Removed)) {
			ntmm_misuse(call, BUGCHECK_REMOVE_LOCK, "the lock is not held");
			return;
		}
	} while (!atomic_try_cmpxchg(count_of(lock), &old, old - 1));
	if (old == 1)
		KeSetEvent(&lock->Common.RemoveEvent, IO_NO_INCREMENT, FALSE);
}

NTSTATUS IoAcquireRemoveLock(PIO_REMOVE_LOCK Lock, PVOID Tag)
{
	if (READ_ONCE(Lock->Common.Removed) || !atomic_inc_not_zero(count_of(Lock)))
		return STATUS_DELETE_PENDING;
	return STATUS_SUCCESS;
}

void IoReleaseRemoveLock(PIO_REMOVE_LOCK Lock, PVOID Tag)
{
	struct ntmm_call call = NTMM_CALL();

	release(&call, Lock);
}

void IoReleaseRemoveLockAndWait(PIO_REMOVE_LOCK Lock, PVOID Tag)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return;
	/* The first call drops the count that the lock started with, besides the caller's own. */
	if (!xchg(&Lock->Common.Removed, TRUE))
		release(&call, Lock);
	release(&call, Lock);
	KeWaitForSingleObject(&Lock->Common.RemoveEvent, Executive, KernelMode, FALSE, NULL);
}
