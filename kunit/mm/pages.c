// SPDX-License-Identifier: GPL-2.0
/* Pages for an MDL. */
#include <linux/kthread.h>
#include <linux/sort.h>

#include "fixture.h"

#define LARGEST_MDL (GIB(4) - PAGE_SIZE)

static PMDL get_skipping(size_t bytes, u64 low, u64 high, u64 skip, ULONG flags)
{
	return MmAllocatePagesForMdlEx(PA(low), PA(high), PA(skip), bytes, MmCached, flags);
}

static int by_number(const void *a, const void *b)
{
	return *(const PFN_NUMBER *)a < *(const PFN_NUMBER *)b ? -1 : 1;
}

static bool frames_are_distinct(PMDL mdl)
{
	PPFN_NUMBER frames = MmGetMdlPfnArray(mdl);

	sort(frames, pages_of(mdl), sizeof(*frames), by_number, NULL);
	for (unsigned long i = 1; i < pages_of(mdl); i++)
		if (frames[i] == frames[i - 1])
			return false;
	return true;
}

static void fresh_mdl_is_as_on_windows(struct kunit *test)
{
	PMDL mdl = MmAllocatePagesForMdl(PA(0), PA(TOP), PA(0), PAGES(700) + 1);

	KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, 0, TOP, MmCached));
	KUNIT_EXPECT_EQ(test, mdl->ByteCount, PAGES(701));
	KUNIT_EXPECT_EQ(test, mdl->MdlFlags, MDL_PAGES_LOCKED);
	KUNIT_EXPECT_EQ(test, mdl->Size, MmSizeOfMdl(NULL, PAGES(701)));
	KUNIT_EXPECT_FALSE(test, mdl->Next || mdl->MappedSystemVa || MmGetMdlVirtualAddress(mdl));
	KUNIT_EXPECT_TRUE(test, frames_are_distinct(mdl));
	MmFreePagesFromMdl(mdl);
	ExFreePoolWithTag(mdl, 0);
}

static unsigned long frames_filled(PMDL mdl, int byte)
{
	unsigned long count = 0;

	for (unsigned long i = 0; i < pages_of(mdl); i++)
		count += is_filled(direct(MmGetMdlPfnArray(mdl)[i]), byte, PAGE_SIZE);
	return count;
}

/* The range is just large enough, so each call gets the same frames. */
static void zeroes_unless_told_not_to(struct kunit *test)
{
	static const struct {
		ULONG flags, free_flags;
		int found;
	} steps[] = {
		{ 0, 0, 0 }, { DIRTY, 0, 0x5a }, { 0, MM_FREE_MDL_PAGES_ZERO, 0 }, { DIRTY, 0, 0 },
	};

	need_range_search(test);
	need_ram_up_to(test, MIB(512));
	if (want_init_on_alloc(0) || want_init_on_free())
		kunit_skip(test, "this kernel clears every page");
	for (int i = 0; i < ARRAY_SIZE(steps); i++) {
		PMDL mdl = get_pages(PAGES(16), MIB(350), MIB(350) + PAGES(16) - 1, MmCached,
				     FULLY | steps[i].flags);

		KUNIT_ASSERT_NOT_NULL(test, mdl);
		KUNIT_EXPECT_EQ(test, frames_filled(mdl, steps[i].found), 16);
		memset(phys_to_virt(MIB(350)), 0x5a, PAGES(16));
		MmFreePagesFromMdlEx(mdl, steps[i].free_flags);
		ExFreePool(mdl);
	}
}

static void soiled_pages_from_linux_are_zeroed(struct kunit *test)
{
	void *soiled;
	PMDL mdl;

	/* On a machine that is kept full, Linux may refuse so large a block even if it retries. */
	need_idle_machine(test);
	soiled = alloc_pages_exact(MIB(2), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, soiled);
	memset(soiled, 0x5a, MIB(2));
	free_pages_exact(soiled, MIB(2));
	mdl = get_pages(MIB(4), 0, TOP, MmCached, FULLY | MM_ALLOCATE_PREFER_CONTIGUOUS);
	KUNIT_ASSERT_NOT_NULL(test, mdl);
	KUNIT_EXPECT_EQ(test, frames_filled(mdl, 0), 1024);
	free_mdl(mdl);
}

static void is_short_when_the_range_is(struct kunit *test)
{
	PMDL mdl;

	need_range_search(test);
	need_ram_up_to(test, MIB(512));
	KUNIT_EXPECT_NULL(test, get_pages(MIB(8), MIB(360), MIB(363) - 1, MmCached, FULLY));
	mdl = get_pages(MIB(8), MIB(360), MIB(363) - 1, MmCached, 0);
	KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, MIB(360), MIB(363) - 1, MmCached));
	KUNIT_EXPECT_EQ(test, mdl->ByteCount, MIB(3));
	KUNIT_EXPECT_NULL(test, get_pages(1, MIB(360), MIB(363) - 1, MmCached, 0));
	free_mdl(mdl);
}

static void stops_at_the_largest_size(struct kunit *test)
{
	PMDL mdl;

	KUNIT_EXPECT_NULL(test, get_pages(GIB(4), 0, TOP, MmCached, FULLY));
	need_ram_up_to(test, GIB(8));
	mdl = get_pages(GIB(5), 0, TOP, MmCached, DIRTY);
	KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, 0, TOP, MmCached));
	KUNIT_EXPECT_EQ(test, mdl->ByteCount, LARGEST_MDL);
	free_mdl(mdl);
}

static int take_turns(void *turns)
{
	while (!kthread_should_stop()) {
		++*(unsigned long *)turns;
		schedule_timeout_idle(1);
	}
	return 0;
}

/* A rival on the same CPU runs only when it is let in. */
static long turns_during_large_mdl(void *unused)
{
	unsigned long turns = 0, before, during;
	struct task_struct *rival;
	PMDL mdl;

	rival = kthread_run_on_cpu(take_turns, &turns, raw_smp_processor_id(), "rival/%u");
	if (IS_ERR(rival))
		return PTR_ERR(rival);
	sched_set_fifo_low(rival);
	before = READ_ONCE(turns);
	mdl = get_pages(GIB(1), 0, TOP, MmCached, FULLY);
	during = READ_ONCE(turns) - before;
	kthread_stop(rival);
	free_mdl(mdl);
	return mdl ? during : -ENOMEM;
}

static void long_request_yields(struct kunit *test)
{
	if (IS_ENABLED(CONFIG_PREEMPTION))
		kunit_skip(test, "this kernel can preempt a task that does not yield");
	need_ram_up_to(test, GIB(6));
	KUNIT_EXPECT_GT(test, work_on_cpu(0, turns_during_large_mdl, NULL), 4);
}

static void skip_repeats_the_range(struct kunit *test)
{
	const u64 low = MIB(370), width = PAGES(4), skip = MIB(1);
	PMDL mdl;

	need_range_search(test);
	need_ram_up_to(test, MIB(512));
	mdl = get_skipping(PAGES(40), low, low + width - 1, skip, FULLY);
	KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, low, TOP, MmCached));
	KUNIT_EXPECT_EQ(test, PFN_PHYS(MmGetMdlPfnArray(mdl)[0]), low);
	for (int i = 0; i < 40; i++)
		KUNIT_EXPECT_LT(test, (PFN_PHYS(MmGetMdlPfnArray(mdl)[i]) - low) % skip, width);
	free_mdl(mdl);
}

static void one_page_in_each_gib(struct kunit *test)
{
	const u64 low = MIB(380);
	unsigned long windows = 0;
	PMDL mdl;

	need_range_search(test);
	need_ram_up_to(test, GIB(6));
	for (u64 at = low; at < GIB(128); at += GIB(1))
		windows += page_is_ram(PHYS_PFN(at));
	mdl = get_skipping(PAGES(128), low, low + PAGE_SIZE - 1, GIB(1), 0);
	KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, low, TOP, MmCached));
	/* The kernel itself may be using a few. */
	KUNIT_EXPECT_GE(test, pages_of(mdl), windows * 3 / 4);
	for (int i = 0; i < pages_of(mdl); i++)
		KUNIT_EXPECT_EQ(test, PFN_PHYS(MmGetMdlPfnArray(mdl)[i]) % GIB(1), low);
	free_mdl(mdl);
}

static void skip_of_one_page_ends(struct kunit *test)
{
	static const u64 ceilings[] = { TOP, 0, BIT_ULL(47) };

	for (int i = 0; i < ARRAY_SIZE(ceilings); i++) {
		PMDL mdl = get_skipping(MIB(1), 0, ceilings[i], PAGE_SIZE, FULLY);

		KUNIT_EXPECT_TRUE(test, mdl_is_sound(mdl, 0, TOP, MmCached));
		free_mdl(mdl);
	}
	KUNIT_EXPECT_NULL(test,
			  get_skipping(MIB(1), GIB(1024), GIB(1024) + PAGE_SIZE, PAGE_SIZE, 0));
}

static const struct chunking {
	const char *name;
	size_t bytes, skip;
	ULONG flags;
} chunkings[] = {
	{ "one page", PAGES(1) },
	{ "one block", PAGES(77) },
	{ "one block of 9 MiB", MIB(9) },
	{ "64 KiB chunks", MIB(1), SZ_64K },
	{ "8 MiB chunks", MIB(24), MIB(8) },
	{ "large pages", MIB(8), MIB(2), MM_ALLOCATE_FAST_LARGE_PAGES },
};
TABLE(chunkings);

static void chunks_are_whole_and_aligned(struct kunit *test)
{
	const struct chunking *row = test->param_value;
	unsigned long chunk = PFN_DOWN(row->skip ?: row->bytes);
	PPFN_NUMBER frames;
	PMDL mdl;

	if (chunk > MAX_ORDER_NR_PAGES)
		need_range_search(test);
	if (row->flags & MM_ALLOCATE_FAST_LARGE_PAGES)
		need_idle_machine(test);
	mdl = get_skipping(row->bytes, 0, TOP, row->skip, CHUNKS | DIRTY | row->flags);
	KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, 0, TOP, MmCached));
	KUNIT_EXPECT_EQ(test, mdl->ByteCount, row->bytes);
	frames = MmGetMdlPfnArray(mdl);
	for (unsigned long i = 0; i < pages_of(mdl); i++) {
		KUNIT_ASSERT_EQ(test, frames[i], frames[i - i % chunk] + i % chunk);
		if (row->skip)
			KUNIT_ASSERT_EQ(test, frames[i] % chunk, i % chunk);
	}
	free_mdl(mdl);
}

static void short_result_has_whole_chunks(struct kunit *test)
{
	PMDL mdl;

	need_range_search(test);
	need_ram_up_to(test, MIB(512));
	KUNIT_EXPECT_NULL(test, get_skipping(MIB(8), MIB(401), MIB(407) - 1, 0, CHUNKS));
	mdl = get_skipping(MIB(8), MIB(401), MIB(407) - 1, MIB(2), CHUNKS);
	KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, MIB(402), MIB(406) - 1, MmCached));
	KUNIT_EXPECT_EQ(test, mdl->ByteCount, MIB(4));
	free_mdl(mdl);
}

/* With holes to be had, the flag fills those and breaks up no large block. */
static void prefer_contiguous_uses_fragments(struct kunit *test)
{
	struct page *block;
	unsigned long used = 0;
	PMDL mdl;

	need_idle_machine(test);
	migrate_disable();
	block = alloc_pages(GFP_KERNEL, 8);
	KUNIT_ASSERT_NOT_NULL(test, block);
	split_page(block, 8);
	for (int i = 0; i < 256; i += 2)
		__free_page(block + i);
	mdl = MmAllocateNodePagesForMdlEx(PA(0), PA(TOP), PA(0), MIB(2), MmCached,
					  page_to_nid(block),
					  FULLY | MM_ALLOCATE_PREFER_CONTIGUOUS);
	migrate_enable();
	for (int i = 0; mdl && i < 512; i++)
		used += MmGetMdlPfnArray(mdl)[i] - page_to_pfn(block) < 256;
	KUNIT_EXPECT_GT(test, used, 32);
	free_mdl(mdl);
	for (int i = 1; i < 256; i += 2)
		__free_page(block + i);
}

static PMDL get_on_node(u64 high, ULONG node, ULONG flags)
{
	return MmAllocateNodePagesForMdlEx(PA(0), PA(high), PA(0), MIB(3), MmCached, node, flags);
}

static void ideal_node_gives_way(struct kunit *test)
{
	const ULONG local = MM_ALLOCATE_FROM_LOCAL_NODE_ONLY;
	PMDL mdl;

	need_second_node_high(test);
	for (int node = 0; node < 2; node++) {
		mdl = get_on_node(TOP, node, FULLY);
		KUNIT_ASSERT_NOT_NULL(test, mdl);
		KUNIT_EXPECT_EQ(test, frames_on_node(mdl, node), 768);
		free_mdl(mdl);
	}
	mdl = get_on_node(GIB(4) - 1, 1, FULLY);
	KUNIT_ASSERT_NOT_NULL(test, mdl);
	KUNIT_EXPECT_EQ(test, frames_on_node(mdl, 0), 768);
	free_mdl(mdl);
	KUNIT_EXPECT_NULL(test, get_on_node(GIB(4) - 1, 1, local));
	KUNIT_EXPECT_NULL(test, get_on_node(TOP, 2, 0));
	expect_report(test, "MmAllocateNodePagesForMdlEx", "IdealNode 2", NULL);
}

static long take_local_pages(void *context)
{
	PMDL mdl = get_pages(MIB(3), 0, TOP, MmCached, MM_ALLOCATE_FROM_LOCAL_NODE_ONLY);
	/* A node may have CPUs and no memory.  Linux then knows which is nearest. */
	struct page *local = alloc_pages_node(numa_node_id(), GFP_KERNEL, 0);
	long count = mdl && local ? frames_on_node(mdl, page_to_nid(local)) : 0;

	if (local)
		__free_page(local);
	free_mdl(mdl);
	return KeGetCurrentNodeNumber() == numa_node_id() ? count : -1;
}

static void local_node_is_the_callers(struct kunit *test)
{
	int cpu;

	need_two_nodes(test);
	for_each_online_cpu(cpu)
		KUNIT_EXPECT_EQ(test, work_on_cpu(cpu, take_local_pages, NULL), 768);
}

static void cache_type_is_set_and_restored(struct kunit *test)
{
	need_page_tables(test);
	for (MEMORY_CACHING_TYPE cache = MmNonCached; cache <= MmWriteCombined; cache += 2) {
		PMDL mdl = get_pages(MIB(6), 0, TOP, cache,
				     FULLY | (cache ? MM_ALLOCATE_PREFER_CONTIGUOUS : 0));
		unsigned long restored = 0;

		KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, 0, TOP, cache));
		MmFreePagesFromMdl(mdl);
		for (unsigned long i = 0; i < pages_of(mdl); i++) {
			unsigned long pfn = MmGetMdlPfnArray(mdl)[i];

			restored += cache_at(direct(pfn)) == MmCached;
			KUNIT_ASSERT_TRUE(test,
					  is_allocated(pfn) || cache_at(direct(pfn)) == MmCached);
		}
		KUNIT_EXPECT_GT(test, restored, 0);
		IoFreeMdl(mdl);
	}
}

static void pages_outlive_their_header(struct kunit *test)
{
	PFN_NUMBER frames[3][8];

	for (int i = 0; i < 8; i++) {
		PMDL mdl = get_pages(PAGES(3), 0, TOP, i % 3, FULLY);

		KUNIT_ASSERT_NOT_NULL(test, mdl);
		for (int k = 0; k < 3; k++)
			frames[k][i] = MmGetMdlPfnArray(mdl)[k];
		ExFreePool(mdl);
	}
	for (int k = 0; k < 3; k++) {
		for (int i = 0; i < 8; i++)
			KUNIT_EXPECT_TRUE(test, is_allocated(frames[k][i]));
		MmFreePagesFromMdl(header_over(test, frames[k], 8));
	}
}

static bool in_ranges(unsigned long pfn)
{
	PPHYSICAL_MEMORY_RANGE ranges = MmGetPhysicalMemoryRanges();
	bool found = false;

	for (PPHYSICAL_MEMORY_RANGE at = ranges; at->NumberOfBytes.QuadPart; at++)
		found |= PFN_PHYS(pfn) - at->BaseAddress.QuadPart < at->NumberOfBytes.QuadPart;
	ExFreePool(ranges);
	return found;
}

static NTSTATUS add_memory_back(unsigned long pfn, size_t bytes)
{
	return MmAddPhysicalMemory(&PA(PFN_PHYS(pfn)), &PA(bytes));
}

static void hot_removal_shrinks_linux(struct kunit *test)
{
	unsigned long total = totalram_pages(), first;
	PMDL mdl;

	need_steady_memory(test);
	mdl = get_pages(MIB(2), 0, TOP, MmCached, CHUNKS | MM_ALLOCATE_AND_HOT_REMOVE);
	KUNIT_ASSERT_NOT_NULL(test, mdl);
	first = MmGetMdlPfnArray(mdl)[0];
	ExFreePool(mdl);
	KUNIT_EXPECT_EQ(test, totalram_pages(), total - 512);
	KUNIT_EXPECT_FALSE(test, in_ranges(first) || in_ranges(first + 511));

	KUNIT_EXPECT_EQ(test, add_memory_back(first + 100, PAGES(12)), STATUS_SUCCESS);
	KUNIT_EXPECT_EQ(test, totalram_pages(), total - 500);
	KUNIT_EXPECT_TRUE(test, in_ranges(first + 100) && !in_ranges(first + 112));
	KUNIT_EXPECT_EQ(test, add_memory_back(first, PAGES(101)), STATUS_CONFLICTING_ADDRESSES);
	expect_report(test, "MmAddPhysicalMemory", "overlaps RAM", NULL);
	KUNIT_EXPECT_EQ(test, add_memory_back(first, 100), STATUS_INVALID_PARAMETER_2);
	expect_report(test, "MmAddPhysicalMemory", "NumberOfBytes", NULL);

	KUNIT_EXPECT_EQ(test, add_memory_back(first, PAGES(100)), STATUS_SUCCESS);
	KUNIT_EXPECT_EQ(test, add_memory_back(first + 112, PAGES(400)), STATUS_SUCCESS);
	KUNIT_EXPECT_EQ(test, totalram_pages(), total);
}

static const struct chunking mistakes[] = {
	{ "TotalBytes", 0 },
	{ "not a multiple of PAGE_SIZE", PAGES(1), 100 },
	{ "not a power of two", PAGES(6), PAGES(3), CHUNKS },
	{ "does not divide", PAGES(6), PAGES(4), CHUNKS },
	{ "FAST_LARGE_PAGES", MIB(2), MIB(2), MM_ALLOCATE_FAST_LARGE_PAGES },
	{ "2 MiB or more", MIB(2), MIB(1), MM_ALLOCATE_FAST_LARGE_PAGES | CHUNKS },
	{ "AND_HOT_REMOVE", PAGES(1), 0, MM_ALLOCATE_AND_HOT_REMOVE | FULLY },
	{ "unknown bits 0x200", PAGES(1), 0, 0x200 },
};
TABLE(mistakes);

static void invalid_argument_is_named(struct kunit *test)
{
	const struct chunking *row = test->param_value;

	KUNIT_EXPECT_NULL(test, get_skipping(row->bytes, 0, TOP, row->skip, row->flags));
	expect_report(test, "MmAllocatePagesForMdlEx", row->name, NULL);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(fresh_mdl_is_as_on_windows),
	KUNIT_CASE(zeroes_unless_told_not_to),
	KUNIT_CASE(soiled_pages_from_linux_are_zeroed),
	KUNIT_CASE(is_short_when_the_range_is),
	KUNIT_CASE(skip_repeats_the_range),
	KUNIT_CASE(one_page_in_each_gib),
	KUNIT_CASE(skip_of_one_page_ends),
	KUNIT_CASE_PARAM(chunks_are_whole_and_aligned, chunkings_gen_params),
	KUNIT_CASE(short_result_has_whole_chunks),
	KUNIT_CASE(prefer_contiguous_uses_fragments),
	KUNIT_CASE(ideal_node_gives_way),
	KUNIT_CASE(local_node_is_the_callers),
	KUNIT_CASE(cache_type_is_set_and_restored),
	KUNIT_CASE(pages_outlive_their_header),
	KUNIT_CASE(hot_removal_shrinks_linux),
	KUNIT_CASE(stops_at_the_largest_size),
	KUNIT_CASE(long_request_yields),
	KUNIT_CASE_PARAM(invalid_argument_is_named, mistakes_gen_params),
	{}
};

SUITE("pages", cases);
