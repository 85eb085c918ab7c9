// SPDX-License-Identifier: GPL-2.0
/* KMDF's keys and values.  What is stored is checked with the Zw routines. */
#include "rig.h"

#define VALUE NAME(L"Value")

static WDFKEY parameters(struct kunit *test)
{
	WDFKEY key;

	ASSERT_OK(test, WdfDriverOpenParametersRegistryKey(rig_load(), KEY_ALL_ACCESS, NULL, &key));
	return key;
}

static void store(WDFKEY key, ULONG type, const void *data, ULONG bytes)
{
	EXPECT_OK(rig.test, ZwSetValueKey(WdfRegistryWdmGetHandle(key), VALUE, 0, type,
					  (void *)data, bytes));
}

static bool handle_has(HANDLE key, ULONG type, const void *data, ULONG bytes)
{
	u64 room[8];
	PKEY_VALUE_PARTIAL_INFORMATION value = (void *)room;
	ULONG length;

	return !ZwQueryValueKey(key, VALUE, KeyValuePartialInformation, room, sizeof(room),
				&length) &&
	       value->Type == type && value->DataLength == bytes &&
	       !memcmp((void *)room + offsetof(typeof(*value), Data), data, bytes);
}

static bool has(WDFKEY key, ULONG type, const void *data, ULONG bytes)
{
	return handle_has(WdfRegistryWdmGetHandle(key), type, data, bytes);
}

static void keys_are_made_opened_and_removed(struct kunit *test)
{
	WDFKEY made, opened, top = parameters(test);
	ULONG outcome;

	EXPECT_STATUS(test, WdfRegistryOpenKey(top, NAME(L"Sub"), KEY_READ, NULL, &opened),
		      STATUS_OBJECT_NAME_NOT_FOUND);
	ASSERT_OK(test, WdfRegistryCreateKey(top, NAME(L"Sub"), KEY_ALL_ACCESS, 0, &outcome, NULL,
					     &made));
	KUNIT_EXPECT_EQ(test, outcome, REG_CREATED_NEW_KEY);
	EXPECT_OK(test, WdfRegistryAssignULong(made, VALUE, 7));
	WdfRegistryClose(rig_watch(made, "made"));
	EXPECT_TRACE(test, "clean(made) destroy(made)");

	ASSERT_OK(test, WdfRegistryOpenKey(NULL, NAME(RIG_KEY L"\\Parameters\\SUB"), KEY_ALL_ACCESS,
					   NULL, &opened));
	KUNIT_EXPECT_TRUE(test, has(opened, REG_DWORD, &(ULONG){ 7 }, 4));
	EXPECT_OK(test, WdfRegistryRemoveValue(opened, VALUE));
	EXPECT_STATUS(test, WdfRegistryRemoveValue(opened, VALUE), STATUS_OBJECT_NAME_NOT_FOUND);
	EXPECT_OK(test, WdfRegistryRemoveKey(rig_watch(opened, "opened")));
	EXPECT_TRACE(test, "clean(opened) destroy(opened)");
	EXPECT_STATUS(test, WdfRegistryOpenKey(top, NAME(L"Sub"), KEY_READ, NULL, &opened),
		      STATUS_OBJECT_NAME_NOT_FOUND);
}

static NTSTATUS number_keys(PWDFDEVICE_INIT init)
{
	NTSTATUS status = STATUS_SUCCESS;
	WDFKEY key;

	for (ULONG which = PLUGPLAY_REGKEY_DEVICE; which <= PLUGPLAY_REGKEY_DRIVER; which++)
		status = status ?: WdfFdoInitOpenRegistryKey(init, which, KEY_WRITE, NULL, &key) ?:
			 WdfRegistryAssignULong(key, VALUE, which);
	return status;
}

static void each_key_is_that_of_wdm(struct kunit *test)
{
	HANDLE handle;
	WDFKEY key;

	rig.on_init = number_keys;
	rig_start();
	for (ULONG which = PLUGPLAY_REGKEY_DEVICE; which <= PLUGPLAY_REGKEY_DRIVER; which++) {
		ASSERT_OK(test, WdfDeviceOpenRegistryKey(rig.device, which, KEY_READ, NULL, &key));
		KUNIT_EXPECT_TRUE(test, has(key, REG_DWORD, &which, 4));
		ASSERT_OK(test, IoOpenDeviceRegistryKey(rig.pdo, which, KEY_READ, &handle));
		KUNIT_EXPECT_TRUE(test, handle_has(handle, REG_DWORD, &which, 4));
		ZwClose(handle);
	}
	ASSERT_OK(test, WdfDriverOpenPersistentStateRegistryKey(rig.driver, KEY_WRITE, NULL, &key));
	EXPECT_OK(test, WdfRegistryAssignULong(key, VALUE, 3));
	ASSERT_OK(test, IoOpenDriverRegistryKey(rig.wdm, DriverRegKeyPersistentState, KEY_READ, 0,
						&handle));
	KUNIT_EXPECT_TRUE(test, handle_has(handle, REG_DWORD, &(ULONG){ 3 }, 4));
	ZwClose(handle);
}

#define MISMATCH	STATUS_OBJECT_TYPE_MISMATCH
#define MISSING		STATUS_OBJECT_NAME_NOT_FOUND

static const struct stored {
	const char *name;
	ULONG type;
	NTSTATUS number, text, list, memory;
} values[] = {
	{ "no value", REG_NONE, MISSING, MISSING, MISSING, MISSING },
	{ "number", REG_DWORD, STATUS_SUCCESS, MISMATCH, MISMATCH },
	{ "string", REG_SZ, MISMATCH, STATUS_SUCCESS, MISMATCH },
	{ "strings", REG_MULTI_SZ, MISMATCH, MISMATCH },
	{ "bytes", REG_BINARY, MISMATCH, MISMATCH, MISMATCH },
};

TABLE(values);

static void a_query_wants_its_type(struct kunit *test)
{
	const struct stored *value = test->param_value;
	WDFKEY key = parameters(test);
	WDFCOLLECTION collection;
	WDFSTRING string;
	WDFMEMORY memory;
	ULONG number;

	if (value->type)
		store(key, value->type, L"a\0", value->type == REG_MULTI_SZ ? 6 : 4);
	ASSERT_OK(test, WdfStringCreate(NULL, NULL, &string));
	ASSERT_OK(test, WdfCollectionCreate(NULL, &collection));
	EXPECT_STATUS(test, WdfRegistryQueryULong(key, VALUE, &number), value->number);
	EXPECT_STATUS(test, WdfRegistryQueryString(key, VALUE, string), value->text);
	EXPECT_STATUS(test, WdfRegistryQueryMultiString(key, VALUE, NULL, collection), value->list);
	EXPECT_STATUS(test, WdfRegistryQueryMemory(key, VALUE, PagedPool, NULL, &memory, NULL),
		      value->memory);
	if (!value->number)
		KUNIT_EXPECT_EQ(test, number, 'a');
}

static void bytes(struct kunit *test)
{
	WDFKEY key = parameters(test);
	ULONG length, type;
	WDFMEMORY memory;
	char room[8] = {};
	size_t size;

	EXPECT_OK(test, WdfRegistryAssignValue(key, VALUE, REG_BINARY, 6, "abcdef"));
	KUNIT_EXPECT_TRUE(test, has(key, REG_BINARY, "abcdef", 6));
	EXPECT_STATUS(test, WdfRegistryQueryValue(key, VALUE, 5, room, &length, &type),
		      STATUS_BUFFER_OVERFLOW);
	KUNIT_EXPECT_TRUE(test, length == 6 && type == REG_BINARY && !room[5]);
	EXPECT_OK(test, WdfRegistryQueryValue(key, VALUE, 6, room, NULL, NULL));
	KUNIT_EXPECT_STREQ(test, &room[0], "abcdef");

	ASSERT_OK(test, WdfRegistryQueryMemory(key, VALUE, PagedPool, NULL, &memory, &type));
	KUNIT_EXPECT_TRUE(test, !memcmp(WdfMemoryGetBuffer(memory, &size), room, 6) && size == 6);
	EXPECT_OK(test, WdfRegistryAssignMemory(key, VALUE, 99, memory,
						&(WDFMEMORY_OFFSET){ 2, 3 }));
	KUNIT_EXPECT_TRUE(test, has(key, 99, "cde", 3));
	EXPECT_OK(test, WdfRegistryAssignMemory(key, VALUE, 99, memory, &(WDFMEMORY_OFFSET){ 4 }));
	KUNIT_EXPECT_TRUE(test, has(key, 99, "ef", 2));
	store(key, REG_BINARY, "", 0);
	EXPECT_STATUS(test, WdfRegistryQueryMemory(key, VALUE, PagedPool, NULL, &memory, NULL),
		      STATUS_RESOURCE_DATA_NOT_FOUND);
}

static void strings(struct kunit *test)
{
	WDFKEY key = parameters(test);
	WCHAR room[8];
	UNICODE_STRING text = { 0, 4, room };
	WDFSTRING string;
	USHORT length;

	EXPECT_OK(test, WdfRegistryAssignUnicodeString(key, VALUE,
						       &(UNICODE_STRING){ 6, 12, L"abcde" }));
	KUNIT_EXPECT_TRUE(test, has(key, REG_SZ, L"abc", 8));
	EXPECT_STATUS(test, WdfRegistryQueryUnicodeString(key, VALUE, &length, &text),
		      STATUS_BUFFER_OVERFLOW);
	KUNIT_EXPECT_EQ(test, length, 8);
	text.MaximumLength = length;
	EXPECT_OK(test, WdfRegistryQueryUnicodeString(key, VALUE, NULL, &text));
	EXPECT_TEXT(test, &text, L"abc");

	/* Nothing makes a stored string end in a null. */
	store(key, REG_SZ, L"xyz", 4);
	ASSERT_OK(test, WdfStringCreate(&text, NULL, &string));
	EXPECT_OK(test, WdfRegistryQueryString(key, VALUE, string));
	EXPECT_STRING(test, string, L"xy");
	EXPECT_OK(test, WdfRegistryAssignString(key, VALUE, string));
	KUNIT_EXPECT_TRUE(test, has(key, REG_SZ, L"xy", 6));
	ASSERT_OK(test, WdfStringCreate(NULL, NULL, &string));
	EXPECT_OK(test, WdfRegistryAssignString(key, VALUE, string));
	KUNIT_EXPECT_TRUE(test, has(key, REG_SZ, L"", 2));
}

static void lists_of_strings(struct kunit *test)
{
	WDFKEY key = parameters(test);
	WDFCOLLECTION list;
	WDFSTRING first;

	ASSERT_OK(test, WdfCollectionCreate(NULL, &list));
	ASSERT_OK(test, WdfStringCreate(NAME(L"a"), NULL, &first));
	EXPECT_OK(test, WdfCollectionAdd(list, first));
	store(key, REG_MULTI_SZ, L"bc\0d\0", 12);
	EXPECT_OK(test, WdfRegistryQueryMultiString(key, VALUE, ATTRIBUTES(.ParentObject = list),
						    list));
	KUNIT_EXPECT_EQ(test, WdfCollectionGetCount(list), 3);
	EXPECT_OK(test, WdfRegistryAssignMultiString(key, VALUE, list));
	KUNIT_EXPECT_TRUE(test, has(key, REG_MULTI_SZ, L"a\0bc\0d\0", 16));

	store(key, REG_MULTI_SZ, L"", 2);
	EXPECT_STATUS(test, WdfRegistryQueryMultiString(key, VALUE, NULL, list),
		      STATUS_RESOURCE_DATA_NOT_FOUND);
	EXPECT_OK(test, WdfCollectionAdd(list, key));
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfRegistryAssignMultiString, key, VALUE,
		       list);
}

static void keys_are_for_passive_level(struct kunit *test)
{
	WDFKEY key = parameters(test);
	ULONG number;
	KIRQL irql;

	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	EXPECT_VIOLATION(test, "0x0E", WdfRegistryQueryULong, key, VALUE, &number);
	EXPECT_VIOLATION(test, "0x0E", WdfRegistryAssignUnicodeString, key, VALUE, VALUE);
	EXPECT_VIOLATION(test, "0x0E", WdfRegistryOpenKey, key, VALUE, KEY_READ, NULL, &key);
	KeLowerIrql(irql);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(keys_are_made_opened_and_removed),
	KUNIT_CASE(each_key_is_that_of_wdm),
	KUNIT_CASE_PARAM(a_query_wants_its_type, values_gen_params),
	KUNIT_CASE(bytes),
	KUNIT_CASE(strings),
	KUNIT_CASE(lists_of_strings),
	KUNIT_CASE(keys_are_for_passive_level),
	{}
};

RIG_SUITE("wdf_keys", cases);
