// SPDX-License-Identifier: GPL-2.0
/* The language and the C library mean what they do on Windows. */
#include "expect.h"

typedef enum _COLOUR COLOUR;
enum _COLOUR { Red, Green = sizeof(char[2]) + 1, Blue, };
enum Mask { Top = 0x80000000, All = 0xFFFFFFFFUL };

static void enums_are_signed_ints(void)
{
	struct { COLOUR Colour : 2; } Field = { Green };
	COLOUR Colour = Red;
	enum Mask Mask = All;

	EXPECT(Colour - 1 < 0 && Blue == 4 && Field.Colour == -1);
	EXPECT(Top < 0 && (LONGLONG)Mask == -1 && sizeof(Mask) == 4);
}

#include <pshpack1.h>
struct Packed { char First; long Second; };
#include <poppack.h>

__inline int Twice(int Value)
{
	return 2 * Value;
}

static void types_have_windows_sizes(void)
{
	int (*volatile Call)(int) = Twice;
	char Text[16];

	EXPECT(sizeof(unsigned long const int) == 4 && sizeof(unsigned long long) == 8);
	EXPECT(sizeof(long double) == 8 && sizeof(1.5L) == 8 && sizeof(1L) == 4);
	EXPECT(sizeof(struct Packed) == 5);
	EXPECT(sizeof(time_t) == 8 && sizeof(clock_t) == 4 && sizeof(L"ab") == 6);
	EXPECT(sizeof(atol("1")) == 4 && sizeof(labs(1)) == 4 && sizeof(ftell(stdin)) == 4);
	EXPECT(sprintf(Text, "%.1Lf %d", (long double)1.5L, Call(2)) && !strcmp(Text, "1.5 4"));
}

static void conversions_stop_at_32_bits(void)
{
	wchar_t *End;

	EXPECT(atoi("5000000000") == INT_MAX && atol("-5000000000") == LONG_MIN);
	EXPECT(wcstoul(L"0x1ffffffff", NULL, 0) == ULONG_MAX && errno == ERANGE);
	EXPECT(wcstol(L" -12\u00e9", &End, 10) == -12 && *End == 0xe9);
	EXPECT(_wtoi(L"5000000000") == INT_MAX && _wtoi64(L"5000000000") == 5000000000);
}

static void rand_gives_windows_numbers(void)
{
	EXPECT(RAND_MAX == 32767 && rand() == 41 && rand() == 18467 && rand() == 6334);
	srand(1);
	EXPECT(rand() == 41);
}

static void clock_counts_milliseconds_of_sleep_too(void)
{
	clock_t Before = clock();

	Sleep(50);
	EXPECT(CLOCKS_PER_SEC == 1000 && Before < 20000);
	EXPECT(clock() - Before >= 50 && clock() - Before < 20000);
}

static void each_printf_cuts_text_in_its_own_way(void)
{
	wchar_t Wide[8] = L"#######";
	char Text[8] = "#######";

	EXPECT(_snprintf(Text, 3, "%s", "abcd") == -1 && !strcmp(Text, "abc####"));
	EXPECT(_snprintf(Text, 4, "%d", 1234) == 4 && !strcmp(Text, "1234###"));
	EXPECT(_snprintf(Text, 4, "x") == 1 && !Text[1] && _snprintf(NULL, 0, "abc") == 3);
	EXPECT(snprintf(Text, 3, "abcd") == 4 && !strcmp(Text, "ab") && _scprintf("%d", 10) == 2);
	EXPECT(_snprintf_s(Text, 4, _TRUNCATE, "abcd") == -1 && !strcmp(Text, "abc"));
	EXPECT(_snprintf_s(Text, 8, 2, "abcd") == -1 && !strcmp(Text, "ab"));
	EXPECT(_snwprintf(Wide, 2, L"%s", L"abc") == -1 && !wcscmp(Wide, L"ab#####"));
	EXPECT(swprintf(Wide, 3, L"%S", "xyz") == -1 && !wcscmp(Wide, L"xy"));
	EXPECT(swprintf(Wide, L"%s%d", L"old", 1) == 4 && !wcscmp(Wide, L"old1"));
	EXPECT(wsprintfW(Wide, L"%c%hs", L'a', "b") == 2 && !wcscmp(Wide, L"ab"));
}

static void wide_printf_keeps_nulls_and_counts_characters(void)
{
	WCHAR Wide[32];

	EXPECT(swprintf(Wide, 32, L"ab%ccd%c", 0, 0) == 6 && !memcmp(Wide, L"ab\0cd\0", 14));
	EXPECT(swprintf(Wide, 32, L"%-3s|%18p", L"\xe9", NULL) == 22);
	EXPECT(!wcscmp(Wide, L"\xe9  |  0000000000000000"));
}

static void printf_only_counts_what_does_not_fit(void)
{
	char Text[8];

	EXPECT(snprintf(Text, 8, "%-*d", 2000000000, 1) == 2000000000 && !strcmp(Text, "1      "));
	EXPECT(snprintf(Text, 8, "%.2000000000f", 0.5) == 2000000002 && !strcmp(Text, "0.50000"));
	EXPECT(StringCchPrintfA(Text, 8, "a%4294967297d", 1) == STRSAFE_E_INSUFFICIENT_BUFFER);
	EXPECT(sprintf(Text, "%--------2d%03s", 1, "a") == 5 && !strcmp(Text, "1 00a"));
}

static void printf_takes_counted_strings(void)
{
	struct { USHORT Length, Room; PCWSTR Buffer; } Name = { 4, 8, L"abc" };
	char Text[16];

	EXPECT(sprintf(Text, "%wZ %d", &Name, 7) == 4 && !strcmp(Text, "ab 7"));
}

static int Complaints;

static void Complain(PCWSTR What, PCWSTR Function, PCWSTR File, UINT Line, uintptr_t Reserved)
{
	Complaints++;
}

static void Overflow(void)
{
	char Text[2];

	sprintf_s(Text, sizeof(Text), "abc");
}

static void a_checked_routine_ends_the_program_or_calls_its_handler(void)
{
	char Text[4] = "ab";

	EXPECT(SignalFrom(Overflow) == SIGABRT);
	_set_invalid_parameter_handler(Complain);
	EXPECT(strncat_s(Text, 4, "cd", _TRUNCATE) == STRUNCATE && !strcmp(Text, "abc"));
	EXPECT(strcat_s(Text, 4, "d") == ERANGE && !*Text && Complaints == 1);
	EXPECT(sprintf_s(Text, 4, "abcd") == -1 && !*Text && Complaints == 2);
	EXPECT(memcpy_s(Text, 4, "abcde", 5) == ERANGE && !Text[1] && Complaints == 3);
}

static void scanf_stores_windows_sizes(void)
{
	long Longs[3] = { 7, 7, 7 };
	short Shorts[2] = { 7, 7 };
	ULONGLONG Large;
	double Real;
	float Single;
	void *Pointer;
	int Used;

	EXPECT(sscanf("-2 0xfffffffe", "%ld %lx", &Longs[1], &Longs[0]) == 2);
	EXPECT(Longs[0] == -2 && Longs[1] == -2 && Longs[2] == 7);
	EXPECT(sscanf("100000000,3", "%I64x,%hd%n", &Large, Shorts, &Used) == 2);
	EXPECT(Large == 1ULL << 32 && Shorts[0] == 3 && Shorts[1] == 7 && Used == 11);
	EXPECT(sscanf("1.5 2.5% 1F", "%lf%f%% %p", &Real, &Single, &Pointer) == 3);
	EXPECT(Real == 1.5 && Single == 2.5 && Pointer == (void *)31);
	EXPECT(sscanf("", "%d", &Used) == EOF && !sscanf("x", "%d", &Used));
	EXPECT(sscanf("12345", "%*2d%2d", &Used) == 1 && Used == 34);
}

static void scanf_reads_and_stores_wide_text(void)
{
	wchar_t Wide[8], One;
	char Text[8];
	int Number, Used;

	EXPECT(sscanf("ab c 5", "%ls %C %d", Wide, &One, &Number) == 3);
	EXPECT(!wcscmp(Wide, L"ab") && One == 'c' && Number == 5);
	EXPECT(swscanf(L"\u00e9t\u00e9s=x 6", L"%3s%n%*c=%S%d", Wide, &Used, Text, &Number) == 3);
	EXPECT(!wcscmp(Wide, L"\u00e9t\u00e9") && Used == 3 && !strcmp(Text, "x") && Number == 6);
	EXPECT(swscanf(L"a%]b:c", L"%[]%a-b]:%h[^:]", Wide, Text) == 2);
	EXPECT(!wcscmp(Wide, L"a%]b") && !strcmp(Text, "c"));
	EXPECT(swscanf_s(L"ab 9", L"%s%d", Wide, 3, &Number) == 2 && Number == 9);
	EXPECT(!sscanf_s("abc", "%s", Text, 3) && !*Text);
}

static __declspec(noinline) size_t LengthByLoop(PCWSTR Text)
{
	size_t Length = 0;

	while (Text[Length])
		Length++;
	return Length;
}

static void a_loop_over_wide_text_counts_16_bits(void)
{
	PCWSTR volatile Text = L"hello world";

	EXPECT(LengthByLoop(Text) == 11);
}

#if _WIN32_WINNT < 0x0A00 || WINVER < 0x0A00 || NTDDI_VERSION < NTDDI_WIN10
#error "a program has to see Windows 10"
#endif

static void results_fit_where_windows_ones_do(void)
{
	BOOLEAN Digit = isdigit('1'), Space = isspace(' '), Letter = isalpha('1');
	FILE *File = tmpfile();
	DWORD Back = 4;
	char Text[12];

	EXPECT(Digit && Space && !Letter && strcmp(_strlwr(strcpy(Text, "A")), "z") == -1);
	EXPECT(fputs("0123456789", File) >= 0 && !fseek(File, -Back, SEEK_END) && ftell(File) == 6);
	EXPECT(!strcmp(_itoa(INT_MIN, Text, 10), "-2147483648"));
	EXPECT(!strcmp(_strupr(_ltoa(-2, Text, 16)), "FFFFFFFE"));
}

static void wide_routines_take_16_bits(void)
{
	wchar_t Text[12] = L"a,b,,cd", *Rest;
	char Narrow[4] = "###";

	EXPECT(wcschr(Text, ',') == Text + 1 && wcsrchr(Text, ',') == Text + 4);
	EXPECT(wcsstr(Text, L"cd") == Text + 5 && !wcsstr(Text, L"ce") && !wcschr(Text, 'z'));
	EXPECT(wcsspn(Text, L",a") == 2 && wcscspn(Text, L"c") == 5 && wcsnlen(Text, 3) == 3);
	EXPECT(wcstok_s(Text, L",", &Rest) == Text && wcstok_s(NULL, L",", &Rest) == Text + 2);
	EXPECT(!wcscmp(wcstok_s(NULL, L",", &Rest), L"cd") && !wcstok_s(NULL, L",", &Rest));
	EXPECT(!wcscmp(wcsncat(wcsncpy(Text, L"x", 6), L"yzw", 2), L"xyz") && !Text[5]);
	EXPECT(mbstowcs(Text, "a\xc3\xa9", 12) == 2 && !_wcsicmp(_wcsdup(Text), L"A\u00e9"));
	EXPECT(wcstombs(Narrow, Text, 2) == 1 && !strcmp(Narrow, "a##"));
}

TESTS(
	TEST(enums_are_signed_ints),
	TEST(types_have_windows_sizes),
	TEST(conversions_stop_at_32_bits),
	TEST(rand_gives_windows_numbers),
	TEST(clock_counts_milliseconds_of_sleep_too),
	TEST(each_printf_cuts_text_in_its_own_way),
	TEST(wide_printf_keeps_nulls_and_counts_characters),
	TEST(printf_only_counts_what_does_not_fit),
	TEST(printf_takes_counted_strings),
	TEST(a_checked_routine_ends_the_program_or_calls_its_handler),
	TEST(scanf_stores_windows_sizes),
	TEST(scanf_reads_and_stores_wide_text),
	TEST(results_fit_where_windows_ones_do),
	TEST(a_loop_over_wide_text_counts_16_bits),
	TEST(wide_routines_take_16_bits))
