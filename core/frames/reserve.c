// SPDX-License-Identifier: GPL-2.0
/* The workers that fill the reserve, and that fetch what an atomic caller has just gone without. */
#include <linux/moduleparam.h>
#include <linux/sizes.h>

#include "core/base/base.h"
#include "alloc_context.h"
#include "arena.h"
#include "reserve.h"

/*
 * Each cache type gets a third of this.  By default that is 4 MiB, the largest block that Windows
 * drivers are known to take in a DPC.
 */
static unsigned int reserve_mb = 12;
module_param(reserve_mb, uint, 0444);
MODULE_PARM_DESC(reserve_mb, "MiB kept on each node for DISPATCH_LEVEL (default 12)");

/* How many pages of each cache type a node's reserve should have.  Context: any. */
unsigned long ntmm_reserve_target(void)
{
	return round_up(DIV_ROUND_UP(reserve_mb * PFN_DOWN(SZ_1M + 0UL), NTMM_CACHE_TYPES),
			pageblock_nr_pages);
}

/* Find one run of pageblocks that meets @request, and put it in the arena as type @cache. */
static bool stock(struct ntmm_frame_request *request, enum ntmm_cache cache, bool reserve)
{
	unsigned long start;
	struct ntmm_alloc_context ac = ntmm_plan(request, &start);

	mutex_lock(&ntmm_transit_lock);
	ntmm_take_from_zones(&ac);
	for (unsigned long done = 0; ac.found && done < request->run; done += pageblock_nr_pages)
		if (ntmm_arena_stock((start & ~NTMM_MARKS) + done, cache, reserve))
			ac.err = -ECANCELED;
	mutex_unlock(&ntmm_transit_lock);
	return ac.found && ac.err != -ECANCELED;
}

#define BACKGROUND_REQUEST { .runs = 1, .effort = NTMM_EFFORT_BACKGROUND, .may_sleep = true }

/*
 * Add a run of @pages to a node's reserve.  Low memory is tried first, because it suits the most
 * address limits, but the 16 MiB of the ISA zone are left alone.
 */
static bool stock_reserve(int nid, enum ntmm_cache cache, unsigned long pages)
{
	static const u64 ceilings[] = { SZ_1G, SZ_4G, U64_MAX };
	struct ntmm_frame_request request = BACKGROUND_REQUEST;

	request.run = pages;
	request.align = pages;
	request.nid = nid;
	request.strict = true;
	for (int i = 0; i < ARRAY_SIZE(ceilings); i++) {
		request.range = ntmm_range_of_bytes(SZ_16M, ceilings[i] - 1);
		if (stock(&request, cache, true))
			return true;
	}
	return false;
}

/*
 * Fill a node's reserve of one type, and return whether it is full.  Whole blocks of the largest
 * order are preferred, as a caller may want that much in one piece.
 */
static bool refill(int nid, enum ntmm_cache cache)
{
	unsigned long target = ntmm_reserve_target();

	for (long left = target - ntmm_arena_tidy_reserve(nid, cache, target);
	     left >= MAX_ORDER_NR_PAGES && stock_reserve(nid, cache, MAX_ORDER_NR_PAGES);)
		left -= MAX_ORDER_NR_PAGES;
	ntmm_arena_tidy_reserve(nid, cache, target);
	for (long left = target - ntmm_arena_free_pages(nid, cache, true); left > 0;
	     left -= pageblock_nr_pages)
		if (!stock_reserve(nid, cache, pageblock_nr_pages))
			return false;
	return true;
}

/* Fill every node's reserve.  The janitor in core/core.c has what fails now tried again later. */
static void refill_all(bool tell)
{
	int nid;

	for_each_node_state(nid, N_MEMORY) {
		bool full = true;

		if (ntmm_nearest_memory(nid) != nid)
			continue;
		for (enum ntmm_cache cache = 0; cache < NTMM_CACHE_TYPES; cache++)
			full &= refill(nid, cache);
		if (!full && tell)
			pr_notice("node %u cannot spare all of its reserve for DISPATCH_LEVEL yet\n",
				  ntmm_nid_to_node(nid));
	}
}

static void refill_work_fn(struct work_struct *work)
{
	refill_all(false);
}

static DECLARE_WORK(refill_work, refill_work_fn);

/* Have a worker fill the reserve.  Context: does not sleep. */
void ntmm_reserve_refill_soon(void)
{
	queue_work(ntmm_workqueue, &refill_work);
}

/*
 * The last request that an atomic caller went without, with @runs cut to what it lacked.
 * missed_lock covers it.
 */
static DEFINE_SPINLOCK(missed_lock);
static struct ntmm_frame_request missed;

static void anticipate_work_fn(struct work_struct *work)
{
	struct ntmm_frame_request request = BACKGROUND_REQUEST, wanted;
	unsigned long pages;

	spin_lock_irq(&missed_lock);
	wanted = missed;
	missed.runs = 0;
	spin_unlock_irq(&missed_lock);

	request.run = round_up(wanted.run, pageblock_nr_pages);
	request.align = max(wanted.align, pageblock_nr_pages);
	request.boundary = wanted.boundary >= request.run ? wanted.boundary : 0;
	request.nid = wanted.nid;
	request.strict = wanted.strict;
	pages = min(wanted.run * wanted.runs, NTMM_ARENA_CACHE_PAGES);
	for (unsigned long done = 0; done < pages; done += request.run) {
		request.range = wanted.range;
		if (stock(&request, wanted.cache, false))
			continue;
		/* Pageblocks that lie only partly in the range are better than none. */
		request.range.start = pageblock_start_pfn(wanted.range.start);
		request.range.end = round_up(wanted.range.end, pageblock_nr_pages);
		if (!stock(&request, wanted.cache, false))
			return;
	}
}

static DECLARE_WORK(anticipate_work, anticipate_work_fn);

/*
 * An atomic caller lacks @runs of @request.  Have a worker fetch them to the arena, in case the
 * caller asks again.
 * Context: does not sleep.  Takes missed_lock.
 */
void ntmm_reserve_anticipate(const struct ntmm_frame_request *request, unsigned long runs)
{
	unsigned long flags;

	if (request->stride || request->account ||
	    request->run * (request->partial ? 1 : runs) > NTMM_ARENA_CACHE_PAGES)
		return;
	spin_lock_irqsave(&missed_lock, flags);
	missed = *request;
	missed.runs = runs;
	spin_unlock_irqrestore(&missed_lock, flags);
	queue_work(ntmm_workqueue, &anticipate_work);
}

/* Fill the reserve for the first time.  A shortage is only logged.  Context: may sleep. */
void ntmm_reserve_init(void)
{
	refill_all(true);
}

/* Stop the workers.  The frames go with the arena.  Context: may sleep. */
void ntmm_reserve_exit(void)
{
	cancel_work_sync(&anticipate_work);
	cancel_work_sync(&refill_work);
}
