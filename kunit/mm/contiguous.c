// SPDX-License-Identifier: GPL-2.0
/* Contiguous blocks. */
#include "fixture.h"

static const struct placement {
	const char *name;
	size_t bytes;
	u64 low, high, boundary;
	u64 ram;		/* that the machine needs */
	bool search;
} placements[] = {
	{ "1 byte", 1, 0, TOP },
	{ "3 pages", PAGES(3), 0, TOP },
	{ "4 MiB", MIB(4), 0, TOP },
	{ "largest signed ceiling", SZ_64K, 0, S64_MAX },
	{ "16 MiB and a byte", MIB(16) + 1, 0, TOP, .search = true },
	{ "1 GiB", GIB(1), 0, TOP, 0, GIB(6), true },
	{ "8 to 16 MiB", SZ_64K, MIB(8), MIB(16) - 1, 0, GIB(1), true },
	{ "256 to 512 MiB", MIB(8), MIB(256), MIB(512) - 1, 0, MIB(512), true },
	{ "below 1 GiB", MIB(1), 0, GIB(1) - 1, .search = true },
	{ "below 4 GiB", MIB(1), 0, GIB(4) - 1 },
	{ "above 5 GiB", MIB(6), GIB(5), TOP, 0, GIB(6), true },
	{ "exact fit", PAGES(5), MIB(300) + PAGES(3), MIB(300) + PAGES(8) - 1, 0, MIB(512), true },
	{ "exact fit of 9 MiB", MIB(9), MIB(321), MIB(330) - 1, 0, MIB(512), true },
	{ "ceiling one past", PAGES(2), MIB(310), MIB(310) + PAGES(2), 0, MIB(512), true },
	{ "ends mid-page", PAGES(1), MIB(312) + 1, MIB(312) + PAGES(3) - 2, 0, MIB(512), true },
	{ "boundary", PAGES(11), 0, TOP, SZ_64K },
	{ "boundary below a page", 48, 0, TOP, 64 },
	{ "boundary in a range", PAGES(9), MIB(314) + PAGES(9), MIB(314) + PAGES(26), SZ_64K,
	  MIB(512), true },
	{ "boundary of 8 MiB", MIB(7), 0, TOP, MIB(8), .search = true },
};
TABLE(placements);

static void is_placed_as_asked(struct kunit *test)
{
	const struct placement *row = test->param_value;
	void *block;
	u64 start;

	need_ram_up_to(test, row->ram);
	if (row->search)
		need_range_search(test);
	block = MmAllocateContiguousNodeMemory(row->bytes, PA(row->low), PA(row->high),
					       PA(row->boundary), PAGE_READWRITE, MM_ANY_NODE_OK);
	KUNIT_ASSERT_NOT_NULL(test, block);
	KUNIT_EXPECT_TRUE(test, block_is_sound(block, row->bytes, row->low, row->high, MmCached));
	start = PFN_PHYS(frame_at(block));
	KUNIT_EXPECT_EQ(test, MmGetPhysicalAddress(block + row->bytes - 1).QuadPart,
			start + row->bytes - 1);
	if (row->boundary)
		KUNIT_EXPECT_EQ(test, start / row->boundary,
				(start + row->bytes - 1) / row->boundary);
	((char *)block)[row->bytes - 1] = 1;
	MmFreeContiguousMemory(block);
}

static const struct placement impossible[] = {
	{ "no RAM there", PAGES(1), GIB(1024), GIB(2048) },
	{ "range too small", PAGES(3), MIB(300), MIB(300) + PAGES(3) - 2 },
	{ "no whole page", 1, MIB(300) + 1, MIB(300) + PAGES(1) },
	{ "larger than boundary", PAGES(2), 0, TOP, PAGES(1) },
	{ "more than all RAM", GIB(4096), 0, TOP },
	{ "first MiB", PAGES(1), 0, MIB(1) - 1 },
};
TABLE(impossible);

static void fails_in_silence(struct kunit *test)
{
	const struct placement *row = test->param_value;

	KUNIT_EXPECT_NULL(test, MmAllocateContiguousMemorySpecifyCache(row->bytes, PA(row->low),
			  PA(row->high), PA(row->boundary), MmCached));
}

static const struct mistake {
	const char *name;
	size_t bytes;
	u64 low, boundary;
	ULONG protect;
} mistakes[] = {
	{ "NumberOfBytes 0", 0, 0, 0, PAGE_READWRITE },
	{ "NumberOfBytes 0xffffffffffffffff", SIZE_MAX, 0, 0, PAGE_READWRITE },
	{ "LowAddress", 1, GIB(8), 0, PAGE_READWRITE },
	{ "BoundaryAddressMultiple", 1, 0, PAGES(3), PAGE_READWRITE },
	{ "Protect 0x0 ", 1, 0, 0, 0 },
	{ "Protect 0x2 ", 1, 0, 0, NTMM_PAGE_READONLY },
	{ "Protect 0x44 ", 1, 0, 0, PAGE_READWRITE | PAGE_EXECUTE_READWRITE },
	{ "Protect 0x604 ", 1, 0, 0, PAGE_READWRITE | PAGE_NOCACHE | PAGE_WRITECOMBINE },
};
TABLE(mistakes);

static void invalid_argument_is_named(struct kunit *test)
{
	const struct mistake *row = test->param_value;

	KUNIT_EXPECT_NULL(test, MmAllocateContiguousNodeMemory(row->bytes, PA(row->low), PA(GIB(4)),
			  PA(row->boundary), row->protect, MM_ANY_NODE_OK));
	expect_report(test, "MmAllocateContiguousNodeMemory", row->name, NULL);
}

static void hundreds_share_a_narrow_range(struct kunit *test)
{
	const int count = 400;
	int **blocks = kunit_kcalloc(test, count, sizeof(*blocks), GFP_KERNEL);

	need_range_search(test);
	need_ram_up_to(test, MIB(512));
	for (int i = 0; i < count; i++) {
		blocks[i] = get_block(PAGES(1 + i % 3), MIB(340), MIB(344) - 1, MmCached);
		KUNIT_ASSERT_TRUE(test, block_is_sound(blocks[i], PAGES(1 + i % 3), MIB(340),
						       MIB(344) - 1, MmCached));
		*blocks[i] = i;
	}
	for (int i = 0; i < count; i++) {
		KUNIT_EXPECT_EQ(test, *blocks[i], i);
		MmFreeContiguousMemory(blocks[i]);
	}
	/* What was shared out can be had whole again. */
	blocks[0] = get_block(MIB(4), MIB(340), MIB(344) - 1, MmCached);
	KUNIT_ASSERT_NOT_NULL(test, blocks[0]);
	KUNIT_EXPECT_NULL(test, get_block(1, MIB(340), MIB(344) - 1, MmCached));
	MmFreeContiguousMemory(blocks[0]);
}

static void odd_size_is_not_rounded_up(struct kunit *test)
{
	unsigned long first, kept = 0;
	void *block;

	need_idle_machine(test);
	block = MmAllocateContiguousMemory(PAGES(266), PA(TOP));
	KUNIT_ASSERT_NOT_NULL(test, block);
	first = frame_at(block);
	for (int i = 266; i < 512; i++)
		kept += is_allocated(first + i);
	/* Linux may have given a few of them to somebody else already. */
	KUNIT_EXPECT_LT(test, kept, 64);
	MmFreeContiguousMemory(block);
	KUNIT_EXPECT_FALSE(test, is_allocated(first) && is_allocated(first + 100));
}

static void preferred_node_is_strict(struct kunit *test)
{
	static const size_t sizes[] = { 1, PAGES(3), MIB(2), MIB(10) };
	void *block;

	need_second_node_high(test);
	KUNIT_EXPECT_EQ(test, KeQueryHighestNodeNumber(), 1);
	for (int i = 0; i < 2 * ARRAY_SIZE(sizes); i++) {
		block = MmAllocateContiguousMemorySpecifyCacheNode(sizes[i / 2], PA(0), PA(TOP),
								   PA(0), MmCached, i % 2);
		KUNIT_ASSERT_NOT_NULL(test, block);
		KUNIT_EXPECT_EQ(test, page_to_nid(virt_to_page(block)), i % 2);
		KUNIT_EXPECT_EQ(test, page_to_nid(virt_to_page(block + sizes[i / 2] - 1)), i % 2);
		MmFreeContiguousMemory(block);
	}
	KUNIT_EXPECT_NULL(test, MmAllocateContiguousNodeMemory(1, PA(0), PA(GIB(1)), PA(0),
							       PAGE_READWRITE, 1));
	KUNIT_EXPECT_NULL(test, MmAllocateContiguousNodeMemory(1, PA(0), PA(TOP), PA(0),
							       PAGE_READWRITE, 2));
	expect_report(test, "MmAllocateContiguousNodeMemory", "PreferredNode 2", NULL);
}

static void one_node_takes_any_number(struct kunit *test)
{
	void *block;

	if (num_online_nodes() > 1)
		kunit_skip(test, "this machine has several nodes");
	KUNIT_EXPECT_EQ(test, KeQueryHighestNodeNumber(), 0);
	block = MmAllocateContiguousMemorySpecifyCacheNode(1, PA(0), PA(TOP), PA(0), MmCached, 7);
	KUNIT_ASSERT_NOT_NULL(test, block);
	MmFreeContiguousMemory(block);
}

static void highest_zone_comes_first(struct kunit *test)
{
	void *high, *low;

	need_ram_up_to(test, GIB(6));
	high = get_block(PAGES(5), 0, GIB(1024), MmCached);
	low = get_block(PAGES(5), 0, GIB(4) - 1, MmCached);
	KUNIT_EXPECT_TRUE(test, block_is_sound(high, PAGES(5), GIB(4), TOP, MmCached));
	KUNIT_EXPECT_TRUE(test, block_is_sound(low, PAGES(5), 0, GIB(4) - 1, MmCached));
	KUNIT_EXPECT_EQ(test, page_zonenum(virt_to_page(low)), ZONE_NORMAL - 1);
	MmFreeContiguousMemory(high);
	MmFreeContiguousMemory(low);
}

static void low_memory_is_spared(struct kunit *test)
{
	const int most = 64;
	void **blocks = kunit_kcalloc(test, most, sizeof(*blocks), GFP_KERNEL);
	unsigned long high_free = 0;
	int count = 0, nid;

	need_range_search(test);
	need_ram_up_to(test, GIB(6));
	if (totalram_pages() > PHYS_PFN(most * MIB(96)))
		kunit_skip(test, "this machine has too much high memory to use up");
	for_each_online_node(nid)
		high_free += zone_page_state(&NODE_DATA(nid)->node_zones[ZONE_NORMAL],
					     NR_FREE_PAGES);
	do {
		blocks[count] = get_block(MIB(96), 0, BIT_ULL(47) - 1, MmCached);
		KUNIT_ASSERT_NOT_NULL(test, blocks[count]);
	} while (PFN_PHYS(frame_at(blocks[count++])) >= GIB(4) && count < most);
	/* Unmovable pages cut some of high memory into pieces that are too small. */
	KUNIT_EXPECT_GT(test, (count - 1) * MIB(96), PFN_PHYS(high_free) * 3 / 4);
	while (count--)
		MmFreeContiguousMemory(blocks[count]);
}

static void cache_types_are_real(struct kunit *test)
{
	static const MEMORY_CACHING_TYPE effect[] = {
		MmNonCached, MmCached, MmWriteCombined, MmCached, MmNonCached, MmWriteCombined
	};

	need_page_tables(test);
	for (int i = 0; i < 2 * ARRAY_SIZE(effect); i++) {
		size_t bytes = i % 2 ? MIB(3) : 100;
		void *block = get_block(bytes, 0, TOP, i / 2);
		unsigned long first;

		KUNIT_ASSERT_TRUE(test, block_is_sound(block, bytes, 0, TOP, effect[i / 2]));
		KUNIT_EXPECT_FALSE(test, is_executable(block));
		first = frame_at(block);
		MmFreeContiguousMemorySpecifyCache(block, bytes, i / 2);
		for (unsigned long pfn = first; pfn < first + PFN_UP(bytes); pfn++)
			KUNIT_ASSERT_TRUE(test,
					  is_allocated(pfn) || cache_at(direct(pfn)) == MmCached);
	}
	KUNIT_EXPECT_NULL(test, get_block(1, 0, TOP, MmMaximumCacheType));
	expect_report(test, "MmAllocateContiguousMemorySpecifyCache", "CacheType 6", NULL);
}

static void protect_sets_the_cache_type(struct kunit *test)
{
	static const ULONG protect[] = { PAGE_NOCACHE, 0, PAGE_WRITECOMBINE };

	need_page_tables(test);
	for (MEMORY_CACHING_TYPE cache = 0; cache < ARRAY_SIZE(protect); cache++) {
		void *block = MmAllocateContiguousNodeMemory(SZ_64K, PA(0), PA(TOP), PA(0),
							     PAGE_READWRITE | protect[cache], 0);

		KUNIT_ASSERT_TRUE(test, block_is_sound(block, SZ_64K, 0, TOP, cache));
		KUNIT_EXPECT_FALSE(test, is_executable(block));
		MmFreeContiguousMemory(block);
	}
}

static void recycled_memory_is_cleared(struct kunit *test)
{
	void *block;

	if (!want_init_on_alloc(0) && !want_init_on_free())
		kunit_skip(test, "neither init_on_alloc nor init_on_free is set");
	for (int round = 0; round < 4; round++) {
		block = get_block(SZ_64K, 0, TOP, MmWriteCombined);
		KUNIT_ASSERT_NOT_NULL(test, block);
		KUNIT_EXPECT_TRUE(test, is_filled(block, 0, SZ_64K));
		memset(block, 0x5a, SZ_64K);
		MmFreeContiguousMemory(block);
	}
}

static NTSTATUS allocate_ex(SIZE_T bytes, u64 high, ULONG node, void *partition, ULONG flags,
			    void **base)
{
	return MmAllocateContiguousMemoryEx(&bytes, PA(0), PA(high), PA(0), node, PAGE_READWRITE,
					    partition, TAG, flags, base);
}

static void ex_gives_a_status(struct kunit *test)
{
	const char *routine = "MmAllocateContiguousMemoryEx";
	void *block;

	/* Its node is a preference, and the last node has nothing this low. */
	KUNIT_ASSERT_EQ(test, STATUS_SUCCESS,
			allocate_ex(PAGES(3), GIB(4) - 1, KeQueryHighestNodeNumber(), NULL,
				    MM_ALLOCATE_CONTIGUOUS_MEMORY_FAST_ONLY, &block));
	KUNIT_EXPECT_TRUE(test, block_is_sound(block, PAGES(3), 0, GIB(4) - 1, MmCached));
	MmFreeContiguousMemory(block);

	KUNIT_EXPECT_EQ(test, allocate_ex(1, 100, 0, NULL, 0, &block),
			STATUS_INSUFFICIENT_RESOURCES);
	KUNIT_EXPECT_NULL(test, block);
	KUNIT_EXPECT_EQ(test, allocate_ex(1, TOP, 0, test, 0, &block), STATUS_INVALID_PARAMETER);
	expect_report(test, routine, "PartitionObject", NULL);
	KUNIT_EXPECT_EQ(test, allocate_ex(1, TOP, 0, NULL, 2, &block), STATUS_INVALID_PARAMETER);
	expect_report(test, routine, "Flags", NULL);
	KUNIT_EXPECT_EQ(test, allocate_ex(1, TOP, 0, NULL, 0, NULL), STATUS_INVALID_PARAMETER);
	expect_report(test, routine, "BaseAddress", NULL);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(is_placed_as_asked, placements_gen_params),
	KUNIT_CASE_PARAM(fails_in_silence, impossible_gen_params),
	KUNIT_CASE_PARAM(invalid_argument_is_named, mistakes_gen_params),
	KUNIT_CASE(hundreds_share_a_narrow_range),
	KUNIT_CASE(odd_size_is_not_rounded_up),
	KUNIT_CASE(preferred_node_is_strict),
	KUNIT_CASE(one_node_takes_any_number),
	KUNIT_CASE(highest_zone_comes_first),
	KUNIT_CASE(low_memory_is_spared),
	KUNIT_CASE(cache_types_are_real),
	KUNIT_CASE(protect_sets_the_cache_type),
	KUNIT_CASE(recycled_memory_is_cleared),
	KUNIT_CASE(ex_gives_a_status),
	{}
};

SUITE("contiguous", cases);
