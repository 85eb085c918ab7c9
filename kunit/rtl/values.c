// SPDX-License-Identifier: GPL-2.0
/* Filling memory, dates, random numbers and what the system says of itself. */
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

static struct kunit_case cases[] = {
	KUNIT_CASE(memory_is_filled_by_words_and_past_the_cache),
	KUNIT_CASE(version_fills_the_form_it_is_given),
	{}
};

SUITE("values", cases);
