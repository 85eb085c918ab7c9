/* SPDX-License-Identifier: GPL-2.0 */
/* Who owns each frame that we handed out, and how many mappings and locks rest on it. */
#ifndef NTMM_CORE_OWNERSHIP_PAGE_OWNER_H
#define NTMM_CORE_OWNERSHIP_PAGE_OWNER_H

#include "core/frames/frames.h"
#include "identity_map.h"
#include "sparse.h"

#define NTMM_OWNER_ORDER	6
#define NTMM_OWNER_SLOTS	BIT(NTMM_OWNER_ORDER)
#define NTMM_USER_BITS		19

/*
 * The record of one frame.  A frame is ours while it has a @caller.  Its @users are the mappings,
 * locks and transfers that rest on it.
 */
union ntmm_page_owner {
	u64 word;
	struct {
		u64 caller:NTMM_CALLER_BITS;
		u64 kind:4;
		u64 cache:2;
		u64 first:1;		/* the first frame of a block */
		u64 last:1;		/* the last frame of a block */
		u64 whole:1;		/* the block is one compound page */
		u64 typeless:1;		/* takes the cache type of its next mapping */
		u64 has_redzone:1;	/* the block's slack holds a pattern */
		u64 busy:1;		/* being freed or retyped: takes no new user */
		u64 slack:13;		/* bytes of the block past those asked for */
		u64 users:NTMM_USER_BITS;
	};
};

/* The owners by frame number, with NTMM_OWNER_SLOTS frames to a leaf. */
extern struct ntmm_sparse_array ntmm_page_owners;

union ntmm_page_owner ntmm_owner_read(unsigned long pfn);
unsigned long ntmm_owner_next(struct ntmm_range range, enum ntmm_kind kind);
int ntmm_owner_set(unsigned long pfn, unsigned long count, union ntmm_page_owner owner,
		   bool may_sleep);
int ntmm_owner_fill_identity_map(struct ntmm_identity_map *identity_map);
void ntmm_owner_clear(unsigned long pfn, unsigned long count);
unsigned long ntmm_owner_block_pages(unsigned long pfn);
bool ntmm_owner_retire_lone(unsigned long pfn, enum ntmm_kind kind);
bool ntmm_owner_replace(unsigned long pfn, union ntmm_page_owner old, union ntmm_page_owner new);
unsigned long ntmm_owner_seize(unsigned long pfn, unsigned long count, unsigned long kinds);
void ntmm_owner_unseize(unsigned long pfn, unsigned long count);
bool ntmm_owner_retire(unsigned long pfn, unsigned long count, struct ntmm_release *release);
long ntmm_owner_add_users(const unsigned long *pfns, unsigned long count,
			  union ntmm_page_owner *owner);
void ntmm_owner_drop_users(const unsigned long *pfns, unsigned long count,
			   struct ntmm_release *release);
void ntmm_owner_set_cache(unsigned long pfn, enum ntmm_cache cache);

#endif
