// SPDX-License-Identifier: GPL-2.0
/* Fast and guarded mutexes.  Each is a synchronization event that is signalled while it is free. */
#include "nt/base/base.h"
#include "nt/ke/ke.h"

void ExInitializeFastMutex(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_given(&call, "FastMutex", Mutex))
		ntmm_header_init(&Mutex->Event.Header, SynchronizationEvent, 1);
}

static bool acquire(const struct ntmm_call *call, PFAST_MUTEX mutex, ktime_t deadline, bool raise)
{
	KIRQL from = ntmm_irql();

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_ACQUIRE_MUTEX) ||
	    !ntmm_header_ok(call, &mutex->Event.Header, "mutex") ||
	    !ntmm_wait_for(&mutex->Event.Header, deadline))
		return false;
	if (raise) {
		ntmm_irql_raise(from, APC_LEVEL);
		mutex->OldIrql = from;
	}
	return true;
}

static void release(const struct ntmm_call *call, PFAST_MUTEX mutex, bool lower)
{
	KIRQL to;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_RELEASE_MUTEX) ||
	    !ntmm_header_ok(call, &mutex->Event.Header, "mutex"))
		return;
	/* Read the IRQL before the release, after which the next owner overwrites it. */
	to = mutex->OldIrql;
	if (ntmm_signal(&mutex->Event.Header))
		ntmm_misuse(call, BUGCHECK_RELEASE_MUTEX, "the mutex is not held");
	else if (lower)
		ntmm_irql_lower(to);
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

	release(&call, Mutex, true);
}

void ExReleaseFastMutexUnsafe(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();

	release(&call, Mutex, false);
}
