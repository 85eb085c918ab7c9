// SPDX-License-Identifier: GPL-2.0
/* The page allocator as a source.  It knows zones and not ranges, so every result is checked. */
#include <linux/sizes.h>

#include "alloc_context.h"
#include "arena.h"

/* How often in a row reclaim may fail to give a single page before the zone is given up. */
#define RECLAIM_TRIES		3
/* The most pages that sift() holds on to, for a task and for an atomic caller. */
#define SIFT_LIMIT		PFN_DOWN(SZ_256M)
#define ATOMIC_SIFT_LIMIT	PFN_DOWN(SZ_256K)

/* The order of the smallest block that is sure to hold one aligned run. */
static unsigned int least_order(const struct ntmm_alloc_context *ac)
{
	return order_base_2(max(ac->shape.run, ac->shape.align));
}

static struct ntmm_range block_range(struct page *page, unsigned int order)
{
	return (struct ntmm_range){ page_to_pfn(page), page_to_pfn(page) + BIT(order) };
}

/* Allocate a block from the zone that is being visited, or from a lower one of its node. */
static struct page *alloc_block(struct ntmm_alloc_context *ac, unsigned int order, gfp_t gfp)
{
	enum zone_type type = zone_idx(ac->zone);

	if (!ntmm_ac_may_take(ac, BIT(order)))
		return NULL;
	/* Linux does not protect a low zone from a caller that names it, so do that here. */
	if (type < ac->best_zone &&
	    !ntmm_ac_zone_has_room(ac, BIT(order), gfpflags_allow_blocking(gfp)))
		return NULL;
	if (type == ZONE_MOVABLE)
		gfp |= __GFP_HIGHMEM | __GFP_MOVABLE;
	else if (type != ZONE_NORMAL)
		gfp |= type == gfp_zone(__GFP_DMA32) ? __GFP_DMA32 : __GFP_DMA;
	/*
	 * Linux's reserves for atomic callers are for small requests.  In a narrow range most
	 * blocks are misses, so there only take_as_native_atomic() gets them, by its own @gfp.
	 */
	if (!ac->request->may_sleep && ntmm_ac_is_small(ac) && !ac->narrow &&
	    (ac->round == NTMM_ROUND_HARD || ac->request->effort == NTMM_EFFORT_OPPORTUNE))
		gfp |= GFP_ATOMIC;
	if (ac->request->account)
		gfp |= __GFP_ACCOUNT;
	return alloc_pages_node(zone_to_nid(ac->zone), gfp | __GFP_THISNODE | __GFP_NOWARN,
				order);
}

/*
 * The range in which a block from alloc_block() is of use.  Linux reclaims only once the lower
 * zones are short too, so after the easy round a block from a lower zone has to do.
 */
static struct ntmm_range acceptable(const struct ntmm_alloc_context *ac)
{
	return ac->round == NTMM_ROUND_EASY ? ac->range : ac->window;
}

static bool block_is_useful(const struct ntmm_alloc_context *ac, struct page *page,
			    unsigned int order)
{
	struct ntmm_range fit = ntmm_range_clip(block_range(page, order), acceptable(ac));

	return ntmm_first_fit(&ac->shape, &fit);
}

static void use_block(struct ntmm_alloc_context *ac, struct page *page, unsigned int order)
{
	if (order)
		split_page(page, order);
	ntmm_ac_offer(ac, block_range(page, order), acceptable(ac), 0);
}

static gfp_t reclaim_gfp(const struct ntmm_alloc_context *ac)
{
	if (ac->request->effort == NTMM_EFFORT_HARD || ac->round == NTMM_ROUND_LAST)
		return GFP_KERNEL | __GFP_RETRY_MAYFAIL;
	return GFP_KERNEL | __GFP_NORETRY;
}

/*
 * Make the very call that a native driver would: one GFP_ATOMIC block that covers the whole
 * request, rounded up.  A small request must succeed whenever that call would.  The loop in
 * ntmm_buddy_take() cannot stand in for it in a narrow range: the loop rounds down, which may break
 * that block up, and alloc_block() keeps its many tries out of Linux's atomic reserves.
 */
static void take_as_native_atomic(struct ntmm_alloc_context *ac)
{
	unsigned int order = max_t(uint, order_base_2(ntmm_ac_pages(ac)), least_order(ac));
	struct page *page = order <= MAX_PAGE_ORDER ? alloc_block(ac, order, GFP_ATOMIC) : NULL;

	if (page && block_is_useful(ac, page, order))
		use_block(ac, page, order);
	else if (page)
		__free_pages(page, order);
}

/*
 * Take blocks from the page allocator, the largest first.  This ends when the request is met, or
 * when even a block of the least order cannot be had or lies outside the range.
 */
void ntmm_buddy_take(struct ntmm_alloc_context *ac)
{
	unsigned int least = least_order(ac), tries = 0;
	unsigned int order = ac->request->spare ? least : max_t(uint, least, pageblock_order);
	/* As in Linux, single pages come from a lower zone before anything is reclaimed. */
	bool reclaim = ntmm_ac_may_reclaim(ac) && (least || ac->round != NTMM_ROUND_EASY);

	if (!ac->request->may_sleep && ac->narrow && ntmm_ac_is_small(ac) && ntmm_ac_missing(ac))
		take_as_native_atomic(ac);
	while (ntmm_ac_missing(ac) && least <= MAX_PAGE_ORDER) {
		struct page *page;

		order = clamp_t(uint, ilog2(ntmm_ac_missing(ac) * ac->shape.run), least,
				order);
		page = alloc_block(ac, order, tries ? reclaim_gfp(ac) : GFP_NOWAIT);
		if (page && block_is_useful(ac, page, order)) {
			use_block(ac, page, order);
			tries = 0;
			continue;
		}
		if (page)
			__free_pages(page, order);
		if (order > least)
			order--;
		else if (page || !reclaim || tries++ == (least ? 1 : RECLAIM_TRIES))
			return;
	}
}

/*
 * Put a pageblock from the request's range in the arena, with the request's cache type.  Returns
 * whether that worked.
 * Context: may sleep.
 */
bool ntmm_buddy_stock(struct ntmm_alloc_context *ac)
{
	struct page *page = alloc_block(ac, pageblock_order, GFP_NOWAIT);

	if (!page)
		return false;
	if (!ntmm_range_covers(ac->range, block_range(page, pageblock_order))) {
		__free_pages(page, pageblock_order);
		return false;
	}
	split_page(page, pageblock_order);
	return !ntmm_arena_stock(page_to_pfn(page), ac->request->cache, false);
}

/* Allocate blocks until @goal runs are found.  Useless blocks are held, so as not to come again. */
static void sift(struct ntmm_alloc_context *ac, unsigned long goal, gfp_t gfp)
{
	unsigned long limit = ac->request->may_sleep ? SIFT_LIMIT : ATOMIC_SIFT_LIMIT;
	unsigned int order = least_order(ac);
	struct page *page, *next;
	LIST_HEAD(misses);

	for (unsigned long held = 0; ac->found < goal && held < limit;) {
		/* Do not wake kswapd over a shortage that is about to end. */
		page = alloc_block(ac, order, gfp & ~__GFP_KSWAPD_RECLAIM);
		if (!page)
			break;
		if (block_is_useful(ac, page, order)) {
			use_block(ac, page, order);
			continue;
		}
		list_add(&page->lru, &misses);
		held += BIT(order);
		if (page_zone(page) != ac->zone)
			break;
	}
	list_for_each_entry_safe(page, next, &misses, lru) {
		list_del(&page->lru);
		__free_pages(page, order);
		ntmm_yield(ac->request->may_sleep);
	}
}

/*
 * Find free pages that share a pageblock with unmovable ones.  A range search cannot claim those,
 * so ask the page allocator repeatedly.  It hands out its smallest blocks first, and such pages are
 * in small blocks.
 */
void ntmm_buddy_sift(struct ntmm_alloc_context *ac)
{
	unsigned long goal = ac->request->runs;

	if (least_order(ac) > MAX_PAGE_ORDER)
		return;
	if (ac->request->may_sleep)
		goal = ac->found + ntmm_survey_free_runs(ac, ntmm_ac_missing(ac));
	sift(ac, goal, GFP_NOWAIT);
	/*
	 * The free pages of a pageblock that a search once claimed are on the movable lists.  CMA
	 * serves movable requests too, so those lists are tried only if it has nothing free.
	 */
	if (ac->request->may_sleep && !zone_page_state(ac->zone, NR_FREE_CMA_PAGES))
		sift(ac, goal, GFP_NOWAIT | __GFP_MOVABLE);
}
