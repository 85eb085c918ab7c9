/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Small pool blocks.  They are plain kmalloc() blocks of a power of two, so they are aligned to
 * their size and never cross a page.  Each page that has some gets a leaf in ntmm_slab_owners, with
 * one slot for each place that such a block can have.
 *
 * Each CPU keeps a few freed blocks of each size as spares, whose slots say that they are freed.
 * Whoever exchanges a spare out of its place owns it, so the spares need no lock.
 */
#ifndef NTMM_CORE_ALLOC_SLAB_H
#define NTMM_CORE_ALLOC_SLAB_H

#include <linux/slab.h>

#include "core/ownership/ownership.h"
#include "buffer.h"

#define NTMM_SLAB_MIN_SHIFT	(PAGE_SHIFT - NTMM_LEAF_MAX_ORDER)
#define NTMM_SLAB_MAX		(PAGE_SIZE / 2)

/* The record of one small block.  The block is live while it has a @caller. */
union ntmm_slab_owner {
	u64 word;
	struct {
		u64 caller:NTMM_CALLER_BITS;
		u64 has_redzone:1;	/* with no caller: the block was freed */
		u64 slack:11;		/* bytes of the block past those asked for */
		u64 tag:32;		/* a copy of the caller's tag, to save a look-up */
	};
};

#define NTMM_SLAB_FREED ((union ntmm_slab_owner){ .has_redzone = 1 })

#define NTMM_SPARES 15

/*
 * One CPU's stack of spare blocks of one size.  @count is only a hint: a race can leave an empty
 * place below it, or a block above it.
 */
struct ntmm_spares {
	unsigned long count;
	void *blocks[NTMM_SPARES];
};

extern struct ntmm_sparse_array ntmm_slab_owners;
/* The spares are indexed by the order of their leaf: a block has PAGE_SIZE >> order bytes. */
DECLARE_PER_CPU(struct ntmm_spares, ntmm_spares[NTMM_LEAF_MAX_ORDER + 1]);

int ntmm_slab_find(struct ntmm_buffer *buffer);
int ntmm_slab_free(const struct ntmm_buffer *buffer);
bool ntmm_frame_has_pool(unsigned long pfn);
size_t ntmm_slab_spare_bytes(int cpu);
void ntmm_slab_drain(int cpu);

/* The logarithm of the size of the smallest block that holds @bytes, which is not 0. */
static __always_inline unsigned int ntmm_slab_shift(size_t bytes)
{
	return __fls((bytes - 1) | (BIT(NTMM_SLAB_MIN_SHIFT) - 1)) + 1;
}

/*
 * The value of a leaf's note that lets the CPUs of node @nid keep its blocks as spares.  With a
 * note of 0, no CPU keeps them.
 */
static __always_inline u16 ntmm_slab_home(int nid)
{
	return nid + 1;
}

/*
 * Record @owner for @block, with the code at @ip as the caller.  @home becomes the leaf's note,
 * unless it is negative.  Returns false if memory is short.
 */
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

/*
 * Allocate a small block with no special needs, from this CPU's spares or else from Linux.  @bytes
 * is from 1 to NTMM_SLAB_MAX.  Returns NULL if it would have to wait; the caller then uses
 * ntmm_pool_alloc().
 * Context: any that can allocate.  It never sleeps.
 */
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

/* Keep a freed @block as a spare.  Returns false if the caller has to kfree() it instead. */
static __always_inline bool ntmm_slab_keep(void *block, unsigned int order)
{
	struct ntmm_spares *spares = raw_cpu_ptr(&ntmm_spares[order]);
	unsigned long count = READ_ONCE(spares->count);

	if (unlikely(count >= NTMM_SPARES) || want_init_on_free())
		return false;
	WRITE_ONCE(spares->count, count + 1);
	return !cmpxchg(&spares->blocks[count], NULL, block);
}

/*
 * Return the slot of the block that starts at @block and store its *@leaf, or return NULL.  The
 * caller is in an RCU-sched read section.
 */
static __always_inline u64 *ntmm_slab_slot(const void *block, struct ntmm_leaf **leaf)
{
	unsigned long place;

	*leaf = ntmm_sparse_find(&ntmm_slab_owners, ntmm_direct_pfn(block));
	if (unlikely(!*leaf))
		return NULL;
	place = offset_in_page(block) << (*leaf)->order;
	return likely(PAGE_ALIGNED(place)) ? &(*leaf)->slots[PFN_DOWN(place)] : NULL;
}

/* Whether @address is in a small block that is not freed.  Context: any. */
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

/* The bytes that were asked for, if a live small block starts at @block, or -1.  Context: any. */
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
 * Free @block if it is a live small block with this @tag and no red zone.  A @tag of 0 matches any.
 * @in_use may be NULL; it is called only for such a block, so it can read it, and can veto the
 * free.  Returns false, having done nothing, if the caller has to use ntmm_buffer_find().
 * Context: any that can allocate.  It never sleeps, and @in_use must not.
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
