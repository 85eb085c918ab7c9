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

/* The slots for one index of an array. */
struct ntmm_leaf {
	unsigned long index;
	u8 order;		/* it has 1 << order slots */
	bool retiring;		/* pruning found it empty, and is about to free it */
	u16 note;		/* for the array's user, and 0 at first */
	struct rcu_head rcu;
	u64 slots[];
};

struct ntmm_sparse_array {
	struct xarray leaves;
	/*
	 * A cache of leaves, which saves the walk down the xarray; that deepens with the size of
	 * RAM.  Each leaf has two possible places in it.
	 */
	struct ntmm_leaf __rcu *recent[NTMM_RECENT_LEAVES];
};

/* Initialise a zeroed @array.  It is too large to have a static initialiser. */
#define ntmm_sparse_create(array) xa_init_flags(&(array)->leaves, XA_FLAGS_LOCK_IRQ)

struct ntmm_leaf *ntmm_sparse_search(struct ntmm_sparse_array *array, unsigned long index);

/*
 * Return the leaf for @index if it is in its first place in the cache, or NULL.
 * Context: an RCU-sched read section, for which the leaf lasts.
 */
static __always_inline struct ntmm_leaf *ntmm_sparse_recent(struct ntmm_sparse_array *array,
							    unsigned long index)
{
	struct ntmm_leaf *leaf = rcu_dereference_sched(array->recent[index % NTMM_RECENT_LEAVES]);

	return likely(leaf && leaf->index == index) ? leaf : NULL;
}

/*
 * Return the leaf for @index, or NULL if there is none.
 * Context: an RCU-sched read section, for which the leaf lasts.
 */
static __always_inline struct ntmm_leaf *ntmm_sparse_find(struct ntmm_sparse_array *array,
							  unsigned long index)
{
	struct ntmm_leaf *leaf = ntmm_sparse_recent(array, index);

	return likely(leaf) ? leaf : ntmm_sparse_search(array, index);
}

struct ntmm_leaf *ntmm_sparse_add(struct ntmm_sparse_array *array, unsigned long index,
				  unsigned int order, bool may_sleep);

/*
 * Return the leaf for @index, which is added if need be, or NULL if memory is short.  The caller
 * owns the memory whose slots it wants, and may make them live until its read section ends.
 * Context: an RCU-sched read section.  If a leaf has to be allocated, this leaves the section for a
 * while, and sleeps if @may_sleep.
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
