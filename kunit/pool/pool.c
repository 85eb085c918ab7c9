// SPDX-License-Identifier: GPL-2.0
/* Pool and lookaside lists. */
#include "fixture.h"

TABLE(atomic_contexts);

static void check_alignment(struct kunit *test, size_t bytes)
{
	void *blocks[] = {
		ExAllocatePool(NonPagedPool, bytes),
		ExAllocatePoolUninitialized(NonPagedPoolNx, bytes, TAG),
		ExAllocatePoolWithQuotaTag(NonPagedPoolNx, bytes, TAG),
		ExAllocatePoolWithTag(NonPagedPoolNxCacheAligned, bytes, TAG),
	};

	KUNIT_EXPECT_TRUE(test, IS_ALIGNED((unsigned long)blocks[3], cache_line_size()));
	for (int i = 0; i < ARRAY_SIZE(blocks); i++) {
		unsigned long offset = offset_in_page(blocks[i]);

		KUNIT_EXPECT_TRUE_MSG(test, blocks[i] && !(offset % 16) &&
				      (!offset || offset + bytes <= PAGE_SIZE), "%zu bytes", bytes);
		if (blocks[i])
			ExFreePoolWithTag(memset(blocks[i], 0x5a, bytes), i ? TAG : 0);
	}
}

static void check_small_sizes(struct kunit *test)
{
	for (size_t bytes = 1; bytes < PAGES(5); bytes += 1 + bytes / 8)
		check_alignment(test, bytes);
}

static void alignment_is_as_on_windows(struct kunit *test)
{
	check_small_sizes(test);
	check_alignment(test, PAGE_SIZE);
	check_alignment(test, MIB(5));
}

static void works_when_atomic(struct kunit *test)
{
	run_in(test, test->param_value, check_small_sizes);
}

static void is_zeroed_on_request(struct kunit *test)
{
	static const size_t sizes[] = { 24, 2000, PAGES(1), PAGES(3), MIB(5) };

	for (int i = 0; i < 4 * ARRAY_SIZE(sizes); i++) {
		size_t bytes = sizes[i / 4];
		void *block = i % 2 ? ExAllocatePoolZero(PagedPool, bytes, TAG) :
				      ExAllocatePool2(POOL_FLAG_NON_PAGED | BIT_ULL(40), bytes,
						      TAG);

		KUNIT_ASSERT_NOT_NULL(test, block);
		KUNIT_EXPECT_TRUE(test, is_filled(block, 0, bytes));
		ExFreePool(memset(block, 0x5a, bytes));
	}
}

static void bad_requests_are_refused(struct kunit *test)
{
	KUNIT_EXPECT_NULL(test, ExAllocatePoolWithTag(NonPagedPool, GIB(4096), TAG));
	set_parameter(test, "strict", "Y");
	KUNIT_EXPECT_NULL(test, ExAllocatePoolWithTag(NonPagedPool, 0, TAG));
	expect_report(test, "ExAllocatePoolWithTag", "NumberOfBytes is 0", "0xC4/0x00");
	KUNIT_EXPECT_NULL(test, ExAllocatePoolWithTag(NonPagedPool, SIZE_MAX, TAG));
	expect_report(test, "ExAllocatePoolWithTag", "too large", NULL);
	KUNIT_EXPECT_NULL(test, ExAllocatePoolWithTag(64, 1, TAG));
	expect_report(test, "ExAllocatePoolWithTag", "PoolType", NULL);
	KUNIT_EXPECT_NULL(test, ExAllocatePoolWithTag(NonPagedPoolMustSucceed, 1, TAG));
	expect_report(test, "ExAllocatePoolWithTag", "must-succeed", "0xC2/0x9A");
	KUNIT_EXPECT_NULL(test, ExAllocatePool2(POOL_FLAG_PAGED, 1, 0));
	expect_report(test, "ExAllocatePool2", "Tag is 0", NULL);
	KUNIT_EXPECT_NULL(test, ExAllocatePool2(POOL_FLAG_PAGED | POOL_FLAG_NON_PAGED, 1, TAG));
	expect_report(test, "ExAllocatePool2", "exactly one pool", NULL);
	KUNIT_EXPECT_NULL(test, ExAllocatePool2(POOL_FLAG_PAGED | 4, 1, TAG));
	expect_report(test, "ExAllocatePool2", "unknown bits", NULL);
}

static int outstanding;

static PVOID counted_alloc(POOL_TYPE type, SIZE_T bytes, ULONG tag)
{
	outstanding++;
	return ExAllocatePoolWithTag(type, bytes, ~tag);
}

static void counted_free(PVOID block)
{
	outstanding--;
	ExFreePool(block);
}

static PVOID counted_alloc_ex(POOL_TYPE type, SIZE_T bytes, ULONG tag, PLOOKASIDE_LIST_EX list)
{
	return counted_alloc(type, bytes, tag);
}

static void counted_free_ex(PVOID block, PLOOKASIDE_LIST_EX list)
{
	counted_free(block);
}

static void lookaside_lists_serve_blocks(struct kunit *test)
{
	LOOKASIDE_LIST_EX lists[3];

	ExInitializeNPagedLookasideList(&lists[0], NULL, NULL, POOL_NX_ALLOCATION, 200, TAG, 0);
	ExInitializePagedLookasideList(&lists[1], counted_alloc, counted_free, 0, 200, TAG, 0);
	KUNIT_ASSERT_EQ(test, STATUS_SUCCESS,
			ExInitializeLookasideListEx(&lists[2], counted_alloc_ex, counted_free_ex,
						    NonPagedPoolNx, 0, 200, TAG, 0));
	for (int i = 0; i < ARRAY_SIZE(lists); i++) {
		void *block = ExAllocateFromLookasideListEx(&lists[i]);

		KUNIT_ASSERT_NOT_NULL(test, block);
		KUNIT_EXPECT_GE(test, ksize(block), 200);
		KUNIT_EXPECT_EQ(test, outstanding, !!i);
		ExFreeToLookasideListEx(&lists[i], block);
		ExDeleteLookasideListEx(&lists[i]);
		KUNIT_EXPECT_EQ(test, outstanding, 0);
	}
	KUNIT_EXPECT_EQ(test, STATUS_INVALID_PARAMETER_5,
			ExInitializeLookasideListEx(lists, NULL, NULL, PagedPool, 3, 200, TAG, 0));
	expect_report(test, "ExInitializeLookasideListEx", "Flags", NULL);
}

static void every_priority_gets_memory_while_there_is_plenty(struct kunit *test)
{
	static const EX_POOL_PRIORITY all[] = { LowPoolPriority, NormalPoolPriority,
						HighPoolPriority };

	need_idle_machine(test);
	for (int i = 0; i < ARRAY_SIZE(all); i++) {
		void *block = ExAllocatePoolWithTagPriority(NonPagedPoolNx, 100, TAG, all[i]);

		KUNIT_ASSERT_NOT_NULL(test, block);
		KUNIT_EXPECT_GE(test, ksize(block), 100);
		ExFreePoolWithTag(block, TAG);
	}
	KUNIT_EXPECT_NULL(test, ExAllocatePoolWithTagPriority(NonPagedPoolNx, 100, TAG, 64));
	expect_report(test, "ExAllocatePoolWithTagPriority", "Priority", NULL);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(alignment_is_as_on_windows),
	KUNIT_CASE_PARAM(works_when_atomic, atomic_contexts_gen_params),
	KUNIT_CASE(is_zeroed_on_request),
	KUNIT_CASE(bad_requests_are_refused),
	KUNIT_CASE(lookaside_lists_serve_blocks),
	KUNIT_CASE(every_priority_gets_memory_while_there_is_plenty),
	{}
};

SUITE("pool", cases);
