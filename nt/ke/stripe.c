// SPDX-License-Identifier: GPL-2.0
/* Locking a set of the dispatcher's stripes. */
#include "stripe.h"

struct ntmm_stripe ntmm_stripes[NTMM_STRIPES];

#ifdef CONFIG_DEBUG_LOCK_ALLOC
/*
 * Lockdep lets locks of one class nest only under another lock.  The ascending order is what really
 * prevents a deadlock, so this stand-in excludes nobody.
 */
static struct {
	struct lockdep_map dep_map;
} ascending = { STATIC_LOCKDEP_MAP_INIT("ntmm_stripes", &ascending) };
#endif

/*
 * Locks @stripes, which may be none, and disables interrupts.
 *
 * Context: any.  The caller holds no stripe.
 */
void ntmm_stripes_lock(struct ntmm_hold *hold, u64 stripes)
{
	hold->stripes = stripes;
	local_irq_save(hold->flags);
	lock_map_acquire(&ascending.dep_map);
	for (; stripes; stripes &= stripes - 1) {
		raw_spinlock_t *lock = &ntmm_stripes[__ffs64(stripes)].lock;

		raw_spin_lock_nest_lock(lock, &ascending);
		/* sparse cannot count the locks of a loop. */
		__release(lock);
	}
}

void ntmm_stripes_unlock(const struct ntmm_hold *hold)
{
	/* A wake-up under the locks may call for preemption, which needs interrupts on again. */
	preempt_disable();
	for (u64 stripes = hold->stripes; stripes; stripes &= stripes - 1) {
		raw_spinlock_t *lock = &ntmm_stripes[__ffs64(stripes)].lock;

		__acquire(lock);
		raw_spin_unlock(lock);
	}
	lock_map_release(&ascending.dep_map);
	local_irq_restore(hold->flags);
	preempt_enable();
}

/* Gives all the locks one class when the module loads.  Returns 0. */
int ntmm_stripes_init(void)
{
	for (int i = 0; i < NTMM_STRIPES; i++)
		raw_spin_lock_init(&ntmm_stripes[i].lock);
	return 0;
}
