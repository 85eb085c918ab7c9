// SPDX-License-Identifier: GPL-2.0
/* Formats, debug output and counted strings. */
#include <linux/vmalloc.h>

#include "fixture.h"

#include <ntmm/versions.h>

static char text[200];

static int format_into(char *buffer, size_t size, const char *format, ...)
{
	va_list arguments;
	int length;

	va_start(arguments, format);
	length = ntmm_vsnprintf(buffer, size, format, arguments);
	va_end(arguments);
	return length;
}

#define EXPECT_FORMAT(wanted, ...) do {				\
	format_into(text, sizeof(text), __VA_ARGS__);		\
	KUNIT_EXPECT_STREQ(test, text, wanted);			\
} while (0)

static void conversions_are_microsofts(struct kunit *test)
{
	UNICODE_STRING wide = { 4, 8, (PWCH)L"abcd" };
	ANSI_STRING narrow = { 3, 5, "wxyz" };

	EXPECT_FORMAT("123456789abc -5 18446744073709551615", "%I64x %Id %Iu", 0x123456789abcULL,
		      -5LL, U64_MAX);
	EXPECT_FORMAT("4294967295 -1 ffff -128", "%lu %ld %hx %hhd", U64_MAX, U32_MAX, -1, 128);
	EXPECT_FORMAT("ab wxy (null)", "%wZ %Z %wZ", &wide, &narrow, NULL);
	EXPECT_FORMAT("one two three four", "%ws %S %ls %hS", L"one", L"two", L"three", "four");
	EXPECT_FORMAT("\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80\xef\xbf\xbd", "%ws",
		      ((u16[]){ 0xe9, 0x20ac, 0xd83d, 0xde00, 0xd800, 0 }));
	EXPECT_FORMAT("[  ab][ab  ][a][x][y]", "[%4.2s][%*.*ws][%.1s][%c][%C]", "abc", -4, 2,
		      L"abc", "ab", 'x', 'y');
	EXPECT_FORMAT("0000000000001000S 100%", "%pS 100%%", (void *)0x1000);
	EXPECT_FORMAT("0x1f 017 +0 [] -0042", "%#x %#o %+d [%.0d] %05d", 31, 15, 0, 0, -42);
	EXPECT_FORMAT("1 %n %s", "%d %n %s", 1, text, NULL);
	EXPECT_FORMAT("end %", "end %");
}

static void integers_match_linux(struct kunit *test)
{
	static const char *const flags[] = { "", "-", "0", "+", " ", "-+" };
	char format[24], wanted[80];
	struct rnd_state dice;

	seed_dice(test, &dice, 0);
	for (int round = 0; round < 20000; round++) {
		u64 value = (u64)prandom_u32_state(&dice) << 32 | prandom_u32_state(&dice);

		value = (s64)value >> roll(&dice, 64);
		snprintf(format, sizeof(format), "%%%s%ull%c",
			 flags[roll(&dice, ARRAY_SIZE(flags))], 1 + roll(&dice, 30),
			 "diuoxX"[roll(&dice, 6)]);
		snprintf(wanted, sizeof(wanted), format, value);
		format_into(text, sizeof(text), format, value);
		KUNIT_ASSERT_STREQ_MSG(test, text, wanted, "%s", format);
	}
}

/* Every argument is valid as a number, a string or a counted string, and KASAN watches. */
static void any_format_stays_in_bounds(struct kunit *test)
{
	static const char alphabet[] = "%%%%%%-+ #0123469.*hlwIzjtdiuoxXpcCsSZnf\n\xff";
	STRING *any = kunit_kzalloc(test, sizeof(*any), GFP_KERNEL);
	struct rnd_state dice;

	*any = (STRING){ 4, 0, "text" };
	seed_dice(test, &dice, 0);
	for (int round = 0; round < 1000; round++) {
		size_t length = roll(&dice, 12), size = roll(&dice, 40);
		char *format = kzalloc(length + 1, GFP_KERNEL), *buffer = kmalloc(size, GFP_KERNEL);
		int needed;

		KUNIT_ASSERT_TRUE(test, format && buffer);
		for (size_t i = 0; i < length; i++)
			format[i] = alphabet[roll(&dice, sizeof(alphabet) - 1)];
		needed = format_into(buffer, size, format, any, any, any, any, any, any, any, any,
				     any, any, any);
		KUNIT_EXPECT_EQ(test, needed, format_into(text, sizeof(text), format, any, any, any,
							  any, any, any, any, any, any, any, any));
		if (size) {
			size_t kept = min_t(size_t, needed, size - 1);

			KUNIT_EXPECT_TRUE(test, !buffer[kept] && !memcmp(buffer, text, kept));
		}
		kfree(format);
		kfree(buffer);
	}
}

static void widths_and_precisions_are_not_cut(struct kunit *test)
{
	const int count = 40000;
	char *from = kunit_kzalloc(test, SZ_64K, GFP_KERNEL);
	char *to = kunit_kzalloc(test, SZ_64K, GFP_KERNEL);

	KUNIT_ASSERT_TRUE(test, from && to);
	memset(from, 'a', SZ_64K);
	KUNIT_EXPECT_EQ(test, format_into(to, SZ_64K, "%.*s", count, from), count);
	KUNIT_EXPECT_TRUE(test, is_filled(to, 'a', count) && !to[count]);
	KUNIT_EXPECT_EQ(test, format_into(to, SZ_64K, "%40000s", "b"), count);
	KUNIT_EXPECT_TRUE(test, is_filled(to, ' ', count - 1) && to[count - 1] == 'b');
	KUNIT_EXPECT_EQ(test, format_into(to, SZ_64K, "%+.40000d", 1), count + 1);
	KUNIT_EXPECT_EQ(test, format_into(to, 4, "%*d%99999999999c", INT_MIN, 1, 'c'), INT_MAX);
	KUNIT_EXPECT_STREQ(test, to, "1  ");
}

static void a_bad_address_is_shown_and_not_followed(struct kunit *test)
{
	STRING wild = { 4, 4, (void *)0xdead000000000100 };
	char *page, *end;

	need_page_tables(test);
	EXPECT_FORMAT("100(bad address)ure", "100% sure", 1UL);
	EXPECT_FORMAT("(bad address) (bad address) (bad", "%Z %Z %.4ws", 42UL, &wild, -8L);
	EXPECT_FORMAT("(bad address)", "%s", 0x4141414141414141UL);
	EXPECT_FORMAT("(bad address)", (const char *)16);

	/* Nothing is mapped behind a block from vmalloc(). */
	page = vmalloc(PAGE_SIZE);
	KUNIT_ASSERT_NOT_NULL(test, page);
	end = page + PAGE_SIZE;
	memset(page, 'a', PAGE_SIZE);
	EXPECT_FORMAT("aaa (bad address) (bad address)", "%.3s %s %ws", end - 3, end - 3, end - 3);
	end[-1] = '\0';
	EXPECT_FORMAT("aa", "%s", end - 3);
	vfree(page);
}

static void conversions_may_outnumber_the_stack(struct kunit *test)
{
	const size_t count = THREAD_SIZE / sizeof(u64) + 16;
	u16 *format;

	need_page_tables(test);
	format = kunit_kcalloc(test, count + 1, sizeof(*format), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, format);
	memset16(format, '%' | 'c' << 8, count);
	KUNIT_EXPECT_GE(test, format_into(text, sizeof(text), (char *)format), (int)count);
}

static void debug_text_stays_text(struct kunit *test)
{
	DbgPrint("\0010%s\033[2J%lu\r\n", "%s", 7);
	KUNIT_EXPECT_TRUE(test, log_has("?0%s?[2J7\n"));
	set_parameter(test, "debug_mask", "3");
	DbgPrintEx(DPFLTR_IHVDRIVER_ID, DPFLTR_INFO_LEVEL, "filtered out\n");
	KUNIT_EXPECT_FALSE(test, log_has("filtered out"));
	DbgPrintEx(DPFLTR_IHVDRIVER_ID, DPFLTR_WARNING_LEVEL, "by level\n");
	KUNIT_EXPECT_TRUE(test, log_has("by level"));
	DbgPrintEx(DPFLTR_IHVDRIVER_ID, DPFLTR_MASK | 1, "by mask\n");
	KUNIT_EXPECT_TRUE(test, log_has("by mask"));
	set_parameter(test, "debug_mask", "0xffffffff");
	RtlAssert("a < b", "dir/file.c", 12, "why\n");
	expect_report(test, "ASSERT", "file.c:12: a < b is false: why", "0x1E");
	DbgBreakPoint();
	expect_report(test, "DbgBreakPoint", "breakpoint", "0x1E");
}

static void strings_compare_and_name_routines(struct kunit *test)
{
	UNICODE_STRING name, other;
	ANSI_STRING narrow;

	RtlInitUnicodeString(&name, L"MmSizeOfMdl");
	RtlInitUnicodeString(&other, L"MMSIZEOFMDL");
	KUNIT_EXPECT_TRUE(test, name.Length == 22 && name.MaximumLength == 24);
	KUNIT_EXPECT_TRUE(test, RtlEqualUnicodeString(&name, &other, TRUE));
	KUNIT_EXPECT_GT(test, RtlCompareUnicodeString(&name, &other, FALSE), 0);
	KUNIT_EXPECT_PTR_EQ(test, MmGetSystemRoutineAddress(&name), (void *)MmSizeOfMdl);
	KUNIT_EXPECT_NULL(test, MmGetSystemRoutineAddress(&other));
	name.Length -= 2;
	KUNIT_EXPECT_NULL(test, MmGetSystemRoutineAddress(&name));
	RtlInitAnsiString(&narrow, "four");
	KUNIT_EXPECT_TRUE(test, narrow.Length == 4 && narrow.MaximumLength == 5);
	KUNIT_EXPECT_EQ(test, RtlCompareMemory("four", "fork", 4), 2);
}

static void a_debug_filter_silences_one_component(struct kunit *test)
{
	DbgSetDebugFilterState(DPFLTR_IHVBUS_ID, DPFLTR_INFO_LEVEL, FALSE);
	DbgPrintEx(DPFLTR_IHVBUS_ID, DPFLTR_INFO_LEVEL, "filtered out");
	KUNIT_EXPECT_FALSE(test, log_has("filtered out"));
	DbgSetDebugFilterState(DPFLTR_IHVBUS_ID, DPFLTR_INFO_LEVEL, TRUE);
	DbgPrintEx(DPFLTR_IHVBUS_ID, DPFLTR_INFO_LEVEL, "let through");
	KUNIT_EXPECT_TRUE(test, log_has("let through"));
}

static void print_through_a_list(ULONG level, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vDbgPrintEx(DPFLTR_IHVAUDIO_ID, level, format, arguments);
	va_end(arguments);
}

static void the_filter_can_be_asked_and_applies_to_argument_lists(struct kunit *test)
{
	DbgSetDebugFilterState(DPFLTR_IHVAUDIO_ID, DPFLTR_TRACE_LEVEL, FALSE);
	KUNIT_EXPECT_EQ(test, DbgQueryDebugFilterState(DPFLTR_IHVAUDIO_ID, DPFLTR_TRACE_LEVEL), 0);
	KUNIT_EXPECT_EQ(test, DbgQueryDebugFilterState(DPFLTR_IHVAUDIO_ID, DPFLTR_INFO_LEVEL), 1);
	print_through_a_list(DPFLTR_TRACE_LEVEL, "listed %d", 1);
	KUNIT_EXPECT_FALSE(test, log_has("listed 1"));
	print_through_a_list(DPFLTR_INFO_LEVEL, "listed %d %ws", 2, L"wide");
	KUNIT_EXPECT_TRUE(test, log_has("listed 2 wide"));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(conversions_are_microsofts),
	KUNIT_CASE(integers_match_linux),
	KUNIT_CASE(any_format_stays_in_bounds),
	KUNIT_CASE(widths_and_precisions_are_not_cut),
	KUNIT_CASE(a_bad_address_is_shown_and_not_followed),
	KUNIT_CASE(conversions_may_outnumber_the_stack),
	KUNIT_CASE(debug_text_stays_text),
	KUNIT_CASE(strings_compare_and_name_routines),
	KUNIT_CASE(a_debug_filter_silences_one_component),
	KUNIT_CASE(the_filter_can_be_asked_and_applies_to_argument_lists),
	{}
};

SUITE("text", cases);
