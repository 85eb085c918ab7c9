/* SPDX-License-Identifier: GPL-2.0 */
/* Who owns each frame that we handed out, and how many mappings and locks rest on it. */
#ifndef NTMM_OWNERSHIP_PAGE_OWNER_H
#define NTMM_OWNERSHIP_PAGE_OWNER_H

#include "core/frames/release.h"
#include "sparse.h"

#define NTMM_LEDGER_ORDER	6
#define NTMM_LEDGER_SLOTS	BIT(NTMM_LEDGER_ORDER)
#define NTMM_USER_BITS		19

union ntmm_entry {
	u64 word;
	struct {
		u64 site:NTMM_SITE_BITS;
		u64 kind:4;
		u64 cache:2;
		u64 first:1;		/* of a block */
		u64 last:1;
		u64 whole:1;		/* the block is one compound page */
		u64 typeless:1;		/* takes the cache type of its next mapping */
		u64 guarded:1;		/* the block's slack holds a pattern */
		u64 busy:1;		/* being freed or retyped: takes no new user */
		u64 slack:13;		/* bytes of the block past those asked for */
		u64 users:NTMM_USER_BITS;
	};
};

extern struct ntmm_table ntmm_ledger;

union ntmm_entry ntmm_ledger_read(unsigned long pfn);
unsigned long ntmm_ledger_next(struct ntmm_range range, enum ntmm_kind kind);
int ntmm_ledger_enter(unsigned long pfn, unsigned long count, union ntmm_entry entry,
		      bool may_sleep);
void ntmm_ledger_cancel(unsigned long pfn, unsigned long count);
unsigned long ntmm_ledger_block_pages(unsigned long pfn);
bool ntmm_ledger_retire_lone(unsigned long pfn, enum ntmm_kind kind);
bool ntmm_ledger_replace(unsigned long pfn, union ntmm_entry old, union ntmm_entry new);
unsigned long ntmm_ledger_seize(unsigned long pfn, unsigned long count, unsigned long kinds);
void ntmm_ledger_unseize(unsigned long pfn, unsigned long count);
bool ntmm_ledger_retire(unsigned long pfn, unsigned long count, struct ntmm_release *release);
long ntmm_ledger_add_users(const unsigned long *pfns, unsigned long count, union ntmm_entry *entry);
void ntmm_ledger_drop_users(const unsigned long *pfns, unsigned long count,
			    struct ntmm_release *release);
void ntmm_ledger_set_cache(unsigned long pfn, enum ntmm_cache cache);

#endif
