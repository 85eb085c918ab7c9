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
bool ntmm_hunt_may_take(struct ntmm_hunt *hunt, unsigned long pages)
{
	long grace = 0;

	if (hunt->request->may_sleep) {
		cond_resched();
		/* A dying task's small requests are clean-up; its large ones only delay it. */
		if (total_pages(hunt->request) > MAX_ORDER_NR_PAGES &&
		    fatal_signal_pending(current)) {
			hunt->err = -EINTR;
			return false;
		}
	}
	if (ntmm_plenty_free(pages))
		return true;
	/* A driver that has taken all it could still needs its headers and descriptors. */
	if (total_pages(hunt->request) <= BIT(PAGE_ALLOC_COSTLY_ORDER))
		grace = ntmm_topology.headroom / 2;
	if (ntmm_spare_pages() + grace >= (long)pages)
		return true;
	hunt->err = -ENOMEM;
	return false;
}

/* The zone's watermark, and what it keeps for those who cannot use a higher one. */
bool ntmm_hunt_zone_has_room(const struct ntmm_hunt *hunt, unsigned long pages, bool by_eviction)
{
	struct zone *zone = hunt->zone;
	unsigned long room = zone_page_state(zone, NR_FREE_PAGES);

	if (by_eviction)
		for (enum lru_list lru = LRU_BASE; lru <= LRU_ACTIVE_FILE; lru++)
			room += zone_page_state(zone, NR_ZONE_LRU_BASE + (int)lru);
	return room >= pages + low_wmark_pages(zone) + zone->lowmem_reserve[hunt->best_zone];
}

static void keep(struct ntmm_hunt *hunt, unsigned long start, unsigned long runs,
		 unsigned long marks)
{
	unsigned long *next = hunt->starts + hunt->found, run = hunt->shape.run;

	hunt->found += runs;
	hunt->marks |= marks;
	for (start |= marks; runs--; start += run)
		*next++ = start;
}

/* Keep the runs that @owned has @within a range, and release the rest of it. */
void ntmm_hunt_offer(struct ntmm_hunt *hunt, struct ntmm_range owned, struct ntmm_range within,
		     unsigned long marks)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, hunt->request->may_sleep);
	while (ntmm_hunt_missing(hunt)) {
		struct ntmm_range fit = ntmm_range_clip(owned, within);
		unsigned long runs;

		if (!ntmm_first_fit(&hunt->shape, &fit))
			break;
		runs = min(ntmm_hunt_missing(hunt), ntmm_range_pages(fit) / hunt->shape.run);
		ntmm_release_add(&release, owned.start, fit.start - owned.start, NTMM_WB);
		keep(hunt, fit.start, runs, marks);
		owned.start = fit.start + runs * hunt->shape.run;
	}
	ntmm_release_add(&release, owned.start, ntmm_range_pages(owned), NTMM_WB);
	ntmm_release_end(&release);
}

static void take_from_arena(struct ntmm_hunt *hunt, enum ntmm_cache cache)
{
	const struct ntmm_request *request = hunt->request;
	struct ntmm_arena_query query = {
		.shape = &hunt->shape,
		.range = hunt->range,
		.cache = cache,
		.nid = request->strict ? request->nid : NUMA_NO_NODE,
		.use_reserve = hunt->last_resort && !request->may_sleep,
	};
	unsigned long start, runs;

	/* The arena's pages are charged to nobody. */
	while (ntmm_hunt_missing(hunt) && !request->account) {
		runs = ntmm_arena_take(&query, ntmm_hunt_missing(hunt), &start);
		if (!runs)
			break;
		keep(hunt, start, runs, NTMM_RECYCLED | (cache == NTMM_WB ? 0 : NTMM_TYPED));
		query.range.start = start;
		ntmm_yield(request->may_sleep);
	}
}

static void hunt_in_zone(struct ntmm_hunt *hunt, bool narrow)
{
	const struct ntmm_request *request = hunt->request;

	if (request->cache != NTMM_WB) {
		take_from_arena(hunt, request->cache);
		if (!ntmm_hunt_missing(hunt) || !request->may_sleep)
			return;
		if (total_pages(request) <= RECYCLED_TYPED_LIMIT && !request->spare &&
		    ntmm_buddy_stock(hunt))
			take_from_arena(hunt, request->cache);
	}
	if (narrow || hunt->last_resort)
		take_from_arena(hunt, NTMM_WB);
	if (ntmm_hunt_missing(hunt))
		ntmm_buddy_take(hunt);
	if (ntmm_hunt_missing(hunt) && request->may_sleep && !request->account &&
	    request->effort != NTMM_EFFORT_OPPORTUNE &&
	    (narrow || request->run > 1 || hunt->last_resort))
		ntmm_search(hunt);
	if (ntmm_hunt_missing(hunt) && narrow)
		ntmm_buddy_sift(hunt);
}

static void visit_zone(struct ntmm_hunt *hunt, struct ntmm_range range, int nid,
		       enum zone_type type)
{
	const struct ntmm_request *request = hunt->request;
	struct zone *zone = ntmm_zone(nid, type);
	struct ntmm_range span = ntmm_zone_range(zone), fit;
	bool narrow;

	if (!ntmm_hunt_missing(hunt) || !managed_zone(zone))
		return;
	span.start = max(span.start, ntmm_topology.ram.start);
	narrow = hunt->shape.stride || !ntmm_range_covers(range, span);
	span.end += hunt->shape.run - 1;
	hunt->zone = zone;
	hunt->range = ntmm_range_clip(range, span);
	fit = hunt->range;
	if (!ntmm_first_fit(&hunt->shape, &fit) && (!hunt->shape.stride || fit.start >= span.end))
		return;

	if (!narrow)
		hunt->best_zone = max(hunt->best_zone, type);
	if (hunt->err == -ENODEV)
		hunt->err = -EBUSY;
	if (hunt->last_resort && request->may_sleep)
		ntmm_arena_vacate(hunt->range, narrow || request->run > MAX_ORDER_NR_PAGES);
	hunt_in_zone(hunt, narrow);
}

/* The named node comes before any other.  Among the rest, the zone matters most. */
static void visit_zones(struct ntmm_hunt *hunt, struct ntmm_range range)
{
	int named = hunt->request->nid, local = numa_mem_id(), nid, type;

	if (named != NUMA_NO_NODE) {
		for (type = ZONE_NORMAL; type >= 0; type--)
			visit_zone(hunt, range, named, type);
		if (hunt->request->strict)
			return;
	}
	for (type = ZONE_NORMAL; type >= 0 && ntmm_hunt_missing(hunt); type--) {
		if (local != named)
			visit_zone(hunt, range, local, type);
		for_each_node_state(nid, N_MEMORY)
			if (nid != local && nid != named)
				visit_zone(hunt, range, nid, type);
	}
}

/* All later windows are one more range, so their number costs nothing. */
static void visit_windows(struct ntmm_hunt *hunt)
{
	const struct ntmm_request *request = hunt->request;
	struct ntmm_range later = { request->range.end, NTMM_PFN_LIMIT };

	hunt->shape.stride = 0;
	visit_zones(hunt, request->range);
	if (!request->stride || !ntmm_hunt_missing(hunt))
		return;
	if (request->stride > ntmm_range_pages(request->range))
		hunt->shape.stride = request->stride;
	visit_zones(hunt, later);
}

static void release_runs(const struct ntmm_hunt *hunt, enum ntmm_cache untyped)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, hunt->request->may_sleep);
	for (unsigned long i = 0; i < hunt->found; i++)
		ntmm_release_add(&release, hunt->starts[i] & ~MARKS, hunt->shape.run,
				 hunt->starts[i] & NTMM_TYPED ? hunt->request->cache : untyped);
	ntmm_release_end(&release);
}

static void clear_runs(const struct ntmm_hunt *hunt)
{
	/* With init_on_alloc Linux has cleared its own, and we owe the same for ours. */
	unsigned long needed = want_init_on_alloc(0) ? NTMM_RECYCLED : 0;

	if (needed ? !(hunt->marks & needed) : !hunt->request->zero)
		return;
	for (unsigned long i = 0; i < hunt->found; i++) {
		if ((hunt->starts[i] & needed) == needed)
			ntmm_zero_frames(hunt->starts[i] & ~MARKS, hunt->shape.run,
					 hunt->request->may_sleep);
		ntmm_yield(hunt->request->may_sleep);
	}
}

static int retype_runs(const struct ntmm_hunt *hunt)
{
	unsigned long i = 0;

	if (hunt->request->cache == NTMM_WB)
		return 0;
	while (i < hunt->found && (hunt->starts[i] & NTMM_TYPED))
		i++;
	if (i == hunt->found)
		return 0;

	ntmm_retype_begin(hunt->request->cache);
	for (; i < hunt->found; i++)
		if (!(hunt->starts[i] & NTMM_TYPED))
			ntmm_retype_add(hunt->starts[i] & ~MARKS, hunt->shape.run);
	return ntmm_retype_end();
}

static int why_not(const struct ntmm_hunt *hunt)
{
	const struct ntmm_request *request = hunt->request;
	struct ntmm_range range = ntmm_range_clip(request->range, ntmm_topology.ram);

	if (!request->stride && (!ntmm_first_fit(&hunt->shape, &range) ||
				 !ntmm_range_has_ram(range)))
		return -ERANGE;
	if (hunt->err == -ENODEV)
		return request->strict ? -ENODEV : -ERANGE;
	return hunt->err == -EBUSY && !request->may_sleep ? -EAGAIN : hunt->err;
}

static void hunt_twice(struct ntmm_hunt *hunt)
{
	const struct ntmm_request *request = hunt->request;
	/* Small requests may be met from the arena, whatever Linux has left. */
	bool check_first = !request->partial && total_pages(request) > MAX_ORDER_NR_PAGES;

	if (!check_first || ntmm_hunt_may_take(hunt, total_pages(request)))
		visit_windows(hunt);
	if (!ntmm_hunt_missing(hunt) || hunt->err == -ENODEV || hunt->err == -EINTR ||
	    request->effort == NTMM_EFFORT_BACKGROUND || request->effort == NTMM_EFFORT_OPPORTUNE)
		return;

	hunt->last_resort = true;
	hunt->err = -EBUSY;
	if (request->may_sleep)
		ntmm_settle();
	if (!check_first || ntmm_hunt_may_take(hunt, ntmm_hunt_missing(hunt) * request->run))
		visit_windows(hunt);
	ntmm_reserve_refill_soon();
}

/**
 * ntmm_find() - allocate frames
 * @request: what to find
 * @starts: gets the first frame of each run
 *
 * The frames are order-0 pages, to be given back through ntmm_release.
 *
 * Return: the number of runs, or the reason that there are none.
 */
long ntmm_find(const struct ntmm_request *request, unsigned long *starts)
{
	struct ntmm_hunt hunt = {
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

	hunt_twice(&hunt);
	if (!hunt.found || (ntmm_hunt_missing(&hunt) && !request->partial)) {
		release_runs(&hunt, NTMM_WB);
		return why_not(&hunt);
	}

	clear_runs(&hunt);
	err = retype_runs(&hunt);
	if (err) {
		release_runs(&hunt, NTMM_CACHE_UNKNOWN);
		return err;
	}
	if (hunt.marks)
		for (unsigned long i = 0; i < hunt.found; i++)
			starts[i] &= ~MARKS;
	return hunt.found;
}
