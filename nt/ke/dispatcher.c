// SPDX-License-Identifier: GPL-2.0
/*
 * Waits for dispatcher objects.  The thread that signals an object also takes it on behalf of the
 * waiters that it satisfies, in their order, so a latecomer cannot overtake a thread being woken.
 */
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/sched/signal.h>

#include "nt/base/base.h"
#include "dispatcher.h"

DEFINE_RAW_SPINLOCK(ntmm_dispatcher_lock);

static DISPATCHER_HEADER *header_of(const struct ntmm_wait *wait, unsigned int i)
{
	return wait->blocks[i].Object;
}

static bool is_ready(DISPATCHER_HEADER *header, const struct ntmm_wait *wait)
{
	return READ_ONCE(header->SignalState) > 0 ||
	       (header->Type == NTMM_MUTEX && *ntmm_owner_of((PKMUTEX)header) == wait->task);
}

/* Applies the side effect of a satisfied wait.  Notification events and timers have none. */
static void take(DISPATCHER_HEADER *header, const struct ntmm_wait *wait)
{
	switch (header->Type & ~NTMM_SHARED_EVENT) {
	case SynchronizationEvent:
	case NTMM_SYNCHRONIZATION_TIMER:
		WRITE_ONCE(header->SignalState, 0);
		break;
	case NTMM_MUTEX:
		*ntmm_owner_of((PKMUTEX)header) = wait->task;
		((PKMUTEX)header)->OwnerThread = wait->thread;
		fallthrough;
	case NTMM_SEMAPHORE:
		header->SignalState--;
	}
}

/* Takes what @wait asks for and returns its status, or takes nothing and returns STATUS_PENDING. */
static NTSTATUS satisfy(const struct ntmm_wait *wait)
{
	unsigned int together = wait->all ? wait->count - wait->last_alerts : 0, i = 0;

	lockdep_assert_held(&ntmm_dispatcher_lock);
	while (i < together && is_ready(header_of(wait, i), wait))
		i++;
	if (together && i == together) {
		while (i--)
			take(header_of(wait, i), wait);
		return STATUS_SUCCESS;
	}
	for (i = together; i < wait->count; i++) {
		if (is_ready(header_of(wait, i), wait)) {
			take(header_of(wait, i), wait);
			return STATUS_WAIT_0 + i;
		}
	}
	return STATUS_PENDING;
}

static void unlink_blocks(const struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < wait->count; i++)
		RemoveEntryList(&wait->blocks[i].WaitListEntry);
}

/*
 * Ends the waits that an object can satisfy, after the caller has signalled it.
 *
 * Context: the caller holds ntmm_dispatcher_lock.
 */
void ntmm_release_waiters(DISPATCHER_HEADER *header)
{
	/*
	 * The walk goes on from the last block that stays on the list.  A saved next block would
	 * not do, because a wait may have several blocks here and all are unlinked together.
	 */
	PLIST_ENTRY stays = &header->WaitListHead;

	lockdep_assert_held(&ntmm_dispatcher_lock);
	while (header->SignalState > 0 && stays->Flink != &header->WaitListHead) {
		struct ntmm_wait *wait =
			container_of(stays->Flink, KWAIT_BLOCK, WaitListEntry)->Thread;
		NTSTATUS status = satisfy(wait);

		if (status == STATUS_PENDING) {
			stays = stays->Flink;
			continue;
		}
		unlink_blocks(wait);
		WRITE_ONCE(wait->status, status);
		wake_up_process(wait->task);
	}
}

/*
 * Sets an object's state to 1, releases its waiters, and returns the previous state.  A shared
 * event's set() is not called.
 *
 * Context: any.  Takes ntmm_dispatcher_lock.
 */
LONG ntmm_signal(DISPATCHER_HEADER *header)
{
	unsigned long flags;
	LONG old;

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	old = READ_ONCE(header->SignalState);
	if (IsListEmpty(&header->WaitListHead)) {
		/* This store comes last, as a thread that polls may free the object at once. */
		smp_store_release(&header->SignalState, 1);
	} else {
		WRITE_ONCE(header->SignalState, 1);
		ntmm_release_waiters(header);
	}
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	return old;
}

/*
 * Returns the task state to sleep in.  Signals stand in for user APCs, and a fatal signal for the
 * APC that ends a thread.  Neither interrupts a KernelMode wait, whose caller would only wait again
 * with the signal still pending.
 */
static unsigned int state_for(const struct ntmm_wait *wait)
{
	if (wait->mode != UserMode || ntmm_thread()->critical_regions ||
	    ntmm_thread()->guarded_regions)
		return TASK_IDLE;
	return TASK_FREEZABLE | (wait->alertable ? TASK_INTERRUPTIBLE : TASK_IDLE | TASK_WAKEKILL);
}

/* Returns whether the caller is a driver's thread that is to end because its driver unloads. */
static bool must_stop(const struct ntmm_wait *wait)
{
	return wait->may_stop && ntmm_thread()->stop && kthread_should_stop();
}

/* Returns why the sleep ended.  The result counts only if the wait has not been satisfied. */
static NTSTATUS sleep(struct ntmm_wait *wait)
{
	unsigned int state = state_for(wait);
	NTSTATUS status = STATUS_PENDING;

	while (status == STATUS_PENDING) {
		set_current_state(state);
		if (READ_ONCE(wait->status) != STATUS_PENDING)
			break;
		if (signal_pending_state(state, current) || must_stop(wait))
			status = STATUS_USER_APC;
		else if (!schedule_hrtimeout(&wait->deadline, HRTIMER_MODE_ABS))
			status = STATUS_TIMEOUT;
	}
	__set_current_state(TASK_RUNNING);
	return status;
}

/*
 * Passes on the reset of each shared synchronization event that @wait has taken.  The signalling
 * thread could not, because reset() must not be called under ntmm_dispatcher_lock.
 */
static void reset_shared_events(const struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < wait->count; i++) {
		DISPATCHER_HEADER *header = header_of(wait, i);
		bool together = wait->all && i < wait->count - wait->last_alerts;

		if (wait->status != (together ? STATUS_SUCCESS : STATUS_WAIT_0 + i))
			continue;
		if (wait->blocks[i].Shared && ntmm_shared(header)->reset)
			ntmm_shared(header)->reset(ntmm_shared(header), true);
	}
}

/*
 * Carries out @wait, and returns STATUS_WAIT_0 plus an index, STATUS_TIMEOUT or STATUS_USER_APC.
 * With @wait->may_stop it does not return to a thread that has outlived its driver.
 *
 * Context: sleeps, unless the deadline is 0.  Takes ntmm_dispatcher_lock.
 */
NTSTATUS ntmm_wait(struct ntmm_wait *wait)
{
	unsigned long flags;
	NTSTATUS reason;

	wait->task = current;
	/* Note the shared events now: any other object may be freed before this task runs again. */
	for (unsigned int i = 0; i < wait->count; i++)
		wait->blocks[i].Shared =
			header_of(wait, i)->Type == (NTMM_SHARED_EVENT | SynchronizationEvent);

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	wait->status = satisfy(wait);
	if (wait->status == STATUS_PENDING && !wait->deadline)
		wait->status = STATUS_TIMEOUT;
	if (wait->status == STATUS_PENDING) {
		for (unsigned int i = 0; i < wait->count; i++) {
			wait->blocks[i].Thread = wait;
			InsertTailList(&header_of(wait, i)->WaitListHead,
				       &wait->blocks[i].WaitListEntry);
		}
		raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
		reason = sleep(wait);
		raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
		if (wait->status == STATUS_PENDING) {
			unlink_blocks(wait);
			wait->status = reason;
		}
	}
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);

	reset_shared_events(wait);
	if (wait->deadline && unlikely(must_stop(wait)))
		ntmm_thread()->stop();
	return wait->status;
}

/*
 * Waits for one object on the module's own behalf, as for a lock, and returns whether it was
 * signalled by @deadline.  No signal interrupts the wait, and no thread is ended in it.
 *
 * Context: sleeps, unless @deadline is 0.
 */
bool ntmm_wait_for(DISPATCHER_HEADER *header, ktime_t deadline)
{
	KWAIT_BLOCK block = { .Object = header };

	return !ntmm_wait(&(struct ntmm_wait){ &block, 1, .deadline = deadline });
}
