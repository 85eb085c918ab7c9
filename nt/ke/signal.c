// SPDX-License-Identifier: GPL-2.0
/*
 * Events, mutexes and semaphores.  The arguments Increment and Wait are hints to Windows'
 * scheduler, and have no counterpart in Linux.
 */
#include "nt/base/base.h"
#include "nt/seh/seh.h"
#include "dispatcher.h"

static LONG read_state(const struct ntmm_call *call, DISPATCHER_HEADER *header, const char *what)
{
	struct ntmm_shared_event *shared;

	ntmm_preemption_point();
	if (!ntmm_header_ok(call, header, what))
		return 0;
	shared = ntmm_shared(header);
	if (shared && shared->refresh)
		shared->refresh(shared);
	/* This pairs with the store in ntmm_signal(). */
	return smp_load_acquire(&header->SignalState);
}

static LONG set(PKEVENT event)
{
	struct ntmm_shared_event *shared = ntmm_shared(&event->Header);
	LONG old;

	if (!shared)
		return ntmm_signal(&event->Header);
	if (shared->refresh)
		shared->refresh(shared);
	old = READ_ONCE(event->Header.SignalState);
	shared->set(shared);
	return old;
}

static LONG reset(PKEVENT event)
{
	struct ntmm_shared_event *shared = ntmm_shared(&event->Header);
	LONG old = ntmm_unsignal(&event->Header);

	if (shared && shared->reset)
		shared->reset(shared, false);
	return old;
}

/* Drivers do initialise an event that has a name or is a process's, which has to stay shared. */
void KeInitializeEvent(PKEVENT Event, EVENT_TYPE Type, BOOLEAN State)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "Event", Event))
		return;
	if ((unsigned int)Type > SynchronizationEvent) {
		ntmm_invalid(&call, "Type %d is unknown", Type);
		Type = NotificationEvent;
	}
	if (likely(!ntmm_shared(&Event->Header))) {
		ntmm_header_init(&Event->Header, Type, !!State);
		return;
	}
	WRITE_ONCE(Event->Header.Type, Type | NTMM_SHARED_EVENT);
	if (State)
		set(Event);
	else
		reset(Event);
}

LONG KeReadStateEvent(PKEVENT Event)
{
	struct ntmm_call call = NTMM_CALL();

	return read_state(&call, &Event->Header, "event");
}

LONG KeSetEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();
	LONG old = ntmm_header_ok(&call, &Event->Header, "event") ? set(Event) : 0;

	ntmm_preemption_point();
	return old;
}

LONG KeResetEvent(PKEVENT Event)
{
	struct ntmm_call call = NTMM_CALL();

	ntmm_preemption_point();
	return ntmm_header_ok(&call, &Event->Header, "event") ? reset(Event) : 0;
}

void KeClearEvent(PKEVENT Event)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_header_ok(&call, &Event->Header, "event"))
		reset(Event);
}

/* A shared event is set and cleared in two steps, so a process that polls may miss the pulse. */
LONG KePulseEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_hold hold;
	LONG old;

	if (!ntmm_header_ok(&call, &Event->Header, "event"))
		return 0;
	if (ntmm_shared(&Event->Header)) {
		old = set(Event);
		reset(Event);
	} else {
		ntmm_lock_to_signal(&hold, &Event->Header);
		old = xchg(&Event->Header.SignalState, 1);
		ntmm_release_waiters(&Event->Header);
		WRITE_ONCE(Event->Header.SignalState, 0);
		ntmm_stripes_unlock(&hold);
	}
	ntmm_preemption_point();
	return old;
}

/*
 * A mutex's state is 1 when it is free, and falls by one with each acquisition.  Level is reserved.
 */
void KeInitializeMutex(PKMUTEX Mutex, ULONG Level)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "Mutex", Mutex))
		return;
	*Mutex = (KMUTEX){};
	ntmm_header_init(&Mutex->Header, NTMM_MUTEX, 1);
}

LONG KeReadStateMutex(PKMUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();

	return read_state(&call, &Mutex->Header, "mutex");
}

LONG KeReleaseMutex(PKMUTEX Mutex, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_hold hold;
	bool owned;
	LONG old;

	if (!ntmm_header_ok(&call, &Mutex->Header, "mutex"))
		return 0;
	ntmm_lock_to_signal(&hold, &Mutex->Header);
	old = Mutex->Header.SignalState;
	owned = Mutex->Header.Type == NTMM_MUTEX && *ntmm_owner_of(Mutex) == current;
	if (owned) {
		if (!old) {
			*ntmm_owner_of(Mutex) = NULL;
			Mutex->OwnerThread = NULL;
		}
		/* This pairs with the load in read_state(). */
		smp_store_release(&Mutex->Header.SignalState, old + 1);
		ntmm_release_waiters(&Mutex->Header);
	}
	ntmm_stripes_unlock(&hold);
	if (!owned)
		ntmm_raise(&call, STATUS_MUTANT_NOT_OWNED);
	else if (ntmm_thread()->mutexes)
		ntmm_thread()->mutexes--;
	ntmm_preemption_point();
	return old;
}

void KeInitializeSemaphore(PKSEMAPHORE Semaphore, LONG Count, LONG Limit)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "Semaphore", Semaphore))
		return;
	ntmm_header_init(&Semaphore->Header, NTMM_SEMAPHORE, Count);
	Semaphore->Limit = Limit;
}

LONG KeReadStateSemaphore(PKSEMAPHORE Semaphore)
{
	struct ntmm_call call = NTMM_CALL();

	return read_state(&call, &Semaphore->Header, "semaphore");
}

LONG KeReleaseSemaphore(PKSEMAPHORE Semaphore, KPRIORITY Increment, LONG Adjustment, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_hold hold;
	bool fits;
	LONG old;

	if (!ntmm_header_ok(&call, &Semaphore->Header, "semaphore"))
		return 0;
	ntmm_lock_to_signal(&hold, &Semaphore->Header);
	old = Semaphore->Header.SignalState;
	fits = Adjustment >= 0 && (s64)old + Adjustment <= Semaphore->Limit;
	if (fits) {
		/* This pairs with the load in read_state(). */
		smp_store_release(&Semaphore->Header.SignalState, old + Adjustment);
		ntmm_release_waiters(&Semaphore->Header);
	}
	ntmm_stripes_unlock(&hold);
	if (!fits)
		ntmm_raise(&call, STATUS_SEMAPHORE_LIMIT_EXCEEDED);
	ntmm_preemption_point();
	return old;
}
