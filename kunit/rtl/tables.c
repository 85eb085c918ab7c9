// SPDX-License-Identifier: GPL-2.0
/* Bitmaps against Linux's, AVL tables, and the conversion of strings. */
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

static RTL_GENERIC_COMPARE_RESULTS compare(PRTL_AVL_TABLE table, void *a, void *b)
{
	return *(u32 *)a < *(u32 *)b ? GenericLessThan :
	       *(u32 *)a > *(u32 *)b ? GenericGreaterThan :
				       GenericEqual;
}

static void *allocate(PRTL_AVL_TABLE table, CLONG bytes)
{
	return ExAllocatePool2(POOL_FLAG_NON_PAGED, bytes, TAG);
}

static void release(PRTL_AVL_TABLE table, void *block)
{
	ExFreePool(block);
}

static void a_table_keeps_its_order_through_changes(struct kunit *test)
{
	DECLARE_BITMAP(model, BITS) = {};
	u32 key, *element, index = 0;
	struct rnd_state dice;
	RTL_AVL_TABLE table;
	BOOLEAN is_new;

	seed_dice(test, &dice, 0);
	RtlInitializeGenericTableAvl(&table, compare, allocate, release, NULL);
	for (int round = 0; round < 2000; round++) {
		key = roll(&dice, BITS);
		if (roll(&dice, 3)) {
			element = RtlInsertElementGenericTableAvl(&table, &key, sizeof(key),
								  &is_new);
			KUNIT_EXPECT_TRUE(test, *element == key &&
					  is_new == !__test_and_set_bit(key, model));
		} else {
			KUNIT_EXPECT_EQ(test, RtlDeleteElementGenericTableAvl(&table, &key),
					__test_and_clear_bit(key, model));
		}
	}
	KUNIT_EXPECT_EQ(test, RtlNumberGenericTableElementsAvl(&table), bitmap_weight(model, BITS));
	for_each_set_bit(key, model, BITS)
		KUNIT_EXPECT_EQ(test, *(u32 *)RtlGetElementGenericTableAvl(&table, index++), key);
	for (element = RtlEnumerateGenericTableAvl(&table, TRUE); element;
	     element = RtlEnumerateGenericTableAvl(&table, FALSE))
		RtlDeleteElementGenericTableAvl(&table, element);
	KUNIT_EXPECT_TRUE(test, RtlIsGenericTableEmptyAvl(&table));
}

static void strings_are_joined_and_converted(struct kunit *test)
{
	WCHAR room[8];
	UNICODE_STRING string = { 0, sizeof(room), room }, wide;
	char text[4];
	ANSI_STRING narrow = { 0, sizeof(text), text }, source;
	ULONG number;

	RtlCopyUnicodeString(&string, NAME(L"\x20ac\xe9"));
	EXPECT_OK(test, RtlAppendUnicodeToString(&string, L"\x3c9z"));
	KUNIT_EXPECT_EQ(test, RtlAppendUnicodeToString(&string, L"12345"), STATUS_BUFFER_TOO_SMALL);
	EXPECT_OK(test, RtlUpcaseUnicodeString(&string, &string, FALSE));
	KUNIT_EXPECT_MEMEQ(test, room, L"\x20ac\xc9\x3a9Z", 10);
	KUNIT_EXPECT_EQ(test, RtlUnicodeStringToAnsiString(&narrow, &string, FALSE),
			STATUS_BUFFER_OVERFLOW);
	KUNIT_EXPECT_STREQ(test, text, "\x80\xc9?");

	RtlInitAnsiString(&source, " -0x1Fz");
	EXPECT_OK(test, RtlAnsiStringToUnicodeString(&wide, &source, TRUE));
	EXPECT_OK(test, RtlUnicodeStringToInteger(&wide, 0, &number));
	KUNIT_EXPECT_EQ(test, (LONG)number, -31);
	RtlFreeUnicodeString(&wide);
	EXPECT_OK(test, RtlIntegerToUnicodeString(0xbeef, 16, &string));
	KUNIT_EXPECT_TRUE(test, RtlEqualUnicodeString(&string, NAME(L"BEEF"), FALSE));
	KUNIT_EXPECT_TRUE(test, RtlPrefixUnicodeString(NAME(L"be"), &string, TRUE));
	KUNIT_EXPECT_FALSE(test, RtlPrefixUnicodeString(NAME(L"beefy"), &string, TRUE));
}

static void utf8_goes_there_and_back(struct kunit *test)
{
	static const char text[] = "a\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80";
	char back[sizeof(text)];
	WCHAR wide[8];
	ULONG bytes;

	EXPECT_OK(test, RtlUTF8ToUnicodeN(wide, sizeof(wide), &bytes, text, sizeof(text)));
	KUNIT_EXPECT_MEMEQ(test, wide, L"a\xe9\x20ac\xd83d\xde00", 12);
	EXPECT_OK(test, RtlUnicodeToUTF8N(back, sizeof(back), &bytes, wide, bytes));
	KUNIT_EXPECT_STREQ(test, back, text);
	KUNIT_EXPECT_EQ(test, RtlUnicodeToUTF8N(back, 2, &bytes, wide, 12),
			STATUS_BUFFER_TOO_SMALL);
	KUNIT_EXPECT_EQ(test, RtlUTF8ToUnicodeN(wide, sizeof(wide), &bytes, "\xc0\xaf", 2),
			STATUS_SOME_NOT_MAPPED);
	KUNIT_EXPECT_EQ(test, wide[0], 0xfffd);
}

static void memory_is_filled_by_words_and_past_the_cache(struct kunit *test)
{
	u32 *words = kunit_kzalloc(test, SZ_1K, GFP_KERNEL);

	RtlFillMemoryUlong(words, 42, 0x01020304);
	KUNIT_EXPECT_EQ(test, RtlCompareMemoryUlong(words, SZ_1K, 0x01020304), 40);
	RtlFillMemoryNonTemporal(words + 1, 601, 7);
	KUNIT_EXPECT_TRUE(test, is_filled(words + 1, 7, 601) && !((u8 *)words)[605] &&
			  words[0] == 0x01020304);
}

static void a_debug_filter_silences_one_component(struct kunit *test)
{
	DbgSetDebugFilterState(DPFLTR_IHVBUS_ID, DPFLTR_INFO_LEVEL, FALSE);
	DbgPrintEx(DPFLTR_IHVBUS_ID, DPFLTR_INFO_LEVEL, "filtered out");
	KUNIT_EXPECT_FALSE(test, log_has("filtered out"));
	DbgSetDebugFilterState(DPFLTR_IHVBUS_ID, DPFLTR_INFO_LEVEL, TRUE);
	DbgPrintEx(DPFLTR_IHVBUS_ID, DPFLTR_INFO_LEVEL, "let through");
	KUNIT_EXPECT_TRUE(test, log_has("let through"));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_bitmap_agrees_with_linuxs),
	KUNIT_CASE(a_table_keeps_its_order_through_changes),
	KUNIT_CASE(strings_are_joined_and_converted),
	KUNIT_CASE(utf8_goes_there_and_back),
	KUNIT_CASE(memory_is_filled_by_words_and_past_the_cache),
	KUNIT_CASE(a_debug_filter_silences_one_component),
	{}
};

SUITE("tables", cases);
