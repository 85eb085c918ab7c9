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

static void a_failed_look_up_says_where_to_insert(struct kunit *test)
{
	static const u32 keys[] = { 5, 2, 9 };
	static const TABLE_SEARCH_RESULT places[] = { TableEmptyTree, TableInsertAsLeft,
						      TableInsertAsRight };
	TABLE_SEARCH_RESULT place;
	RTL_AVL_TABLE table;
	void *node, *element;
	BOOLEAN is_new;

	RtlInitializeGenericTableAvl(&table, compare, allocate, release, NULL);
	for (int i = 0; i < ARRAY_SIZE(keys); i++) {
		u32 key = keys[i];

		KUNIT_EXPECT_NULL(test,
				  RtlLookupElementGenericTableFullAvl(&table, &key, &node, &place));
		KUNIT_EXPECT_EQ(test, place, places[i]);
		element = RtlInsertElementGenericTableFullAvl(&table, &key, sizeof(key), &is_new,
							      node, place);
		KUNIT_EXPECT_TRUE(test, element && is_new);
		KUNIT_EXPECT_PTR_EQ(test, RtlLookupElementGenericTableAvl(&table, &key), element);
	}
	KUNIT_EXPECT_EQ(test, *(u32 *)RtlGetElementGenericTableAvl(&table, 2), 9);
	KUNIT_EXPECT_EQ(test, *(u32 *)RtlGetElementGenericTableAvl(&table, 0), 2);
	while ((element = RtlEnumerateGenericTableAvl(&table, TRUE)))
		RtlDeleteElementGenericTableAvl(&table, element);
}

static RTL_GENERIC_COMPARE_RESULTS compare_splayed(PRTL_GENERIC_TABLE table, void *a, void *b)
{
	return compare(NULL, a, b);
}

static void *allocate_splayed(PRTL_GENERIC_TABLE table, CLONG bytes)
{
	return allocate(NULL, bytes);
}

static void release_splayed(PRTL_GENERIC_TABLE table, void *block)
{
	release(NULL, block);
}

static void a_splay_table_lists_by_key_and_indexes_by_age(struct kunit *test)
{
	static const u32 keys[] = { 5, 2, 9, 7, 1 }, sorted[] = { 1, 2, 5, 7, 9 };
	TABLE_SEARCH_RESULT place;
	RTL_GENERIC_TABLE table;
	u32 *element, count = 0;
	BOOLEAN is_new;
	void *node;

	RtlInitializeGenericTable(&table, compare_splayed, allocate_splayed, release_splayed, NULL);
	for (int i = 0; i < 2 * ARRAY_SIZE(keys); i++) {
		u32 key = keys[i % ARRAY_SIZE(keys)];

		RtlLookupElementGenericTableFull(&table, &key, &node, &place);
		element = RtlInsertElementGenericTableFull(&table, &key, sizeof(key), &is_new, node,
							   place);
		KUNIT_EXPECT_TRUE(test, *element == key && is_new == (i < ARRAY_SIZE(keys)));
	}
	KUNIT_ASSERT_EQ(test, RtlNumberGenericTableElements(&table), ARRAY_SIZE(keys));
	for (element = RtlEnumerateGenericTable(&table, TRUE); element;
	     element = RtlEnumerateGenericTable(&table, FALSE))
		KUNIT_EXPECT_EQ(test, *element, sorted[count++]);
	KUNIT_EXPECT_EQ(test, count, ARRAY_SIZE(keys));
	for (int i = ARRAY_SIZE(keys) - 1; i >= 0; i--)
		KUNIT_EXPECT_EQ(test, *(u32 *)RtlGetElementGenericTable(&table, i), keys[i]);
	while ((element = RtlGetElementGenericTable(&table, 0)))
		KUNIT_ASSERT_TRUE(test, RtlDeleteElementGenericTable(&table, element));
	KUNIT_EXPECT_TRUE(test, RtlIsGenericTableEmpty(&table));
}

/* A node's place in the array is its key, so the neighbours in @present are those in the tree. */
static void expect_neighbours(struct kunit *test, PRTL_SPLAY_LINKS nodes, unsigned long *present)
{
	PRTL_SPLAY_LINKS before = NULL;
	int key;

	for_each_set_bit(key, present, BITS) {
		KUNIT_EXPECT_PTR_EQ(test, RtlRealPredecessor(&nodes[key]), before);
		KUNIT_EXPECT_PTR_EQ(test, RtlSubtreePredecessor(&nodes[key]),
				    nodes[key].LeftChild ? before : NULL);
		if (before) {
			KUNIT_EXPECT_PTR_EQ(test, RtlRealSuccessor(before), &nodes[key]);
			KUNIT_EXPECT_PTR_EQ(test, RtlSubtreeSuccessor(before),
					    before->RightChild ? &nodes[key] : NULL);
		}
		before = &nodes[key];
	}
	KUNIT_EXPECT_TRUE(test, !before || !RtlRealSuccessor(before));
}

static void a_splay_tree_keeps_its_order_as_nodes_rise_and_go(struct kunit *test)
{
	PRTL_SPLAY_LINKS nodes = kunit_kcalloc(test, BITS, sizeof(*nodes), GFP_KERNEL);
	PRTL_SPLAY_LINKS root = nodes;
	DECLARE_BITMAP(present, BITS);
	struct rnd_state dice;

	seed_dice(test, &dice, 0);
	bitmap_fill(present, BITS);
	for (int i = 0; i < BITS; i++) {
		nodes[i].Parent = &nodes[max(i - 1, 0)];
		nodes[i].RightChild = i + 1 < BITS ? &nodes[i + 1] : NULL;
	}
	while (root) {
		int key = find_nth_bit(present, BITS, roll(&dice, bitmap_weight(present, BITS)));
		int action = roll(&dice, 3);

		if (action == 0) {
			root = RtlSplay(&nodes[key]);
			KUNIT_EXPECT_PTR_EQ(test, root, &nodes[key]);
		} else if (action == 1) {
			root = RtlDelete(&nodes[key]);
		} else {
			RtlDeleteNoSplay(&nodes[key], &root);
		}
		__assign_bit(key, present, action == 0);
		KUNIT_ASSERT_EQ(test, !root, bitmap_empty(present, BITS));
		KUNIT_ASSERT_TRUE(test, !root || root->Parent == root);
		if (!roll(&dice, 16))
			expect_neighbours(test, nodes, present);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_table_keeps_its_order_through_changes),
	KUNIT_CASE(a_failed_look_up_says_where_to_insert),
	KUNIT_CASE(a_splay_table_lists_by_key_and_indexes_by_age),
	KUNIT_CASE(a_splay_tree_keeps_its_order_as_nodes_rise_and_go),
	{}
};

SUITE("tables", cases);
