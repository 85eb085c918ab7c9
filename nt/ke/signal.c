// SPDX-License-Identifier: GPL-2.0
/*
 * Events, mutexes and semaphores.  The arguments Increment and Wait are hints to Windows'
 * scheduler, and have no counterpart in Linux.
 */
#include "nt/base/base.h"
#include "nt/seh/seh.h"
#include "dispatcher.h"

void KeInitializeEvent(PKEVENT Event, EVENT_TYPE Type, BOOLEAN State)
{
	ntmm_header_init(&Event->Header, Type, !!State);
}

LONG KeReadStateEvent(PKEVENT Event)
{
	struct ntmm_shared_event *shared = ntmm_shared(&Event->Header);

	if (shared && shared->refresh)
		shared->refresh(shared);
	return READ_ONCE(Event->Header.SignalState);
}

LONG KeSetEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
	struct ntmm_shared_event *shared = ntmm_shared(&Event->Header);
	LONG old;

	if (!shared)
		return ntmm_signal(&Event->Header);
	old = KeReadStateEvent(Event);
	shared->set(shared);
	return old;
}

LONG KeResetEvent(PKEVENT Event)
{
	struct ntmm_shared_event *shared = ntmm_shared(&Event->Header);
	LONG old = xchg(&Event->Header.SignalState, 0);

	if (shared && shared->reset)
		shared->reset(shared, false);
	return old;
}

void KeClearEvent(PKEVENT Event)
{
	KeResetEvent(Event);
}

/* A shared event is set and cleared in two steps, so a waiting process may miss the pulse. */
LONG KePulseEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
	unsigned long flags;
	LONG old;

	if (ntmm_shared(&Event->Header)) {
		old = KeSetEvent(Event, Increment, Wait);
		KeClearEvent(Event);
		return old;
	}
	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	old = xchg(&Event->Header.SignalState, 1);
	ntmm_release_waiters(&Event->Header);
	WRITE_ONCE(Event->Header.SignalState, 0);
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	return old;
}

/*
 * A mutex's state is 1 when it is free, and falls by one with each acquisition.  Level is reserved.
 */
void KeInitializeMutex(PKMUTEX Mutex, ULONG Level)
{
	*Mutex = (KMUTEX){};
	ntmm_header_init(&Mutex->Header, NTMM_MUTEX, 1);
}

LONG KeReadStateMutex(PKMUTEX Mutex)
{
	return READ_ONCE(Mutex->Header.SignalState);
}

LONG KeReleaseMutex(PKMUTEX Mutex, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();
	unsigned long flags;
	bool owned;
	LONG old;

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	old = Mutex->Header.SignalState;
	owned = *ntmm_owner_of(Mutex) == current;
	if (owned && ++Mutex->Header.SignalState == 1) {
		*ntmm_owner_of(Mutex) = NULL;
		Mutex->OwnerThread = NULL;
		ntmm_release_waiters(&Mutex->Header);
	}
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	if (!owned)
		ntmm_raise(&call, STATUS_MUTANT_NOT_OWNED);
	return old;
}

void KeInitializeSemaphore(PKSEMAPHORE Semaphore, LONG Count, LONG Limit)
{
	ntmm_header_init(&Semaphore->Header, NTMM_SEMAPHORE, Count);
	Semaphore->Limit = Limit;
}

LONG KeReadStateSemaphore(PKSEMAPHORE Semaphore)
{
	return READ_ONCE(Semaphore->Header.SignalState);
}

LONG KeReleaseSemaphore(PKSEMAPHORE Semaphore, KPRIORITY Increment, LONG Adjustment, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();
	unsigned long flags;
	bool fits;
	LONG old;

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	old = Semaphore->Header.SignalState;
	fits = Adjustment >= 0 && (s64)old + Adjustment <= Semaphore->Limit;
	if (fits) {
		Semaphore->Header.SignalState += Adjustment;
		ntmm_release_waiters(&Semaphore->Header);
	}
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	if (!fits)
		ntmm_raise(&call, STATUS_SEMAPHORE_LIMIT_EXCEEDED);
	return old;
}
