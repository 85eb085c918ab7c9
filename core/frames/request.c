// SPDX-License-Identifier: GPL-2.0
/*
 * A request visits the zones from the highest down, and in each tries the
 * sources from the cheapest up.  If that falls short it goes round once more,
 * as a last resort: a task after finishing deferred frees and with reclaim, an
 * atomic caller with the reserve.  Frames are cleared and retyped only when the
 * request is sure to succeed, so that failing is quick and has little to undo.
 */
#include <linux/sched/signal.h>
#include <linux/sizes.h>

#include "arena.h"
#include "core/base/defer.h"
#include "alloc_context.h"
#include "release.h"
#include "reserve.h"
#include "retype.h"

#define MARKS			(NTMM_RECYCLED | NTMM_TYPED)
/* Typed requests up to this size come from pageblocks that are retyped once, as a whole. */
#define RECYCLED_TYPED_LIMIT	PFN_DOWN(SZ_512K)

static unsigned long total_pages(const struct ntmm_request *request)
{
	return request->run * request->runs;
}

/* Whether the system can spare @pages, and the caller still wants them. */
bool ntmm_ac_may_take(struct ntmm_alloc_context *ac, unsigned long pages)
{
	long grace = 0;

	if (ac->request->may_sleep) {
		cond_resched();
		/* A dying task's small requests are clean-up; its large ones only delay it. */
		if (total_pages(ac->request) > MAX_ORDER_NR_PAGES &&
		    fatal_signal_pending(current)) {
			ac->err = -EINTR;
			return false;
		}
	}
	if (ntmm_plenty_free(pages))
		return true;
	/* A driver that has taken all it could still needs its headers and descriptors. */
	if (total_pages(ac->request) <= BIT(PAGE_ALLOC_COSTLY_ORDER))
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

static void take_from_arena(struct ntmm_alloc_context *ac, enum ntmm_cache cache)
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

static void take_from_zone(struct ntmm_alloc_context *ac, bool narrow)
{
	const struct ntmm_request *request = ac->request;

	if (request->cache != NTMM_WB) {
		take_from_arena(ac, request->cache);
		if (!ntmm_ac_missing(ac) || !request->may_sleep)
			return;
		if (total_pages(request) <= RECYCLED_TYPED_LIMIT && !request->spare &&
		    ntmm_buddy_stock(ac))
			take_from_arena(ac, request->cache);
	}
	if (narrow || ac->last_resort)
		take_from_arena(ac, NTMM_WB);
	if (ntmm_ac_missing(ac))
		ntmm_buddy_take(ac);
	if (ntmm_ac_missing(ac) && request->may_sleep && !request->account &&
	    request->effort != NTMM_EFFORT_OPPORTUNE &&
	    (narrow || request->run > 1 || ac->last_resort))
		ntmm_search(ac);
	if (ntmm_ac_missing(ac) && narrow)
		ntmm_buddy_sift(ac);
}

static void visit_zone(struct ntmm_alloc_context *ac, struct ntmm_range range, int nid,
		       enum zone_type type)
{
	const struct ntmm_request *request = ac->request;
	struct zone *zone = ntmm_zone(nid, type);
	struct ntmm_range span = ntmm_zone_range(zone), fit;
	bool narrow;

	if (!ntmm_ac_missing(ac) || !managed_zone(zone))
		return;
	span.start = max(span.start, ntmm_topology.ram.start);
	narrow = ac->shape.stride || !ntmm_range_covers(range, span);
	span.end += ac->shape.run - 1;
	ac->zone = zone;
	ac->range = ntmm_range_clip(range, span);
	fit = ac->range;
	if (!ntmm_first_fit(&ac->shape, &fit) && (!ac->shape.stride || fit.start >= span.end))
		return;

	if (!narrow)
		ac->best_zone = max(ac->best_zone, type);
	if (ac->err == -ENODEV)
		ac->err = -EBUSY;
	if (ac->last_resort && request->may_sleep)
		ntmm_arena_vacate(ac->range, narrow || request->run > MAX_ORDER_NR_PAGES);
	take_from_zone(ac, narrow);
}

/* The named node comes before any other.  Among the rest, the zone matters most. */
static void visit_zones(struct ntmm_alloc_context *ac, struct ntmm_range range)
{
	int named = ac->request->nid, local = numa_mem_id(), nid, type;

	if (named != NUMA_NO_NODE) {
		for (type = ZONE_NORMAL; type >= 0; type--)
			visit_zone(ac, range, named, type);
		if (ac->request->strict)
			return;
	}
	for (type = ZONE_NORMAL; type >= 0 && ntmm_ac_missing(ac); type--) {
		if (local != named)
			visit_zone(ac, range, local, type);
		for_each_node_state(nid, N_MEMORY)
			if (nid != local && nid != named)
				visit_zone(ac, range, nid, type);
	}
}

/* All later windows are one more range, so their number costs nothing. */
static void visit_windows(struct ntmm_alloc_context *ac)
{
	const struct ntmm_request *request = ac->request;
	struct ntmm_range later = { request->range.end, NTMM_PFN_LIMIT };

	ac->shape.stride = 0;
	visit_zones(ac, request->range);
	if (!request->stride || !ntmm_ac_missing(ac))
		return;
	if (request->stride > ntmm_range_pages(request->range))
		ac->shape.stride = request->stride;
	visit_zones(ac, later);
}

static void release_runs(const struct ntmm_alloc_context *ac, enum ntmm_cache untyped)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, ac->request->may_sleep);
	for (unsigned long i = 0; i < ac->found; i++)
		ntmm_release_add(&release, ac->starts[i] & ~MARKS, ac->shape.run,
				 ac->starts[i] & NTMM_TYPED ? ac->request->cache : untyped);
	ntmm_release_end(&release);
}

static void clear_runs(const struct ntmm_alloc_context *ac)
{
	/* With init_on_alloc Linux has cleared its own, and we owe the same for ours. */
	unsigned long needed = want_init_on_alloc(0) ? NTMM_RECYCLED : 0;

	if (needed ? !(ac->marks & needed) : !ac->request->zero)
		return;
	for (unsigned long i = 0; i < ac->found; i++) {
		if ((ac->starts[i] & needed) == needed)
			ntmm_zero_frames(ac->starts[i] & ~MARKS, ac->shape.run,
					 ac->request->may_sleep);
		ntmm_yield(ac->request->may_sleep);
	}
}

static int retype_runs(const struct ntmm_alloc_context *ac)
{
	unsigned long i = 0;

	if (ac->request->cache == NTMM_WB)
		return 0;
	while (i < ac->found && (ac->starts[i] & NTMM_TYPED))
		i++;
	if (i == ac->found)
		return 0;

	ntmm_retype_begin(ac->request->cache);
	for (; i < ac->found; i++)
		if (!(ac->starts[i] & NTMM_TYPED))
			ntmm_retype_add(ac->starts[i] & ~MARKS, ac->shape.run);
	return ntmm_retype_end();
}

static int why_not(const struct ntmm_alloc_context *ac)
{
	const struct ntmm_request *request = ac->request;
	struct ntmm_range range = ntmm_range_clip(request->range, ntmm_topology.ram);

	if (!request->stride && (!ntmm_first_fit(&ac->shape, &range) ||
				 !ntmm_range_has_ram(range)))
		return -ERANGE;
	if (ac->err == -ENODEV)
		return request->strict ? -ENODEV : -ERANGE;
	return ac->err == -EBUSY && !request->may_sleep ? -EAGAIN : ac->err;
}

static void hunt_twice(struct ntmm_alloc_context *ac)
{
	const struct ntmm_request *request = ac->request;
	/* Small requests may be met from the arena, whatever Linux has left. */
	bool check_first = !request->partial && total_pages(request) > MAX_ORDER_NR_PAGES;

	if (!check_first || ntmm_ac_may_take(ac, total_pages(request)))
		visit_windows(ac);
	if (!ntmm_ac_missing(ac) || ac->err == -ENODEV || ac->err == -EINTR ||
	    request->effort == NTMM_EFFORT_BACKGROUND || request->effort == NTMM_EFFORT_OPPORTUNE)
		return;

	ac->last_resort = true;
	ac->err = -EBUSY;
	if (request->may_sleep)
		ntmm_flush_deferred();
	if (!check_first || ntmm_ac_may_take(ac, ntmm_ac_missing(ac) * request->run))
		visit_windows(ac);
	ntmm_reserve_refill_soon();
}

/**
 * ntmm_frames_alloc() - allocate frames
 * @request: what to find
 * @starts: gets the first frame of each run
 *
 * The frames are order-0 pages, to be given back through ntmm_release.
 *
 * Return: the number of runs, or the reason that there are none.
 */
long ntmm_frames_alloc(const struct ntmm_request *request, unsigned long *starts)
{
	struct ntmm_alloc_context ac = {
		.request = request,
		.shape = {
			.run = request->run,
			.align = request->align ?: 1,
			.boundary = request->boundary,
			.window = request->range,
		},
		.starts = starts,
		.err = -ENODEV,		/* until a zone has some of the range */
	};
	int err;

	hunt_twice(&ac);
	if (!ac.found || (ntmm_ac_missing(&ac) && !request->partial)) {
		release_runs(&ac, NTMM_WB);
		return why_not(&ac);
	}

	clear_runs(&ac);
	err = retype_runs(&ac);
	if (err) {
		release_runs(&ac, NTMM_CACHE_UNKNOWN);
		return err;
	}
	if (ac.marks)
		for (unsigned long i = 0; i < ac.found; i++)
			starts[i] &= ~MARKS;
	return ac.found;
}
