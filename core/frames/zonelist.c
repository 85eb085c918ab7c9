// SPDX-License-Identifier: GPL-2.0
/*
 * A request visits the zones from the highest down, and in each tries the
 * sources from the cheapest up.  If that falls short it goes round once more,
 * as a last resort: a task after finishing deferred frees and with reclaim, an
 * atomic caller with the reserve.
 */
#include <linux/sizes.h>

#include "alloc_context.h"
#include "arena.h"
#include "free.h"

/* Typed requests up to this size come from pageblocks that are retyped once, as a whole. */
#define RECYCLED_TYPED_LIMIT	PFN_DOWN(SZ_512K)

static void take_from_zone(struct ntmm_alloc_context *ac, bool narrow)
{
	const struct ntmm_request *request = ac->request;

	if (request->cache != NTMM_WB) {
		ntmm_ac_take_from_arena(ac, request->cache);
		if (!ntmm_ac_missing(ac) || !request->may_sleep)
			return;
		if (ntmm_ac_pages(ac) <= RECYCLED_TYPED_LIMIT && !request->spare &&
		    ntmm_buddy_stock(ac))
			ntmm_ac_take_from_arena(ac, request->cache);
	}
	if (narrow || ac->last_resort)
		ntmm_ac_take_from_arena(ac, NTMM_WB);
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

void ntmm_take_from_zones(struct ntmm_alloc_context *ac)
{
	const struct ntmm_request *request = ac->request;
	/* Small requests may be met from the arena, whatever Linux has left. */
	bool check_first = !request->partial && ntmm_ac_pages(ac) > MAX_ORDER_NR_PAGES;

	if (!check_first || ntmm_ac_may_take(ac, ntmm_ac_pages(ac)))
		visit_windows(ac);
	if (!ntmm_ac_missing(ac) || ac->err == -ENODEV || ac->err == -EINTR ||
	    request->effort == NTMM_EFFORT_BACKGROUND || request->effort == NTMM_EFFORT_OPPORTUNE)
		return;

	ac->last_resort = true;
	ac->err = -EBUSY;
	if (request->may_sleep) {
		ntmm_flush_deferred();
		ntmm_free_drain();
	}
	if (!check_first || ntmm_ac_may_take(ac, ntmm_ac_missing(ac) * request->run))
		visit_windows(ac);
}
