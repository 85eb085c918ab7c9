/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A sparse array of 64-bit slots, which its users read and write without a lock.
 * Readers use RCU-sched, which is inline where plain RCU costs two calls.
 */
#ifndef NTMM_CORE_OWNERSHIP_SPARSE_H
#define NTMM_CORE_OWNERSHIP_SPARSE_H

#include <linux/rcupdate.h>
#include <linux/xarray.h>

#include "core/report/report.h"

#define NTMM_LEAF_MAX_ORDER	8
#define NTMM_RECENT_LEAVES	16384

/* A slot is live while its low bits name a caller.  A leaf with a live slot stays. */
#define NTMM_SLOT_LIVE		GENMASK_ULL(NTMM_CALLER_BITS - 1, 0)

struct ntmm_leaf {
	unsigned long index;
	u8 order;		/* of the number of slots */
	bool retiring;
	u16 note;		/* for the array's user, and 0 at first */
	struct rcu_head rcu;
	u64 slots[];
};

struct ntmm_sparse_array {
	struct xarray leaves;
	/* Saves the walk down the xarray, which deepens with RAM.  A leaf has two places. */
	struct ntmm_leaf __rcu *recent[NTMM_RECENT_LEAVES];
};

/* @array is zeroed, and too large to have an initialiser. */
#define ntmm_sparse_create(array) xa_init_flags(&(array)->leaves, XA_FLAGS_LOCK_IRQ)

struct ntmm_leaf *ntmm_sparse_search(struct ntmm_sparse_array *array, unsigned long index);

/* NULL unless it is at hand.  The caller of this and the next is in an RCU-sched read section. */
static __always_inline struct ntmm_leaf *ntmm_sparse_recent(struct ntmm_sparse_array *array,
							    unsigned long index)
{
	struct ntmm_leaf *leaf = rcu_dereference_sched(array->recent[index % NTMM_RECENT_LEAVES]);

	return likely(leaf && leaf->index == index) ? leaf : NULL;
}

static __always_inline struct ntmm_leaf *ntmm_sparse_find(struct ntmm_sparse_array *array,
							  unsigned long index)
{
	struct ntmm_leaf *leaf = ntmm_sparse_recent(array, index);

	return likely(leaf) ? leaf : ntmm_sparse_search(array, index);
}

struct ntmm_leaf *ntmm_sparse_add(struct ntmm_sparse_array *array, unsigned long index,
				  unsigned int order, bool may_sleep);

/*
 * A leaf in which the caller, who owns what @index stands for, may make slots
 * live until its RCU read section ends.  NULL if memory is short.  The section
 * is interrupted if a leaf has to be allocated.
 */
static __always_inline struct ntmm_leaf *ntmm_sparse_open(struct ntmm_sparse_array *array,
							  unsigned long index, unsigned int order,
							  bool may_sleep)
{
	struct ntmm_leaf *leaf = rcu_dereference_sched(array->recent[index % NTMM_RECENT_LEAVES]);

	if (likely(leaf && leaf->index == index && leaf->order == order &&
		   !READ_ONCE(leaf->retiring)))
		return leaf;
	return ntmm_sparse_add(array, index, order, may_sleep);
}

typedef void ntmm_slot_fn(const struct ntmm_leaf *leaf, unsigned int i, u64 slot, void *data);

bool ntmm_leaf_is_empty(const struct ntmm_leaf *leaf);
void ntmm_sparse_walk(struct ntmm_sparse_array *array, ntmm_slot_fn *visit, void *data);
void ntmm_sparse_prune(struct ntmm_sparse_array *array);
void ntmm_sparse_destroy(struct ntmm_sparse_array *array);
size_t ntmm_sparse_bytes(void);
int ntmm_sparse_init(void);
void ntmm_sparse_exit(void);

#endif
