// SPDX-License-Identifier: GPL-2.0
/* Filling memory, dates, random numbers and what the system says of itself. */
#include <linux/time.h>

#include <ntmm/versions.h>

#include "threads.h"

static void memory_is_filled_by_words_and_past_the_cache(struct kunit *test)
{
	u32 *words = kunit_kzalloc(test, SZ_1K, GFP_KERNEL);

	RtlFillMemoryUlong(words, 42, 0x01020304);
	KUNIT_EXPECT_EQ(test, RtlCompareMemoryUlong(words, SZ_1K, 0x01020304), 40);
	RtlFillMemoryNonTemporal(words + 1, 601, 7);
	KUNIT_EXPECT_TRUE(test, is_filled(words + 1, 7, 601) && !((u8 *)words)[605] &&
			  words[0] == 0x01020304);
}

static void version_fills_the_form_it_is_given(struct kunit *test)
{
	const size_t shorter = sizeof(RTL_OSVERSIONINFOW);
	RTL_OSVERSIONINFOEXW version;

	memset(&version, 0xff, sizeof(version));
	version.dwOSVersionInfoSize = shorter;
	KUNIT_EXPECT_EQ(test, RtlGetVersion((void *)&version), STATUS_SUCCESS);
	KUNIT_EXPECT_TRUE(test, version.dwMajorVersion == 10 && version.dwMinorVersion == 0);
	KUNIT_EXPECT_TRUE(test,
			  is_filled((void *)&version + shorter, 0xff, sizeof(version) - shorter));
	version.dwOSVersionInfoSize = sizeof(version);
	KUNIT_EXPECT_EQ(test, RtlGetVersion((void *)&version), STATUS_SUCCESS);
	KUNIT_EXPECT_EQ(test, version.wProductType, VER_NT_WORKSTATION);
	KUNIT_EXPECT_TRUE(test, RtlIsNtDdiVersionAvailable(NTDDI_VERSION));
	KUNIT_EXPECT_FALSE(test, RtlIsNtDdiVersionAvailable(NTDDI_VERSION + 1));
}

static void long_words_are_filled_and_copied_past_the_cache(struct kunit *test)
{
	u64 *from = kunit_kzalloc(test, SZ_1K, GFP_KERNEL);
	u8 *to = kunit_kzalloc(test, SZ_1K, GFP_KERNEL);

	RtlFillMemoryUlonglong(from, 800, 0x0102030405060708);
	KUNIT_EXPECT_TRUE(test, from[0] == 0x0102030405060708 && from[99] == from[0] && !from[100]);
	/* A prefetch is only a hint: it changes nothing, and cannot fault. */
	RtlPrefetchMemoryNonTemporal(from, SZ_1K);
	RtlPrefetchMemoryNonTemporal(NULL, SZ_1K);
	RtlCopyMemoryNonTemporal(to + 1, from, 777);
	KUNIT_EXPECT_MEMEQ(test, to + 1, from, 777);
	KUNIT_EXPECT_TRUE(test, !to[0] && !to[778]);
}

static void seconds_count_from_1970_or_1980(struct kunit *test)
{
	TIME_FIELDS date = { 1980, 1, 2 };
	LARGE_INTEGER time, converted;
	ULONG seconds;

	KUNIT_ASSERT_TRUE(test, RtlTimeFieldsToTime(&date, &time));
	KUNIT_EXPECT_TRUE(test, RtlTimeToSecondsSince1980(&time, &seconds) && seconds == 86400);
	RtlSecondsSince1980ToTime(86400, &converted);
	KUNIT_EXPECT_EQ(test, converted.QuadPart, time.QuadPart);
	RtlSecondsSince1970ToTime(mktime64(1980, 1, 2, 0, 0, 0), &converted);
	KUNIT_EXPECT_EQ(test, converted.QuadPart, time.QuadPart);
	RtlSecondsSince1970ToTime(0, &converted);
	KUNIT_EXPECT_FALSE(test, RtlTimeToSecondsSince1980(&converted, &seconds));
}

static void local_time_is_in_linuxs_zone(struct kunit *test)
{
	LARGE_INTEGER system = PA(GIB(1000)), local, back;
	int own_zone = sys_tz.tz_minuteswest;

	sys_tz.tz_minuteswest = 300;
	ExSystemTimeToLocalTime(&system, &local);
	ExLocalTimeToSystemTime(&local, &back);
	sys_tz.tz_minuteswest = own_zone;
	KUNIT_EXPECT_EQ(test, system.QuadPart - local.QuadPart, 5 * 3600 * 10000000LL);
	KUNIT_EXPECT_EQ(test, back.QuadPart, system.QuadPart);
}

static void a_seed_decides_its_sequence(struct kunit *test)
{
	ULONG seed = 7, same = 7, upper_half = 0;

	for (int i = 0; i < 1000; i++) {
		ULONG number = RtlUniform(&seed);

		KUNIT_EXPECT_TRUE(test, number == RtlUniform(&same) && number < S32_MAX);
		upper_half += number > S32_MAX / 2;
	}
	KUNIT_EXPECT_TRUE(test, upper_half > 400 && upper_half < 600);
}

static void every_source_of_the_version_agrees(struct kunit *test)
{
	RTL_OSVERSIONINFOW version = { sizeof(version) };
	WCHAR room[8];
	UNICODE_STRING service_pack = { sizeof(room), sizeof(room), room };
	ULONG major, minor, build;

	RtlGetVersion(&version);
	/* The result says whether this is a checked build. */
	KUNIT_EXPECT_FALSE(test, PsGetVersion(&major, &minor, &build, &service_pack));
	KUNIT_EXPECT_TRUE(test, major == version.dwMajorVersion && minor == version.dwMinorVersion);
	KUNIT_EXPECT_TRUE(test, build == version.dwBuildNumber && build == *NtBuildNumber);
	KUNIT_EXPECT_EQ(test, service_pack.Length, 0);
}

static void the_system_has_booted_normally_with_no_debugger(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, *InitSafeBootMode, 0);
	KUNIT_EXPECT_TRUE(test, !*KdDebuggerEnabled && *KdDebuggerNotPresent);
	KUNIT_EXPECT_TRUE(test, *Mm64BitPhysicalAddress);
	KUNIT_EXPECT_PTR_EQ(test, MmGetSystemRoutineAddress(NAME(L"KdDebuggerNotPresent")),
			    (void *)KdDebuggerNotPresent);
}

static void an_object_type_found_by_name_is_what_the_header_declares(struct kunit *test)
{
	KUNIT_EXPECT_PTR_EQ(test, MmGetSystemRoutineAddress(NAME(L"ExEventObjectType")),
			    (void *)ExEventObjectType);
	KUNIT_EXPECT_PTR_EQ(test, MmGetSystemRoutineAddress(NAME(L"IoFileObjectType")),
			    (void *)IoFileObjectType);
}

static void a_driver_object_names_its_image_and_the_hardware_key(struct kunit *test)
{
	PDRIVER_OBJECT driver = bare_driver(test);
	OBJECT_ATTRIBUTES attributes = { sizeof(attributes), NULL, driver->HardwareDatabase };
	HANDLE key = NULL;

	KUNIT_EXPECT_LT(test, (size_t)((void *)do_nothing_at_entry - driver->DriverStart),
			driver->DriverSize);
	EXPECT_OK(test, ZwOpenKey(&key, KEY_READ, &attributes));
	if (key)
		ZwClose(key);
	ntmm_driver_unload(driver);
}

static void a_back_trace_starts_in_its_caller_and_has_a_sum(struct kunit *test)
{
	void *frames[2] = {};
	ULONG hash = 0;

	KUNIT_EXPECT_GE(test, RtlCaptureStackBackTrace(0, 2, frames, &hash), 1);
	KUNIT_EXPECT_TRUE(test, within_module((unsigned long)frames[0], THIS_MODULE));
	KUNIT_EXPECT_EQ(test, hash, (ULONG)((unsigned long)frames[0] + (unsigned long)frames[1]));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(memory_is_filled_by_words_and_past_the_cache),
	KUNIT_CASE(version_fills_the_form_it_is_given),
	KUNIT_CASE(long_words_are_filled_and_copied_past_the_cache),
	KUNIT_CASE(seconds_count_from_1970_or_1980),
	KUNIT_CASE(local_time_is_in_linuxs_zone),
	KUNIT_CASE(a_seed_decides_its_sequence),
	KUNIT_CASE(every_source_of_the_version_agrees),
	KUNIT_CASE(the_system_has_booted_normally_with_no_debugger),
	KUNIT_CASE(an_object_type_found_by_name_is_what_the_header_declares),
	KUNIT_CASE(a_driver_object_names_its_image_and_the_hardware_key),
	KUNIT_CASE(a_back_trace_starts_in_its_caller_and_has_a_sum),
	{}
};

SUITE("values", cases);
