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

#define NARROW(text) (&(STRING){ sizeof(text) - 1, sizeof(text), (PCHAR)(text) })

static void a_copy_is_cut_but_an_append_is_all_or_nothing(struct kunit *test)
{
	char text[] = "......";
	WCHAR wide[] = L"....";
	STRING string = { 0, 5, text };
	UNICODE_STRING unicode = { 0, 8, wide };

	RtlCopyString(&string, NARROW("abcdefg"));
	KUNIT_EXPECT_TRUE(test, string.Length == 5 && !strcmp(text, "abcde."));
	RtlCopyString(&string, NULL);
	EXPECT_OK(test, RtlAppendStringToString(&string, NARROW("xyz")));
	KUNIT_EXPECT_EQ(test, RtlAppendStringToString(&string, NARROW("123")),
			STATUS_BUFFER_TOO_SMALL);
	KUNIT_EXPECT_TRUE(test, string.Length == 3 && !strcmp(text, "xyzde."));

	EXPECT_OK(test, RtlAppendUnicodeStringToString(&unicode, NAME(L"ab")));
	KUNIT_EXPECT_MEMEQ(test, wide, L"ab\0.", 10);
	EXPECT_OK(test, RtlAppendUnicodeStringToString(&unicode, NAME(L"cd")));
	KUNIT_EXPECT_EQ(test, RtlAppendUnicodeStringToString(&unicode, NAME(L"e")),
			STATUS_BUFFER_TOO_SMALL);
	KUNIT_EXPECT_MEMEQ(test, wide, L"abcd", 10);
}

static void narrow_strings_compare_by_letter_and_then_by_length(struct kunit *test)
{
	KUNIT_EXPECT_LT(test, RtlCompareString(NARROW("B"), NARROW("a"), FALSE), 0);
	KUNIT_EXPECT_GT(test, RtlCompareString(NARROW("B"), NARROW("a"), TRUE), 0);
	KUNIT_EXPECT_LT(test, RtlCompareString(NARROW("ab"), NARROW("abc"), FALSE), 0);
	KUNIT_EXPECT_TRUE(test, RtlEqualString(NARROW("Name"), NARROW("nAME"), TRUE));
	KUNIT_EXPECT_FALSE(test, RtlEqualString(NARROW("Name"), NARROW("nAME"), FALSE));
}

static void letters_change_case_beyond_ascii(struct kunit *test)
{
	static const WCHAR small[] = L"z\xe9\xff\x101\x3c9\x44f\xd7";
	static const WCHAR capital[] = L"Z\xc9\x178\x100\x3a9\x42f\xd7";
	UNICODE_STRING lowered;

	for (int i = 0; small[i]; i++) {
		KUNIT_EXPECT_EQ(test, RtlUpcaseUnicodeChar(small[i]), capital[i]);
		KUNIT_EXPECT_EQ(test, RtlDowncaseUnicodeChar(capital[i]), small[i]);
	}
	ASSERT_OK(test, RtlDowncaseUnicodeString(&lowered, NAME(capital), TRUE));
	KUNIT_EXPECT_TRUE(test, RtlEqualUnicodeString(&lowered, NAME(small), FALSE));
	RtlFreeUnicodeString(&lowered);
}

static void the_code_page_is_1252(struct kunit *test)
{
	UNICODE_STRING copy;
	ANSI_STRING narrow;
	WCHAR wide[3] = {};
	char text[3] = "";
	ULONG bytes;

	EXPECT_OK(test, RtlMultiByteToUnicodeN(wide, 5, &bytes, "\x80\xe9z", 3));
	KUNIT_EXPECT_TRUE(test, bytes == 4 && !memcmp(wide, L"\x20ac\xe9", 6));
	EXPECT_OK(test, RtlUnicodeToMultiByteN(text, 2, &bytes, L"\x2122\x3a9z", 6));
	KUNIT_EXPECT_TRUE(test, bytes == 2 && !strcmp(text, "\x99?"));

	KUNIT_ASSERT_TRUE(test, RtlCreateUnicodeString(&copy, L"caf\xe9"));
	KUNIT_EXPECT_TRUE(test, copy.Length == 8 && copy.MaximumLength == 10 && !copy.Buffer[4]);
	KUNIT_EXPECT_EQ(test, RtlUnicodeStringToAnsiSize(&copy), 5);
	ASSERT_OK(test, RtlUnicodeStringToAnsiString(&narrow, &copy, TRUE));
	KUNIT_EXPECT_STREQ(test, narrow.Buffer, "caf\xe9");
	KUNIT_EXPECT_EQ(test, RtlAnsiStringToUnicodeSize(&narrow), 10);
	RtlFreeAnsiString(&narrow);
	KUNIT_EXPECT_NULL(test, narrow.Buffer);
	RtlFreeUnicodeString(&copy);
}

static void a_long_number_needs_room_and_a_known_base(struct kunit *test)
{
	WCHAR room[21];
	UNICODE_STRING string = { 0, sizeof(room), room };

	EXPECT_OK(test, RtlInt64ToUnicodeString(U64_MAX, 0, &string));
	KUNIT_EXPECT_MEMEQ(test, room, L"18446744073709551615", sizeof(room));
	KUNIT_EXPECT_EQ(test, RtlInt64ToUnicodeString(U64_MAX, 2, &string), STATUS_BUFFER_OVERFLOW);
	KUNIT_EXPECT_EQ(test, RtlInt64ToUnicodeString(1, 3, &string), STATUS_INVALID_PARAMETER);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(strings_are_joined_and_converted),
	KUNIT_CASE(utf8_goes_there_and_back),
	KUNIT_CASE(a_copy_is_cut_but_an_append_is_all_or_nothing),
	KUNIT_CASE(narrow_strings_compare_by_letter_and_then_by_length),
	KUNIT_CASE(letters_change_case_beyond_ascii),
	KUNIT_CASE(the_code_page_is_1252),
	KUNIT_CASE(a_long_number_needs_room_and_a_known_base),
	{}
};

SUITE("strings", cases);
