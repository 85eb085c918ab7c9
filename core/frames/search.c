// SPDX-License-Identifier: GPL-2.0
/*
 * The range search, which finds frames where the page allocator cannot aim.  To "claim" frames is
 * to take them with alloc_contig_range().  That costs milliseconds, so the struct pages are
 * surveyed first, without a lock and therefore only as a hint.  Whole pageblocks are claimed, from
 * the top down to spare low memory, and the arena shares out what the request leaves of them.
 *
 * Zones' spans may overlap and have holes, so only a page itself says which zone it is in.  Pages
 * are read under RCU, which keeps memory that goes offline from being removed meanwhile.
 */
#include <linux/memory_hotplug.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>

#include "alloc_context.h"
#include "arena.h"
#include "release.h"

#define BLOCK		pageblock_nr_pages
/* The most pages for one claim, because Linux does not yield within it. */
#define LARGEST_CLAIM	PFN_DOWN(SZ_128M)
/* How long a request may spend on pageblocks that look claimable and are not. */
#define PATIENCE	(2 * HZ)

/* How many frames from @page on look free. */
static unsigned long free_pages_at(struct page *page)
{
	if (PageBuddy(page)) {
		unsigned long order = READ_ONCE(page->private);

		return order <= MAX_PAGE_ORDER ? BIT(order) : 1;
	}
	/* A page with no reference is inside a free block, or on a per-CPU free list. */
	return !page_ref_count(page) && !PageCompound(page) && !PageSlab(page) &&
	       !PageReserved(page);
}

static bool looks_movable(struct page *page)
{
	struct folio *folio = page_folio(page);

	if (PageReserved(page) || PageHWPoison(page) || folio_test_slab(folio) ||
	    folio_maybe_dma_pinned(folio))
		return false;
	/* A page that was just added has a mapping, but is not on an LRU list yet. */
	return folio_test_lru(folio) || (READ_ONCE(folio->mapping) && !folio_test_hugetlb(folio));
}

/*
 * Return the page of @pfn if the request may use it from the current zone, or NULL.  A run may end
 * in the node's next zone.  After the easy round it may also end on another node, unless the
 * request is strict.  The caller holds rcu_read_lock().
 */
static struct page *page_in_reach(const struct ntmm_alloc_context *ac, unsigned long pfn)
{
	struct page *page = pfn_valid(pfn) ? pfn_to_online_page(pfn) : NULL;

	if (!page || page_zone(page) == ac->zone)
		return page;
	if (pfn < zone_end_pfn(ac->zone) || page_zonenum(page) > ZONE_NORMAL)
		return NULL;
	if (page_to_nid(page) == zone_to_nid(ac->zone))
		return page;
	return !ac->request->strict && ac->round != NTMM_ROUND_EASY ? page : NULL;
}

/* Return the first page of a pageblock if all of it is in reach and in one zone, or NULL. */
static struct page *block_in_reach(const struct ntmm_alloc_context *ac, unsigned long block)
{
	struct page *first = page_in_reach(ac, block);

	/* Memory goes offline in whole pageblocks, so the last page exists if the first does. */
	return first && page_zone(first) == page_zone(first + BLOCK - 1) ? first : NULL;
}

static struct zone *zone_of_block(const struct ntmm_alloc_context *ac, unsigned long block)
{
	struct zone *zone;
	struct page *page;

	rcu_read_lock();
	page = block_in_reach(ac, block);
	zone = page ? page_zone(page) : NULL;
	rcu_read_unlock();
	return zone;
}

/*
 * Whether the search may break up the reserve.  After the easy round it may, for a request of one
 * run, or for one in a narrow range that lacks no more than the arena has.
 */
static bool may_claim_reserve(const struct ntmm_alloc_context *ac)
{
	return ac->round != NTMM_ROUND_EASY &&
	       (ac->request->runs == 1 ||
		(ac->narrow && ntmm_ac_missing(ac) * ac->shape.run <= ntmm_arena_pages()));
}

/*
 * Whether a pageblock is part of a larger free block that starts before it.  Only the first page of
 * a free block records the order.
 */
static bool is_inside_free_block(struct page *page, unsigned long pfn)
{
	for (unsigned int order = pageblock_order + 1; order <= MAX_PAGE_ORDER; order++) {
		unsigned long offset = pfn % BIT(order);

		if (offset && free_pages_at(page - offset) > offset)
			return true;
	}
	return false;
}

/*
 * Whether a pageblock seems to have only free pages, or with @move, only free and movable ones.  A
 * pageblock of the reserve counts if the request may claim that.
 */
static bool block_looks_claimable(struct ntmm_alloc_context *ac, unsigned long block,
				  bool move)
{
	struct ntmm_range fit = ntmm_range_clip((struct ntmm_range){ block, block + BLOCK },
						ac->range);
	unsigned long i = 0;
	struct page *page;

	if (ac->shape.stride && !ntmm_first_fit(&ac->shape, &fit))
		return false;
	rcu_read_lock();
	page = block_in_reach(ac, block);
	if (page && is_inside_free_block(page, block))
		i = BLOCK;
	while (page && i < BLOCK) {
		unsigned long n = free_pages_at(page + i);
		bool movable = !n && looks_movable(page + i);

		ac->worth_moving |= movable;
		if (!n && !(move && movable))
			break;
		i += n ?: 1;
	}
	rcu_read_unlock();
	return i >= BLOCK || (page && !i && ntmm_arena_is_reserve(block) && may_claim_reserve(ac));
}

/*
 * Count the free runs that end in @part, which lies in one pageblock.  *@start is where the current
 * stretch of free frames began, and carries over from one part to the next.
 */
static unsigned long count_free_runs(const struct ntmm_alloc_context *ac, struct ntmm_range part,
				     unsigned long *start)
{
	unsigned long runs = 0, pfn = part.start;
	struct page *page;

	rcu_read_lock();
	page = page_in_reach(ac, pfn);
	if (!page)
		*start = part.end;
	while (page && pfn < part.end) {
		unsigned long n = IS_ALIGNED(pfn, BLOCK) && is_inside_free_block(page, pfn) ?
					  BLOCK :
					  free_pages_at(page);
		struct ntmm_range fit = { *start, min(part.end, pfn + n) };

		for (; n && ntmm_first_fit(&ac->shape, &fit); runs++) {
			fit.start += ac->shape.run;
			*start = fit.start;
		}
		page += n ?: 1;
		pfn += n ?: 1;
		if (!n)
			*start = pfn;
	}
	rcu_read_unlock();
	return runs;
}

/* How many runs, up to @most, seem to be free in the request's range.  Context: may sleep. */
unsigned long ntmm_survey_free_runs(const struct ntmm_alloc_context *ac, unsigned long most)
{
	unsigned long runs = 0, start = ac->range.start, pfn = start;

	while (runs < most) {
		struct ntmm_range part = { pfn, ac->range.end };

		/* With a stride, skip to the next repetition of the request's range. */
		if (ac->shape.stride ? !ntmm_first_fit(&ac->shape, &part) : !ntmm_range_pages(part))
			break;
		if (part.start != pfn)
			start = part.start;
		part.end = min(part.end, pageblock_end_pfn(part.start));
		runs += count_free_runs(ac, part, &start);
		pfn = part.end;
		cond_resched();
	}
	return min(runs, most);
}

/*
 * Where a claim that ends with @blocks can start.  It takes at most @most pages, and Linux needs
 * them all to be in one zone.
 */
static unsigned long claim_start(const struct ntmm_alloc_context *ac, struct ntmm_range blocks,
				 unsigned long most)
{
	struct zone *zone = zone_of_block(ac, blocks.end - BLOCK);
	unsigned long start = blocks.end;

	while (zone && start > blocks.start && blocks.end - start < most &&
	       zone_of_block(ac, start - BLOCK) == zone)
		start -= BLOCK;
	return start;
}

/* Whether to give the search up.  Linux refuses every claim of a task that is being killed. */
static bool must_stop(const struct ntmm_alloc_context *ac)
{
	return ac->wasted > PATIENCE || fatal_signal_pending(current);
}

/*
 * Claim @blocks from the top down, until a pageblock is busy.  Returns the lowest frame claimed;
 * the caller owns all from there to the end of @blocks.
 */
static unsigned long claim(struct ntmm_alloc_context *ac, struct ntmm_range blocks)
{
	unsigned long end = blocks.end, most = LARGEST_CLAIM;

	while (end > blocks.start && !must_stop(ac)) {
		unsigned long start =
			claim_start(ac, (struct ntmm_range){ blocks.start, end }, most);
		unsigned long began = jiffies;

		if (start == end || !ntmm_ac_may_take(ac, end - start))
			break;
		if (may_claim_reserve(ac))
			ntmm_arena_vacate((struct ntmm_range){ start, end }, true);
		if (!ntmm_alloc_contig_range(start, end)) {
			end = start;
			continue;
		}
		ac->wasted += jiffies - began;
		if (end - start == BLOCK)
			break;
		most = round_up((end - start) / 8, BLOCK);
	}
	return end;
}

/*
 * Take the frames @edge from the arena, where they adjoin a claim.  Returns false if @edge is
 * empty, or if somebody else has taken any of them first.
 */
static bool take_edge(struct ntmm_range edge)
{
	struct ntmm_shape shape = { .run = ntmm_range_pages(edge), .align = 1 };
	struct ntmm_arena_query query = { &shape, edge, NTMM_WB, NUMA_NO_NODE };
	unsigned long start;

	return shape.run && ntmm_arena_take(&query, 1, &start);
}

/*
 * The frames that the request would use, out of the claimable pageblocks @span and the arena's free
 * frames on either side of them.
 */
static struct ntmm_range portion_of(const struct ntmm_alloc_context *ac, struct ntmm_range span)
{
	struct ntmm_range portion;

	if (ac->shape.stride || !ntmm_range_pages(span))
		return ntmm_range_clip(span, ac->range);
	if (ntmm_range_pages(span) + 2 * BLOCK < ac->shape.run)
		return (struct ntmm_range){};
	if (ac->shape.run > 1 && zone_of_block(ac, span.end))
		span.end += ntmm_arena_free_around(span.end);
	if (ac->shape.run > 1 && span.start && zone_of_block(ac, span.start - BLOCK))
		span.start -= ntmm_arena_free_around(span.start - 1);
	portion = ntmm_range_clip(span, ac->range);
	if (!ntmm_last_fit(&ac->shape, &portion))
		return (struct ntmm_range){};
	portion.start = portion.end - ac->shape.run *
			min(ntmm_ac_missing(ac), ntmm_range_pages(portion) / ac->shape.run);
	return portion;
}

/* Claim the part of @span that @portion needs.  Returns where the survey goes on. */
static unsigned long harvest(struct ntmm_alloc_context *ac, struct ntmm_range span,
			     struct ntmm_range portion)
{
	struct ntmm_range blocks = { round_down(portion.start, BLOCK),
				     round_up(portion.end, BLOCK) };
	struct ntmm_range owned;
	unsigned long marks = 0;

	blocks = ntmm_range_clip(blocks, span);
	owned = (struct ntmm_range){ claim(ac, blocks), blocks.end };
	for (unsigned long block = owned.start; block < owned.end; block += BLOCK) {
		bool shared = !ntmm_range_covers(portion,
						 (struct ntmm_range){ block, block + BLOCK });

		/* The arena is to get what the request leaves.  If this fails, Linux gets it. */
		if (shared || ac->shape.run < BLOCK)
			ntmm_arena_adopt(block);
	}

	if (owned.start > blocks.start) {
		ntmm_ac_offer(ac, owned, portion, 0);
		return owned.start - BLOCK;
	}
	if (take_edge((struct ntmm_range){ span.end, portion.end })) {
		owned.end = portion.end;
		marks = NTMM_RECYCLED;
	}
	if (take_edge((struct ntmm_range){ portion.start, span.start })) {
		owned.start = portion.start;
		marks = NTMM_RECYCLED;
	}
	ntmm_ac_offer(ac, owned, portion, marks);
	return span.start;
}

static bool affordable(struct ntmm_alloc_context *ac, unsigned long pages, bool move)
{
	if (may_claim_reserve(ac))
		pages -= min(pages, ntmm_arena_pages());
	return ntmm_ac_zone_has_room(ac, pages, move) && ntmm_ac_may_take(ac, pages);
}

/* Whether to survey one more pageblock before @portion is claimed, so as to claim more at once. */
static bool worth_growing(struct ntmm_alloc_context *ac, struct ntmm_range portion, bool move)
{
	unsigned long pages = ntmm_range_pages(portion);

	if (!pages)
		return true;
	return !ac->shape.stride && pages < LARGEST_CLAIM &&
	       pages < ntmm_ac_missing(ac) * ac->shape.run &&
	       affordable(ac, pages + max(BLOCK, ac->shape.run), move);
}

/*
 * Survey the range from the top, and claim each span of pageblocks that serves the request.  Pages
 * that are in use are migrated only if @move is set.
 */
static void search_down(struct ntmm_alloc_context *ac, bool move)
{
	unsigned long bottom = round_down(ac->range.start, BLOCK);
	unsigned long top = round_up(ac->range.end, BLOCK);
	struct ntmm_range span = { top, top };

	while (span.start > bottom && ntmm_ac_missing(ac) && !must_stop(ac)) {
		unsigned long next = span.start - BLOCK;
		bool grows = block_looks_claimable(ac, next, move);
		struct ntmm_range portion;

		cond_resched();
		if (grows)
			span.start = next;
		portion = portion_of(ac, span);
		if (grows && next > bottom && worth_growing(ac, portion, move))
			continue;

		if (ntmm_range_pages(portion)) {
			/* If this is not affordable now, it may be in the pass that moves pages. */
			ac->worth_moving = true;
			if (!affordable(ac, ntmm_range_pages(portion), move))
				return;
			next = harvest(ac, span, portion);
		}
		span = (struct ntmm_range){ next, next };
	}
}

/* The first stretch of free or movable frames in @part, which lies in one pageblock. */
static struct ntmm_range first_scrap(const struct ntmm_alloc_context *ac, struct ntmm_range part)
{
	struct ntmm_range scrap = { part.start, part.start };
	struct page *page;

	rcu_read_lock();
	for (page = page_in_reach(ac, part.start); page && scrap.end < part.end; page++) {
		bool usable = free_pages_at(page) ||
			      (ntmm_ac_may_reclaim(ac) && looks_movable(page));

		if (!usable && ntmm_range_pages(scrap))
			break;
		scrap.end++;
		if (!usable)
			scrap.start = scrap.end;
	}
	rcu_read_unlock();
	return page ? scrap : (struct ntmm_range){ part.end, part.end };
}

/*
 * In ZONE_MOVABLE, Linux does grant a range that has unmovable neighbours.  That is the one sure
 * way to the frames of a pageblock that was added or hot-removed only in part.
 */
static void claim_scraps(struct ntmm_alloc_context *ac)
{
	unsigned long pfn = ac->range.start;

	while (pfn < ac->range.end && ntmm_ac_missing(ac) && !must_stop(ac)) {
		struct ntmm_range part = { pfn, min(ac->range.end, pageblock_end_pfn(pfn)) };
		struct ntmm_range scrap = first_scrap(ac, part);
		unsigned long began = jiffies;

		pfn = scrap.end;
		cond_resched();
		if (!ntmm_first_fit(&ac->shape, &scrap))
			continue;
		if (!ntmm_ac_may_take(ac, ntmm_range_pages(scrap)))
			return;
		if (ntmm_alloc_contig_range(scrap.start, scrap.end))
			ac->wasted += jiffies - began;
		else
			ntmm_ac_offer(ac, scrap, scrap, 0);
	}
}

/*
 * Search for free pageblocks first, and then for ones that can be emptied.  ntmm_transit_lock is
 * held, but that cannot be asserted: a worker may run this for the killed task that holds it.
 */
static void search_locked(struct ntmm_alloc_context *ac)
{
	/* A worker may have stocked some of the range since this round began. */
	if (ac->round != NTMM_ROUND_EASY)
		ntmm_arena_vacate(ac->range, false);
	ac->worth_moving = false;
	search_down(ac, false);
	if (ntmm_ac_may_reclaim(ac) && ac->worth_moving)
		search_down(ac, true);
	if (zone_idx(ac->zone) == ZONE_MOVABLE)
		claim_scraps(ac);
}

static void search(struct ntmm_alloc_context *ac)
{
	if (ac->request->effort == NTMM_EFFORT_BACKGROUND) {
		search_locked(ac);
	} else if (!mutex_lock_killable(&ntmm_transit_lock)) {
		search_locked(ac);
		mutex_unlock(&ntmm_transit_lock);
	}
}

static long search_in_worker(void *ac)
{
	search(ac);
	return 0;
}

/*
 * Take what the request lacks by a range search.  Linux refuses the claims of a task that is being
 * killed, so a worker repeats the search for such a task if its request is small.
 * Context: may sleep.  Takes ntmm_transit_lock, except for a background request, which holds it.
 */
void ntmm_search(struct ntmm_alloc_context *ac)
{
	if (!IS_ENABLED(CONFIG_CONTIG_ALLOC) || !ntmm_ac_may_take(ac, 0))
		return;
	search(ac);
	if (!ntmm_ac_missing(ac) || !fatal_signal_pending(current) || !ntmm_ac_may_take(ac, 0))
		return;
	ntmm_call_in_worker(search_in_worker, ac);
}
