/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What ntmm-program-cc includes first: Microsoft's keywords, and its C library's ways. */
#ifndef NTMM_USER_NTMM_CRT_H
#define NTMM_USER_NTMM_CRT_H

#pragma clang system_header

/* These come before the macros below, which must not change Linux's declarations. */
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <strings.h>
#include <wchar.h>
#ifdef __cplusplus
#include <cstdio>
#include <cstdlib>
#include <cwchar>
#include <string>
#endif

#include "ntmm_paths.h"
#include "sal.h"
#include "strsafe.h"

#define _WIN32		1
#define _WIN64		1
#define _AMD64_		1
#define _M_AMD64	100
#define _M_X64		100
#define _TRUNCATE	((size_t)-1)
#define _countof	ARRAYSIZE
#define _stricmp	strcasecmp
#define _strnicmp	strncasecmp
#define _strdup		strdup
#define _atoi64		atoll
#define _strtoi64	strtoll
#define _strtoui64	strtoull

typedef int errno_t;

static inline int ntmm_vfprintf(FILE *To, const char *Format, va_list List)
{
	return ntmm_print(To, Format, FALSE, List);
}

static inline int ntmm_vfwprintf(FILE *To, const wchar_t *Format, va_list List)
{
	char *Narrow = ntmm_to_utf8(Format, SIZE_MAX);
	int Result = Narrow ? ntmm_print(To, Narrow, TRUE, List) : -1;

	free(Narrow);
	return Result;
}

/* These all end the text.  Only C's own snprintf() tells the length of one that does not fit. */
#define NTMM_PRINTERS(w, Type)								\
	static inline int ntmm_vsn##w##printf(Type *To, size_t Room, const Type *Format, \
					      va_list List)				\
	{										\
		size_t Length = ntmm_format(To, Room, Format, sizeof(Type) > 1, List);	\
											\
		if (Room)								\
			To[Length < Room ? Length : Room - 1] = 0;			\
		return (int)Length;							\
	}										\
	static inline int vs##w##printf_s(Type *To, size_t Room, const Type *Format, va_list List) \
	{										\
		int Length = ntmm_vsn##w##printf(To, Room, Format, List);		\
											\
		return (size_t)Length < Room ? Length : -1;				\
	}										\
	static inline int s##w##printf_s(Type *To, size_t Room, const Type *Format, ...) \
	NTMM_WITH_ARGUMENTS(vs##w##printf_s(To, Room, Format, Arguments))		\
	static inline int _sn##w##printf_s(Type *To, size_t Room, size_t Most,		\
					   const Type *Format, ...)			\
	NTMM_WITH_ARGUMENTS(vs##w##printf_s(To, Most < Room ? Most + 1 : Room, Format, Arguments)) \
	static inline int ntmm_f##w##printf(FILE *To, const Type *Format, ...)		\
	NTMM_WITH_ARGUMENTS(ntmm_vf##w##printf(To, Format, Arguments))			\
	static inline int ntmm_##w##printf(const Type *Format, ...)			\
	NTMM_WITH_ARGUMENTS(ntmm_vf##w##printf(stdout, Format, Arguments))		\
	static inline int ntmm_v##w##printf(const Type *Format, va_list List)		\
	{										\
		return ntmm_vf##w##printf(stdout, Format, List);			\
	}

NTMM_PRINTERS(, char)
NTMM_PRINTERS(w, wchar_t)

static inline int ntmm_snprintf(char *To, size_t Room, const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_vsnprintf(To, Room, Format, Arguments))
static inline int ntmm_sprintf(char *To, const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_vsnprintf(To, INT_MAX, Format, Arguments))

/*
 * Scan with Linux's own routine, after giving each conversion Linux's size prefix.  With @Checked,
 * the size of each buffer for text follows its address, and becomes the conversion's width.
 */
static inline int ntmm_scan(FILE *File, const char *Text, BOOL Checked, const char *Format,
			    va_list List)
{
	char *Linux = (char *)malloc(12 * strlen(Format) + 1), *End = Linux;
	void *To[16] = { NULL };
	int Count = 0, Result;

	while (Linux && *Format) {
		unsigned long Width, Room;
		BOOL Stores, IsText;
		int Bytes;

		*End++ = *Format;
		if (*Format++ != '%')
			continue;
		Stores = *Format != '*' && *Format != '%';
		if (*Format == '*')
			*End++ = *Format++;
		Width = isdigit(*Format) ? strtoul(Format, (char **)&Format, 10) : 0;
		Bytes = ntmm_take_size(&Format);
		IsText = *Format && strchr("sc[", *Format);
		/* Linux would store characters of 32 bits, so the scan ends before wide text. */
		if ((Stores && Count == ARRAYSIZE(To)) || (IsText && Bytes == 4) ||
		    *Format == 'S' || *Format == 'C')
			break;
		if (Stores)
			To[Count++] = va_arg(List, void *);
		if (Stores && IsText && Checked && *Format != 'c') {
			Room = va_arg(List, unsigned int) - 1;
			Width = Width && Width < Room ? Width : Room;
		} else if (Stores && IsText && Checked) {
			(void)va_arg(List, unsigned int);
		}
		End += Width ? sprintf(End, "%u", (unsigned int)Width) : 0;
		if (Bytes == 4 && strchr("aefgAEFG", *Format))
			*End++ = 'l';
		else if (!IsText)
			End = stpcpy(End, ntmm_size_prefix(Bytes));
		if (*Format)
			*End++ = *Format++;
	}
	if (!Linux)
		return EOF;
	*End = '\0';
#define NTMM_FOUR(At)	To[At], To[At + 1], To[At + 2], To[At + 3]
#define NTMM_SIXTEEN	NTMM_FOUR(0), NTMM_FOUR(4), NTMM_FOUR(8), NTMM_FOUR(12)
	Result = File ? fscanf(File, Linux, NTMM_SIXTEEN) : sscanf(Text, Linux, NTMM_SIXTEEN);
	free(Linux);
	return Result;
}

static inline int ntmm_sscanf(const char *Text, const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_scan(NULL, Text, FALSE, Format, Arguments))
static inline int sscanf_s(const char *Text, const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_scan(NULL, Text, TRUE, Format, Arguments))
static inline int ntmm_fscanf(FILE *File, const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_scan(File, NULL, FALSE, Format, Arguments))
static inline int ntmm_scanf(const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_scan(stdin, NULL, FALSE, Format, Arguments))
static inline int scanf_s(const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_scan(stdin, NULL, TRUE, Format, Arguments))

#define NTMM_COPIERS(Prefix, AW, Type)							\
	static inline errno_t Prefix##ncpy_s(Type *To, size_t Room, const Type *From, size_t Most) \
	{										\
		HRESULT Result = StringCchCopyN##AW(To, Room, From, Most);		\
											\
		if (Result && Room && Most != _TRUNCATE)				\
			*To = 0;							\
		return !Result ? 0 : Most == _TRUNCATE ? 80 : ERANGE;			\
	}										\
	static inline errno_t Prefix##cpy_s(Type *To, size_t Room, const Type *From)	\
	{										\
		return Prefix##ncpy_s(To, Room, From, _TRUNCATE - 1);			\
	}										\
	static inline errno_t Prefix##cat_s(Type *To, size_t Room, const Type *From)	\
	{										\
		return StringCchCat##AW(To, Room, From) ? ERANGE : 0;			\
	}

NTMM_COPIERS(str, A, char)
NTMM_COPIERS(wcs, W, wchar_t)

static inline errno_t memcpy_s(void *To, size_t Room, const void *From, size_t Length)
{
	if (Length > Room)
		return ERANGE;
	memcpy(To, From, Length);
	return 0;
}

static inline FILE *ntmm_fopen(const char *Name, const char *Mode)
{
	char Path[PATH_MAX];

	return ntmm_linux_path(Path, Name) ? fopen(Path, Mode) : NULL;
}

/* The conversions to long, with its 32 bits.  A number that does not fit gives the limit. */
static inline LONG ntmm_strtol(const char *Text, char **End, int Base)
{
	long long Value = strtoll(Text, End, Base);

	if (Value == (LONG)Value)
		return (LONG)Value;
	errno = ERANGE;
	return Value < 0 ? INT_MIN : INT_MAX;
}

static inline ULONG ntmm_strtoul(const char *Text, char **End, int Base)
{
	long long Value = strtoll(Text, End, Base);

	if (Value >= -(long long)UINT_MAX && Value <= UINT_MAX)
		return (ULONG)Value;
	errno = ERANGE;
	return UINT_MAX;
}

static inline errno_t fopen_s(FILE **File, const char *Name, const char *Mode)
{
	*File = ntmm_fopen(Name, Mode);
	return *File ? 0 : errno;
}

/* Linux's wide routines take 32-bit characters.  The wrapper refuses those not replaced here. */
static inline size_t ntmm_wcslen(const wchar_t *Text)
{
	size_t Length;

	StringCchLengthW(Text, STRSAFE_MAX_CCH, &Length);
	return Length;
}

static inline int ntmm_wcs_compare(const wchar_t *A, const wchar_t *B, size_t Most, BOOL AnyCase)
{
	for (; Most--; A++, B++) {
		int Order = AnyCase && *A < 128 && *B < 128 ? tolower(*A) - tolower(*B) : *A - *B;

		if (Order || !*A)
			return Order;
	}
	return 0;
}

static inline wchar_t *ntmm_wcscpy(wchar_t *To, const wchar_t *From)
{
	return (wchar_t *)memcpy(To, From, (ntmm_wcslen(From) + 1) * sizeof(*To));
}

static inline wchar_t *ntmm_wcscat(wchar_t *To, const wchar_t *From)
{
	ntmm_wcscpy(To + ntmm_wcslen(To), From);
	return To;
}

static inline long long ntmm_wcstoll(const wchar_t *Text, wchar_t **End, int Base)
{
	char Digits[96], *Past;
	long long Value;
	size_t Length;

	for (Length = 0; Length < sizeof(Digits) - 1 && Text[Length] && Text[Length] < 128;
	     Length++)
		Digits[Length] = (char)Text[Length];
	Digits[Length] = '\0';
	Value = (long long)strtoull(Digits, &Past, Base);
	if (End)
		*End = (wchar_t *)Text + (Past - Digits);
	return Value;
}

#define printf			ntmm_printf
#define printf_s		ntmm_printf
#define fprintf			ntmm_fprintf
#define fprintf_s		ntmm_fprintf
#define vprintf			ntmm_vprintf
#define vfprintf		ntmm_vfprintf
#define sprintf			ntmm_sprintf
#define snprintf		ntmm_snprintf
#define vsnprintf		ntmm_vsnprintf
#define _snprintf		sprintf_s
#define _vsnprintf		vsprintf_s
#define vsprintf(To, Format, List)	ntmm_vsnprintf(To, INT_MAX, Format, List)
#define vswprintf		vswprintf_s
#define fopen			ntmm_fopen
#define strtol			ntmm_strtol
#define strtoul			ntmm_strtoul
#define wprintf			ntmm_wprintf
#define fwprintf		ntmm_fwprintf
#define vwprintf		ntmm_vwprintf
#define vfwprintf		ntmm_vfwprintf
#define swprintf		swprintf_s
#define _snwprintf		swprintf_s
#undef sscanf
#undef fscanf
#undef scanf
#undef vsscanf
#define vsscanf(Text, Format, List)	ntmm_scan(NULL, Text, FALSE, Format, List)
#define sscanf			ntmm_sscanf
#define fscanf			ntmm_fscanf
#define scanf			ntmm_scanf
#define wcslen			ntmm_wcslen
#define wcscpy			ntmm_wcscpy
#define wcscat			ntmm_wcscat
#define wcscmp(A, B)		ntmm_wcs_compare(A, B, SIZE_MAX, FALSE)
#define wcsncmp(A, B, Most)	ntmm_wcs_compare(A, B, Most, FALSE)
#define _wcsicmp(A, B)		ntmm_wcs_compare(A, B, SIZE_MAX, TRUE)
#define _wcsnicmp(A, B, Most)	ntmm_wcs_compare(A, B, Most, TRUE)
#define wcstol			(LONG)ntmm_wcstoll
#define wcstoul			(ULONG)ntmm_wcstoll
#define _wtoi(Text)		wcstol(Text, NULL, 10)

#ifdef __cplusplus
namespace std {
using ::ntmm_printf, ::ntmm_fprintf, ::ntmm_sprintf, ::ntmm_snprintf, ::ntmm_vsnprintf;
using ::ntmm_sscanf, ::ntmm_wcslen, ::ntmm_fopen, ::ntmm_strtol, ::ntmm_strtoul;
}
#endif

#undef LONG_MAX
#undef LONG_MIN
#undef ULONG_MAX
#define LONG_MAX	INT_MAX
#define LONG_MIN	INT_MIN
#define ULONG_MAX	UINT_MAX

/* Linux's end a literal in "L", which here has 32 bits. */
#undef INT64_C
#undef UINT64_C
#undef INTMAX_C
#undef UINTMAX_C
#define INT64_C(Number)		Number##LL
#define UINT64_C(Number)	Number##ULL
#define INTMAX_C		INT64_C
#define UINTMAX_C		UINT64_C

/* Linux's say "l" for 64 bits. */
#undef __PRI64_PREFIX
#undef __PRIPTR_PREFIX
#define __PRI64_PREFIX	"ll"
#define __PRIPTR_PREFIX	"ll"

#endif
