// SPDX-License-Identifier: GPL-2.0
/* A driver's key, and the keys and values that it makes. */
#include "threads.h"

#define KEY L"\\Registry\\Machine\\System\\CurrentControlSet\\Services\\Stack"

static PDRIVER_OBJECT driver;
static char seen[32];

static void note(char event)
{
	seen[strnlen(seen, sizeof(seen) - 2)] = event;
}

static NTSTATUS entry(PDRIVER_OBJECT object, PUNICODE_STRING key)
{
	return RtlEqualUnicodeString(key, NAME(KEY), TRUE) ? STATUS_SUCCESS : STATUS_UNSUCCESSFUL;
}

static void load(struct kunit *test)
{
	static char *const settings[] = {
		"Size=1",
		"size=0x20",
		"Label=na\xc3\xafve",
		"Sub\\Deep\\List=multi:a|bc",
		"Blob=hex:0102030405",
		"Ten=010",
	};

	memset(seen, 0, sizeof(seen));
	driver = ntmm_driver_load(THIS_MODULE, "stack", entry, settings, ARRAY_SIZE(settings));
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, driver);
}

static void values_come_in_each_form(struct kunit *test)
{
	union {
		KEY_VALUE_PARTIAL_INFORMATION partial;
		KEY_VALUE_FULL_INFORMATION full;
		u8 bytes[64];
	} got;
	HANDLE key, other;
	ULONG needed;

	load(test);
	KUNIT_ASSERT_TRUE(test, !ZwOpenKey(&key, KEY_READ, NAMED(KEY L"\\parameters", 0)));
	KUNIT_EXPECT_EQ(test, ZwOpenKey(&other, KEY_READ, NAMED(KEY L"\\Su", 0)),
			STATUS_OBJECT_NAME_NOT_FOUND);
	KUNIT_EXPECT_EQ(test, ZwOpenKey(&other, KEY_READ, NAMED(KEY L"s", 0)),
			STATUS_OBJECT_NAME_NOT_FOUND);
	KUNIT_EXPECT_EQ(test,
			ZwQueryValueKey(key, NAME(L"SIZE"), KeyValuePartialInformation, NULL, 0,
					&needed),
			STATUS_BUFFER_TOO_SMALL);
	KUNIT_EXPECT_EQ(test,
			ZwQueryValueKey(key, NAME(L"SIZE"), KeyValuePartialInformation, &got,
					needed - 1, &needed),
			STATUS_BUFFER_OVERFLOW);
	EXPECT_OK(test, ZwQueryValueKey(key, NAME(L"SIZE"), KeyValuePartialInformation, &got,
					needed, &needed));
	KUNIT_EXPECT_TRUE(test, needed == 16 && got.partial.Type == REG_DWORD &&
					*(u32 *)&got.bytes[12] == 0x20);
	EXPECT_OK(test, ZwQueryValueKey(key, NAME(L"Label"), KeyValueFullInformation, &got,
					sizeof(got), &needed));
	KUNIT_EXPECT_TRUE(test, got.full.Type == REG_SZ && got.full.DataLength == 12);
	KUNIT_EXPECT_MEMEQ(test, got.bytes + got.full.DataOffset, L"na\xefve", 12);
	KUNIT_EXPECT_EQ(test,
			ZwEnumerateValueKey(key, 4, KeyValueBasicInformation, &got, sizeof(got),
					    &needed),
			STATUS_NO_MORE_ENTRIES);
	ntmm_driver_unload(driver);
	EXPECT_OK(test, ZwClose(key));
}

static NTSTATUS note_string(PWSTR name, ULONG type, void *data, ULONG length, void *context,
			    void *own)
{
	note(type == REG_SZ ? *(WCHAR *)data : '?');
	note('0' + length);
	return STATUS_SUCCESS;
}

static void a_table_gets_values_and_defaults(struct kunit *test)
{
	const ULONG direct = RTL_QUERY_REGISTRY_DIRECT;
	ULONG ten = 0, absent = 0, seven = 7, untouched = 9;
	LONG blob[4] = { sizeof(blob) };
	UNICODE_STRING label = {};
	RTL_QUERY_REGISTRY_TABLE table[] = {
		{ NULL, direct | RTL_QUERY_REGISTRY_TYPECHECK, L"Ten", &ten, REG_DWORD << 24 },
		{ NULL, direct, L"Absent", &absent, REG_DWORD, &seven, sizeof(seven) },
		{ NULL, direct, L"Absent", &untouched },
		{ NULL, direct, L"Label", &label },
		{ NULL, RTL_QUERY_REGISTRY_SUBKEY, L"sub\\deep" },
		{ note_string, RTL_QUERY_REGISTRY_REQUIRED, L"List" },
		{ NULL, direct | RTL_QUERY_REGISTRY_TOPKEY, L"Blob", blob },
		{}
	};

	load(test);
	EXPECT_OK(test, RtlQueryRegistryValues(RTL_REGISTRY_SERVICES, L"stack", table, NULL, NULL));
	KUNIT_EXPECT_TRUE(test, ten == 10 && absent == 7 && untouched == 9);
	KUNIT_EXPECT_TRUE(test, RtlEqualUnicodeString(&label, NAME(L"na\xefve"), FALSE));
	KUNIT_EXPECT_TRUE(test, blob[0] == 5 && blob[1] == REG_BINARY && blob[2] == 0x04030201);
	KUNIT_EXPECT_STREQ(test, seen, "a4b6");
	RtlFreeUnicodeString(&label);
	table[0].Name = L"Label";
	KUNIT_EXPECT_EQ(test, RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, KEY, table, NULL, NULL),
			STATUS_OBJECT_TYPE_MISMATCH);
	ntmm_driver_unload(driver);
}

static void a_bad_value_stops_the_load(struct kunit *test)
{
	static char *const bad[] = { "Name", "Name=dword:x", "Name=4294967296", "Name=hex:1",
				     "Name=\xff" };

	for (int i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ(test,
				PTR_ERR(ntmm_driver_load(THIS_MODULE, "stack", entry, bad + i, 1)),
				-EINVAL);
}

static NTSTATUS create_key(HANDLE *key, HANDLE parent, PUNICODE_STRING name, ULONG options)
{
	OBJECT_ATTRIBUTES attributes = { sizeof(attributes), parent, name };

	return ZwCreateKey(key, KEY_ALL_ACCESS, &attributes, 0, NAME(L"Kind"), options, NULL);
}

static void a_key_describes_itself_and_goes_when_it_is_empty(struct kunit *test)
{
	union {
		struct {
			u32 time[2], title, class_offset, class_bytes, name_bytes;
			WCHAR name[5];
		} node;
		KEY_FULL_INFORMATION full;
		u8 bytes[96];
	} got;
	HANDLE top, below, other;
	ULONG needed;

	load(test);
	ASSERT_OK(test, create_key(&top, NULL, NAME(KEY L"\\Top"), REG_OPTION_VOLATILE));
	KUNIT_EXPECT_EQ(test, create_key(&below, top, NAME(L"Lasting"), 0),
			STATUS_CHILD_MUST_BE_VOLATILE);
	ASSERT_OK(test, create_key(&below, top, NAME(L"Below"), REG_OPTION_VOLATILE));
	EXPECT_OK(test, ZwSetValueKey(top, NAME(L"Value"), 0, REG_BINARY, "abc", 3));
	EXPECT_OK(test, ZwFlushKey(top));

	EXPECT_OK(test, ZwQueryKey(top, KeyFullInformation, &got, sizeof(got), &needed));
	KUNIT_EXPECT_TRUE(test, got.full.SubKeys == 1 && got.full.MaxNameLen == 10 &&
			  got.full.Values == 1 && got.full.MaxValueDataLen == 3);
	EXPECT_OK(test, ZwEnumerateKey(top, 0, KeyNodeInformation, &got, sizeof(got), &needed));
	KUNIT_EXPECT_MEMEQ(test, got.node.name, L"Below", 10);
	KUNIT_EXPECT_MEMEQ(test, got.bytes + got.node.class_offset, L"Kind", 8);
	KUNIT_EXPECT_EQ(test, ZwQueryKey(top, 99, &got, sizeof(got), &needed),
			STATUS_INVALID_PARAMETER);
	EXPECT_OK(test, ZwQueryValueKey(top, NAME(L"Value"), KeyValuePartialInformationAlign64,
					&got, sizeof(got), &needed));
	KUNIT_EXPECT_MEMEQ(test, got.bytes + 8, "abc", 3);

	KUNIT_EXPECT_EQ(test, ZwDeleteKey(top), STATUS_CANNOT_DELETE);
	EXPECT_OK(test, ZwDeleteKey(below));
	KUNIT_EXPECT_EQ(test, ZwDeleteKey(below), STATUS_KEY_DELETED);
	KUNIT_EXPECT_EQ(test, ZwSetValueKey(below, NULL, 0, REG_NONE, NULL, 0), STATUS_KEY_DELETED);
	KUNIT_EXPECT_EQ(test, create_key(&other, below, NAME(L"More"), REG_OPTION_VOLATILE),
			STATUS_KEY_DELETED);
	ZwClose(below);
	ZwClose(top);
	KUNIT_EXPECT_EQ(test, ZwFlushKey(top), STATUS_INVALID_HANDLE);
	ntmm_driver_unload(driver);
}

static NTSTATUS note_name(PWSTR name, ULONG type, void *data, ULONG length, void *context,
			  void *own)
{
	note(name ? name[0] : '-');
	return STATUS_SUCCESS;
}

static void a_table_lists_and_deletes_values(struct kunit *test)
{
	const ULONG services = RTL_REGISTRY_SERVICES;
	RTL_QUERY_REGISTRY_TABLE table[] = {
		{ note_name, RTL_QUERY_REGISTRY_NOVALUE },
		{ note_name, RTL_QUERY_REGISTRY_DELETE | RTL_QUERY_REGISTRY_REQUIRED },
		{ note_string, 0, L"Absent", NULL, REG_MULTI_SZ, L"x\0yz\0" },
		{}
	};
	PWSTR path = L"stack\\New";
	ULONG number = 1;

	load(test);
	EXPECT_OK(test, RtlCreateRegistryKey(services, path));
	EXPECT_OK(test, RtlCheckRegistryKey(services, path));
	EXPECT_OK(test, RtlWriteRegistryValue(services, path, L"A", REG_DWORD, &number, 4));
	EXPECT_OK(test, RtlWriteRegistryValue(services, path, L"B", REG_DWORD, &number, 4));
	EXPECT_OK(test, RtlWriteRegistryValue(services, path, L"C", REG_DWORD, &number, 4));
	EXPECT_OK(test, RtlDeleteRegistryValue(services, path, L"b"));
	KUNIT_EXPECT_EQ(test, RtlDeleteRegistryValue(services, path, L"b"),
			STATUS_OBJECT_NAME_NOT_FOUND);
	EXPECT_OK(test, RtlQueryRegistryValues(services, path, table, NULL, NULL));
	KUNIT_EXPECT_STREQ(test, seen, "-ACx4y6");
	KUNIT_EXPECT_EQ(test, RtlQueryRegistryValues(services, path, table, NULL, NULL),
			STATUS_OBJECT_NAME_NOT_FOUND);
	KUNIT_EXPECT_EQ(test, RtlQueryRegistryValues(services, L"stack", table, NULL, L"A=b\0"),
			STATUS_NOT_SUPPORTED);
	expect_report(test, "RtlQueryRegistryValues", "Environment", NULL);
	ntmm_driver_unload(driver);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(values_come_in_each_form),
	KUNIT_CASE(a_table_gets_values_and_defaults),
	KUNIT_CASE(a_bad_value_stops_the_load),
	KUNIT_CASE(a_key_describes_itself_and_goes_when_it_is_empty),
	KUNIT_CASE(a_table_lists_and_deletes_values),
	{}
};

SUITE("registry", cases);
