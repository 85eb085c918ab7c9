// SPDX-License-Identifier: GPL-2.0
/* The blocks that each CPU keeps at hand. */
#include <linux/cpu.h>
#include <linux/delay.h>

#include "fixture.h"

#define MANY 200

static bool goes_back_to_linux(unsigned long pfn)
{
	return !is_allocated(pfn) || !PageOffline(pfn_to_page(pfn));
}

static unsigned long free_a_page(struct kunit *test)
{
	void *block = get_block(PAGE_SIZE, 0, TOP, MmCached);

	KUNIT_ASSERT_NOT_NULL(test, block);
	MmFreeContiguousMemory(block);
	return PHYS_PFN(__pa(block));
}

static void few_pages_are_kept_and_not_for_long(struct kunit *test)
{
	void **blocks = kunit_kcalloc(test, MANY, sizeof(*blocks), GFP_KERNEL);
	int kept = 0;

	for (int i = 0; i < MANY; i++)
		blocks[i] = get_block(PAGE_SIZE, 0, TOP, MmCached);
	migrate_disable();
	for (int i = 0; i < MANY; i++)
		MmFreeContiguousMemory(blocks[i]);
	migrate_enable();
	for (int i = 0; i < MANY; i++)
		kept += !goes_back_to_linux(PHYS_PFN(__pa(blocks[i])));
	need_idle_machine(test);
	KUNIT_EXPECT_LE(test, kept, IS_ENABLED(CONFIG_KASAN) ? 0 : 8);
	/* The timer that does it sleeps while the machine does. */
	for (int i = 0, waits = 0; i < MANY; i++) {
		while (!goes_back_to_linux(PHYS_PFN(__pa(blocks[i]))) && waits++ < 3000)
			msleep(20);
		KUNIT_EXPECT_TRUE(test, goes_back_to_linux(PHYS_PFN(__pa(blocks[i]))));
	}
}

static long free_on_this_cpu(void *test)
{
	return free_a_page(test);
}

static void a_cpu_gives_its_pages_back_as_it_goes(struct kunit *test)
{
	unsigned long pfn;

	need_two_cpus(test);
	need_idle_machine(test);
	if (!IS_ENABLED(CONFIG_HOTPLUG_CPU))
		kunit_skip(test, "this kernel cannot take a CPU away");
	pfn = work_on_cpu(1, free_on_this_cpu, test);
	KUNIT_ASSERT_EQ(test, remove_cpu(1), 0);
	KUNIT_EXPECT_TRUE(test, goes_back_to_linux(pfn));
	KUNIT_ASSERT_EQ(test, add_cpu(1), 0);
}

/* Whatever was freed last must not stand in for what is asked for next. */
static void a_kept_block_goes_only_where_it_fits(struct kunit *test)
{
	need_range_search(test);
	need_idle_machine(test);
	for (MEMORY_CACHING_TYPE cache = MmNonCached; cache <= MmWriteCombined; cache++) {
		void *block = get_block(PAGES(3), 0, TOP, cache), *next;
		u64 was = __pa(block);

		KUNIT_ASSERT_NOT_NULL(test, block);
		MmFreeContiguousMemory(block);
		next = get_block(PAGES(3), 0, was + PAGES(3) - 2, cache);
		KUNIT_EXPECT_TRUE(test, next && block_is_sound(next, PAGES(3), 0,
							       was + PAGES(3) - 2, cache));
		MmFreeContiguousMemory(next);
		next = get_block(PAGES(3), 0, TOP, (cache + 1) % 3);
		KUNIT_EXPECT_TRUE(test,
				  next && block_is_sound(next, PAGES(3), 0, TOP, (cache + 1) % 3));
		MmFreeContiguousMemory(next);
	}
}

static void a_kept_block_is_cleared_as_a_fresh_one_is(struct kunit *test)
{
	bool cleared = want_init_on_alloc(0) || want_init_on_free();

	for (size_t bytes = 256; bytes <= PAGE_SIZE; bytes *= 16) {
		for (int i = 0; i < 8; i++) {
			POOL_FLAGS flags = POOL_FLAG_NON_PAGED |
					   (i % 2 ? POOL_FLAG_UNINITIALIZED : 0);
			void *block = ExAllocatePool2(flags, bytes, TAG);

			KUNIT_ASSERT_NOT_NULL(test, block);
			if (cleared || !(flags & POOL_FLAG_UNINITIALIZED))
				KUNIT_EXPECT_TRUE(test, is_filled(block, 0, bytes));
			memset(block, 0x5a, bytes);
			ExFreePool(block);
		}
	}
}

static void a_kept_block_is_freed_as_far_as_a_driver_goes(struct kunit *test)
{
	void *pool = ExAllocatePool2(POOL_FLAG_NON_PAGED, 64, TAG);
	PFN_NUMBER pfn = 0;
	PMDL mdl;

	ExFreePool(pool);
	ExFreePool(pool);
	expect_report(test, "ExFreePool", "freed already", "0xC2/0x07");

	need_idle_machine(test);
	mdl = header_over(test, &pfn, 1);
	MmGetMdlPfnArray(mdl)[0] = free_a_page(test);
	if (goes_back_to_linux(MmGetMdlPfnArray(mdl)[0]))
		kunit_skip(test, "this machine gives such a page straight back to Linux");
	KUNIT_EXPECT_NULL(test, map_mdl(mdl));
	expect_report(test, "MmGetSystemAddressForMdlSafe", "has been freed", "0x1A/0x1236");
}

static void a_lookaside_list_checks_what_it_is_given(struct kunit *test)
{
	LOOKASIDE_LIST_EX list;
	void *blocks[40], *other;

	ExInitializeLookasideListEx(&list, NULL, NULL, NonPagedPoolNx, 0, 100, TAG, 0);
	for (int round = 0; round < 3; round++) {
		for (int i = 0; i < ARRAY_SIZE(blocks); i++) {
			blocks[i] = ExAllocateFromLookasideListEx(&list);
			KUNIT_ASSERT_NOT_NULL(test, blocks[i]);
			KUNIT_EXPECT_TRUE(test,
					  !want_init_on_alloc(0) || is_filled(blocks[i], 0, 100));
			memset(blocks[i], i, 100);
		}
		for (int i = 0; i < ARRAY_SIZE(blocks); i++) {
			KUNIT_EXPECT_TRUE(test, is_filled(blocks[i], i, 100));
			ExFreeToLookasideListEx(&list, blocks[i]);
		}
	}
	ExFreeToLookasideListEx(&list, blocks[0]);
	expect_report(test, "ExFreeToLookasideListEx", "freed already", "0xC2/0x07");
	other = ExAllocatePoolWithTag(NonPagedPoolNx, 100, TAG + 1);
	ExFreeToLookasideListEx(&list, other);
	expect_report(test, "ExFreeToLookasideListEx", "the tag is", "0xC2/0x0A");
	ExFreePool(other);
	ExFlushLookasideListEx(&list);
	ExDeleteLookasideListEx(&list);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(few_pages_are_kept_and_not_for_long),
	KUNIT_CASE(a_cpu_gives_its_pages_back_as_it_goes),
	KUNIT_CASE(a_kept_block_goes_only_where_it_fits),
	KUNIT_CASE(a_kept_block_is_cleared_as_a_fresh_one_is),
	KUNIT_CASE(a_kept_block_is_freed_as_far_as_a_driver_goes),
	KUNIT_CASE(a_lookaside_list_checks_what_it_is_given),
	{}
};

SUITE("caches", cases);
