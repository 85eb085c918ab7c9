/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The dispatcher's locks.  An object's address chooses its stripe, whose lock covers the object's
 * state, its waiters and, for a timer, its record.  The lock is outside the object because a waiter
 * may free an object as soon as the wait is over.
 */
#ifndef NTMM_NT_KE_STRIPE_H
#define NTMM_NT_KE_STRIPE_H

#include <linux/hash.h>
#include <linux/rbtree.h>
#include <linux/spinlock.h>

/* A set of stripes is a mask of 64 bits. */
#define NTMM_STRIPE_BITS	6
#define NTMM_STRIPES		BIT(NTMM_STRIPE_BITS)

struct ntmm_stripe {
	raw_spinlock_t lock;
	unsigned int spanning;		/* how many of @blocks have a wait in other stripes too */
	struct rb_root blocks;		/* by their object's address, and then oldest first */
	struct rb_root timers;		/* the timers that are set, by their address */
} ____cacheline_aligned_in_smp;

extern struct ntmm_stripe ntmm_stripes[NTMM_STRIPES];

/* The stripes that a caller has locked. */
struct ntmm_hold {
	u64 stripes;
	unsigned long flags;
};

static inline struct ntmm_stripe *ntmm_stripe_of(const void *object)
{
	return &ntmm_stripes[hash_ptr(object, NTMM_STRIPE_BITS)];
}

static inline u64 ntmm_stripe_bit(const void *object)
{
	return BIT_ULL(hash_ptr(object, NTMM_STRIPE_BITS));
}

void ntmm_stripes_lock(struct ntmm_hold *hold, u64 stripes);
void ntmm_stripes_unlock(const struct ntmm_hold *hold);
int ntmm_stripes_init(void);

#endif
