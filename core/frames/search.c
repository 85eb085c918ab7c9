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

#include "alloc_context.h"
#include "arena.h"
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

static struct page *page_in_reach(const struct ntmm_alloc_context *ac, unsigned long pfn)
{
	struct page *page = pfn_valid(pfn) ? pfn_to_online_page(pfn) : NULL;

	if (!page || page_zone(page) == ac->zone)
		return page;
	if (pfn < zone_end_pfn(ac->zone) || page_zonenum(page) > ZONE_NORMAL ||
	    (ac->request->strict && page_to_nid(page) != ac->request->nid))
		return NULL;
	return page;
}

static bool block_looks_claimable(const struct ntmm_alloc_context *ac, unsigned long block,
				  bool move)
{
	struct ntmm_range fit = ntmm_range_clip((struct ntmm_range){ block, block + BLOCK },
						ac->range);
	struct page *page;

	if (ac->shape.stride && !ntmm_first_fit(&ac->shape, &fit))
		return false;
	page = page_in_reach(ac, block);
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

/* How many runs, up to @most, seem to be free in the request's range.  Sleeps. */
unsigned long ntmm_survey_free_runs(const struct ntmm_alloc_context *ac, unsigned long most)
{
	struct ntmm_range stretch = { ac->range.start, ac->range.start }, fit;
	unsigned long runs = 0;

	while (stretch.end < ac->range.end && runs < most) {
		struct page *page = page_in_reach(ac, stretch.end);

		if (!(stretch.end % BLOCK))
			cond_resched();
		if (!page || !free_pages_at(page)) {
			stretch.end = page ? stretch.end + 1 : pageblock_end_pfn(stretch.end);
			stretch.start = stretch.end;
			continue;
		}
		stretch.end++;
		fit = stretch;
		if (ntmm_first_fit(&ac->shape, &fit)) {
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
static unsigned long claim(struct ntmm_alloc_context *ac, struct ntmm_range blocks)
{
	unsigned long end = blocks.end, most = LARGEST_CLAIM;

	while (end > blocks.start) {
		unsigned long start = claim_start(blocks.start, end, most);

		if (start >= end || !ntmm_ac_may_take(ac, end - start))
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

/* Take write-back frames at the edge of a shared pageblock.  Others may have got them first. */
static bool take_edge(struct ntmm_range edge)
{
	struct ntmm_shape shape = { .run = ntmm_range_pages(edge), .align = 1 };
	struct ntmm_arena_query query = { &shape, edge, NTMM_WB, NUMA_NO_NODE };
	unsigned long start;

	return shape.run && ntmm_arena_take(&query, 1, &start);
}

/* The frames that the request would use of claimable @span and the arena's on either side. */
static struct ntmm_range portion_of(const struct ntmm_alloc_context *ac, struct ntmm_range span)
{
	struct ntmm_range portion;

	if (ac->shape.stride || !ntmm_range_pages(span))
		return ntmm_range_clip(span, ac->range);
	if (ac->shape.run > 1 && page_in_reach(ac, span.end))
		span.end += ntmm_arena_free_around(span.end);
	if (ac->shape.run > 1 && page_in_reach(ac, span.start - 1))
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

		/* Should this fail, the leftovers go to Linux instead. */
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
	return ntmm_ac_zone_has_room(ac, pages, move) && ntmm_ac_may_take(ac, pages);
}

static bool worth_growing(struct ntmm_alloc_context *ac, struct ntmm_range portion, bool move)
{
	unsigned long pages = ntmm_range_pages(portion);

	if (!pages)
		return true;
	return !ac->shape.stride && pages < LARGEST_CLAIM &&
	       pages < ntmm_ac_missing(ac) * ac->shape.run &&
	       affordable(ac, pages + max(BLOCK, ac->shape.run), move);
}

static void search_down(struct ntmm_alloc_context *ac, bool move)
{
	unsigned long bottom = round_down(ac->range.start, BLOCK);
	unsigned long top = round_up(ac->range.end, BLOCK);
	struct ntmm_range span = { top, top };

	while (span.start > bottom && ntmm_ac_missing(ac)) {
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
			if (!affordable(ac, ntmm_range_pages(portion), move))
				return;
			next = harvest(ac, span, portion);
		}
		span = (struct ntmm_range){ next, next };
	}
}

/* Sleeps. */
void ntmm_search(struct ntmm_alloc_context *ac)
{
	if (!IS_ENABLED(CONFIG_CONTIG_ALLOC) || !ntmm_ac_may_take(ac, ac->shape.run))
		return;
	if (mutex_lock_killable(&search_lock)) {
		ac->err = -EINTR;
		return;
	}
	search_down(ac, false);
	if (ntmm_ac_may_reclaim(ac))
		search_down(ac, true);
	mutex_unlock(&search_lock);
}
