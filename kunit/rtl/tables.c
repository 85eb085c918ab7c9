// SPDX-License-Identifier: GPL-2.0
/* Generic tables and splay trees, against a set of bits. */
#include <linux/bitmap.h>

#include "threads.h"

#define BITS 333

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

static struct kunit_case cases[] = {
	KUNIT_CASE(a_table_keeps_its_order_through_changes),
	{}
};

SUITE("tables", cases);
