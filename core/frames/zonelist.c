// SPDX-License-Identifier: GPL-2.0
/*
 * A request visits the zones, and in each tries the sources from the cheapest up.  If that falls
 * short it goes round again, as enum ntmm_round says.
 */
#include <linux/sizes.h>

#include "added.h"
#include "alloc_context.h"
#include "arena.h"
#include "free.h"
#include "headroom.h"
#include "recent.h"

/* Typed requests up to this size come from pageblocks that are retyped once, as a whole. */
#define RECYCLED_TYPED_LIMIT	PFN_DOWN(SZ_512K)

/* Try the sources in the current zone, for a caller that may sleep. */
static void take_as_task(struct ntmm_alloc_context *ac)
{
	const struct ntmm_frame_request *request = ac->request;
	bool hard = ac->round == NTMM_ROUND_HARD;

	if (ac->round == NTMM_ROUND_LAST) {
		ntmm_buddy_take(ac);
		return;
	}
	if (hard)
		ntmm_arena_vacate(ac->range, false);
	if (request->cache != NTMM_WB) {
		ntmm_ac_take_from_arena(ac, request->cache, false);
		if (ntmm_ac_missing(ac) && ntmm_ac_pages(ac) <= RECYCLED_TYPED_LIMIT &&
		    !request->spare && ntmm_buddy_stock(ac))
			ntmm_ac_take_from_arena(ac, request->cache, false);
	}
	if (ac->narrow || hard)
		ntmm_ac_take_from_arena(ac, NTMM_WB, false);
	ntmm_buddy_take(ac);
	if (ntmm_ac_missing(ac) && !request->account && request->effort != NTMM_EFFORT_OPPORTUNE &&
	    (ac->narrow || request->run > 1 || hard))
		ntmm_search(ac);
	if (ntmm_ac_missing(ac) && ac->narrow)
		ntmm_buddy_sift(ac);
}

/*
 * Try the sources in the current zone, for a caller that cannot sleep.  The page allocator cannot
 * serve a typed request, and seldom a narrow one, so those "hopeless" ones try the arena first.
 */
static void take_atomically(struct ntmm_alloc_context *ac)
{
	enum ntmm_cache cache = ac->request->cache;
	bool hard = ac->round == NTMM_ROUND_HARD, hopeless = cache != NTMM_WB || ac->narrow;

	if (hopeless || hard)
		ntmm_ac_take_from_arena(ac, cache, false);
	if (cache == NTMM_WB)
		ntmm_buddy_take(ac);
	if (cache == NTMM_WB && ntmm_ac_missing(ac) && ac->narrow)
		ntmm_buddy_sift(ac);
	/* The reserve of the node that was named comes before what another has lying idle. */
	if (hard || (hopeless && zone_to_nid(ac->zone) == ac->request->nid))
		ntmm_ac_take_from_arena(ac, cache, true);
}

static bool may_use(const struct ntmm_frame_request *request, struct zone *zone)
{
	return !request->strict || zone_to_nid(zone) == request->nid;
}

static void visit_zone(struct ntmm_alloc_context *ac, struct zone *zone)
{
	struct ntmm_range span = ntmm_zone_range(zone), fit;

	if (!ntmm_ac_missing(ac) || ac->err == -EINTR || !may_use(ac->request, zone))
		return;
	span.start = max(span.start, ntmm_topology.ram.start);
	ac->narrow = ac->shape.stride || !ntmm_range_covers(ac->window, span) ||
		     zone_idx(zone) == ZONE_MOVABLE;
	span.end += ac->shape.run - 1;
	ac->zone = zone;
	ac->range = ntmm_range_clip(ac->window, span);
	fit = ac->range;
	if (!ntmm_first_fit(&ac->shape, &fit) && (!ac->shape.stride || fit.start >= span.end))
		return;

	if (!ac->narrow)
		ac->best_zone = max(ac->best_zone, (enum zone_type)zone_idx(zone));
	if (ac->err == -ENODEV)
		ac->err = -EBUSY;
	if (ac->request->may_sleep)
		take_as_task(ac);
	else
		take_atomically(ac);
}

/*
 * Linux keeps what cannot move out of ZONE_MOVABLE, and so do we.  But memory that a driver has
 * added is there only because we put it there, and to Windows it is like any other.  So it serves a
 * request that the kernel's zones cannot.
 */
static void visit_added_memory(struct ntmm_alloc_context *ac)
{
	struct ntmm_range window = ac->window, span = {};
	struct zone *zone;

	if (!ntmm_ac_missing(ac) || (ac->round == NTMM_ROUND_EASY && ac->err != -ENODEV) ||
	    ac->request->effort == NTMM_EFFORT_BACKGROUND)
		return;
	while ((zone = ntmm_added_next_movable(&span))) {
		ac->window = ntmm_range_clip(window, span);
		ac->allowance = 0;
		if (ntmm_range_pages(ac->window))
			visit_zone(ac, zone);
	}
	ac->allowance = 0;
	ac->window = window;
	ac->zone = NULL;
}

/* About how many pages visit_added_memory() could find in @range. */
static unsigned long room_in_added_memory(const struct ntmm_frame_request *request,
					  struct ntmm_range range)
{
	struct ntmm_range span = {};
	unsigned long room = 0;
	struct zone *zone;

	while ((zone = ntmm_added_next_movable(&span)))
		if (may_use(request, zone))
			room += min(ntmm_range_pages(ntmm_range_clip(range, span)),
				    ntmm_movable_pages(zone, request->may_sleep));
	return room;
}

/*
 * Visit the zones in the order of preference.  If the request names a node, that is by distance
 * from it.  Otherwise it is from the highest zones of all nodes down, to spare low memory.
 */
static void visit_zones(struct ntmm_alloc_context *ac)
{
	struct zone *zone;

	if (ac->request->nid != NUMA_NO_NODE) {
		ntmm_for_each_zone(zone, ac->request->nid)
			visit_zone(ac, zone);
	} else {
		for (int type = ZONE_NORMAL; type >= 0 && ntmm_ac_missing(ac); type--)
			ntmm_for_each_zone(zone, numa_node_id())
				if (zone_idx(zone) == type)
					visit_zone(ac, zone);
	}
	visit_added_memory(ac);
}

/*
 * Try the request's own range, and then, if it has a stride, the repetitions of that range.  Those
 * are searched together as one range, so their number costs nothing.
 */
static void visit_windows(struct ntmm_alloc_context *ac)
{
	const struct ntmm_frame_request *request = ac->request;

	ac->shape.stride = 0;
	ac->window = request->range;
	visit_zones(ac);
	if (!request->stride || !ntmm_ac_missing(ac))
		return;
	if (request->stride > ntmm_range_pages(request->range))
		ac->shape.stride = request->stride;
	ac->window = (struct ntmm_range){ request->range.end, NTMM_PFN_LIMIT };
	visit_zones(ac);
}

/*
 * Whether a round may start.  A large request that needs all it asks for must not evict anything
 * unless there seems to be enough memory to meet it.
 */
static bool worth_trying(struct ntmm_alloc_context *ac)
{
	const struct ntmm_frame_request *request = ac->request;
	unsigned long pages = ntmm_ac_missing(ac) * request->run, room = 0;
	struct ntmm_range range = request->range;
	struct zone *zone;

	if (request->partial || ntmm_ac_pages(ac) <= MAX_ORDER_NR_PAGES)
		return true;
	if (request->stride)
		range.end = NTMM_PFN_LIMIT;
	pages -= min(pages, room_in_added_memory(request, range));
	if (!pages)
		return true;
	ntmm_for_each_zone(zone, first_online_node)
		if (may_use(request, zone) &&
		    ntmm_range_pages(ntmm_range_clip(range, ntmm_zone_range(zone))))
			room += ntmm_zone_room(zone, 0, request->may_sleep) + 1;
	if (room && room + ntmm_arena_pages() < pages) {
		ac->err = -ENOMEM;
		return false;
	}
	/* Linux has to spare only what the arena cannot give. */
	return ntmm_ac_may_take(ac, pages - min(pages, ntmm_arena_pages()));
}

/*
 * Decide whether to go round again.  After the easy round, first get back the frames that the CPUs
 * keep and, for a task, those whose free is still pending.
 */
static bool next_round(struct ntmm_alloc_context *ac)
{
	const struct ntmm_frame_request *request = ac->request;

	if (!ntmm_ac_missing(ac) || ac->err == -ENODEV || ac->err == -EINTR ||
	    request->effort == NTMM_EFFORT_BACKGROUND || request->effort == NTMM_EFFORT_OPPORTUNE)
		return false;
	if (ac->round == NTMM_ROUND_EASY) {
		ac->err = -EBUSY;
		ac->wants_refill = true;
		ntmm_recent_drain_all(request->may_sleep);
		if (request->may_sleep) {
			ntmm_flush_deferred();
			ntmm_free_drain();
		}
	} else if (ac->round == NTMM_ROUND_LAST || !ntmm_ac_may_reclaim(ac) ||
		   (request->partial && ac->found)) {
		return false;
	}
	ac->round++;
	return true;
}

/* Find as much of the request as can be had.  It may sleep only if the request says so. */
void ntmm_take_from_zones(struct ntmm_alloc_context *ac)
{
	do {
		if (worth_trying(ac))
			visit_windows(ac);
	} while (next_round(ac));
}
