// SPDX-License-Identifier: GPL-2.0
/* Initialising and comparing counted strings, and the case of their letters. */
#include <linux/ctype.h>

#include "nt/base/base.h"

/* A text that is too long is cut, so that MaximumLength, with the null, still fits in 16 bits. */
void RtlInitUnicodeString(PUNICODE_STRING String, PCWSTR Source)
{
	USHORT length = 0;

	while (Source && length < U16_MAX - 3 && Source[length / sizeof(WCHAR)])
		length += sizeof(WCHAR);
	*String = (UNICODE_STRING){ length, Source ? length + sizeof(WCHAR) : 0, (PWCH)Source };
}

void RtlInitAnsiString(PANSI_STRING String, PCSTR Source)
{
	USHORT length = Source ? strnlen(Source, U16_MAX - 1) : 0;

	*String = (ANSI_STRING){ length, Source ? length + 1 : 0, (PCHAR)Source };
}

/*
 * The capital letters of the Latin, Greek and Cyrillic alphabets.  Linux's own case tables end with
 * Latin-1.  A letter that is not listed here has no other case.
 */
static const struct {
	WCHAR first, last;		/* a range of capitals */
	s16 to_small;			/* add this for the small letter; 1 if they alternate */
} capitals[] = {
	{ 0x00c0, 0x00d6, 32 }, { 0x00d8, 0x00de, 32 },
	{ 0x0100, 0x012e, 1 }, { 0x0132, 0x0136, 1 }, { 0x0139, 0x0147, 1 }, { 0x014a, 0x0176, 1 },
	{ 0x0178, 0x0178, -121 }, { 0x0179, 0x017d, 1 }, { 0x0386, 0x0386, 38 },
	{ 0x0388, 0x038a, 37 }, { 0x038c, 0x038c, 64 }, { 0x038e, 0x038f, 63 },
	{ 0x0391, 0x03a1, 32 }, { 0x03a3, 0x03ab, 32 }, { 0x0400, 0x040f, 80 },
	{ 0x0410, 0x042f, 32 }, { 0x0460, 0x0480, 1 }, { 0x048a, 0x04be, 1 }, { 0x1e00, 0x1e94, 1 },
	{ 0x1ea0, 0x1efe, 1 }, { 0xff21, 0xff3a, 32 },
};

static WCHAR change_case(WCHAR c, bool up)
{
	if (c < 0x80)
		return up ? toupper(c) : tolower(c);
	for (int i = 0; i < ARRAY_SIZE(capitals); i++) {
		int step = capitals[i].to_small, capital = up ? c - step : c;

		if (capital >= capitals[i].first && capital <= capitals[i].last &&
		    (step != 1 || !((capital - capitals[i].first) % 2)))
			return up ? capital : c + step;
	}
	return c;
}

WCHAR RtlUpcaseUnicodeChar(WCHAR Character)
{
	return change_case(Character, true);
}

WCHAR RtlDowncaseUnicodeChar(WCHAR Character)
{
	return change_case(Character, false);
}

static WCHAR fold(WCHAR c, bool ignore_case)
{
	return ignore_case ? change_case(c, true) : c;
}

LONG RtlCompareUnicodeString(PCUNICODE_STRING First, PCUNICODE_STRING Second,
			     BOOLEAN CaseInsensitive)
{
	for (size_t i = 0; i < min(First->Length, Second->Length) / sizeof(WCHAR); i++) {
		LONG order = fold(First->Buffer[i], CaseInsensitive) -
			     fold(Second->Buffer[i], CaseInsensitive);

		if (order)
			return order;
	}
	return First->Length - Second->Length;
}

BOOLEAN RtlEqualUnicodeString(PCUNICODE_STRING First, PCUNICODE_STRING Second,
			      BOOLEAN CaseInsensitive)
{
	return !RtlCompareUnicodeString(First, Second, CaseInsensitive);
}

BOOLEAN RtlPrefixUnicodeString(PCUNICODE_STRING Prefix, PCUNICODE_STRING String,
			       BOOLEAN CaseInsensitive)
{
	UNICODE_STRING start = { min(Prefix->Length, String->Length), 0, String->Buffer };

	return RtlEqualUnicodeString(Prefix, &start, CaseInsensitive);
}

LONG RtlCompareString(const STRING *First, const STRING *Second, BOOLEAN CaseInsensitive)
{
	for (size_t i = 0; i < min(First->Length, Second->Length); i++) {
		LONG order = fold((u8)First->Buffer[i], CaseInsensitive) -
			     fold((u8)Second->Buffer[i], CaseInsensitive);

		if (order)
			return order;
	}
	return First->Length - Second->Length;
}

BOOLEAN RtlEqualString(const STRING *First, const STRING *Second, BOOLEAN CaseInsensitive)
{
	return !RtlCompareString(First, Second, CaseInsensitive);
}
