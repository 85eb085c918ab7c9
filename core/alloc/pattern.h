/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fastest way to a CPU's spare blocks, for a lookaside list, whose blocks all have one size and
 * tag.  This code makes no call, so the compiler need save no register.
 */
#ifndef NTMM_CORE_ALLOC_PATTERN_H
#define NTMM_CORE_ALLOC_PATTERN_H

#include "slab.h"

/*
 * Return the pattern for blocks of this size and tag, which is never 0.  It is the owner that such
 * a block has, but with the order of its leaf in place of the caller, and so in the low byte.
 * @bytes is from 1 to NTMM_SLAB_MAX.
 * Context: any.
 */
static inline u64 ntmm_slab_pattern(size_t bytes, u32 tag)
{
	unsigned int shift = ntmm_slab_shift(bytes);

	return ((union ntmm_slab_owner){
			.caller = PAGE_SHIFT - shift, .slack = BIT(shift) - bytes, .tag = tag })
		.word;
}

/*
 * Take one of this CPU's spare blocks, and record the code at @ip as its owner.  The block is not
 * cleared.  Returns NULL unless the block, the caller's number and the leaf are all at hand.
 * Context: any that can allocate.  It never sleeps.
 */
static __always_inline void *ntmm_slab_take_spare(u64 pattern, unsigned long ip)
{
	struct ntmm_spares *spares = raw_cpu_ptr(&ntmm_spares[(u8)pattern]);
	unsigned long top = READ_ONCE(spares->count) - 1;
	struct ntmm_leaf *leaf;
	void *block;
	u32 caller;

	if (unlikely(top >= NTMM_SPARES))
		return NULL;
	rcu_read_lock_sched();
	block = READ_ONCE(spares->blocks[top]);
	caller = ntmm_caller_find(ip, ((union ntmm_slab_owner){ pattern }).tag);
	leaf = ntmm_sparse_recent(&ntmm_slab_owners, ntmm_direct_pfn(block));
	if (likely(caller && leaf && leaf->order == (u8)pattern && !READ_ONCE(leaf->retiring) &&
		   try_cmpxchg(&spares->blocks[top], &block, NULL))) {
		WRITE_ONCE(spares->count, top);
		WRITE_ONCE(leaf->slots[PFN_DOWN(offset_in_page(block) << (u8)pattern)],
			   (pattern & ~NTMM_SLOT_LIVE) | caller);
	} else {
		block = NULL;
	}
	rcu_read_unlock_sched();
	return block;
}

enum ntmm_slab_outcome {
	NTMM_SLAB_KEPT,		/* the block is freed, and is now a spare */
	NTMM_SLAB_NO_ROOM,	/* it is marked freed, and the caller has to kfree() it */
	NTMM_SLAB_UNTOUCHED,	/* nothing was done, and the caller has to take the slow path */
};

/*
 * Free @block to this CPU's spares, if it is live, matches @pattern, and belongs on this node.
 * Context: any that can allocate.  It never sleeps.
 */
static __always_inline enum ntmm_slab_outcome ntmm_slab_put_spare(void *block, u64 pattern)
{
	enum ntmm_slab_outcome outcome = NTMM_SLAB_UNTOUCHED;
	unsigned long place = offset_in_page(block) << (u8)pattern;
	struct ntmm_leaf *leaf;

	rcu_read_lock_sched();
	leaf = ntmm_sparse_recent(&ntmm_slab_owners, ntmm_direct_pfn(block));
	if (likely(leaf && leaf->order == (u8)pattern && PAGE_ALIGNED(place) &&
		   READ_ONCE(leaf->note) == ntmm_slab_home(numa_mem_id()))) {
		u64 *slot = &leaf->slots[PFN_DOWN(place)], owner = READ_ONCE(*slot);

		if (likely((owner & NTMM_SLOT_LIVE) && !((owner ^ pattern) >> NTMM_CALLER_BITS) &&
			   try_cmpxchg64(slot, &owner, NTMM_SLAB_FREED.word)))
			outcome = ntmm_slab_keep(block, (u8)pattern) ? NTMM_SLAB_KEPT :
								       NTMM_SLAB_NO_ROOM;
	}
	rcu_read_unlock_sched();
	return outcome;
}

#endif
