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

static struct kunit_case cases[] = {
	KUNIT_CASE(values_come_in_each_form),
	KUNIT_CASE(a_table_gets_values_and_defaults),
	KUNIT_CASE(a_bad_value_stops_the_load),
	{}
};

SUITE("registry", cases);
