// SPDX-License-Identifier: GPL-2.0
/*
 * Adding and removing the leaves of a sparse array.
 *
 * Leaves keep no count of their live slots, as CPUs would fight over it.  Instead
 * ntmm_sparse_prune() marks the empty leaves as retiring, which sends writers to the lock.  It then
 * waits a grace period for the writers that missed the mark, and frees the leaves that are still
 * marked and empty.
 */
#include <linux/slab.h>

#include "core/base/base.h"
#include "sparse.h"

static struct kmem_cache *leaf_caches[NTMM_LEAF_MAX_ORDER + 1];
static atomic_long_t leaf_bytes;

static size_t leaf_size(unsigned int order)
{
	return sizeof(struct ntmm_leaf) + (sizeof(u64) << order);
}

static void free_leaf(struct rcu_head *rcu)
{
	struct ntmm_leaf *leaf = container_of(rcu, struct ntmm_leaf, rcu);

	kmem_cache_free(leaf_caches[leaf->order], leaf);
}

/* One of the two places in @array->recent that the leaf @index may have.  @choice is 0 or 1. */
static struct ntmm_leaf __rcu **place_of(struct ntmm_sparse_array *array, unsigned long index,
					 int choice)
{
	return &array->recent[(index + choice * NTMM_RECENT_LEAVES / 2) % NTMM_RECENT_LEAVES];
}

/* The slow half of ntmm_sparse_find().  Context: an RCU-sched read section. */
struct ntmm_leaf *ntmm_sparse_search(struct ntmm_sparse_array *array, unsigned long index)
{
	struct ntmm_leaf *leaf = rcu_dereference_sched(*place_of(array, index, 1));

	return leaf && leaf->index == index ? leaf : xa_load(&array->leaves, index);
}

/*
 * Enter @leaf in @array->recent.  Only the first place is looked at inline, so an empty leaf gives
 * that place up.  The newcomer takes a free second place as well, or two leaves that are empty in
 * turn would evict each other for ever.
 */
static void make_recent(struct ntmm_sparse_array *array, struct ntmm_leaf *leaf)
{
	struct ntmm_leaf *first = rcu_dereference_sched(*place_of(array, leaf->index, 0));
	struct ntmm_leaf *second = rcu_access_pointer(*place_of(array, leaf->index, 1));

	if (first && !second)
		rcu_assign_pointer(*place_of(array, leaf->index, 1), leaf);
	if (!first || (second != leaf && (second || ntmm_leaf_is_empty(first))))
		rcu_assign_pointer(*place_of(array, leaf->index, 0), leaf);
}

/* Free @leaf after a grace period.  It has left the xarray, and nobody can make it recent again. */
static void retire_leaf(struct ntmm_sparse_array *array, struct ntmm_leaf *leaf)
{
	lockdep_assert_held(&array->leaves.xa_lock);
	for (int choice = 0; choice < 2; choice++)
		cmpxchg((struct ntmm_leaf __force **)place_of(array, leaf->index, choice), leaf,
			NULL);
	atomic_long_sub(leaf_size(leaf->order), &leaf_bytes);
	call_rcu(&leaf->rcu, free_leaf);
}

/* See that @index has a leaf of this @order that is not retiring. */
static int provide_leaf(struct ntmm_sparse_array *array, unsigned long index, unsigned int order,
			bool may_sleep)
{
	struct ntmm_leaf *fresh, *old;
	unsigned long flags;
	XA_STATE(xas, &array->leaves, index);

	fresh = kmem_cache_zalloc(leaf_caches[order], ntmm_gfp(may_sleep));
	if (!fresh)
		return -ENOMEM;
	fresh->index = index;
	fresh->order = order;

	do {
		xas_lock_irqsave(&xas, flags);
		old = xas_load(&xas);
		if (old && old->order == order) {
			WRITE_ONCE(old->retiring, false);
		} else {
			/* A leaf of another order is empty: Linux has reused its page. */
			xas_store(&xas, fresh);
			if (!xas_error(&xas)) {
				atomic_long_add(leaf_size(order), &leaf_bytes);
				fresh = NULL;
				if (old)
					retire_leaf(array, old);
			}
		}
		xas_unlock_irqrestore(&xas, flags);
	} while (xas_nomem(&xas, ntmm_gfp(may_sleep)));

	if (fresh)
		kmem_cache_free(leaf_caches[order], fresh);
	return xas_error(&xas);
}

/* The slow half of ntmm_sparse_open(), with the same rules. */
struct ntmm_leaf *ntmm_sparse_add(struct ntmm_sparse_array *array, unsigned long index,
				  unsigned int order, bool may_sleep)
	__must_hold(RCU_SCHED)
{
	for (;;) {
		struct ntmm_leaf *leaf = ntmm_sparse_search(array, index);
		int err;

		if (leaf && leaf->order == order && !READ_ONCE(leaf->retiring)) {
			make_recent(array, leaf);
			return leaf;
		}
		rcu_read_unlock_sched();
		err = provide_leaf(array, index, order, may_sleep);
		rcu_read_lock_sched();
		if (err)
			return NULL;
	}
}

/* Whether @leaf has no live slot.  Context: any in which the leaf cannot be freed. */
bool ntmm_leaf_is_empty(const struct ntmm_leaf *leaf)
{
	for (unsigned int i = 0; i < BIT(leaf->order); i++)
		if (READ_ONCE(leaf->slots[i]) & NTMM_SLOT_LIVE)
			return false;
	return true;
}

/*
 * Call @visit for each live slot, in order.
 * Context: may sleep.  @visit runs in an RCU-sched read section, and must not sleep.
 */
void ntmm_sparse_walk(struct ntmm_sparse_array *array, ntmm_slot_fn *visit, void *data)
{
	struct ntmm_leaf *leaf;
	unsigned long index;

	rcu_read_lock_sched();
	xa_for_each(&array->leaves, index, leaf) {
		for (unsigned int i = 0; i < BIT(leaf->order); i++) {
			u64 slot = READ_ONCE(leaf->slots[i]);

			if (slot & NTMM_SLOT_LIVE)
				visit(leaf, i, slot, data);
		}
		rcu_read_unlock_sched();
		cond_resched();
		rcu_read_lock_sched();
	}
	rcu_read_unlock_sched();
}

/*
 * One pass of pruning.  The first marks the empty leaves, and the second, with @remove, frees those
 * that are still marked and empty.  Returns whether it met any.
 */
static bool sweep(struct ntmm_sparse_array *array, bool remove)
{
	struct ntmm_leaf *leaf;
	unsigned long index;
	bool found = false;

	xa_lock_irq(&array->leaves);
	xa_for_each(&array->leaves, index, leaf) {
		bool empty = (!remove || leaf->retiring) && ntmm_leaf_is_empty(leaf);

		WRITE_ONCE(leaf->retiring, empty);
		found |= empty;
		if (empty && remove)
			retire_leaf(array, __xa_erase(&array->leaves, index));
		xa_unlock_irq(&array->leaves);
		cond_resched();
		xa_lock_irq(&array->leaves);
	}
	xa_unlock_irq(&array->leaves);
	return found;
}

/* Free the empty leaves.  Context: may sleep.  Only one caller at a time may prune an array. */
void ntmm_sparse_prune(struct ntmm_sparse_array *array)
{
	if (!sweep(array, false))
		return;
	synchronize_rcu();
	sweep(array, true);
}

/* Free all leaves at once.  Context: a task, when nothing else uses @array any more. */
void ntmm_sparse_destroy(struct ntmm_sparse_array *array)
{
	struct ntmm_leaf *leaf;
	unsigned long index;

	xa_for_each(&array->leaves, index, leaf)
		free_leaf(&leaf->rcu);
	xa_destroy(&array->leaves);
}

/* The memory that the leaves of all arrays take.  Context: any. */
size_t ntmm_sparse_bytes(void)
{
	return atomic_long_read(&leaf_bytes);
}

/* Create the slab caches for leaves.  Context: may sleep. */
int ntmm_sparse_init(void)
{
	static char names[ARRAY_SIZE(leaf_caches)][16];

	for (unsigned int order = 0; order < ARRAY_SIZE(leaf_caches); order++) {
		snprintf(names[order], sizeof(names[order]), "ntmm_leaf_%u", 1U << order);
		leaf_caches[order] = kmem_cache_create(names[order], leaf_size(order), 0, 0, NULL);
		if (!leaf_caches[order]) {
			ntmm_sparse_exit();
			return -ENOMEM;
		}
	}
	return 0;
}

/* Wait for the leaves that RCU has yet to free, and destroy the caches.  Context: may sleep. */
void ntmm_sparse_exit(void)
{
	rcu_barrier();
	for (unsigned int order = 0; order < ARRAY_SIZE(leaf_caches); order++)
		kmem_cache_destroy(leaf_caches[order]);
}
