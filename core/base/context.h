/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's execution contexts, as one ordered scale that a caller can climb. */
#ifndef NTMM_CORE_BASE_CONTEXT_H
#define NTMM_CORE_BASE_CONTEXT_H

#include <linux/irqflags.h>
#include <linux/preempt.h>
#include <linux/rcupdate.h>
#include <linux/sched.h>

enum ntmm_level {
	NTMM_LEVEL_TASK = 0,
	NTMM_LEVEL_ATOMIC = 2,		/* may allocate, but not sleep */
	NTMM_LEVEL_INTERRUPT = 11,	/* may do neither */
	NTMM_LEVEL_HIGHEST = 15,
};

/*
 * Whether the caller may sleep.  Without CONFIG_PREEMPT_COUNT, spin_lock() and rcu_read_lock()
 * leave no trace, so the answer is wrongly true under them.
 * Context: any.
 */
static __always_inline bool ntmm_may_sleep(void)
{
	return !preempt_count() && !rcu_preempt_depth() && !irqs_disabled();
}

unsigned int ntmm_level(void);

/* The quick half of ntmm_may_allocate(), which makes no call.  False means only "not sure". */
static __always_inline bool ntmm_plainly_may_allocate(void)
{
	return !irqs_disabled() && !(IS_ENABLED(CONFIG_PREEMPT_RT) && preempt_count());
}

/* Whether the level is at most NTMM_LEVEL_ATOMIC, so that memory can be had.  Context: any. */
static __always_inline bool ntmm_may_allocate(void)
{
	return likely(ntmm_plainly_may_allocate()) || ntmm_level() <= NTMM_LEVEL_ATOMIC;
}

void ntmm_level_raise(unsigned int from, unsigned int to);
bool ntmm_level_lower(unsigned int to);
void ntmm_softirq_exclude(void);
void ntmm_softirq_admit(void);
void ntmm_spin_lock(u64 *lock);
bool ntmm_spin_trylock(u64 *lock);
bool ntmm_spin_unlock(u64 *lock);

#endif
