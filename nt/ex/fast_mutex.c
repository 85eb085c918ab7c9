// SPDX-License-Identifier: GPL-2.0
/* Fast and guarded mutexes.  Each is a synchronization event that is signalled while it is free. */
#include "nt/base/base.h"
#include "nt/ke/ke.h"

void ExInitializeFastMutex(PFAST_MUTEX Mutex)
{
	KeInitializeEvent(&Mutex->Event, SynchronizationEvent, TRUE);
}

static bool acquire(const struct ntmm_call *call, PFAST_MUTEX mutex, ktime_t deadline, bool raise)
{
	KIRQL from = ntmm_irql();

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_ACQUIRE_MUTEX) ||
	    !ntmm_wait_for(&mutex->Event.Header, deadline))
		return false;
	if (raise) {
		ntmm_irql_raise(from, APC_LEVEL);
		mutex->OldIrql = from;
	}
	return true;
}

static bool release(const struct ntmm_call *call, PFAST_MUTEX mutex)
{
	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_RELEASE_MUTEX))
		return false;
	if (!ntmm_signal(&mutex->Event.Header))
		return true;
	ntmm_misuse(call, BUGCHECK_RELEASE_MUTEX, "the mutex is not held");
	return false;
}

void ExAcquireFastMutex(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();

	acquire(&call, Mutex, KTIME_MAX, true);
}

BOOLEAN ExTryToAcquireFastMutex(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();

	return acquire(&call, Mutex, 0, true);
}

void ExAcquireFastMutexUnsafe(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();

	acquire(&call, Mutex, KTIME_MAX, false);
}

void ExReleaseFastMutex(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();
	/* Read the IRQL before the release, after which the next owner overwrites it. */
	KIRQL to = Mutex->OldIrql;

	if (release(&call, Mutex))
		ntmm_irql_lower(to);
}

void ExReleaseFastMutexUnsafe(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();

	release(&call, Mutex);
}
