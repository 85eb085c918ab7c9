// SPDX-License-Identifier: GPL-2.0
/* Living with Linux: when memory runs out or goes bad, and when the caller is being killed. */
#include <linux/delay.h>
#include <linux/sched/signal.h>

#include "fixture.h"

static PMDL take_all(size_t step, ULONG flags, PMDL held)
{
	PMDL mdl;

	while ((mdl = get_pages(step, 0, TOP, MmCached, DIRTY | flags))) {
		mdl->Next = held;
		held = mdl;
	}
	return held;
}

static void greed_leaves_enough(struct kunit *test)
{
	char **command = (char *[]){ "/bin/sh", "-c", "ls / >/dev/null", NULL };
	void *pool, *block;
	PMDL held, mdl;

	need_steady_memory(test);
	if (totalram_pages() > PHYS_PFN(GIB(4)))
		kunit_skip(test, "this machine has too much memory to use up");
	held = take_all(MIB(1), MM_ALLOCATE_TRIM_IF_NECESSARY, take_all(GIB(2), 0, NULL));
	KUNIT_EXPECT_NOT_NULL(test, held);
	KUNIT_EXPECT_TRUE(test, linux_has_room());
	KUNIT_EXPECT_EQ(test, call_usermodehelper(command[0], command, NULL, UMH_WAIT_PROC), 0);
	/* What is left to Linux is there for small requests too. */
	pool = ExAllocatePoolWithTag(NonPagedPoolNx, PAGE_SIZE, TAG);
	block = get_block(SZ_64K, 0, TOP, MmCached);
	while ((mdl = held)) {
		held = mdl->Next;
		free_mdl(mdl);
	}
	KUNIT_ASSERT_TRUE(test, pool && block);
	ExFreePool(pool);
	MmFreeContiguousMemory(block);
}

static PMDL get_at_once(size_t bytes, u64 low, u64 high, MEMORY_CACHING_TYPE cache, int nid,
			ULONG flags)
{
	return MmAllocateNodePagesForMdlEx(PA(low), PA(high), PA(0), bytes, cache, nid,
					   FULLY | DIRTY | MM_ALLOCATE_NO_WAIT | flags);
}

static PMDL ask_until_granted(size_t bytes, u64 low, u64 high, MEMORY_CACHING_TYPE cache, int nid,
			      ULONG flags)
{
	PMDL mdl = NULL;

	for (int i = 0; i < 1500 && !(mdl = get_at_once(bytes, low, high, cache, nid, flags)); i++)
		msleep(20);
	return mdl;
}

static void every_node_has_a_whole_reserve(struct kunit *test)
{
	const ULONG flags = CHUNKS | MM_ALLOCATE_FROM_LOCAL_NODE_ONLY;
	int nid;

	need_page_tables(test);
	for_each_kernel_node(nid) {
		for (MEMORY_CACHING_TYPE cache = 0; cache <= MmWriteCombined; cache++) {
			PMDL mdl = ask_until_granted(MIB(4), 0, TOP, cache, nid, flags);

			KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, 0, TOP, cache));
			KUNIT_EXPECT_EQ(test, frames_on_node(mdl, nid), 1024);
			free_mdl(mdl);
		}
	}
}

static void failure_spares_the_reserve(struct kunit *test)
{
	PMDL mdl;

	need_page_tables(test);
	need_ram_up_to(test, GIB(6));
	free_mdl(ask_until_granted(MIB(1), 0, GIB(1) - 1, MmNonCached, 0, 0));
	KUNIT_EXPECT_NULL(test, get_block(MIB(2400), 0, GIB(4) - 1, MmCached));
	KUNIT_EXPECT_NULL(test, get_pages(MIB(2400), 0, GIB(4) - 1, MmCached, FULLY | DIRTY));
	mdl = get_at_once(MIB(1), 0, GIB(1) - 1, MmNonCached, 0, 0);
	KUNIT_EXPECT_TRUE(test, mdl_is_sound(mdl, 0, GIB(1) - 1, MmNonCached));
	free_mdl(mdl);
}

static void asking_again_without_waiting_succeeds(struct kunit *test)
{
	PMDL mdl;

	need_range_search(test);
	need_ram_up_to(test, MIB(1536));
	mdl = ask_until_granted(1, MIB(1280), MIB(1536) - 1, MmCached, 0, 0);
	KUNIT_EXPECT_TRUE(test, mdl_is_sound(mdl, MIB(1280), MIB(1536) - 1, MmCached));
	free_mdl(mdl);
	mdl = ask_until_granted(MIB(16), 0, TOP, MmWriteCombined, 0, 0);
	KUNIT_EXPECT_TRUE(test, mdl_is_sound(mdl, 0, TOP, MmWriteCombined));
	free_mdl(mdl);
}

static void dying_task_gets_a_little(struct kunit *test)
{
	void *small, *large;

	need_range_search(test);
	need_ram_up_to(test, MIB(512));
	allow_signal(SIGKILL);
	send_sig(SIGKILL, current, 1);
	small = get_block(SZ_64K, MIB(450), MIB(500) - 1, MmCached);
	large = get_block(MIB(32), MIB(450), MIB(500) - 1, MmCached);
	flush_signals(current);
	KUNIT_ASSERT_TRUE(test, block_is_sound(small, SZ_64K, MIB(450), MIB(500) - 1, MmCached));
	KUNIT_EXPECT_NULL(test, large);
	MmFreeContiguousMemory(small);
}

static const struct poisoning {
	const char *name;
	size_t bytes;
	MEMORY_CACHING_TYPE cache;
	bool while_held;
} poisonings[] = {
	{ "idle", PAGES(3), MmWriteCombined },
	{ "held", PAGES(3), MmWriteCombined, true },
	{ "held, from the page allocator", PAGES(3), MmCached, true },
	{ "held, in a compound page", PAGES(4), MmCached, true },
};
TABLE(poisonings);

static void poison(unsigned long pfn)
{
#ifdef CONFIG_MEMORY_FAILURE
	memory_failure(pfn, MF_SW_SIMULATED);
#endif
}

static void poisoned_frame_is_retired(struct kunit *test)
{
	const struct poisoning *row = test->param_value;
	unsigned long pfn;
	void *block;
	PMDL mdl;

	if (!IS_ENABLED(CONFIG_MEMORY_FAILURE))
		kunit_skip(test, "this kernel has no MEMORY_FAILURE");
	need_steady_memory(test);
	block = get_block(row->bytes, 0, TOP, row->cache);
	KUNIT_ASSERT_NOT_NULL(test, block);
	pfn = frame_at(block) + 1;
	if (row->while_held)
		poison(pfn);
	MmFreeContiguousMemory(block);
	if (!row->while_held)
		poison(pfn);
	KUNIT_ASSERT_TRUE(test, PageHWPoison(pfn_to_page(pfn)));

	for (ULONG flags = 0; flags <= MM_ALLOCATE_NO_WAIT; flags += MM_ALLOCATE_NO_WAIT) {
		mdl = get_pages(PAGES(3), PFN_PHYS(pfn - 1), PFN_PHYS(pfn + 2) - 1, row->cache,
				DIRTY | flags);
		for (int i = 0; mdl && i < pages_of(mdl); i++)
			KUNIT_EXPECT_NE(test, MmGetMdlPfnArray(mdl)[i], pfn);
		free_mdl(mdl);
	}
	block = get_block(row->bytes, 0, TOP, row->cache);
	KUNIT_ASSERT_NOT_NULL(test, block);
	KUNIT_EXPECT_GE(test, pfn - frame_at(block), PFN_DOWN(row->bytes));
	MmFreeContiguousMemory(block);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_node_has_a_whole_reserve),
	KUNIT_CASE(failure_spares_the_reserve),
	KUNIT_CASE(asking_again_without_waiting_succeeds),
	KUNIT_CASE(dying_task_gets_a_little),
	KUNIT_CASE_PARAM(poisoned_frame_is_retired, poisonings_gen_params),
	KUNIT_CASE(greed_leaves_enough),
	{}
};

SUITE("machine", cases);
