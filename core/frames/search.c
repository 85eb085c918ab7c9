// SPDX-License-Identifier: GPL-2.0
/*
 * Range search: the source for what the page allocator cannot aim at.  A call to
 * alloc_contig_range() costs milliseconds, so the struct pages are surveyed
 * first, without a lock and therefore only as a hint.  Whole pageblocks are
 * claimed, from the top down to spare low memory, and the arena shares out
 * what the request leaves of them.
 */
#include <linux/memory_hotplug.h>
#include <linux/mutex.h>
#include <linux/sizes.h>

#include "arena.h"
#include "alloc_context.h"
#include "release.h"

#define BLOCK		pageblock_nr_pages
/* Linux does not yield within one claim. */
#define LARGEST_CLAIM	PFN_DOWN(SZ_128M)

/* Claims that overlap make each other fail. */
static DEFINE_MUTEX(search_lock);

/* How many frames from @page on look free. */
static unsigned long free_pages_at(struct page *page)
{
	if (PageBuddy(page)) {
		unsigned long order = READ_ONCE(page->private);

		return order <= MAX_PAGE_ORDER ? BIT(order) : 1;
	}
	/* The inside of a free block, or a page on a per-CPU list. */
	return !page_ref_count(page) && !PageCompound(page) && !PageSlab(page) &&
	       !PageReserved(page);
}

static bool looks_movable(struct page *page)
{
	struct folio *folio = page_folio(page);

	if (PageReserved(page) || folio_test_slab(folio) || folio_maybe_dma_pinned(folio))
		return false;
	/* A page that was just added has a mapping, and is not on its list yet. */
	return folio_test_lru(folio) || (READ_ONCE(folio->mapping) && !folio_test_hugetlb(folio));
}

static struct page *page_in_reach(const struct ntmm_hunt *hunt, unsigned long pfn)
{
	struct page *page = pfn_valid(pfn) ? pfn_to_online_page(pfn) : NULL;

	if (!page || page_zone(page) == hunt->zone)
		return page;
	if (pfn < zone_end_pfn(hunt->zone) || page_zonenum(page) > ZONE_NORMAL ||
	    (hunt->request->strict && page_to_nid(page) != hunt->request->nid))
		return NULL;
	return page;
}

static bool block_looks_claimable(const struct ntmm_hunt *hunt, unsigned long block, bool move)
{
	struct ntmm_range fit = ntmm_range_clip((struct ntmm_range){ block, block + BLOCK },
						hunt->range);
	struct page *page;

	if (hunt->shape.stride && !ntmm_first_fit(&hunt->shape, &fit))
		return false;
	page = page_in_reach(hunt, block);
	if (!page || !pfn_valid(block + BLOCK - 1) ||
	    page_zone(page) != page_zone(page + BLOCK - 1))
		return false;
	for (unsigned long i = 0; i < BLOCK;) {
		unsigned long n = free_pages_at(page + i);

		if (!n && !(move && looks_movable(page + i)))
			return false;
		i += n ?: 1;
	}
	return true;
}

/* How many runs, up to @most, seem to be free in the hunt's range.  Sleeps. */
unsigned long ntmm_survey_free_runs(const struct ntmm_hunt *hunt, unsigned long most)
{
	struct ntmm_range stretch = { hunt->range.start, hunt->range.start }, fit;
	unsigned long runs = 0;

	while (stretch.end < hunt->range.end && runs < most) {
		struct page *page = page_in_reach(hunt, stretch.end);

		if (!(stretch.end % BLOCK))
			cond_resched();
		if (!page || !free_pages_at(page)) {
			stretch.end = page ? stretch.end + 1 : pageblock_end_pfn(stretch.end);
			stretch.start = stretch.end;
			continue;
		}
		stretch.end++;
		fit = stretch;
		if (ntmm_first_fit(&hunt->shape, &fit)) {
			stretch.start = stretch.end;
			runs++;
		}
	}
	return runs;
}

/* The lowest pageblock that one claim, ending at @end, can include. */
static unsigned long claim_start(unsigned long start, unsigned long end, unsigned long most)
{
	struct zone *zone = page_zone(pfn_to_page(end - 1));

	return max3(start, end - min(end, most), round_up(zone->zone_start_pfn, BLOCK));
}

/* Claim @blocks from the top down, as far as a busy one.  Returns the lowest frame got. */
static unsigned long claim(struct ntmm_hunt *hunt, struct ntmm_range blocks)
{
	unsigned long end = blocks.end, most = LARGEST_CLAIM;

	while (end > blocks.start) {
		unsigned long start = claim_start(blocks.start, end, most);

		if (start >= end || !ntmm_hunt_may_take(hunt, end - start))
			break;
		if (!ntmm_alloc_contig_range(start, end))
			end = start;
		else if (end - start > BLOCK)
			most = round_up((end - start) / 8, BLOCK);
		else
			break;
	}
	return end;
}

/* Take write-back frames at the edge of a chunk.  Others may have got them first. */
static bool take_edge(struct ntmm_range edge)
{
	struct ntmm_shape shape = { .run = ntmm_range_pages(edge), .align = 1 };
	struct ntmm_arena_query query = { &shape, edge, NTMM_WB, NUMA_NO_NODE };
	unsigned long start;

	return shape.run && ntmm_arena_take(&query, 1, &start);
}

/* The frames that the hunt would use of claimable @span and the arena's on either side. */
static struct ntmm_range portion_of(const struct ntmm_hunt *hunt, struct ntmm_range span)
{
	struct ntmm_range portion;

	if (hunt->shape.stride || !ntmm_range_pages(span))
		return ntmm_range_clip(span, hunt->range);
	if (hunt->shape.run > 1 && page_in_reach(hunt, span.end))
		span.end += ntmm_arena_free_around(span.end);
	if (hunt->shape.run > 1 && page_in_reach(hunt, span.start - 1))
		span.start -= ntmm_arena_free_around(span.start - 1);
	portion = ntmm_range_clip(span, hunt->range);
	if (!ntmm_last_fit(&hunt->shape, &portion))
		return (struct ntmm_range){};
	portion.start = portion.end - hunt->shape.run *
			min(ntmm_hunt_missing(hunt), ntmm_range_pages(portion) / hunt->shape.run);
	return portion;
}

/* Claim the part of @span that @portion needs.  Returns where the survey goes on. */
static unsigned long harvest(struct ntmm_hunt *hunt, struct ntmm_range span,
			     struct ntmm_range portion)
{
	struct ntmm_range blocks = { round_down(portion.start, BLOCK),
				     round_up(portion.end, BLOCK) };
	struct ntmm_range owned;
	unsigned long marks = 0;

	blocks = ntmm_range_clip(blocks, span);
	owned = (struct ntmm_range){ claim(hunt, blocks), blocks.end };
	for (unsigned long block = owned.start; block < owned.end; block += BLOCK) {
		bool shared = !ntmm_range_covers(portion,
						 (struct ntmm_range){ block, block + BLOCK });

		/* Should this fail, the leftovers go to Linux instead. */
		if (shared || hunt->shape.run < BLOCK)
			ntmm_arena_adopt(block);
	}

	if (owned.start > blocks.start) {
		ntmm_hunt_offer(hunt, owned, portion, 0);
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
	ntmm_hunt_offer(hunt, owned, portion, marks);
	return span.start;
}

static bool affordable(struct ntmm_hunt *hunt, unsigned long pages, bool move)
{
	return ntmm_hunt_zone_has_room(hunt, pages, move) && ntmm_hunt_may_take(hunt, pages);
}

static bool worth_growing(struct ntmm_hunt *hunt, struct ntmm_range portion, bool move)
{
	unsigned long pages = ntmm_range_pages(portion);

	if (!pages)
		return true;
	return !hunt->shape.stride && pages < LARGEST_CLAIM &&
	       pages < ntmm_hunt_missing(hunt) * hunt->shape.run &&
	       affordable(hunt, pages + max(BLOCK, hunt->shape.run), move);
}

static void search_down(struct ntmm_hunt *hunt, bool move)
{
	unsigned long bottom = round_down(hunt->range.start, BLOCK);
	unsigned long top = round_up(hunt->range.end, BLOCK);
	struct ntmm_range span = { top, top };

	while (span.start > bottom && ntmm_hunt_missing(hunt)) {
		unsigned long next = span.start - BLOCK;
		bool grows = block_looks_claimable(hunt, next, move);
		struct ntmm_range portion;

		cond_resched();
		if (grows)
			span.start = next;
		portion = portion_of(hunt, span);
		if (grows && next > bottom && worth_growing(hunt, portion, move))
			continue;

		if (ntmm_range_pages(portion)) {
			if (!affordable(hunt, ntmm_range_pages(portion), move))
				return;
			next = harvest(hunt, span, portion);
		}
		span = (struct ntmm_range){ next, next };
	}
}

/* Sleeps. */
void ntmm_search(struct ntmm_hunt *hunt)
{
	if (!IS_ENABLED(CONFIG_CONTIG_ALLOC) || !ntmm_hunt_may_take(hunt, hunt->shape.run))
		return;
	if (mutex_lock_killable(&search_lock)) {
		hunt->err = -EINTR;
		return;
	}
	search_down(hunt, false);
	if (ntmm_hunt_may_reclaim(hunt))
		search_down(hunt, true);
	mutex_unlock(&search_lock);
}
