/* SPDX-License-Identifier: GPL-2.0 */
/* Whole pageblocks that we hold and share out, with their free frames in any cache type. */
#ifndef NTMM_CORE_FRAMES_ARENA_H
#define NTMM_CORE_FRAMES_ARENA_H

#include <linux/mutex.h>
#include <linux/sizes.h>

#include "core/base/base.h"

/* How many pages the arena keeps in empty pageblocks, besides the reserve. */
#define NTMM_ARENA_CACHE_PAGES PFN_DOWN(SZ_16M)

/* Which free frames ntmm_arena_take() may take. */
struct ntmm_arena_query {
	const struct ntmm_shape *shape;
	struct ntmm_range range;
	enum ntmm_cache cache;
	int nid;			/* or NUMA_NO_NODE */
	bool use_reserve;
};

/*
 * This mutex is held by a range search, and by a worker that has pageblocks on their way into or
 * out of the arena.  Such pageblocks look busy, so a search that ran meanwhile could fail for want
 * of them.
 */
extern struct mutex ntmm_transit_lock;

unsigned long ntmm_arena_take(const struct ntmm_arena_query *query, unsigned long most_runs,
			      unsigned long *start);
bool ntmm_arena_put(unsigned long pfn, unsigned long count, enum ntmm_cache cache);
int ntmm_arena_adopt(unsigned long base_pfn);
int ntmm_arena_stock(unsigned long base_pfn, enum ntmm_cache cache, bool reserve);
unsigned long ntmm_arena_free_around(unsigned long pfn);
bool ntmm_arena_has(unsigned long pfn);
void ntmm_arena_vacate(struct ntmm_range range, bool reserve_too);
void ntmm_arena_abandon(struct ntmm_range range);
bool ntmm_arena_is_reserve(unsigned long pfn);
unsigned long ntmm_arena_tidy_reserve(int nid, enum ntmm_cache cache, unsigned long target);
unsigned long ntmm_arena_pages(void);
void ntmm_arena_age(void);
unsigned long ntmm_arena_free_pages(int nid, enum ntmm_cache cache, bool reserve);
int ntmm_arena_init(void);
void ntmm_arena_exit(void);

#endif
