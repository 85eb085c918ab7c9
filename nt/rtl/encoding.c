// SPDX-License-Identifier: GPL-2.0
/* Converting between UTF-16 and either UTF-8 or the ANSI code page, which is always 1252. */
#include "nt/base/base.h"
#include "encoding.h"

#define REPLACEMENT 0xfffd

/* Code page 1252 is Latin-1, except for the 32 bytes from 0x80 on, which stand for these. */
#define FIRST_SPECIAL 0x80
static const WCHAR specials[] = {
	0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
	0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008d, 0x017d, 0x008f,
	0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
	0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
};

static WCHAR widen(u8 c)
{
	if (c >= FIRST_SPECIAL && c < FIRST_SPECIAL + ARRAY_SIZE(specials))
		return specials[c - FIRST_SPECIAL];
	return c;
}

static u8 narrow(WCHAR c)
{
	if (widen(c) == c)
		return c;
	for (int i = 0; i < ARRAY_SIZE(specials); i++)
		if (specials[i] == c)
			return FIRST_SPECIAL + i;
	return '?';
}

NTSTATUS RtlMultiByteToUnicodeN(PWCH Destination, ULONG Room, PULONG Written, PCCH Source,
				ULONG Bytes)
{
	ULONG count = min_t(ULONG, Room / sizeof(WCHAR), Bytes);

	for (ULONG i = 0; i < count; i++)
		Destination[i] = widen(Source[i]);
	if (Written)
		*Written = count * sizeof(WCHAR);
	return STATUS_SUCCESS;
}

NTSTATUS RtlUnicodeToMultiByteN(PCHAR Destination, ULONG Room, PULONG Written, PCWCH Source,
				ULONG Bytes)
{
	ULONG count = min_t(ULONG, Room, Bytes / sizeof(WCHAR));

	for (ULONG i = 0; i < count; i++)
		Destination[i] = narrow(Source[i]);
	if (Written)
		*Written = count;
	return STATUS_SUCCESS;
}

/*
 * Decode one character and step *@text, which must be before @end, past it.  Returns the code
 * point, or -1 for a surrogate that has no partner.
 * Context: any.
 */
int ntmm_take_utf16(const WCHAR **text, const WCHAR *end)
{
	u32 code = *(*text)++;

	if ((code & 0xfc00) == 0xd800 && *text < end && (**text & 0xfc00) == 0xdc00)
		return 0x10000 + ((code & 0x3ff) << 10 | (*(*text)++ & 0x3ff));
	return (code & 0xf800) == 0xd800 ? -1 : code;
}

/*
 * Encode @code at @to, and return the number of bytes, which is at most 4.  A negative @code
 * becomes U+FFFD.
 * Context: any.
 */
int ntmm_put_utf8(u8 *to, int code)
{
	u32 c = code < 0 ? REPLACEMENT : code;
	int trailing = (c > 0x7f) + (c > 0x7ff) + (c > 0xffff);

	to[0] = (trailing ? 0xff80 >> trailing : 0) | c >> 6 * trailing;
	for (int i = 1; i <= trailing; i++)
		to[i] = 0x80 | (c >> 6 * (trailing - i) & 0x3f);
	return trailing + 1;
}

/* Decode one character.  Returns -1 if it is cut short, overlong, a surrogate or beyond Unicode. */
static int take_utf8(const u8 **text, const u8 *end)
{
	static const u32 least[] = { 0, 0x80, 0x800, 0x10000 };
	u32 code = *(*text)++;
	int trailing = (code >= 0xc0) + (code >= 0xe0) + (code >= 0xf0);

	if (!trailing || code >= 0xf8)
		return code < 0x80 ? code : -1;
	code &= 0x3f >> trailing;
	for (int i = 0; i < trailing; i++) {
		if (*text == end || (**text & 0xc0) != 0x80)
			return -1;
		code = code << 6 | (*(*text)++ & 0x3f);
	}
	return code < least[trailing] || code > 0x10ffff || code >> 11 == 0xd800 >> 11 ? -1 : code;
}

/* Encode @code at @to, and return the number of bytes.  A negative @code becomes U+FFFD. */
static int put_utf16(WCHAR *to, int code)
{
	if (code < 0x10000) {
		to[0] = code < 0 ? REPLACEMENT : code;
		return sizeof(WCHAR);
	}
	to[0] = 0xd800 | (code - 0x10000) >> 10;
	to[1] = 0xdc00 | (code & 0x3ff);
	return 2 * sizeof(WCHAR);
}

/*
 * Convert UTF-16 to UTF-8 if @from_wide, and otherwise the reverse.  Only whole characters are
 * written.  If @to is NULL, this just counts the bytes that the result needs.
 */
static NTSTATUS recode(void *to, ULONG room, ULONG *written, const void *from, ULONG bytes,
		       bool from_wide)
{
	const void *end = from + bytes;
	NTSTATUS status = STATUS_SUCCESS;
	ULONG length = 0;

	if (!from)
		return STATUS_INVALID_PARAMETER_4;
	if (!to && !written)
		return STATUS_INVALID_PARAMETER;
	if (from_wide && bytes % sizeof(WCHAR))
		return STATUS_INVALID_PARAMETER_5;
	while (from < end) {
		int code = from_wide ? ntmm_take_utf16((const WCHAR **)&from, end) :
				       take_utf8((const u8 **)&from, end);
		WCHAR units[2];
		int size = from_wide ? ntmm_put_utf8((u8 *)units, code) : put_utf16(units, code);

		if (to && size > room - length) {
			status = STATUS_BUFFER_TOO_SMALL;
			break;
		}
		if (to)
			memcpy(to + length, units, size);
		if (code < 0)
			status = STATUS_SOME_NOT_MAPPED;
		length += size;
	}
	if (written)
		*written = length;
	return status;
}

NTSTATUS RtlUnicodeToUTF8N(PCHAR Destination, ULONG Room, PULONG Written, PCWCH Source, ULONG Bytes)
{
	return recode(Destination, Room, Written, Source, Bytes, true);
}

NTSTATUS RtlUTF8ToUnicodeN(PWSTR Destination, ULONG Room, PULONG Written, PCCH Source, ULONG Bytes)
{
	return recode(Destination, Room, Written, Source, Bytes, false);
}
