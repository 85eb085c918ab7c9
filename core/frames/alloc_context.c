// SPDX-License-Identifier: GPL-2.0
/* What all sources of frames share: the limits on what a request takes, and keeping its runs. */
#include <linux/sched/signal.h>

#include "alloc_context.h"
#include "arena.h"
#include "headroom.h"
#include "release.h"

/*
 * The most that a request may take before it looks again at what Linux can spare.  Other requests
 * may be taking memory at the same time, so each is allowed only a little of what is left.
 */
#define LARGEST_ALLOWANCE PFN_DOWN(SZ_16M)

static bool is_in_movable_zone(const struct ntmm_alloc_context *ac)
{
	return ac->zone && zone_idx(ac->zone) == ZONE_MOVABLE;
}

/* Whether Linux can spare @pages, and the caller still wants them.  If not, @ac->err says why. */
bool ntmm_ac_may_take(struct ntmm_alloc_context *ac, unsigned long pages)
{
	long spare;

	if (ac->request->may_sleep) {
		cond_resched();
		/* A killed task may need a little to clean up, but more only delays its end. */
		if (ntmm_ac_pages(ac) > MAX_ORDER_NR_PAGES && fatal_signal_pending(current)) {
			ac->err = -EINTR;
			return false;
		}
	}
	if (ntmm_ac_is_small(ac))
		return true;
	if (ac->allowance >= pages) {
		ac->allowance -= pages;
		return true;
	}
	/* Allow for the memory that it will take to record the owners of the frames found. */
	spare = ntmm_spare_pages(ntmm_ac_may_reclaim(ac)) - ac->found * ac->shape.run / 256;
	if (is_in_movable_zone(ac))
		spare = max(spare, 0L) + ntmm_movable_pages(ac->zone, ntmm_ac_may_reclaim(ac));
	spare -= pages;
	ac->allowance = clamp_t(long, spare / 8, 0, LARGEST_ALLOWANCE);
	if (spare < 0)
		ac->err = -ENOMEM;
	return spare >= 0;
}

/* Whether the zone that is being visited has @pages above its watermark. */
bool ntmm_ac_zone_has_room(const struct ntmm_alloc_context *ac, unsigned long pages,
			   bool by_eviction)
{
	/* A driver that unplugs memory wants the very last pages of a ZONE_MOVABLE too. */
	return is_in_movable_zone(ac) ||
	       ntmm_zone_room(ac->zone, ac->best_zone, by_eviction) >= pages;
}

/* Add @runs consecutive runs, from frame @start on, to the result. */
static void keep(struct ntmm_alloc_context *ac, unsigned long start, unsigned long runs,
		 unsigned long marks)
{
	unsigned long *next = ac->starts + ac->found, run = ac->shape.run;

	ac->found += runs;
	ac->marks |= marks;
	start |= marks;
	ntmm_for_each_unrolled(i, 0, runs)
		next[i] = start + i * run;
}

/*
 * Hand the request the write-back frames @owned, which a source has just taken.  It keeps the runs
 * that it still needs and that lie @within a range, with these @marks, and releases the rest.
 */
void ntmm_ac_offer(struct ntmm_alloc_context *ac, struct ntmm_range owned, struct ntmm_range within,
		   unsigned long marks)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, ac->request->may_sleep);
	while (ntmm_ac_missing(ac)) {
		struct ntmm_range fit = ntmm_range_clip(owned, within);
		unsigned long runs;

		if (!ntmm_first_fit(&ac->shape, &fit))
			break;
		runs = min(ntmm_ac_missing(ac), ntmm_range_pages(fit) / ac->shape.run);
		ntmm_release_add(&release, owned.start, fit.start - owned.start, NTMM_WB);
		keep(ac, fit.start, runs, marks);
		owned.start = fit.start + runs * ac->shape.run;
	}
	ntmm_release_add(&release, owned.start, ntmm_range_pages(owned), NTMM_WB);
	ntmm_release_end(&release);
}

/* Take what the request lacks from the arena's idle frames of the type @cache. */
void ntmm_ac_take_from_arena(struct ntmm_alloc_context *ac, enum ntmm_cache cache,
			     bool use_reserve)
{
	const struct ntmm_frame_request *request = ac->request;
	struct ntmm_arena_query query = {
		.shape = &ac->shape,
		.range = ac->range,
		.cache = cache,
		.nid = zone_to_nid(ac->zone),
		.use_reserve = use_reserve,
	};
	unsigned long start, runs;

	ac->wants_refill |= use_reserve && ntmm_ac_missing(ac);
	/* The arena's pages are charged to no cgroup, so they cannot serve a request for that. */
	while (ntmm_ac_missing(ac) && !request->account) {
		runs = ntmm_arena_take(&query, ntmm_ac_missing(ac), &start);
		if (!runs)
			break;
		keep(ac, start, runs, NTMM_RECYCLED | (cache == NTMM_WB ? 0 : NTMM_TYPED));
		query.range.start = start;
		ntmm_yield(request->may_sleep);
	}
}
