// SPDX-License-Identifier: GPL-2.0
/* Estimates of the memory that Linux can spare.  They read its counters without a lock. */
#include <linux/sizes.h>
#include <linux/swap.h>

#include "headroom.h"

/* The pages on the @inactive list of @zone, and on the active list of the same kind. */
static unsigned long lru_pages(struct zone *zone, enum lru_list inactive)
{
	return zone_page_state(zone, NR_ZONE_LRU_BASE + (int)inactive) +
	       zone_page_state(zone, NR_ZONE_LRU_BASE + (int)inactive + LRU_ACTIVE);
}

/* The free pages that an ordinary kernel allocation can have.  CMA takes only movable pages. */
static long free_for_kernel(struct zone *zone)
{
	return zone_page_state(zone, NR_FREE_PAGES) - zone_page_state(zone, NR_FREE_CMA_PAGES) -
	       READ_ONCE(zone->nr_reserved_highatomic);
}

/*
 * How many pages @zone has above its watermark, for a request that could have had the zone @wanted.
 * Linux keeps some of a low zone for those who can use no other.  @by_eviction also counts the
 * pages that could be reclaimed or moved away.
 */
unsigned long ntmm_zone_room(struct zone *zone, enum zone_type wanted, bool by_eviction)
{
	long room = zone_page_state(zone, NR_FREE_PAGES) - low_wmark_pages(zone) -
		    READ_ONCE(zone->lowmem_reserve[wanted]);

	if (by_eviction)
		room += lru_pages(zone, LRU_INACTIVE_FILE) + lru_pages(zone, LRU_INACTIVE_ANON);
	return max(room, 0L);
}

/* How many pages a ZONE_MOVABLE can give.  The kernel needs none of them for itself. */
unsigned long ntmm_movable_pages(struct zone *zone, bool by_eviction)
{
	return zone_page_state_snapshot(zone, NR_FREE_PAGES) +
	       (by_eviction ? lru_pages(zone, LRU_INACTIVE_FILE) : 0);
}

/*
 * How many pages can be taken before a GFP_KERNEL allocation of some MiB would call the OOM killer.
 * The result may be negative.  It is summed by zone, because the machine's totals count
 * ZONE_MOVABLE, and what low zones keep back.
 */
long ntmm_spare_pages(bool by_eviction)
{
	long swap = by_eviction ? get_nr_swap_pages() : 0;
	unsigned long managed = 0;
	struct zone *zone;
	long spare = 0;

	ntmm_for_each_zone(zone, first_online_node) {
		long room = free_for_kernel(zone) - high_wmark_pages(zone) -
			    READ_ONCE(zone->lowmem_reserve[ZONE_NORMAL]);
		long cache = by_eviction ? lru_pages(zone, LRU_INACTIVE_FILE) : 0;
		long anonymous = min_t(long, swap, lru_pages(zone, LRU_INACTIVE_ANON));

		/* Programs need some page cache to run at all. */
		room += cache - min_t(long, cache / 2, low_wmark_pages(zone)) + anonymous;
		swap -= anonymous;
		spare += max(room, 0L);
		managed += zone_managed_pages(zone);
	}
	if (by_eviction)
		spare += global_node_page_state_pages(NR_SLAB_RECLAIMABLE_B) / 4;
	return spare - clamp_t(long, managed / 32, PFN_DOWN(SZ_16M), PFN_DOWN(SZ_64M));
}
