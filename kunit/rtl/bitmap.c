// SPDX-License-Identifier: GPL-2.0
/* Bitmaps, against Linux's. */
#include <linux/bitmap.h>

#include "threads.h"

#define BITS 333

/* The first run of @count bits that are @value from @from on, or U32_MAX. */
static u32 model_find(const unsigned long *model, u32 from, u32 count, bool value)
{
	for (u32 start = from; start + count <= BITS; start++)
		if ((value ? find_next_zero_bit(model, BITS, start) :
			     find_next_bit(model, BITS, start)) >= start + count)
			return start;
	return from ? model_find(model, 0, count, value) : U32_MAX;
}

static void a_bitmap_agrees_with_linuxs(struct kunit *test)
{
	/* No longer than Windows asks for, so that KASAN sees an overrun. */
	u32 *words = kunit_kmalloc(test, BITS_TO_U32(BITS) * sizeof(u32), GFP_KERNEL);
	DECLARE_BITMAP(model, BITS) = {};
	DECLARE_BITMAP(actual, BITS);
	struct rnd_state dice;
	RTL_BITMAP map;

	seed_dice(test, &dice, 0);
	RtlInitializeBitMap(&map, words, BITS);
	RtlClearAllBits(&map);
	for (int round = 0; round < 3000; round++) {
		u32 start = roll(&dice, BITS), count = 1 + roll(&dice, min(BITS - start, 70U)), run;
		bool value = roll(&dice, 2);

		KUNIT_EXPECT_EQ(test,
				!!(value ? RtlAreBitsSet : RtlAreBitsClear)(&map, start, count),
				model_find(model, start, count, value) == start);
		if (roll(&dice, 2)) {
			(value ? RtlSetBits : RtlClearBits)(&map, start, count);
		} else {
			run = (value ? RtlFindClearBitsAndSet : RtlFindSetBitsAndClear)(&map, count,
											start);
			start = model_find(model, start, count, !value);
			KUNIT_ASSERT_EQ(test, run, start);
		}
		if (start != U32_MAX)
			(value ? __bitmap_set : __bitmap_clear)(model, start, count);
		bitmap_from_arr32(actual, words, BITS);
		KUNIT_ASSERT_TRUE(test, bitmap_equal(actual, model, BITS));
		KUNIT_EXPECT_EQ(test, RtlNumberOfSetBits(&map), bitmap_weight(model, BITS));
	}
	RtlSetBits(&map, BITS - 1, 2);
	expect_report(test, "RtlSetBits", "not all among", NULL);
}

static void single_bits_and_runs_are_found(struct kunit *test)
{
	u32 *words = kunit_kmalloc(test, BITS_TO_U32(BITS) * sizeof(u32), GFP_KERNEL);
	RTL_BITMAP map;
	ULONG start;

	RtlInitializeBitMap(&map, words, BITS);
	RtlSetAllBits(&map);
	KUNIT_EXPECT_EQ(test, RtlNumberOfClearBits(&map), 0);
	KUNIT_EXPECT_EQ(test, RtlFindFirstRunClear(&map, &start), 0);

	RtlClearBit(&map, 5);
	RtlClearBits(&map, 30, 40);
	RtlClearBits(&map, BITS - 3, 3);
	RtlSetBit(&map, 33);
	KUNIT_EXPECT_EQ(test, words[0], 0x3fffffdf);
	KUNIT_EXPECT_TRUE(test, RtlTestBit(&map, 33) && !RtlTestBit(&map, 34));
	KUNIT_EXPECT_EQ(test, RtlNumberOfClearBits(&map), 43);
	KUNIT_EXPECT_TRUE(test, RtlFindFirstRunClear(&map, &start) == 1 && start == 5);
	KUNIT_EXPECT_TRUE(test, RtlFindNextForwardRunClear(&map, 6, &start) == 3 && start == 30);
	KUNIT_EXPECT_TRUE(test, RtlFindLongestRunClear(&map, &start) == 36 && start == 34);

	/* A search starts at its hint, goes round, and changes nothing. */
	KUNIT_EXPECT_EQ(test, RtlFindClearBits(&map, 3, 100), BITS - 3);
	KUNIT_EXPECT_EQ(test, RtlFindClearBits(&map, 4, 100), 34);
	KUNIT_EXPECT_EQ(test, RtlFindClearBits(&map, 37, 0), U32_MAX);
	KUNIT_EXPECT_EQ(test, RtlFindSetBits(&map, 25, 0), 70);
	KUNIT_EXPECT_EQ(test, RtlNumberOfClearBits(&map), 43);
}

static void significant_bits_count_from_zero(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, (int)RtlFindLeastSignificantBit(BIT_ULL(63) | BIT_ULL(40)), 40);
	KUNIT_EXPECT_EQ(test, (int)RtlFindMostSignificantBit(BIT_ULL(63) | BIT_ULL(40)), 63);
	KUNIT_EXPECT_EQ(test, (s8)RtlFindLeastSignificantBit(0), -1);
	KUNIT_EXPECT_EQ(test, (s8)RtlFindMostSignificantBit(0), -1);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_bitmap_agrees_with_linuxs),
	KUNIT_CASE(single_bits_and_runs_are_found),
	KUNIT_CASE(significant_bits_count_from_zero),
	{}
};

SUITE("bitmap", cases);
