// SPDX-License-Identifier: GPL-2.0
#include <linux/moduleparam.h>
#include <linux/sizes.h>

#include "core/base/base.h"
#include "alloc_context.h"
#include "arena.h"
#include "reserve.h"

/* A third is 4 MiB, the largest block that Windows drivers are known to take in a DPC. */
static unsigned int reserve_mb = 12;
module_param(reserve_mb, uint, 0444);
MODULE_PARM_DESC(reserve_mb, "MiB kept on each node for DISPATCH_LEVEL (default 12)");

/* Pages of each cache type on each node. */
unsigned long ntmm_reserve_target(void)
{
	return round_up(DIV_ROUND_UP(reserve_mb * PFN_DOWN(SZ_1M + 0UL), NTMM_CACHE_TYPES),
			pageblock_nr_pages);
}

/* As low as the node goes, to suit every ceiling, but clear of the ISA zone. */
static struct ntmm_range home_of(int nid)
{
	static const u64 ceilings[] = { SZ_1G, SZ_4G };
	struct ntmm_range node = { node_start_pfn(nid), node_end_pfn(nid) };
	unsigned long room = 4 * NTMM_CACHE_TYPES * ntmm_reserve_target();

	for (int i = 0; i < ARRAY_SIZE(ceilings); i++) {
		struct ntmm_range home = { PFN_DOWN(SZ_16M), PFN_DOWN(ceilings[i]) };

		if (ntmm_range_pages(ntmm_range_clip(home, node)) >= room)
			return home;
	}
	return NTMM_ANYWHERE;
}

static void refill(int nid, enum ntmm_cache cache)
{
	struct ntmm_request request = {
		.range = home_of(nid),
		.run = MAX_ORDER_NR_PAGES,
		.runs = 1,
		.align = pageblock_nr_pages,
		.nid = nid,
		.effort = NTMM_EFFORT_BACKGROUND,
		.strict = true,
		.may_sleep = true,
	};
	long missing = ntmm_reserve_target() - ntmm_arena_free_pages(nid, cache, true);
	unsigned long start;

	while (missing > 0) {
		struct ntmm_alloc_context ac;

		/* Side by side if possible, for blocks that are larger than a pageblock. */
		request.run = min_t(long, request.run, missing);
		ac = ntmm_plan(&request, &start);
		ntmm_take_from_zones(&ac);
		if (!ac.found) {
			if (request.run == pageblock_nr_pages)
				return;
			request.run = pageblock_nr_pages;
			continue;
		}
		for (unsigned long done = 0; done < request.run; done += pageblock_nr_pages)
			ntmm_arena_stock((start & ~NTMM_MARKS) + done, cache, true);
		missing -= request.run;
	}
}

/* What fails now is made up by the janitor's next call. */
static void refill_work_fn(struct work_struct *work)
{
	int nid;

	for_each_node_state(nid, N_MEMORY)
		for (enum ntmm_cache cache = 0; cache < NTMM_CACHE_TYPES; cache++)
			refill(nid, cache);
}

static DECLARE_WORK(refill_work, refill_work_fn);

void ntmm_reserve_refill_soon(void)
{
	queue_work(ntmm_workqueue, &refill_work);
}

void ntmm_reserve_init(void)
{
	refill_work_fn(NULL);
}

void ntmm_reserve_exit(void)
{
	cancel_work_sync(&refill_work);
}
