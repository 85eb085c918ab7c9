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
		"Sub\\Digits=sz:64",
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

static NTSTATUS query_one(PCWSTR path, RTL_QUERY_REGISTRY_TABLE entry)
{
	RTL_QUERY_REGISTRY_TABLE table[2] = { entry };

	return RtlQueryRegistryValues(RTL_REGISTRY_SERVICES, path, table, NULL, NULL);
}

/* The arguments are an entry's members from Name on. */
#define QUERY_DIRECT(path, flags, ...)							\
	query_one(path, (RTL_QUERY_REGISTRY_TABLE){ NULL, RTL_QUERY_REGISTRY_DIRECT | (flags), \
						    __VA_ARGS__ })

static void a_direct_entry_gets_only_its_kind_of_value(struct kunit *test)
{
	const NTSTATUS mismatch = STATUS_OBJECT_TYPE_MISMATCH;
	const ULONG checked = RTL_QUERY_REGISTRY_TYPECHECK;
	UNICODE_STRING label = {};
	LONG blob[4] = { -16 };
	ULONG number = 7;

	load(test);
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Ten", &label, REG_SZ, L"none"), mismatch);
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Blob", &label, REG_MULTI_SZ), mismatch);
	KUNIT_EXPECT_EQ(test,
			QUERY_DIRECT(L"stack", checked, L"Absent", &label, REG_SZ << 24 | REG_DWORD,
				     &number, sizeof(number)),
			mismatch);
	KUNIT_EXPECT_TRUE(test, !label.Length && !label.MaximumLength && !label.Buffer);
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Label", &number, REG_DWORD), mismatch);
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Blob", &number, REG_DWORD), mismatch);
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Label", blob, REG_BINARY), mismatch);
	KUNIT_EXPECT_TRUE(test, number == 7 && blob[0] == -16 && !blob[2]);
	EXPECT_OK(test, QUERY_DIRECT(L"stack\\Sub", 0, L"Digits", &label, REG_SZ, L"none"));
	KUNIT_EXPECT_TRUE(test, RtlEqualUnicodeString(&label, NAME(L"64"), FALSE));
	RtlFreeUnicodeString(&label);
	ntmm_driver_unload(driver);
}

static void a_direct_entry_that_is_too_small_fails(struct kunit *test)
{
	const NTSTATUS small = STATUS_BUFFER_TOO_SMALL;
	WCHAR room[6] = L"old";
	UNICODE_STRING label = { 6, 10, room };
	LONG blob[4] = { 12 };

	load(test);
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", RTL_QUERY_REGISTRY_DELETE, L"Label", &label),
			small);
	KUNIT_EXPECT_TRUE(test, RtlEqualUnicodeString(&label, NAME(L"old"), FALSE));
	label.MaximumLength = 12;
	EXPECT_OK(test, QUERY_DIRECT(L"stack", 0, L"Label", &label));
	KUNIT_EXPECT_MEMEQ(test, room, L"na\xefve", 12);
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Blob", blob), small);
	blob[0] = -4;
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Blob", blob), small);
	blob[0] = -5;
	EXPECT_OK(test, QUERY_DIRECT(L"stack", 0, L"Blob", blob));
	KUNIT_EXPECT_TRUE(test, blob[0] == 0x04030201 && blob[1] == 5);
	ntmm_driver_unload(driver);
}

static NTSTATUS write_text(ULONG type, const void *text, ULONG bytes)
{
	return RtlWriteRegistryValue(RTL_REGISTRY_SERVICES, L"stack", L"Text", type, (void *)text,
				     bytes);
}

static NTSTATUS keep_length(PWSTR name, ULONG type, void *data, ULONG length, void *context,
			    void *own)
{
	*(ULONG *)own = length;
	return STATUS_SUCCESS;
}

static void strings_may_be_empty_unterminated_or_huge(struct kunit *test)
{
	const ULONG huge = SZ_64K + 8;
	WCHAR *text = kunit_kzalloc(test, huge + 2, GFP_KERNEL), room[4] = L"old";
	UNICODE_STRING own = { 6, sizeof(room), room }, got = {};
	ULONG length = 0;

	KUNIT_ASSERT_NOT_NULL(test, text);
	load(test);
	EXPECT_OK(test, write_text(REG_SZ, NULL, 0));
	EXPECT_OK(test, QUERY_DIRECT(L"stack", 0, L"Text", &own));
	KUNIT_EXPECT_TRUE(test, !own.Length && !room[0]);
	EXPECT_OK(test, write_text(REG_SZ, L"abc", 5));
	EXPECT_OK(test, QUERY_DIRECT(L"stack", 0, L"Text", &own));
	KUNIT_EXPECT_TRUE(test, own.Length == 4 && !memcmp(room, L"ab", 6));
	EXPECT_OK(test, QUERY_DIRECT(L"stack", 0, L"Absent", &got, REG_SZ, L"xyz", 4));
	KUNIT_EXPECT_TRUE(test, got.Length == 4 && !memcmp(got.Buffer, L"xy", 6));
	RtlFreeUnicodeString(&got);

	memset16(text, 'a', huge / 2 - 1);
	EXPECT_OK(test, write_text(REG_SZ, text, huge));
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Text", &got), STATUS_BUFFER_TOO_SMALL);
	KUNIT_EXPECT_EQ(test, QUERY_DIRECT(L"stack", 0, L"Absent", &got, REG_SZ, text),
			STATUS_BUFFER_TOO_SMALL);
	KUNIT_EXPECT_NULL(test, got.Buffer);
	EXPECT_OK(test, write_text(REG_MULTI_SZ, text, huge + 2));
	EXPECT_OK(test, query_one(L"stack",
				  (RTL_QUERY_REGISTRY_TABLE){ keep_length, 0, L"Text", &length }));
	KUNIT_EXPECT_EQ(test, length, huge);
	ntmm_driver_unload(driver);
}

static void an_entry_needs_what_its_flags_call_for(struct kunit *test)
{
	const ULONG direct = RTL_QUERY_REGISTRY_DIRECT;
	UNICODE_STRING got = {};
	const RTL_QUERY_REGISTRY_TABLE invalid[] = {
		{ NULL, direct, NULL, &got },
		{ NULL, direct, L"List", NULL },
		{ NULL, direct, L"Absent", &got, REG_SZ, NULL, 2 },
		{ NULL, direct | RTL_QUERY_REGISTRY_SUBKEY, L"Absent", &got },
		{ NULL, RTL_QUERY_REGISTRY_SUBKEY },
	};
	PCWSTR path = L"stack\\Sub\\Deep";

	load(test);
	for (int i = 0; i < ARRAY_SIZE(invalid); i++)
		KUNIT_EXPECT_EQ_MSG(test, query_one(path, invalid[i]), STATUS_INVALID_PARAMETER,
				    "entry %d", i);
	/* A direct entry's routine is not used, and an entry with neither ends the table. */
	EXPECT_OK(test, query_one(path,
				  (typeof(*invalid)){ note_string, direct, L"Absent", &got }));
	EXPECT_OK(test, query_one(path, (typeof(*invalid)){ NULL, 0, L"List" }));
	EXPECT_OK(test, QUERY_DIRECT(path, RTL_QUERY_REGISTRY_NOEXPAND, L"List", &got));
	KUNIT_EXPECT_TRUE(test, got.Length == 10 && !memcmp(got.Buffer, L"a\0bc\0", 12));
	RtlFreeUnicodeString(&got);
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
	KUNIT_CASE(a_direct_entry_gets_only_its_kind_of_value),
	KUNIT_CASE(a_direct_entry_that_is_too_small_fails),
	KUNIT_CASE(strings_may_be_empty_unterminated_or_huge),
	KUNIT_CASE(an_entry_needs_what_its_flags_call_for),
	KUNIT_CASE(a_bad_value_stops_the_load),
	KUNIT_CASE(a_key_describes_itself_and_goes_when_it_is_empty),
	KUNIT_CASE(a_table_lists_and_deletes_values),
	{}
};

SUITE("registry", cases);
