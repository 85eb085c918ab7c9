// SPDX-License-Identifier: GPL-2.0
/* What C++ adds to library.c. */
#include "expect.h"

#include <algorithm>
#include <chrono>
#include <iostream>
#include <map>
#include <sstream>
#include <string>

using namespace std;

enum Later;
enum Later { First };
enum Small : unsigned char { Only };

static void enums_are_ints_unless_they_say(void)
{
	EXPECT((is_same<underlying_type<Later>::type, int>::value) && sizeof(Small) == 1);
}

static void wide_strings_have_16_bits(void)
{
	wstring Name = L"\\\\.\\";
	map<basic_string<WCHAR>, int> Numbers;

	Name += wstring(20, L'x') + to_wstring(12);
	EXPECT(Name.size() == 26 && std::wcslen(Name.c_str()) == 26 && Name.find(L"12") == 24);
	Name.replace(4, 20, L"Disk");
	EXPECT(Name == L"\\\\.\\Disk12" && Name.substr(4, 2) < L"Dj" && Name.rfind(L'\\') == 3);
	Numbers[Name] = 3;
	EXPECT(Numbers.at(L"\\\\.\\Disk12") == 3);
}

static void narrow_streams_and_exceptions_work(void)
{
	ostringstream Text;

	Text << 1.5 << ' ' << stoul("-1") << ' ' << min(2, 3U) << max(4, 5) << std::rand();
	try {
		Text << stol("5000000000");
	} catch (const out_of_range &) {
		Text << '!';
	}
	EXPECT(Text.str() == "1.5 4294967295 2541!");
}

static void checked_routines_know_an_arrays_size(void)
{
	wchar_t Wide[4];
	char Text[8];

	EXPECT(sprintf_s(Text, "%d", 12) == 2 && !strcat_s(Text, "3") && !strcmp(Text, "123"));
	EXPECT(wcsncpy_s(Wide, L"abcd", _TRUNCATE) == STRUNCATE && !wcscmp(Wide, L"abc"));
}

static void a_goto_can_pass_an_initialisation(void)
{
	int Count = 1;

	if (Count)
		goto Done;
	int Step = 2;

	Count += Step;
Done:
	EXPECT(Count == 1);
}

TESTS(
	TEST(a_goto_can_pass_an_initialisation),
	TEST(enums_are_ints_unless_they_say),
	TEST(wide_strings_have_16_bits),
	TEST(narrow_streams_and_exceptions_work),
	TEST(checked_routines_know_an_arrays_size))
