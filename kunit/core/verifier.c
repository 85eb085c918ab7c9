// SPDX-License-Identifier: GPL-2.0
/* The checks that module parameters turn on. */
#include "fixture.h"

static void expect_overrun_found(struct kunit *test, char *block, size_t bytes,
				 void (*free)(PVOID block), const char *routine)
{
	KUNIT_ASSERT_NOT_NULL(test, block);
	block[bytes] ^= 1;
	free(block);
	expect_report(test, routine, "written past", "0xC4/0x51");
	block[bytes] ^= 1;
	free(memset(block, 0, bytes));
}

static void overrun_is_found(struct kunit *test)
{
	static const size_t sizes[] = { 1, 256, 2048, PAGES(1), PAGES(3) + 5 };

	expect_overrun_found(test,
			     ExAllocatePool2(POOL_FLAG_PAGED | POOL_FLAG_SPECIAL_POOL, 64, TAG), 64,
			     ExFreePool, "ExFreePool");
	set_parameter(test, "check_overrun", "Y");
	for (int i = 0; i < ARRAY_SIZE(sizes); i++) {
		expect_overrun_found(test, ExAllocatePool(NonPagedPool, sizes[i]), sizes[i],
				     ExFreePool, "ExFreePool");
		expect_overrun_found(test, get_block(sizes[i], 0, TOP, MmCached), sizes[i],
				     MmFreeContiguousMemory, "MmFreeContiguousMemory");
	}
	expect_overrun_found(test, ExAllocatePool(NonPagedPool, MIB(5) + 1), MIB(5) + 1, ExFreePool,
			     "ExFreePool");
}

static void poison_fills_what_is_uninitialised(struct kunit *test)
{
	void *pool, *zeroed, *block;
	PMDL dirty, clean;

	set_parameter(test, "poison", "Y");
	pool = ExAllocatePoolWithTag(PagedPool, 100, TAG);
	zeroed = ExAllocatePool2(POOL_FLAG_PAGED, 100, TAG);
	block = get_block(PAGES(2), 0, TOP, MmCached);
	dirty = get_pages(PAGES(2), 0, TOP, MmCached, FULLY | DIRTY);
	clean = some_pages(test, 2);
	KUNIT_EXPECT_TRUE(test, is_filled(pool, 0xa5, 100) && is_filled(block, 0xa5, PAGES(2)) &&
			  is_filled(map_mdl(dirty), 0xa5, PAGES(2)));
	KUNIT_EXPECT_TRUE(test,
			  is_filled(zeroed, 0, 100) && is_filled(map_mdl(clean), 0, PAGES(2)));
	ExFreePool(pool);
	ExFreePool(zeroed);
	MmFreeContiguousMemory(block);
	free_mdl(dirty);
	free_mdl(clean);
}

static u64 failures_with_seed(struct kunit *test, const char *seed)
{
	u64 pattern = 0;

	set_parameter(test, "fail_seed", seed);
	for (int i = 0; i < 64; i++) {
		void *block = i % 2 ? ExAllocatePool(PagedPool, 8) : get_block(1, 0, TOP, MmCached);

		pattern = 2 * pattern + !block;
		if (block)
			(i % 2 ? ExFreePool : MmFreeContiguousMemory)(block);
	}
	return pattern;
}

static void failures_follow_the_seed(struct kunit *test)
{
	u64 pattern;

	set_parameter(test, "fail_percent", "50");
	pattern = failures_with_seed(test, "1");
	KUNIT_EXPECT_TRUE(test, hweight64(pattern) > 16 && hweight64(pattern) < 48);
	KUNIT_EXPECT_NE(test, failures_with_seed(test, "2"), pattern);
	KUNIT_EXPECT_EQ(test, failures_with_seed(test, "1"), pattern);
}

static void mdls_come_short_if_they_may(struct kunit *test)
{
	PMDL mdl;

	set_parameter(test, "short_percent", "100");
	mdl = get_pages(PAGES(50), 0, TOP, MmCached, 0);
	KUNIT_ASSERT_TRUE(test, mdl_is_sound(mdl, 0, TOP, MmCached));
	KUNIT_EXPECT_LT(test, mdl->ByteCount, PAGES(50));
	free_mdl(mdl);
	mdl = some_pages(test, 50);
	KUNIT_EXPECT_EQ(test, mdl->ByteCount, PAGES(50));
	free_mdl(mdl);
}

static void a_driver_can_ask_what_is_on(struct kunit *test)
{
	const ULONG special_pool = 0x1;
	ULONG flags = ~0U;

	KUNIT_EXPECT_EQ(test, MmIsVerifierEnabled(&flags), STATUS_NOT_SUPPORTED);
	KUNIT_EXPECT_EQ(test, flags, 0);
	set_parameter(test, "check_overrun", "Y");
	KUNIT_EXPECT_EQ(test, MmIsVerifierEnabled(&flags), STATUS_SUCCESS);
	KUNIT_EXPECT_EQ(test, flags, special_pool);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(overrun_is_found),
	KUNIT_CASE(poison_fills_what_is_uninitialised),
	KUNIT_CASE(failures_follow_the_seed),
	KUNIT_CASE(mdls_come_short_if_they_may),
	KUNIT_CASE(a_driver_can_ask_what_is_on),
	{}
};

SUITE("verifier", cases);
