// SPDX-License-Identifier: GPL-2.0
/* KMDF's memory objects, lookaside lists, collections and strings. */
#include "rig.h"

#define DRIVER_TAG	0x76726444	/* 'Ddrv' */
#define OWN_TAG		0x6e776f4f	/* 'Oown' */

static bool pool_has(const char *text)
{
	return strstr(rig_debugfs("summary"), text);
}

static void memory_owns_tagged_pool(struct kunit *test)
{
	WDFMEMORY memory, plain;
	void *buffer;
	size_t size;

	need_debugfs(test);
	rig.config.DriverPoolTag = DRIVER_TAG;
	rig_load();
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfMemoryCreate, NULL, NonPagedPoolNx, 0, 0,
		       &memory, &buffer);
	ASSERT_OK(test, WdfMemoryCreate(NULL, NonPagedPoolNx, OWN_TAG, 5000, &memory, &buffer));
	ASSERT_OK(test, WdfMemoryCreate(NULL, PagedPool, 0, 777, &plain, NULL));
	EXPECT_SAME(test, WdfMemoryGetBuffer(memory, &size), buffer);
	KUNIT_EXPECT_TRUE(test, size == 5000 && PAGE_ALIGNED(buffer));
	KUNIT_EXPECT_TRUE(test, pool_has("5000 'Oown' memory_owns_"));
	KUNIT_EXPECT_TRUE(test, pool_has("'Ddrv' memory_owns_"));
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfMemoryAssignBuffer, memory, &size, 8);
	WdfObjectDelete(memory);
	KUNIT_EXPECT_FALSE(test, pool_has("'Oown'"));
	rig_unload();
	KUNIT_EXPECT_FALSE(test, pool_has("'Ddrv'"));
}

static void preallocated_memory_is_only_lent(struct kunit *test)
{
	u8 first[4], second[8];
	WDFMEMORY memory;
	size_t size;

	rig_load();
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfMemoryCreatePreallocated, NULL, first, 0,
		       &memory);
	ASSERT_OK(test, WdfMemoryCreatePreallocated(NULL, first, sizeof(first), &memory));
	EXPECT_SAME(test, WdfMemoryGetBuffer(memory, NULL), first);
	EXPECT_OK(test, WdfMemoryAssignBuffer(memory, second, sizeof(second)));
	EXPECT_SAME(test, WdfMemoryGetBuffer(memory, &size), second);
	KUNIT_EXPECT_EQ(test, size, sizeof(second));
	WdfObjectDelete(memory);
}

static const struct copy {
	const char *name;
	size_t offset, bytes;
	NTSTATUS into, out_of;
} copies[] = {
	{ "all", 0, 8 },
	{ "the end", 5, 3 },
	{ "nothing", 0, 0, STATUS_INVALID_PARAMETER, STATUS_INVALID_PARAMETER },
	{ "over the end", 5, 4, STATUS_INVALID_BUFFER_SIZE, STATUS_BUFFER_TOO_SMALL },
	{ "past the end", 9, 1, STATUS_INVALID_BUFFER_SIZE, STATUS_BUFFER_TOO_SMALL },
	{ "round the world", 2, SIZE_MAX, STATUS_INVALID_BUFFER_SIZE, STATUS_BUFFER_TOO_SMALL },
};

TABLE(copies);

static void copying_is_all_or_nothing(struct kunit *test)
{
	char inside[16] = "abcdefgh", outside[16] = "12345678", wanted[16] = "abcdefgh";
	const struct copy *copy = test->param_value;
	WDFMEMORY memory;

	rig_load();
	ASSERT_OK(test, WdfMemoryCreatePreallocated(NULL, inside, 8, &memory));
	if (!copy->into)
		memcpy(wanted + copy->offset, outside, copy->bytes);
	EXPECT_STATUS(test, WdfMemoryCopyFromBuffer(memory, copy->offset, outside, copy->bytes),
		      copy->into);
	KUNIT_EXPECT_STREQ(test, &inside[0], &wanted[0]);
	memset(outside, 0, sizeof(outside));
	EXPECT_STATUS(test, WdfMemoryCopyToBuffer(memory, copy->offset, outside, copy->bytes),
		      copy->out_of);
	KUNIT_EXPECT_STREQ(test, &outside[0], copy->out_of ? "" : wanted + copy->offset);
}

static void note_cleanup(WDFOBJECT object)
{
	rig_note("block");
}

static void a_lookaside_list_gives_its_attributes(struct kunit *test)
{
	WDFMEMORY first, second;
	WDFLOOKASIDE list;
	WDFOBJECT parent;
	size_t size;

	rig_load();
	parent = rig_object(NULL, "parent");
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfLookasideListCreate, NULL, 0,
		       NonPagedPoolNx, NULL, 0, &list);
	ASSERT_OK(test, WdfLookasideListCreate(NULL, 100, NonPagedPoolNx,
					       ATTRIBUTES(.EvtCleanupCallback = note_cleanup,
							  .ParentObject = parent), OWN_TAG, &list));
	ASSERT_OK(test, WdfMemoryCreateFromLookaside(list, &first));
	ASSERT_OK(test, WdfMemoryCreateFromLookaside(list, &second));
	KUNIT_EXPECT_PTR_NE(test, WdfMemoryGetBuffer(first, NULL),
			    WdfMemoryGetBuffer(second, &size));
	KUNIT_EXPECT_EQ(test, size, 100);
	WdfObjectDelete(first);
	WdfObjectDelete(list);
	EXPECT_TRACE(test, "block");
	EXPECT_OK(test, WdfMemoryCopyFromBuffer(second, 92, &size, 8));
	WdfObjectDelete(parent);
	EXPECT_TRACE(test, "block clean(parent) destroy(parent)");
	if (IS_ENABLED(CONFIG_DEBUG_FS))
		KUNIT_EXPECT_FALSE(test, pool_has("'Oown'"));
}

/* The model is an array. */
static void a_collection_keeps_its_order(struct kunit *test)
{
	WDFOBJECT objects[4], model[40] = {};
	WDFCOLLECTION collection;
	struct rnd_state dice;
	ULONG count = 0;

	seed_dice(test, &dice, 0);
	rig_load();
	ASSERT_OK(test, WdfCollectionCreate(NULL, &collection));
	for (int i = 0; i < ARRAY_SIZE(objects); i++)
		ASSERT_OK(test, WdfObjectCreate(NULL, &objects[i]));
	for (int step = 0; step < 300; step++) {
		ULONG index = roll(&dice, ARRAY_SIZE(model) - 1);

		if (index >= count) {
			model[count] = objects[roll(&dice, ARRAY_SIZE(objects))];
			ASSERT_OK(test, WdfCollectionAdd(collection, model[count++]));
		} else {
			WDFOBJECT gone = model[index];

			if (roll(&dice, 2)) {
				WdfCollectionRemoveItem(collection, index);
			} else {
				WdfCollectionRemove(collection, gone);
				for (index = 0; model[index] != gone;)
					index++;
			}
			memmove(&model[index], &model[index + 1], (count-- - index) * sizeof(gone));
		}
		KUNIT_ASSERT_EQ(test, WdfCollectionGetCount(collection), count);
		for (index = 0; index <= count; index++)
			KUNIT_ASSERT_PTR_EQ(test, WdfCollectionGetItem(collection, index),
					    model[index]);
		EXPECT_SAME(test, WdfCollectionGetFirstItem(collection), model[0]);
		EXPECT_SAME(test, WdfCollectionGetLastItem(collection), model[count - !!count]);
	}
}

static void a_collection_refers_to_its_members(struct kunit *test)
{
	WDFOBJECT deleted, living;
	WDFCOLLECTION collection;

	rig_load();
	ASSERT_OK(test, WdfCollectionCreate(NULL, &collection));
	KUNIT_EXPECT_NULL(test, WdfCollectionGetLastItem(collection));
	deleted = rig_object(NULL, "deleted");
	living = rig_object(NULL, "living");
	EXPECT_VOID_REFUSED(test, WdfCollectionRemove, collection, living);
	EXPECT_VOID_REFUSED(test, WdfCollectionRemoveItem, collection, 0);
	EXPECT_OK(test, WdfCollectionAdd(collection, deleted));
	EXPECT_OK(test, WdfCollectionAdd(collection, living));
	WdfObjectDelete(deleted);
	EXPECT_TRACE(test, "clean(deleted)");
	EXPECT_SAME(test, WdfCollectionGetFirstItem(collection), deleted);
	WdfObjectDelete(collection);
	EXPECT_TRACE(test, "destroy(deleted)");
}

/* A timer keeps its parent, and here that parent is the collection which keeps the timer. */
static void a_collection_may_be_its_members_parent(struct kunit *test)
{
	WDFCOLLECTION collection;
	WDF_TIMER_CONFIG config;
	WDFTIMER timer;

	WDF_TIMER_CONFIG_INIT(&config, NULL);
	ASSERT_OK(test, WdfCollectionCreate(ATTRIBUTES(.ParentObject = rig_start()), &collection));
	ASSERT_OK(test, WdfTimerCreate(&config, ATTRIBUTES(.ParentObject = collection), &timer));
	EXPECT_OK(test, WdfCollectionAdd(collection, rig_watch(timer, "timer")));
	EXPECT_OK(test, WdfCollectionAdd(collection, collection));
	WdfObjectDelete(rig_watch(collection, "all"));
	EXPECT_TRACE(test, "clean(timer) clean(all) destroy(timer) destroy(all)");
}

static void a_string_is_a_copy(struct kunit *test)
{
	WCHAR text[] = L"some text";
	UNICODE_STRING source = { 8, sizeof(text), text };
	WDFSTRING string;

	rig_load();
	ASSERT_OK(test, WdfStringCreate(&source, NULL, &string));
	text[0] = L'h';
	EXPECT_STRING(test, string, L"some");
	ASSERT_OK(test, WdfStringCreate(NULL, NULL, &string));
	KUNIT_EXPECT_EQ(test, rig_text_of(string, &source)->Length, 0);
	source = (UNICODE_STRING){ 3, sizeof(text), text };
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfStringCreate, &source, NULL, &string);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(memory_owns_tagged_pool),
	KUNIT_CASE(preallocated_memory_is_only_lent),
	KUNIT_CASE_PARAM(copying_is_all_or_nothing, copies_gen_params),
	KUNIT_CASE(a_lookaside_list_gives_its_attributes),
	KUNIT_CASE(a_collection_keeps_its_order),
	KUNIT_CASE(a_collection_refers_to_its_members),
	KUNIT_CASE(a_collection_may_be_its_members_parent),
	KUNIT_CASE(a_string_is_a_copy),
	{}
};

RIG_SUITE("wdf_memory", cases);
