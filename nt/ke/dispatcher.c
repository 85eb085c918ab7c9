// SPDX-License-Identifier: GPL-2.0
/* Waiting.  Whoever signals an object takes it for the waiters that it satisfies, in order. */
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
	       (header->Type == NTMM_MUTEX && ((PKMUTEX)header)->OwnerThread == (void *)wait->task);
}

static void take(DISPATCHER_HEADER *header, const struct ntmm_wait *wait)
{
	switch (header->Type & ~NTMM_SHARED_EVENT) {
	case SynchronizationEvent:
	case NTMM_SYNCHRONIZATION_TIMER:
		WRITE_ONCE(header->SignalState, 0);
		break;
	case NTMM_MUTEX:
		((PKMUTEX)header)->OwnerThread = (void *)wait->task;
		fallthrough;
	case NTMM_SEMAPHORE:
		header->SignalState--;
	}
}

static NTSTATUS satisfy(const struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < wait->count; i++) {
		bool ready = is_ready(header_of(wait, i), wait);

		if (wait->all && !ready)
			return STATUS_PENDING;
		if (!wait->all && ready) {
			take(header_of(wait, i), wait);
			return STATUS_WAIT_0 + i;
		}
	}
	for (unsigned int i = 0; wait->all && i < wait->count; i++)
		take(header_of(wait, i), wait);
	return wait->all ? STATUS_SUCCESS : STATUS_PENDING;
}

static void unlink_blocks(const struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < wait->count; i++)
		RemoveEntryList(&wait->blocks[i].WaitListEntry);
}

/* The caller has the lock, and has signalled the object. */
void ntmm_release_waiters(DISPATCHER_HEADER *header)
{
	/* The last block that stays.  A wait may have several here. */
	PLIST_ENTRY stays = &header->WaitListHead;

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

/* Returns the state before. */
LONG ntmm_signal(DISPATCHER_HEADER *header)
{
	unsigned long flags;
	LONG old;

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	old = READ_ONCE(header->SignalState);
	if (IsListEmpty(&header->WaitListHead)) {
		/* The last touch: one who polls may free it at once. */
		smp_store_release(&header->SignalState, 1);
	} else {
		WRITE_ONCE(header->SignalState, 1);
		ntmm_release_waiters(header);
	}
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	return old;
}

/*
 * Signals stand in for user APCs, and a fatal one for the APC that ends a thread.  Neither reaches
 * a KernelMode wait, whose caller would only wait again with the signal still pending.
 */
static unsigned int state_for(const struct ntmm_wait *wait)
{
	if (wait->mode != UserMode || ntmm_thread()->critical_regions || ntmm_thread()->guarded_regions)
		return TASK_IDLE;
	return TASK_FREEZABLE | (wait->alertable ? TASK_INTERRUPTIBLE : TASK_IDLE | TASK_WAKEKILL);
}

/* Whether this is a thread that has outlived its driver. */
static bool must_stop(const struct ntmm_wait *wait)
{
	return wait->may_stop && ntmm_thread()->stop && kthread_should_stop();
}

/* Returns why it woke, if the wait was not satisfied. */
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

/* What cannot be done under the lock, or by another task. */
static void settle(const struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < wait->count; i++) {
		DISPATCHER_HEADER *header = header_of(wait, i);

		if (wait->status != (wait->all ? STATUS_SUCCESS : STATUS_WAIT_0 + i))
			continue;
		if (wait->blocks[i].Shared && ntmm_shared(header)->reset)
			ntmm_shared(header)->reset(ntmm_shared(header), true);
	}
}

NTSTATUS ntmm_wait(struct ntmm_wait *wait)
{
	unsigned long flags;
	NTSTATUS reason;

	wait->task = current;
	/* Any other kind of object may be gone by the time that this task runs again. */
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

	settle(wait);
	if (wait->deadline && unlikely(must_stop(wait)))
		ntmm_thread()->stop();
	return wait->status;
}

/* For a lock of ours, which is no place to stop a thread.  Returns whether it was signalled. */
bool ntmm_wait_for(DISPATCHER_HEADER *header, ktime_t deadline)
{
	KWAIT_BLOCK block = { .Object = header };

	return !ntmm_wait(&(struct ntmm_wait){ &block, 1, .deadline = deadline });
}
