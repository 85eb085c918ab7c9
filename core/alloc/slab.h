/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Small pool blocks.  They are plain kmalloc() blocks of a power of two, so they
 * are aligned to their size and never cross a page.  Each page that has some
 * gets a leaf, with one slot for each place that such a block can have.
 *
 * Each CPU keeps a few freed blocks of each size, whose slots say that they are freed.  Whoever
 * exchanges one out of its place owns it, so that needs no lock.
 */
#ifndef NTMM_CORE_ALLOC_SLAB_H
#define NTMM_CORE_ALLOC_SLAB_H

#include <linux/slab.h>

#include "core/ownership/ownership.h"
#include "buffer.h"

#define NTMM_SLAB_MIN_SHIFT	(PAGE_SHIFT - NTMM_LEAF_MAX_ORDER)
#define NTMM_SLAB_MAX		(PAGE_SIZE / 2)

union ntmm_slab_owner {
	u64 word;
	struct {
		u64 caller:NTMM_CALLER_BITS;
		u64 has_redzone:1;	/* with no caller: the block was freed */
		u64 slack:11;
		u64 tag:32;		/* the caller's, but at hand */
	};
};

#define NTMM_SLAB_FREED ((union ntmm_slab_owner){ .has_redzone = 1 })

#define NTMM_SPARES 15

struct ntmm_spares {
	unsigned long count; /* a hint: a race can leave a place empty, or a block above */
	void *blocks[NTMM_SPARES];
};

extern struct ntmm_sparse_array ntmm_slab_owners;
/* By the order of a leaf. */
DECLARE_PER_CPU(struct ntmm_spares, ntmm_spares[NTMM_LEAF_MAX_ORDER + 1]);

int ntmm_slab_find(struct ntmm_buffer *buffer);
int ntmm_slab_free(const struct ntmm_buffer *buffer);
bool ntmm_frame_has_pool(unsigned long pfn);
size_t ntmm_slab_spare_bytes(int cpu);
void ntmm_slab_drain(int cpu);

static __always_inline unsigned int ntmm_slab_shift(size_t bytes)
{
	return __fls((bytes - 1) | (BIT(NTMM_SLAB_MIN_SHIFT) - 1)) + 1;
}

/* A block is kept only on a CPU of this node, as a leaf notes it.  0 is none. */
static __always_inline u16 ntmm_slab_home(int nid)
{
	return nid + 1;
}

/* Fill in @block's slot, and the caller in @owner.  A @home below 0 leaves the leaf's as it is. */
static __always_inline bool ntmm_slab_record(void *block, unsigned int shift, unsigned long ip,
					     union ntmm_slab_owner owner, int home, bool may_sleep)
{
	struct ntmm_leaf *leaf = NULL;
	u32 caller;

	rcu_read_lock_sched();
	caller = ntmm_caller_find(ip, owner.tag);
	if (unlikely(!caller)) {
		rcu_read_unlock_sched();
		caller = ntmm_caller_add(ip, owner.tag, may_sleep);
		rcu_read_lock_sched();
	}
	if (likely(caller))
		leaf = ntmm_sparse_open(&ntmm_slab_owners, ntmm_direct_pfn(block),
					PAGE_SHIFT - shift, may_sleep);
	if (likely(leaf)) {
		if (home >= 0)
			WRITE_ONCE(leaf->note, home);
		WRITE_ONCE(leaf->slots[offset_in_page(block) >> shift], owner.word | caller);
	}
	rcu_read_unlock_sched();
	return leaf;
}

void *ntmm_slab_alloc(unsigned int shift, gfp_t gfp, int nid, unsigned long ip,
		      union ntmm_slab_owner owner);

/* A block that is @bytes long, and nothing special.  NULL if it would have to wait. */
static __always_inline void *ntmm_slab_try_alloc(size_t bytes, u32 tag, unsigned long ip, bool zero)
{
	unsigned int shift = ntmm_slab_shift(bytes);
	union ntmm_slab_owner owner = { .tag = tag, .slack = BIT(shift) - bytes };
	struct ntmm_spares *spares = raw_cpu_ptr(&ntmm_spares[PAGE_SHIFT - shift]);
	unsigned long top = READ_ONCE(spares->count) - 1;
	void *block = NULL;

	if (likely(top < NTMM_SPARES)) {
		block = xchg(&spares->blocks[top], NULL);
		WRITE_ONCE(spares->count, top);
	}
	if (unlikely(!block))
		return ntmm_slab_alloc(shift, GFP_NOWAIT | __GFP_NOWARN | (zero ? __GFP_ZERO : 0),
				       NUMA_NO_NODE, ip, owner);
	if (unlikely(!ntmm_slab_record(block, shift, ip, owner, -1, false))) {
		kfree(block);
		return NULL;
	}
	return zero || want_init_on_alloc(0) ? memset(block, 0, BIT(shift)) : block;
}

static __always_inline bool ntmm_slab_keep(void *block, unsigned int order)
{
	struct ntmm_spares *spares = raw_cpu_ptr(&ntmm_spares[order]);
	unsigned long count = READ_ONCE(spares->count);

	if (unlikely(count >= NTMM_SPARES) || want_init_on_free())
		return false;
	WRITE_ONCE(spares->count, count + 1);
	return !cmpxchg(&spares->blocks[count], NULL, block);
}

/* The slot of the block that starts at @block, or NULL.  In an RCU-sched read section. */
static __always_inline u64 *ntmm_slab_slot(const void *block, struct ntmm_leaf **leaf)
{
	unsigned long place;

	*leaf = ntmm_sparse_find(&ntmm_slab_owners, ntmm_direct_pfn(block));
	if (unlikely(!*leaf))
		return NULL;
	place = offset_in_page(block) << (*leaf)->order;
	return likely(PAGE_ALIGNED(place)) ? &(*leaf)->slots[PFN_DOWN(place)] : NULL;
}

/* Whether @address is in a small block that is not freed. */
static __always_inline bool ntmm_slab_is_live(const void *address)
{
	struct ntmm_leaf *leaf;
	bool live;

	rcu_read_lock_sched();
	leaf = ntmm_sparse_find(&ntmm_slab_owners, ntmm_direct_pfn(address));
	live = leaf && (READ_ONCE(leaf->slots[PFN_DOWN(offset_in_page(address) << leaf->order)]) &
			NTMM_SLOT_LIVE);
	rcu_read_unlock_sched();
	return live;
}

/* The length of the live small block that starts at @block, or -1. */
static __always_inline long ntmm_slab_bytes(const void *block)
{
	union ntmm_slab_owner owner = {};
	struct ntmm_leaf *leaf;
	long bytes = -1;
	u64 *slot;

	rcu_read_lock_sched();
	slot = ntmm_slab_slot(block, &leaf);
	if (likely(slot))
		owner.word = READ_ONCE(*slot);
	if (likely(owner.caller))
		bytes = (PAGE_SIZE >> leaf->order) - owner.slack;
	rcu_read_unlock_sched();
	return bytes;
}

/*
 * Free a small block if nothing about it is unusual.  A @tag of 0 matches any.  @in_use may be
 * NULL, and is asked only about a block that is there to be read.
 */
static __always_inline bool ntmm_slab_try_free(void *block, u32 tag,
					       bool (*in_use)(const void *block))
{
	bool mine = false, kept = false;
	union ntmm_slab_owner owner;
	struct ntmm_leaf *leaf;
	u64 *slot;

	rcu_read_lock_sched();
	slot = ntmm_slab_slot(block, &leaf);
	if (likely(slot)) {
		owner.word = READ_ONCE(*slot);
		mine = owner.caller && !owner.has_redzone && (owner.tag == tag || !tag) &&
		       !(in_use && in_use(block)) &&
		       try_cmpxchg64(slot, &owner.word, NTMM_SLAB_FREED.word);
	}
	if (likely(mine && READ_ONCE(leaf->note) == ntmm_slab_home(numa_mem_id())))
		kept = ntmm_slab_keep(block, leaf->order);
	rcu_read_unlock_sched();
	if (unlikely(mine && !kept))
		kfree(block);
	return mine;
}

#endif
