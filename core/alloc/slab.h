/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Small pool blocks.  They are plain kmalloc() blocks of a power of two, so they
 * are aligned to their size and never cross a page.  Each page that has some
 * gets a leaf, with one slot for each place that such a block can have.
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
		u64 guarded:1;		/* with no caller: the block was freed */
		u64 slack:11;
		u64 tag:32;		/* the caller's, but at hand */
	};
};

#define NTMM_SLAB_FREED ((union ntmm_slab_owner){ .guarded = 1 })

extern struct ntmm_sparse_array ntmm_slab_owners;

int ntmm_slab_find(struct ntmm_buffer *buffer);
int ntmm_slab_free(const struct ntmm_buffer *buffer);
bool ntmm_frame_has_pool(unsigned long pfn);

static __always_inline unsigned int ntmm_slab_shift(size_t bytes)
{
	return __fls((bytes - 1) | (BIT(NTMM_SLAB_MIN_SHIFT) - 1)) + 1;
}

/* Record what kmalloc() gave.  NULL if memory is short.  The caller in @owner is filled in here. */
static __always_inline void *ntmm_slab_enter(void *block, unsigned int shift, unsigned long ip,
					     union ntmm_slab_owner owner, bool may_sleep)
{
	struct ntmm_leaf *leaf = NULL;
	u32 caller;

	if (unlikely(!block))
		return NULL;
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
	if (likely(leaf))
		WRITE_ONCE(leaf->slots[offset_in_page(block) >> shift], owner.word | caller);
	rcu_read_unlock_sched();
	if (likely(leaf))
		return block;
	kfree(block);
	return NULL;
}

/* Free a small block if nothing about it is unusual.  A @tag of 0 matches any. */
static __always_inline bool ntmm_slab_try_free(void *block, u32 tag)
{
	unsigned int place = offset_in_page(block);
	union ntmm_slab_owner owner;
	struct ntmm_leaf *leaf;
	bool mine = false;

	rcu_read_lock_sched();
	leaf = ntmm_sparse_find(&ntmm_slab_owners, ntmm_direct_pfn(block));
	if (likely(leaf && PAGE_ALIGNED(place << leaf->order))) {
		u64 *slot = &leaf->slots[place << leaf->order >> PAGE_SHIFT];

		owner.word = READ_ONCE(*slot);
		mine = owner.caller && !owner.guarded && (owner.tag == tag || !tag) &&
		       try_cmpxchg64(slot, &owner.word, NTMM_SLAB_FREED.word);
	}
	rcu_read_unlock_sched();
	if (likely(mine))
		kfree(block);
	return mine;
}

#endif
