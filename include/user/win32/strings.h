/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Converting between narrow and wide text, and kernel32's string routines. */
#ifndef NTMM_USER_WIN32_STRINGS_H
#define NTMM_USER_WIN32_STRINGS_H

#define CP_ACP			0
#define CP_OEMCP		1
#define CP_THREAD_ACP		3
#define CP_UTF8			65001
#define MB_PRECOMPOSED		0x1
#define MB_ERR_INVALID_CHARS	0x8
#define WC_ERR_INVALID_CHARS	0x80
#define WC_NO_BEST_FIT_CHARS	0x400

#define NTMM_REPLACEMENT_CHARACTER 0xFFFD

static inline UINT GetACP(void)
{
	return CP_UTF8;
}

/* Narrow text is UTF-8, whichever name its code page goes by.  No other can be converted. */
static inline BOOL ntmm_can_convert(UINT page, DWORD other_flags, const void *from, int length,
				    const void *to, int room)
{
	if (page != CP_ACP && page != CP_OEMCP && page != CP_THREAD_ACP && page != CP_UTF8)
		return ntmm_fail(EINVAL);
	if (other_flags)
		return ntmm_fail_with(ERROR_INVALID_FLAGS);
	return (from && length && room >= 0 && (!room || (to && to != from))) || ntmm_fail(EINVAL);
}

/* Step over one character, or over as much of one as is valid.  Returns -1 for the latter. */
static inline LONG ntmm_decode_utf8(const BYTE **from, const BYTE *end)
{
	BYTE first = *(*from)++;
	int trailing = (first >= 0xc2) + (first >= 0xe0) + (first >= 0xf0);
	/* These bounds of the second byte keep out long forms, surrogates, and what is too high. */
	BYTE low = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
	BYTE high = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
	LONG c = first & 0x3f >> trailing;

	if (!trailing || first > 0xf4)
		return first < 0x80 ? first : -1;
	for (; trailing--; low = 0x80, high = 0xbf) {
		if (*from == end || **from < low || **from > high)
			return -1;
		c = c << 6 | (*(*from)++ & 0x3f);
	}
	return c;
}

static inline int ntmm_converted(size_t count, int room)
{
	return count <= (size_t)(room ?: INT_MAX) ? (int)count :
						    ntmm_fail_with(ERROR_INSUFFICIENT_BUFFER);
}

/* A negative Length takes the text with its null, and with no Room the result is only counted. */
static inline int MultiByteToWideChar(UINT Page, DWORD Flags, LPCSTR From, int Length, LPWSTR To,
				      int Room)
{
	const BYTE *at = (const BYTE *)From, *end;
	size_t count = 0;

	if (!ntmm_can_convert(Page, Flags & ~(MB_PRECOMPOSED | MB_ERR_INVALID_CHARS), From, Length,
			      To, Room))
		return 0;
	for (end = at + (Length < 0 ? strlen(From) + 1 : Length); at < end;) {
		LONG c = ntmm_decode_utf8(&at, end);

		if (c < 0 && (Flags & MB_ERR_INVALID_CHARS))
			return ntmm_fail_with(ERROR_NO_UNICODE_TRANSLATION);
		if (c > 0xffff && count++ < (size_t)Room)
			To[count - 1] = 0xd800 | (c - 0x10000) >> 10;
		if (count++ < (size_t)Room)
			To[count - 1] = c < 0 ? NTMM_REPLACEMENT_CHARACTER :
					c > 0xffff ? 0xdc00 | (c & 0x3ff) : c;
	}
	return ntmm_converted(count, Room);
}

/* UTF-8 lacks no character, so the Default stands in only for half of a surrogate pair. */
static inline int WideCharToMultiByte(UINT Page, DWORD Flags, LPCWSTR From, int Length, LPSTR To,
				      int Room, LPCSTR Default, LPBOOL UsedDefault)
{
	const WCHAR replacement = Default ? (BYTE)*Default : NTMM_REPLACEMENT_CHARACTER;
	size_t units, count = 0;

	if (!ntmm_can_convert(Page, Flags & ~(WC_NO_BEST_FIT_CHARS | WC_ERR_INVALID_CHARS), From,
			      Length, To, Room))
		return 0;
	if (UsedDefault)
		*UsedDefault = FALSE;
	units = Length < 0 ? wcslen(From) + 1 : Length;
	for (size_t at = 0; at < units;) {
		size_t first = at, start = 0, size;
		char bytes[4];

		size = ntmm_encode_utf8(bytes, From, &at, units);
		if (From[first] >> 11 == 0x1b && size < 4) {
			if (Flags & WC_ERR_INVALID_CHARS)
				return ntmm_fail_with(ERROR_NO_UNICODE_TRANSLATION);
			if (UsedDefault)
				*UsedDefault = TRUE;
			size = ntmm_encode_utf8(bytes, &replacement, &start, 1);
		}
		if (count + size <= (size_t)Room)
			memcpy(To + count, bytes, size);
		count += size;
	}
	return ntmm_converted(count, Room);
}

#define NTMM_LSTRINGS(AW, Char, CompareLoosely)						\
	static inline Char *lstrcpyn##AW(Char *To, const Char *From, int Room)		\
	{										\
		if (Room)								\
			StringCchCopy##AW(To, Room < 0 ? STRSAFE_MAX_CCH : Room, From);	\
		return To;								\
	}										\
	static inline Char *lstrcpy##AW(Char *To, const Char *From)			\
	{										\
		return lstrcpyn##AW(To, From, -1);					\
	}										\
	static inline Char *lstrcat##AW(Char *To, const Char *From)			\
	{										\
		lstrcpy##AW(To + lstrlen##AW(To), From);				\
		return To;								\
	}										\
	static inline int lstrcmpi##AW(const Char *A, const Char *B)			\
	{										\
		int order = A && B ? CompareLoosely(A, B) : !B - !A;			\
											\
		return (order > 0) - (order < 0);					\
	}										\
	/* Case only breaks a tie, and then the small letter comes first. */		\
	static inline int lstrcmp##AW(const Char *A, const Char *B)			\
	{										\
		int order = lstrcmpi##AW(A, B);						\
											\
		for (; !order && A && *A; A++, B++)					\
			order = (*A < *B) - (*A > *B);					\
		return order;								\
	}

NTMM_LSTRINGS(A, CHAR, strcasecmp)
NTMM_LSTRINGS(W, WCHAR, _wcsicmp)

#define lstrcpyn	NTMM_AW(lstrcpyn)
#define lstrcpy		NTMM_AW(lstrcpy)
#define lstrcat		NTMM_AW(lstrcat)
#define lstrcmpi	NTMM_AW(lstrcmpi)
#define lstrcmp		NTMM_AW(lstrcmp)

#endif
