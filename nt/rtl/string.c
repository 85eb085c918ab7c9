// SPDX-License-Identifier: GPL-2.0
/* Counted strings. */
#include <linux/ctype.h>

#include "nt/border.h"

void RtlInitUnicodeString(PUNICODE_STRING String, PCWSTR Source)
{
	USHORT length = 0;

	while (Source && length < U16_MAX - 3 && Source[length / sizeof(WCHAR)])
		length += sizeof(WCHAR);
	*String = (UNICODE_STRING){ length, Source ? length + sizeof(WCHAR) : 0, (PWCH)Source };
}
EXPORT_SYMBOL_GPL(RtlInitUnicodeString);

void RtlInitAnsiString(PANSI_STRING String, PCSTR Source)
{
	USHORT length = Source ? strnlen(Source, U16_MAX - 1) : 0;

	*String = (ANSI_STRING){ length, Source ? length + 1 : 0, (PCHAR)Source };
}
EXPORT_SYMBOL_GPL(RtlInitAnsiString);

/* Linux's case tables end with Latin-1, whose letters 0xdf and 0xff have no capital in it. */
static WCHAR fold(WCHAR c, bool ignore_case)
{
	return ignore_case && c < 0xff && c != 0xdf ? toupper(c) : c;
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
EXPORT_SYMBOL_GPL(RtlCompareUnicodeString);

BOOLEAN RtlEqualUnicodeString(PCUNICODE_STRING First, PCUNICODE_STRING Second,
			      BOOLEAN CaseInsensitive)
{
	return !RtlCompareUnicodeString(First, Second, CaseInsensitive);
}
EXPORT_SYMBOL_GPL(RtlEqualUnicodeString);

SIZE_T RtlCompareMemory(const void *First, const void *Second, SIZE_T Length)
{
	SIZE_T same = 0;

	while (same < Length && ((const u8 *)First)[same] == ((const u8 *)Second)[same])
		same++;
	return same;
}
EXPORT_SYMBOL_GPL(RtlCompareMemory);
