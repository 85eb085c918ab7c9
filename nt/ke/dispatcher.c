// SPDX-License-Identifier: GPL-2.0
/*
 * Waits for dispatcher objects.  The thread that signals an object also takes it on behalf of the
 * waiters that it satisfies, in their order, so a latecomer cannot overtake a thread being woken.
 * It holds the stripes of all that those waiters wait for, so it acts as if there were one lock.
 */
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/sched/signal.h>

#include "nt/base/base.h"
#include "dispatcher.h"

/* What a KWAIT_BLOCK holds.  No object points to it, so overwriting an object breaks no tree. */
struct block {
	struct rb_node node;		/* in the stripe of @header */
	DISPATCHER_HEADER *header;
	struct ntmm_wait *wait;
	bool shared;			/* @header is a shared synchronization event */
};

static_assert(sizeof(struct block) == sizeof(KWAIT_BLOCK) &&
	      offsetof(struct block, header) == offsetof(KWAIT_BLOCK, Object));

static struct block *block_at(const struct ntmm_wait *wait, unsigned int i)
{
	return (struct block *)&wait->blocks[i];
}

static DISPATCHER_HEADER *header_of(const struct ntmm_wait *wait, unsigned int i)
{
	return block_at(wait, i)->header;
}

static int compare(const void *header, const struct rb_node *node)
{
	const void *other = rb_entry(node, struct block, node)->header;

	return header < other ? -1 : header > other;
}

static bool is_before(struct rb_node *node, const struct rb_node *other)
{
	return compare(rb_entry(node, struct block, node)->header, other) < 0;
}

/* Returns the block for @header that follows @after, or the oldest if that is NULL. */
static struct block *next_block(const DISPATCHER_HEADER *header, struct block *after)
{
	struct rb_node *node;

	if (after)
		node = rb_next_match(header, &after->node, compare);
	else
		node = rb_find_first(header, &ntmm_stripe_of(header)->blocks, compare);
	return rb_entry_safe(node, struct block, node);
}

static bool spans_stripes(const struct ntmm_wait *wait)
{
	return wait->stripes & (wait->stripes - 1);
}

static void link_blocks(struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < wait->count; i++) {
		struct ntmm_stripe *stripe = ntmm_stripe_of(header_of(wait, i));

		block_at(wait, i)->wait = wait;
		rb_add(&block_at(wait, i)->node, &stripe->blocks, is_before);
		stripe->spanning += spans_stripes(wait);
	}
}

static void unlink_blocks(const struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < wait->count; i++) {
		struct ntmm_stripe *stripe = ntmm_stripe_of(header_of(wait, i));

		lockdep_assert_held(&stripe->lock);
		rb_erase(&block_at(wait, i)->node, &stripe->blocks);
		stripe->spanning -= spans_stripes(wait);
	}
}

static bool is_ready(DISPATCHER_HEADER *header, const struct ntmm_wait *wait)
{
	return READ_ONCE(header->SignalState) > 0 ||
	       (header->Type == NTMM_MUTEX && *ntmm_owner_of((PKMUTEX)header) == wait->task);
}

/* Applies the side effect of a satisfied wait.  Notification events and timers have none. */
static void take(DISPATCHER_HEADER *header, struct ntmm_wait *wait)
{
	switch (header->Type & ~NTMM_SHARED_EVENT) {
	case SynchronizationEvent:
	case NTMM_SYNCHRONIZATION_TIMER:
		WRITE_ONCE(header->SignalState, 0);
		break;
	case NTMM_MUTEX:
		*ntmm_owner_of((PKMUTEX)header) = wait->task;
		((PKMUTEX)header)->OwnerThread = wait->thread;
		wait->mutexes++;
		fallthrough;
	case NTMM_SEMAPHORE:
		header->SignalState--;
	}
}

/* Returns how many of the wait's objects, from the first on, have to be ready at once. */
static unsigned int together(const struct ntmm_wait *wait)
{
	return wait->all ? wait->count - wait->last_alerts : 0;
}

/* A driver may have freed one of the objects while the thread slept, so each is checked first. */
static NTSTATUS take_together(struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < together(wait); i++)
		if (!ntmm_header_survives(header_of(wait, i)) ||
		    !is_ready(header_of(wait, i), wait))
			return STATUS_PENDING;
	for (unsigned int i = 0; i < together(wait); i++)
		take(header_of(wait, i), wait);
	return STATUS_SUCCESS;
}

/*
 * Takes what @wait asks for and returns its status, if its object number @i lets it end.  Otherwise
 * takes nothing and returns STATUS_PENDING.
 */
static NTSTATUS satisfy_by(struct ntmm_wait *wait, unsigned int i)
{
	if (i < together(wait))
		return take_together(wait);
	if (!is_ready(header_of(wait, i), wait))
		return STATUS_PENDING;
	take(header_of(wait, i), wait);
	return STATUS_WAIT_0 + i;
}

static NTSTATUS satisfy(struct ntmm_wait *wait)
{
	NTSTATUS status = together(wait) ? take_together(wait) : STATUS_PENDING;

	for (unsigned int i = together(wait); i < wait->count && status == STATUS_PENDING; i++)
		status = satisfy_by(wait, i);
	return status;
}

/*
 * Locks the stripe of @header, and those of all that its waiters wait for.  Stripes are locked in
 * order, so finding that one is missing means starting again.  The set only grows, so that ends.
 *
 * Context: any.  The caller ends with ntmm_stripes_unlock().
 */
void ntmm_lock_to_signal(struct ntmm_hold *hold, const DISPATCHER_HEADER *header)
{
	u64 stripes = ntmm_stripe_bit(header);

	for (;;) {
		struct block *block = NULL;

		ntmm_stripes_lock(hold, stripes);
		if (likely(!ntmm_stripe_of(header)->spanning))
			return;
		while ((block = next_block(header, block)))
			stripes |= block->wait->stripes;
		if (stripes == hold->stripes)
			return;
		ntmm_stripes_unlock(hold);
	}
}

/*
 * Ends the waits that an object can satisfy, after the caller has signalled it.
 *
 * Context: under ntmm_lock_to_signal().
 */
void ntmm_release_waiters(DISPATCHER_HEADER *header)
{
	/*
	 * The walk goes on from the last block that stays in the tree.  A saved next block would
	 * not do, because a wait may have several blocks here and all are unlinked together.
	 */
	struct block *stays = NULL, *block;

	while ((block = next_block(header, stays)) && header->SignalState > 0) {
		struct ntmm_wait *wait = block->wait;
		NTSTATUS status = satisfy_by(wait, block - block_at(wait, 0));

		if (status == STATUS_PENDING) {
			stays = block;
			continue;
		}
		if (stays && stays->wait == wait)
			stays = NULL;
		unlink_blocks(wait);
		WRITE_ONCE(wait->status, status);
		wake_up_process(wait->task);
	}
}

/*
 * Sets an object's state to 1, releases its waiters, and returns the previous state.  A shared
 * event's set() is not called.
 *
 * Context: any.  Takes stripes.
 */
LONG ntmm_signal(DISPATCHER_HEADER *header)
{
	struct ntmm_hold hold;
	LONG old;

	ntmm_lock_to_signal(&hold, header);
	old = READ_ONCE(header->SignalState);
	/* Without waiters this is the last access, as a thread that polls may free the object. */
	smp_store_release(&header->SignalState, 1);
	ntmm_release_waiters(header);
	ntmm_stripes_unlock(&hold);
	return old;
}

/*
 * Sets an object's state to 0, and returns the previous state.  The lock keeps this from coming
 * between a signal and the waiters that it releases.  A shared event's reset() is not called.
 *
 * Context: any.  Takes the object's stripe.
 */
LONG ntmm_unsignal(DISPATCHER_HEADER *header)
{
	struct ntmm_hold hold;
	LONG old;

	ntmm_stripes_lock(&hold, ntmm_stripe_bit(header));
	old = READ_ONCE(header->SignalState);
	WRITE_ONCE(header->SignalState, 0);
	ntmm_stripes_unlock(&hold);
	return old;
}

/*
 * Returns the task state to sleep in.  Signals stand in for user APCs, and a fatal signal for the
 * APC that ends a thread.  Neither interrupts a KernelMode wait, whose caller would only wait again
 * with the signal still pending.  A driver's start or stop only borrows a process's task, so that
 * process's signals are not meant for it.
 */
static unsigned int state_for(const struct ntmm_wait *wait)
{
	if (wait->mode != UserMode || ntmm_thread()->critical_regions ||
	    ntmm_thread()->guarded_regions || ntmm_thread()->in_system)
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
 * thread could not, because reset() must not be called under a stripe's lock.
 */
static void reset_shared_events(const struct ntmm_wait *wait)
{
	for (unsigned int i = 0; i < wait->count; i++) {
		struct ntmm_shared_event *shared;

		if (!block_at(wait, i)->shared ||
		    wait->status != (i < together(wait) ? STATUS_SUCCESS : STATUS_WAIT_0 + i))
			continue;
		shared = ntmm_shared(header_of(wait, i));
		if (shared && shared->reset)
			shared->reset(shared, true);
	}
}

/*
 * Carries out @wait, and returns STATUS_WAIT_0 plus an index, STATUS_TIMEOUT or STATUS_USER_APC.
 * With @wait->may_stop it does not return to a thread that has outlived its driver.
 *
 * Context: sleeps, unless the deadline is 0.  Takes the objects' stripes.
 */
NTSTATUS ntmm_wait(struct ntmm_wait *wait)
{
	struct ntmm_hold hold;
	NTSTATUS reason;

	/* A wait that is always satisfied at once must not keep the CPU either. */
	if (wait->deadline)
		ntmm_preemption_point_in_wait();
	else
		ntmm_preemption_point();

	wait->task = current;
	wait->stripes = 0;
	wait->mutexes = 0;
	/* Note the shared events now: any other object may be freed before this task runs again. */
	for (unsigned int i = 0; i < wait->count; i++) {
		DISPATCHER_HEADER *header = header_of(wait, i);

		block_at(wait, i)->shared =
			READ_ONCE(header->Type) == (NTMM_SHARED_EVENT | SynchronizationEvent);
		wait->stripes |= ntmm_stripe_bit(header);
	}

	ntmm_stripes_lock(&hold, wait->stripes);
	wait->status = satisfy(wait);
	if (wait->status == STATUS_PENDING && !wait->deadline)
		wait->status = STATUS_TIMEOUT;
	if (wait->status == STATUS_PENDING) {
		link_blocks(wait);
		ntmm_stripes_unlock(&hold);
		reason = sleep(wait);
		/* This also waits until the signalling thread has let go of the objects. */
		ntmm_stripes_lock(&hold, wait->stripes);
		if (wait->status == STATUS_PENDING) {
			unlink_blocks(wait);
			wait->status = reason;
		}
	}
	ntmm_stripes_unlock(&hold);

	if (wait->mutexes)
		ntmm_thread()->mutexes += wait->mutexes;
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
