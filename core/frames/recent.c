// SPDX-License-Identifier: GPL-2.0
/*
 * Each CPU has a few places for runs that it has freed.  A place is one word, and whoever exchanges
 * a run out of it owns the run.  So no lock is needed, a task may move to another CPU at any time,
 * and any CPU can drain another's places.  The frames are marked idle, as the arena's are.
 */
#include <linux/percpu.h>
#include <linux/sizes.h>

#include "arena.h"
#include "recent.h"
#include "release.h"

#define PLACES		8
#define LONGEST_RUN	PFN_DOWN(SZ_64K)

/* The content of a place.  The word is 0 if the place is empty. */
union run {
	u64 word;
	struct {
		u64 count:8;
		u64 cache:8;
		u64 lone:1;
		u64 pfn:47;
	};
};

static DEFINE_PER_CPU_ALIGNED(u64, places[PLACES]);

/*
 * Whether the run at @pfn meets @request, and is also on the node and in the zone that the request
 * would try first.  Reuse must not hand out low or remote memory without need.
 */
static bool is_well_placed(const struct ntmm_frame_request *request, unsigned long pfn)
{
	struct ntmm_shape shape = { request->run, .boundary = request->boundary };
	struct page *page = pfn_to_page(pfn);
	struct zone *zone = page_zone(page);

	if (!ntmm_range_covers(request->range, (struct ntmm_range){ pfn, pfn + request->run }) ||
	    ntmm_crosses_boundary(&shape, pfn) || (request->align && pfn % request->align))
		return false;
	if (page_zonenum(page) < ntmm_topology.top_zone &&
	    request->range.end > zone_end_pfn(zone) &&
	    (request->nid == NUMA_NO_NODE || zone_end_pfn(zone) < pgdat_end_pfn(zone->zone_pgdat)))
		return false;
	if (request->nid != NUMA_NO_NODE)
		return page_to_nid(page) == request->nid;
	return page_to_nid(page) == numa_mem_id() ||
	       (request->range.start >= zone->zone_start_pfn &&
		request->range.end <= zone_end_pfn(zone)) ||
	       !managed_zone(ntmm_zone(numa_mem_id(), page_zonenum(page)));
}

/*
 * Serve a request for one run from this CPU's places.  On success the caller owns the frames from
 * *@pfn on, which are cleared if the request says so.
 * Context: any that can allocate.  It never sleeps.
 */
bool ntmm_recent_take(const struct ntmm_frame_request *request, unsigned long *pfn, bool *lone)
{
	/* The low 16 bits of a place are the length and the cache type. */
	const u16 wanted = ((union run){ .count = request->run, .cache = request->cache }).word;
	u64 *place = raw_cpu_ptr(places);

	if (request->run > LONGEST_RUN || request->account)
		return false;
	for (u64 *end = place + PLACES; place < end; place++) {
		union run run = { READ_ONCE(*place) };
		struct ntmm_range frames = { run.pfn, run.pfn + run.count };

		if ((u16)run.word != wanted || !is_well_placed(request, run.pfn) ||
		    ntmm_first_poisoned(frames) < frames.end || !try_cmpxchg64(place, &run.word, 0))
			continue;
		ntmm_set_idle(run.pfn, run.count, false);
		if (request->zero || want_init_on_alloc(0))
			ntmm_zero_frames(run.pfn, run.count, false);
		*pfn = run.pfn;
		*lone = run.lone;
		return true;
	}
	return false;
}

static void release(union run run, bool may_sleep)
{
	ntmm_set_idle(run.pfn, run.count, false);
	if (run.lone)
		__free_page(pfn_to_page(run.pfn));
	else
		ntmm_release_run(run.pfn, run.count, run.cache, may_sleep);
}

/*
 * Keep freed frames, which have no owner any more, for this CPU's next request.  Returns false if
 * they are not wanted, and so are still the caller's.  The newest run always gets the first place,
 * so runs that nobody asks for cannot keep it out.
 * Context: any that can allocate.  It never sleeps.
 */
bool ntmm_recent_put(unsigned long pfn, unsigned long count, enum ntmm_cache cache, bool lone)
{
	union run run = { .count = count, .cache = cache, .lone = lone, .pfn = pfn };
	u64 *place = raw_cpu_ptr(places);

	/* KASAN and DEBUG_PAGEALLOC have to see the free of each page that is Linux's. */
	if (count > LONGEST_RUN || cache == NTMM_CACHE_UNKNOWN ||
	    (lone ? IS_ENABLED(CONFIG_KASAN) || debug_pagealloc_enabled() : !ntmm_arena_has(pfn)) ||
	    !ntmm_may_lie_idle(pfn, count))
		return false;
	if (want_init_on_free())
		ntmm_zero_frames(pfn, count, false);
	ntmm_set_idle(pfn, count, true);
	run.word = xchg(place, run.word);
	if (!run.word)
		return true;
	for (int i = 1; i < PLACES; i++)
		if (!READ_ONCE(place[i]) && !cmpxchg64(&place[i], 0, run.word))
			return true;
	release(run, false);
	return true;
}

/* How many pages @cpu keeps.  Context: any. */
unsigned long ntmm_recent_pages(int cpu)
{
	unsigned long pages = 0;

	for (int i = 0; i < PLACES; i++)
		pages += ((union run){ READ_ONCE(per_cpu_ptr(places, cpu)[i]) }).count;
	return pages;
}

/* Release the runs that @cpu keeps.  Context: any CPU.  Sleeps only if @may_sleep. */
void ntmm_recent_drain(int cpu, bool may_sleep)
{
	for (int i = 0; i < PLACES; i++) {
		u64 *place = per_cpu_ptr(places, cpu) + i;
		union run run = { READ_ONCE(*place) ? xchg(place, 0) : 0 };

		if (run.word)
			release(run, may_sleep);
	}
}

/* Release the runs that all CPUs keep.  Context: sleeps only if @may_sleep. */
void ntmm_recent_drain_all(bool may_sleep)
{
	int cpu;

	for_each_possible_cpu(cpu)
		ntmm_recent_drain(cpu, may_sleep);
}
