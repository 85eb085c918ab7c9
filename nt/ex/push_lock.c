// SPDX-License-Identifier: GPL-2.0
/*
 * Push locks.  A lock is one word, so its waiters sleep on Linux's hashed wait queues.  A writer
 * that waits keeps new readers out.
 */
#include <linux/wait_bit.h>

#include "nt/base/base.h"

/* The word has two flags, then a count of readers, and then a count of waiting writers. */
#define WRITER		BIT(0)
#define SLEEPERS	BIT(1)
#define ONE_READER	BIT(2)
#define ONE_WAITER	BIT(33)
#define READERS		(ONE_WAITER - ONE_READER)

static atomic_long_t *word_of(PEX_PUSH_LOCK lock)
{
	return (atomic_long_t *)lock;
}

/* Adds @change if no @obstacles are set.  Otherwise sets SLEEPERS, so that a release wakes us. */
static bool try_enter(PEX_PUSH_LOCK lock, long obstacles, long change)
{
	long old = atomic_long_read(word_of(lock)), new;

	do {
		new = old & obstacles ? old | SLEEPERS : old + change;
	} while (!atomic_long_try_cmpxchg(word_of(lock), &old, new));
	return !(old & obstacles);
}

static void enter(PEX_PUSH_LOCK lock, long obstacles, long change)
{
	___wait_var_event(lock, try_enter(lock, obstacles, change), TASK_IDLE, 0, 0, schedule());
}

/* Subtracts @one from the word, in which some bit of @held has to be set. */
static void leave(const struct ntmm_call *call, PEX_PUSH_LOCK lock, long held, long one)
{
	long old = atomic_long_read(word_of(lock));

	do {
		if (!(old & held)) {
			ntmm_misuse(call, BUGCHECK_NOT_OWNER, "the lock is not held in that way");
			return;
		}
	} while (!atomic_long_try_cmpxchg(word_of(lock), &old, (old - one) & ~SLEEPERS));
	if (old & SLEEPERS)
		wake_up_var(lock);
}

void ExInitializePushLock(PEX_PUSH_LOCK Lock)
{
	*Lock = 0;
}

void ExAcquirePushLockExclusive(PEX_PUSH_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return;
	ntmm_preemption_point_in_wait();
	if (try_enter(Lock, WRITER | READERS, WRITER))
		return;
	atomic_long_add(ONE_WAITER, word_of(Lock));
	enter(Lock, WRITER | READERS, WRITER - ONE_WAITER);
}

void ExAcquirePushLockShared(PEX_PUSH_LOCK Lock)
{
	const long writers = ~(READERS | SLEEPERS);
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return;
	ntmm_preemption_point_in_wait();
	if (!try_enter(Lock, writers, ONE_READER))
		enter(Lock, writers, ONE_READER);
}

void ExReleasePushLockExclusive(PEX_PUSH_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL();

	leave(&call, Lock, WRITER, WRITER);
}

void ExReleasePushLockShared(PEX_PUSH_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL();

	leave(&call, Lock, READERS, ONE_READER);
}
