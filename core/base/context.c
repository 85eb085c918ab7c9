// SPDX-License-Identifier: GPL-2.0
/*
 * The levels of execution, and drivers' spin locks.  Raising to NTMM_LEVEL_ATOMIC disables bottom
 * halves, and raising above it disables interrupts as well.
 */
#include <linux/interrupt.h>
#include <linux/local_lock.h>
#include <linux/percpu.h>
#include <linux/spinlock.h>

#include "context.h"

/* What ntmm_level_raise() has done on one CPU.  Only that CPU touches it. */
struct cpu_state {
	bool raised;			/* to the atomic level, by ntmm_level_raise() */
	u8 high;			/* the level that was raised to, if above atomic, or 0 */
	u8 high_from;			/* where the raise to @high began */
	unsigned long irq_flags;
	unsigned int owed;		/* ntmm_softirq_admit() calls put off until @high ends */
	/* On PREEMPT_RT, ntmm_softirq_exclude() takes this lock, and counts how often it nests. */
	local_lock_t lock;
	struct task_struct *owner;
	unsigned int depth;
};

static DEFINE_PER_CPU(struct cpu_state, state) = { .lock = INIT_LOCAL_LOCK(lock) };

/* Return the caller's level, which follows from Linux's context.  Context: any. */
unsigned int ntmm_level(void)
{
	if (ntmm_may_sleep())
		return NTMM_LEVEL_TASK;
	if (irqs_disabled() && this_cpu_read(state.high))
		return this_cpu_read(state.high);
	if (in_hardirq() || in_nmi())
		return NTMM_LEVEL_INTERRUPT;
	/* The allocators take sleeping locks there. */
	if (IS_ENABLED(CONFIG_PREEMPT_RT) && !preemptible())
		return NTMM_LEVEL_INTERRUPT;
	return NTMM_LEVEL_ATOMIC;
}

/*
 * Whether no softirq can run here anyway.  Bottom halves must not be enabled in such a context, so
 * ntmm_softirq_exclude() and ntmm_softirq_admit() both do nothing in it.
 */
static bool softirq_already_excluded(void)
{
	return irqs_disabled() || (IS_ENABLED(CONFIG_PREEMPT_RT) && preempt_count());
}

/*
 * Keep every other atomic-level caller off this CPU, until ntmm_softirq_admit().  Calls nest.
 * PREEMPT_RT lets tasks preempt each other with bottom halves disabled, so there this also takes a
 * lock, through which a waiter lends its priority to the holder.
 * Context: any.
 */
void ntmm_softirq_exclude(void)
{
	if (softirq_already_excluded())
		return;
	local_bh_disable();
	if (!IS_ENABLED(CONFIG_PREEMPT_RT))
		return;
	if (this_cpu_read(state.owner) != current) {
		local_lock(&state.lock);
		this_cpu_write(state.owner, current);
	}
	this_cpu_inc(state.depth);
}

/* Undo one ntmm_softirq_exclude().  Context: the same as for that call. */
void ntmm_softirq_admit(void)
{
	if (softirq_already_excluded())
		return;
	if (IS_ENABLED(CONFIG_PREEMPT_RT) && !this_cpu_dec_return(state.depth)) {
		this_cpu_write(state.owner, NULL);
		local_unlock(&state.lock);
	}
	local_bh_enable();
}

/* Raise the level to @to.  @from is the current level, and is not above @to.  Context: any. */
void ntmm_level_raise(unsigned int from, unsigned int to)
{
	unsigned long flags;

	if (from < NTMM_LEVEL_ATOMIC && to >= NTMM_LEVEL_ATOMIC) {
		ntmm_softirq_exclude();
		this_cpu_write(state.raised, true);
	}
	if (to <= NTMM_LEVEL_ATOMIC || to == from)
		return;

	local_irq_save(flags);
	if (!this_cpu_read(state.high)) {
		this_cpu_write(state.irq_flags, flags);
		this_cpu_write(state.high_from, max_t(u8, from, NTMM_LEVEL_ATOMIC));
	}
	this_cpu_write(state.high, to);
}

/* Whether the caller is a task that is at the atomic level through ntmm_level_raise(). */
static bool raised_by_caller(void)
{
	if (IS_ENABLED(CONFIG_PREEMPT_RT) && this_cpu_read(state.owner) != current)
		return false;
	return in_task() && !irqs_disabled() && softirq_count() && this_cpu_read(state.raised);
}

static void leave_high_level(void)
{
	unsigned int owed = this_cpu_xchg(state.owed, 0);

	this_cpu_write(state.high, 0);
	local_irq_restore(this_cpu_read(state.irq_flags));
	while (owed--)
		ntmm_softirq_admit();
}

/*
 * Lower the level to @to.  Returns false if the caller wants to get below the atomic level, but
 * Linux's own context, and not an earlier raise, keeps it from sleeping.
 * Context: any.
 */
bool ntmm_level_lower(unsigned int to)
{
	if (irqs_disabled() && this_cpu_read(state.high)) {
		if (to > this_cpu_read(state.high_from)) {
			this_cpu_write(state.high, to);
			return true;
		}
		leave_high_level();
	}
	if (to >= NTMM_LEVEL_ATOMIC)
		return true;

	if (raised_by_caller()) {
		this_cpu_write(state.raised, false);
		ntmm_softirq_admit();
	}
	return ntmm_may_sleep();
}

/*
 * A driver's spin lock is one word that is free when zero, which leaves no room for a spinlock_t.
 * It is a bare queued lock where possible.  That needs preemption off, so PREEMPT_RT gets a plain
 * bit, as does a kernel that has no queued locks.
 */
#define QUEUED (IS_ENABLED(CONFIG_QUEUED_SPINLOCKS) && !IS_ENABLED(CONFIG_PREEMPT_RT))

/*
 * The upper half of a held lock's word says whether softirqs were excluded already when it was
 * taken.  The unlock cannot work that out, because the level may change while the lock is held.
 */
#define FOUND_EXCLUDED(lock) (((u32 *)(lock))[1])

/* Take a driver's spin lock, and exclude softirqs while it is held.  Context: any. */
void ntmm_spin_lock(u64 *lock)
{
	bool excluded = softirq_already_excluded();

	/* Even under a Linux spin lock, a softirq could come in and want this lock. */
	ntmm_softirq_exclude();
	if (QUEUED)
		arch_spin_lock((arch_spinlock_t *)lock);
	else
		while (test_and_set_bit_lock(0, (unsigned long *)lock))
			cpu_relax();
	if (excluded)
		WRITE_ONCE(FOUND_EXCLUDED(lock), true);
}

/* As ntmm_spin_lock(), but return false if the lock is held.  Context: any. */
bool ntmm_spin_trylock(u64 *lock)
{
	bool excluded = softirq_already_excluded(), taken;

	ntmm_softirq_exclude();
	taken = QUEUED ? arch_spin_trylock((arch_spinlock_t *)lock) :
			 !test_and_set_bit_lock(0, (unsigned long *)lock);
	if (!taken)
		ntmm_softirq_admit();
	else if (excluded)
		WRITE_ONCE(FOUND_EXCLUDED(lock), true);
	return taken;
}

/*
 * Release a driver's spin lock.  Returns false, having done nothing, if the lock is free.
 * Context: any, on the CPU that took the lock.
 */
bool ntmm_spin_unlock(u64 *lock)
{
	bool excluded = READ_ONCE(FOUND_EXCLUDED(lock));

	if (!READ_ONCE(*lock))
		return false;
	WRITE_ONCE(FOUND_EXCLUDED(lock), false);
	if (QUEUED)
		arch_spin_unlock((arch_spinlock_t *)lock);
	else
		clear_bit_unlock(0, (unsigned long *)lock);
	/* Softirqs cannot be admitted with interrupts off, so leave_high_level() will do it. */
	if (!excluded && irqs_disabled() && this_cpu_read(state.high))
		this_cpu_inc(state.owed);
	else if (!excluded)
		ntmm_softirq_admit();
	return true;
}
