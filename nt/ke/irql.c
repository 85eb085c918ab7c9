// SPDX-License-Identifier: GPL-2.0
/*
 * The routines for the IRQL and for spin locks.  A lock is taken even after a report of misuse,
 * because the driver goes on to touch what the lock protects.
 */
#include "nt/base/base.h"

KIRQL KeGetCurrentIrql(void)
{
	return ntmm_irql();
}

static KIRQL raise_to(const struct ntmm_call *call, KIRQL to, const char *code)
{
	KIRQL from = ntmm_irql();

	if (to < from || to > HIGH_LEVEL)
		ntmm_misuse(call, code, "IRQL %u cannot be raised to %u", from, to);
	else
		ntmm_irql_raise(from, to);
	return from;
}

static void lower_to(const struct ntmm_call *call, KIRQL to)
{
	KIRQL from = ntmm_irql();

	if (to > from || !ntmm_irql_lower(to))
		ntmm_misuse(call, BUGCHECK_LOWER_IRQL, "IRQL %u cannot be lowered to %u", from, to);
}

KIRQL KfRaiseIrql(KIRQL NewIrql)
{
	struct ntmm_call call = NTMM_CALL_AS("KeRaiseIrql");

	return raise_to(&call, NewIrql, BUGCHECK_RAISE_IRQL);
}

KIRQL KeRaiseIrqlToDpcLevel(void)
{
	struct ntmm_call call = NTMM_CALL();

	return raise_to(&call, DISPATCH_LEVEL, BUGCHECK_RAISE_IRQL);
}

void KeLowerIrql(KIRQL NewIrql)
{
	struct ntmm_call call = NTMM_CALL();

	lower_to(&call, NewIrql);
}

/* PAGED_CODE() calls this function, which reports an IRQL above APC_LEVEL.  Context: any. */
void ntmm_paged_code(void)
{
	struct ntmm_call call = NTMM_CALL_AS("PAGED_CODE");

	ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_PAGED_CODE);
}

static KIRQL raise_and_lock(const struct ntmm_call *call, PKSPIN_LOCK lock)
{
	KIRQL from = raise_to(call, DISPATCH_LEVEL, BUGCHECK_IRQL_SPIN_LOCK);

	ntmm_spin_lock(lock);
	return from;
}

static void expect_raised(const struct ntmm_call *call)
{
	/* Without a preemption count, a Linux spin lock looks like PASSIVE_LEVEL. */
	if (IS_ENABLED(CONFIG_PREEMPT_COUNT) && call->may_sleep)
		ntmm_misuse(call, BUGCHECK_IRQL_BELOW_DISPATCH, "the IRQL is below DISPATCH_LEVEL");
}

static void lock_in_place(const struct ntmm_call *call, PKSPIN_LOCK lock)
{
	expect_raised(call);
	ntmm_spin_lock(lock);
}

static bool unlock(const struct ntmm_call *call, PKSPIN_LOCK lock)
{
	if (ntmm_spin_unlock(lock))
		return true;
	ntmm_misuse(call, BUGCHECK_LOCK_NOT_HELD, "the lock is not held");
	return false;
}

KIRQL KeAcquireSpinLockRaiseToDpc(PKSPIN_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL_AS("KeAcquireSpinLock");

	return raise_and_lock(&call, Lock);
}

void KeReleaseSpinLock(PKSPIN_LOCK Lock, KIRQL NewIrql)
{
	struct ntmm_call call = NTMM_CALL();

	if (unlock(&call, Lock))
		lower_to(&call, NewIrql);
}

void KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL();

	lock_in_place(&call, Lock);
}

void KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL();

	unlock(&call, Lock);
}

/* Linux's lock queues its waiters itself, so the handle holds only the lock and the old IRQL. */
void KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	Handle->OldIrql = raise_and_lock(&call, Lock);
	Handle->LockQueue.Lock = Lock;
}

void KeReleaseInStackQueuedSpinLock(PKLOCK_QUEUE_HANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();
	KIRQL to = Handle->OldIrql;

	if (unlock(&call, Handle->LockQueue.Lock))
		lower_to(&call, to);
}

void KeAcquireInStackQueuedSpinLockAtDpcLevel(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	lock_in_place(&call, Lock);
	Handle->LockQueue.Lock = Lock;
}

void KeReleaseInStackQueuedSpinLockFromDpcLevel(PKLOCK_QUEUE_HANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	unlock(&call, Handle->LockQueue.Lock);
}

BOOLEAN KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL();

	expect_raised(&call);
	return ntmm_spin_trylock(Lock);
}

BOOLEAN KeTestSpinLock(PKSPIN_LOCK Lock)
{
	ntmm_preemption_point();
	return !READ_ONCE(*Lock);
}
