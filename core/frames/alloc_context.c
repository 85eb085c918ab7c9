// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "alloc_context.h"
#include "arena.h"
#include "release.h"

/* Whether the system can spare @pages, and the caller still wants them. */
bool ntmm_ac_may_take(struct ntmm_alloc_context *ac, unsigned long pages)
{
	long grace = 0;

	if (ac->request->may_sleep) {
		cond_resched();
		/* A dying task's small requests are clean-up; its large ones only delay it. */
		if (ntmm_ac_pages(ac) > MAX_ORDER_NR_PAGES &&
		    fatal_signal_pending(current)) {
			ac->err = -EINTR;
			return false;
		}
	}
	if (ntmm_plenty_free(pages))
		return true;
	/* A driver that has taken all it could still needs its headers and descriptors. */
	if (ntmm_ac_pages(ac) <= BIT(PAGE_ALLOC_COSTLY_ORDER))
		grace = ntmm_topology.headroom / 2;
	if (ntmm_spare_pages() + grace >= (long)pages)
		return true;
	ac->err = -ENOMEM;
	return false;
}

/* The zone's watermark, and what it keeps for those who cannot use a higher one. */
bool ntmm_ac_zone_has_room(const struct ntmm_alloc_context *ac, unsigned long pages,
			   bool by_eviction)
{
	struct zone *zone = ac->zone;
	unsigned long room = zone_page_state(zone, NR_FREE_PAGES);

	if (by_eviction)
		for (enum lru_list lru = LRU_BASE; lru <= LRU_ACTIVE_FILE; lru++)
			room += zone_page_state(zone, NR_ZONE_LRU_BASE + (int)lru);
	return room >= pages + low_wmark_pages(zone) + zone->lowmem_reserve[ac->best_zone];
}

static void keep(struct ntmm_alloc_context *ac, unsigned long start, unsigned long runs,
		 unsigned long marks)
{
	unsigned long *next = ac->starts + ac->found, run = ac->shape.run;

	ac->found += runs;
	ac->marks |= marks;
	for (start |= marks; runs--; start += run)
		*next++ = start;
}

/* Keep the runs that @owned has @within a range, and release the rest of it. */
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

void ntmm_ac_take_from_arena(struct ntmm_alloc_context *ac, enum ntmm_cache cache)
{
	const struct ntmm_request *request = ac->request;
	struct ntmm_arena_query query = {
		.shape = &ac->shape,
		.range = ac->range,
		.cache = cache,
		.nid = request->strict ? request->nid : NUMA_NO_NODE,
		.use_reserve = ac->last_resort && !request->may_sleep,
	};
	unsigned long start, runs;

	/* The arena's pages are charged to nobody. */
	while (ntmm_ac_missing(ac) && !request->account) {
		runs = ntmm_arena_take(&query, ntmm_ac_missing(ac), &start);
		if (!runs)
			break;
		keep(ac, start, runs, NTMM_RECYCLED | (cache == NTMM_WB ? 0 : NTMM_TYPED));
		query.range.start = start;
		ntmm_yield(request->may_sleep);
	}
}
