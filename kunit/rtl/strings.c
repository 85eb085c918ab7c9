// SPDX-License-Identifier: GPL-2.0
/* Counted strings: joining, comparing and converting them. */
#include "threads.h"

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

static struct kunit_case cases[] = {
	KUNIT_CASE(strings_are_joined_and_converted),
	KUNIT_CASE(utf8_goes_there_and_back),
	{}
};

SUITE("strings", cases);
