/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Small pool blocks.  They are plain kmalloc() blocks of a power of two, so they
 * are aligned to their size and never cross a page.  Each page that has some
 * gets a leaf, with one slot for each place that such a block can have.
 */
#ifndef NTMM_ALLOC_POOL_H
#define NTMM_ALLOC_POOL_H

#include <linux/slab.h>

#include "buffer.h"
#include "core/ownership/sparse.h"

#define NTMM_SLAB_MIN_SHIFT	(PAGE_SHIFT - NTMM_LEAF_MAX_ORDER)
#define NTMM_SLAB_MAX		(PAGE_SIZE / 2)

union ntmm_slab_entry {
	u64 word;
	struct {
		u64 site:NTMM_SITE_BITS;
		u64 guarded:1;		/* with no site: the block was freed */
		u64 slack:11;
		u64 tag:32;		/* the site's, but at hand */
	};
};

#define NTMM_SLAB_FREED ((union ntmm_slab_entry){ .guarded = 1 })

extern struct ntmm_table ntmm_slab_table;

struct ntmm_pool_request {
	size_t bytes;
	unsigned long ip;
	u32 tag;
	bool zero;
	bool cache_aligned;
	bool guarded;
	bool account;
	bool exec;
	bool may_sleep;
};

void *ntmm_pool_alloc(const struct ntmm_pool_request *request);
int ntmm_slab_find(struct ntmm_buffer *buffer);
int ntmm_slab_free(const struct ntmm_buffer *buffer);
bool ntmm_frame_has_pool(unsigned long pfn);

static __always_inline unsigned int ntmm_slab_shift(size_t bytes)
{
	return __fls((bytes - 1) | (BIT(NTMM_SLAB_MIN_SHIFT) - 1)) + 1;
}

/* NULL if memory is short.  The site in @entry is filled in here. */
static __always_inline void *ntmm_slab_alloc(unsigned int shift, gfp_t gfp, unsigned long ip,
					     union ntmm_slab_entry entry, bool may_sleep)
{
	void *block = kmalloc(BIT(shift), gfp);
	struct ntmm_leaf *leaf = NULL;
	u32 site;

	if (unlikely(!block))
		return NULL;
	rcu_read_lock_sched();
	site = ntmm_site_find(ip, entry.tag);
	if (unlikely(!site)) {
		rcu_read_unlock_sched();
		site = ntmm_site_add(ip, entry.tag, may_sleep);
		rcu_read_lock_sched();
	}
	if (likely(site))
		leaf = ntmm_table_open(&ntmm_slab_table, ntmm_direct_pfn(block), PAGE_SHIFT - shift,
				       may_sleep);
	if (likely(leaf))
		WRITE_ONCE(leaf->slots[offset_in_page(block) >> shift], entry.word | site);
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
	union ntmm_slab_entry entry;
	struct ntmm_leaf *leaf;
	bool mine = false;

	rcu_read_lock_sched();
	leaf = ntmm_table_find(&ntmm_slab_table, ntmm_direct_pfn(block));
	if (likely(leaf && PAGE_ALIGNED(place << leaf->order))) {
		u64 *slot = &leaf->slots[place << leaf->order >> PAGE_SHIFT];

		entry.word = READ_ONCE(*slot);
		mine = entry.site && !entry.guarded && (entry.tag == tag || !tag) &&
		       try_cmpxchg64(slot, &entry.word, NTMM_SLAB_FREED.word);
	}
	rcu_read_unlock_sched();
	if (likely(mine))
		kfree(block);
	return mine;
}

#endif
