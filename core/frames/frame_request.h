/* SPDX-License-Identifier: GPL-2.0 */
/* The description of the frames that a caller wants.  Every request for frames becomes one. */
#ifndef NTMM_CORE_FRAMES_FRAME_REQUEST_H
#define NTMM_CORE_FRAMES_FRAME_REQUEST_H

#include "core/base/base.h"
#include "topology.h"

/* How hard a request tries. */
enum ntmm_effort {
	NTMM_EFFORT_NORMAL,
	NTMM_EFFORT_READY,		/* only what is free now: no reclaim, no migration */
	NTMM_EFFORT_HARD,		/* keep reclaiming while that makes progress */
	NTMM_EFFORT_OPPORTUNE,		/* only what the page allocator has at hand */
	NTMM_EFFORT_BACKGROUND,		/* to stock the arena; ntmm_transit_lock is held */
};

/**
 * struct ntmm_frame_request - what to find
 * @range: where the frames have to lie; with @stride, the first of several such ranges
 * @stride: 0, or the distance at which @range repeats upwards; @run is then 1
 * @run: the frames come in contiguous runs of this many
 * @runs: how many runs are wanted
 * @align: 0, or a power of two that divides the first frame of each run
 * @boundary: 0, or a power of two of which a run crosses no multiple; @runs is then 1
 * @nid: the node, or NUMA_NO_NODE
 * @cache: the cache type
 * @effort: how hard to try
 * @strict: no other node will do
 * @zero: clear the frames
 * @partial: fewer runs are better than none
 * @spare: use up fragments, and leave large free blocks to others
 * @account: charge the caller's memory cgroup
 * @may_sleep: the caller can and will wait
 */
struct ntmm_frame_request {
	struct ntmm_range range;
	unsigned long stride;
	unsigned long run;
	unsigned long runs;
	unsigned long align;
	unsigned long boundary;
	int nid;
	enum ntmm_cache cache:8;
	enum ntmm_effort effort:8;
	bool strict;
	bool zero;
	bool partial;
	bool spare;
	bool account;
	bool may_sleep;
};

/* The initialiser of a request for cached memory from anywhere.  The caller adds the size. */
#define NTMM_FRAME_REQUEST(can_sleep) \
	{ .range = { 0, NTMM_PFN_LIMIT }, .nid = NUMA_NO_NODE, .may_sleep = (can_sleep) }

long ntmm_frames_alloc(const struct ntmm_frame_request *request, unsigned long *starts);

/*
 * Serve the common case, one cached run of a power of two from anywhere, as one compound page that
 * the caller owns.  NULL means only that the caller has to try ntmm_frames_alloc().
 * Context: any that can allocate.  It never sleeps.
 */
static inline struct page *ntmm_frames_alloc_compound(const struct ntmm_frame_request *request)
{
	gfp_t gfp = GFP_NOWAIT | __GFP_NOWARN | __GFP_COMP;
	unsigned int order = ilog2(request->run);
	unsigned long pfn;
	struct page *page;

	if (request->run != BIT(order) || order > MAX_PAGE_ORDER || request->cache != NTMM_WB ||
	    request->align > request->run ||
	    !ntmm_range_covers(request->range, ntmm_topology.ram))
		return NULL;
	if (request->strict)
		gfp |= __GFP_THISNODE;
	if (request->zero)
		gfp |= __GFP_ZERO;
	if (request->account)
		gfp |= __GFP_ACCOUNT;

	page = alloc_pages_node(request->nid, gfp, order);
	if (unlikely(!page))
		return NULL;
	/* Linux falls back to low memory before it tries another node, so check the zone too. */
	pfn = page_to_pfn(page);
	if (likely(pfn + request->run <= request->range.end && pfn >= request->range.start &&
		   (request->nid != NUMA_NO_NODE || page_zonenum(page) >= ntmm_topology.top_zone)))
		return page;
	__free_pages(page, order);
	return NULL;
}

#endif
