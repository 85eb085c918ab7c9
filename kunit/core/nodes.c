// SPDX-License-Identifier: GPL-2.0
/* Placement on any number of nodes, however their memory lies. */
#include <linux/delay.h>

#include "fixture.h"

static bool block_is_on(const void *block, size_t bytes, int nid)
{
	for (size_t at = 0; block && at < bytes; at += PAGE_SIZE)
		if (page_to_nid(virt_to_page(block + at)) != nid)
			return false;
	return block;
}

static PMDL get_near(int nid, size_t bytes, u64 low, u64 high, MEMORY_CACHING_TYPE cache,
		     ULONG flags)
{
	return MmAllocateNodePagesForMdlEx(PA(low), PA(high), PA(0), bytes, cache, nid,
					   FULLY | DIRTY | flags);
}

static void expect_own_memory(struct kunit *test, int nid, SIZE_T bytes)
{
	void *strict = MmAllocateContiguousNodeMemory(bytes, PA(0), PA(TOP), PA(0), PAGE_READWRITE,
						      nid), *preferred;
	PMDL mdl = get_near(nid, bytes, 0, TOP, MmCached, 0);

	MmAllocateContiguousMemoryEx(&bytes, PA(0), PA(TOP), PA(0), nid, PAGE_READWRITE, NULL, TAG,
				     0, &preferred);
	KUNIT_ASSERT_TRUE_MSG(test, block_is_on(strict, bytes, nid) &&
			      block_is_on(preferred, bytes, nid) && mdl &&
			      frames_on_node(mdl, nid) == pages_of(mdl),
			      "%zu bytes on node %d", (size_t)bytes, nid);
	MmFreeContiguousMemory(strict);
	MmFreeContiguousMemory(preferred);
	free_mdl(mdl);
}

static void each_node_gives_its_own(struct kunit *test)
{
	static const size_t sizes[] = { PAGES(1), PAGES(17), MIB(8), MIB(150) };
	int nid;

	need_two_nodes(test);
	for_each_kernel_node(nid)
		for (int i = 0; i < ARRAY_SIZE(sizes); i++)
			expect_own_memory(test, nid, sizes[i]);
}

/* Where the nodes' memory alternates, a strict request must not run on into a neighbour's. */
static void long_blocks_stay_on_their_node(struct kunit *test)
{
	void *blocks[12];
	int nid;

	need_two_nodes(test);
	for_each_kernel_node(nid) {
		int count = 0;

		while (count < ARRAY_SIZE(blocks) &&
		       (blocks[count] = MmAllocateContiguousNodeMemory(MIB(200), PA(0), PA(TOP),
								       PA(0), PAGE_READWRITE, nid)))
			KUNIT_EXPECT_TRUE(test, block_is_on(blocks[count++], MIB(200), nid));
		KUNIT_EXPECT_GT(test, count, 0);
		while (count--)
			MmFreeContiguousMemory(blocks[count]);
	}
}

static bool stays_on_wanted_node(int used, int wanted)
{
	bool stays;
	PMDL mdl;

	free_mdl(get_near(used, SZ_64K, 0, TOP, MmWriteCombined, 0));
	mdl = get_near(wanted, SZ_64K, 0, TOP, MmWriteCombined, MM_ALLOCATE_NO_WAIT);
	stays = mdl && frames_on_node(mdl, wanted) == 16;
	free_mdl(mdl);
	return stays;
}

/*
 * A caller that cannot wait gets the reserve of the node that it names before another node's idle
 * frames.  An earlier test may have emptied that reserve.  Another node is then the right answer,
 * and a driver cannot see when the worker has refilled it.  So this checks that the named node wins
 * within 10 seconds, and then once more.  Each try leaves new idle frames on the other node, so a
 * module that preferred them would fail every try.
 */
static void leftovers_elsewhere_do_not_tempt(struct kunit *test)
{
	int used, wanted;

	need_two_nodes(test);
	for_each_kernel_node(used) {
		for_each_kernel_node(wanted) {
			for (int i = 0; i < 500 && !stays_on_wanted_node(used, wanted); i++)
				msleep(20);
			KUNIT_EXPECT_TRUE(test, stays_on_wanted_node(used, wanted));
		}
	}
}

/* The range shuts the ideal node out. */
static void expect_nearest(struct kunit *test, int ideal, unsigned long start, unsigned long end)
{
	int nearest = INT_MAX, nid;
	PMDL mdl;

	for_each_kernel_node(nid)
		if (nid != ideal && node_start_pfn(nid) < end && node_end_pfn(nid) > start)
			nearest = min(nearest, node_distance(ideal, nid));
	if (nearest == INT_MAX)
		return;
	mdl = get_near(ideal, MIB(1), PFN_PHYS(start), PFN_PHYS(end) - 1, MmCached, 0);
	KUNIT_ASSERT_NOT_NULL(test, mdl);
	for (int i = 0; i < pages_of(mdl); i++) {
		nid = page_to_nid(pfn_to_page(MmGetMdlPfnArray(mdl)[i]));
		KUNIT_ASSERT_EQ_MSG(test, node_distance(ideal, nid), nearest, "node %d", ideal);
	}
	free_mdl(mdl);
}

static void fallback_is_to_the_nearest(struct kunit *test)
{
	int nid;

	need_two_nodes(test);
	need_steady_memory(test);
	for_each_online_node(nid) {
		expect_nearest(test, nid, 0, node_start_pfn(nid));
		expect_nearest(test, nid, node_end_pfn(nid), PHYS_PFN(GIB(1024)));
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(each_node_gives_its_own),
	KUNIT_CASE(long_blocks_stay_on_their_node),
	KUNIT_CASE(leftovers_elsewhere_do_not_tempt),
	KUNIT_CASE(fallback_is_to_the_nearest),
	{}
};

SUITE("nodes", cases);
