/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Classes of characters, letter case, comparing text, and writing numbers into it. */
#ifndef NTMM_USER_CRT_TEXT_H
#define NTMM_USER_CRT_TEXT_H

/*
 * ntmm-program-cc puts these and ntmm_strcmp() in place of Linux's in the program's own files.  As
 * macros they would change C++'s headers too.
 *
 * Linux's results have bits above the lowest byte, and so would be FALSE in a BOOLEAN.
 */
#define NTMM_CLASS(Name) \
	static inline int ntmm_##Name(int Character) { return !!(Name)(Character); }

NTMM_CLASS(isalnum)
NTMM_CLASS(isalpha)
NTMM_CLASS(isblank)
NTMM_CLASS(iscntrl)
NTMM_CLASS(isdigit)
NTMM_CLASS(isgraph)
NTMM_CLASS(islower)
NTMM_CLASS(isprint)
NTMM_CLASS(ispunct)
NTMM_CLASS(isspace)
NTMM_CLASS(isupper)
NTMM_CLASS(isxdigit)

/* In C, Linux's are macros, which would be gone before they could be replaced. */
#undef isalnum
#undef isalpha
#undef isblank
#undef iscntrl
#undef isdigit
#undef isgraph
#undef islower
#undef isprint
#undef ispunct
#undef isspace
#undef isupper
#undef isxdigit

/* Microsoft's result is -1, 0 or 1, and some programs compare it with those. */
static inline int ntmm_strcmp(const char *First, const char *Second)
{
	int Order = strcmp(First, Second);

	return (Order > 0) - (Order < 0);
}

/* These do without strcasecmp() and its kin, which a program may define in terms of them. */
static inline int _strnicmp(const char *First, const char *Second, size_t Count)
{
	for (; Count; Count--, First++, Second++) {
		int Order = (tolower)((unsigned char)*First) - (tolower)((unsigned char)*Second);

		if (Order || !*First)
			return Order;
	}
	return 0;
}

static inline int _stricmp(const char *First, const char *Second)
{
	return _strnicmp(First, Second, SIZE_MAX);
}

static inline char *_strdup(const char *Text)
{
	char *Copy = Text ? (char *)malloc(strlen(Text) + 1) : NULL;

	return Copy ? strcpy(Copy, Text) : NULL;
}

/* As in Microsoft's "C" locale, only ASCII letters change. */
#define NTMM_CHANGE_CASE(Name, Type, First, Step)			\
	static inline Type *Name(Type *Text)				\
	{								\
		for (Type *At = Text; *At; At++)			\
			*At += *At >= First && *At <= First + 25 ? Step : 0; \
		return Text;						\
	}

NTMM_CHANGE_CASE(_strupr, char, 'a', -32)
NTMM_CHANGE_CASE(_strlwr, char, 'A', 32)
NTMM_CHANGE_CASE(_wcsupr, wchar_t, 'a', -32)
NTMM_CHANGE_CASE(_wcslwr, wchar_t, 'A', 32)

/* Only base 10 has a sign.  In the others a negative number is written as its bits. */
#define NTMM_NUMBER_TO_TEXT(Name, Number, Unsigned)					\
	static inline errno_t Name##_s(Number Value, char *To, size_t Room, int Base)	\
	{										\
		BOOL Negative = Value < 0 && Base == 10;				\
		Unsigned Rest = Negative ? -(Unsigned)Value : (Unsigned)Value;		\
		char Text[66] = "", *First = Text + 65;					\
											\
		if (Base < 2 || Base > 36)						\
			return ntmm_invalid_parameter(__func__, EINVAL);		\
		do {									\
			*--First = "0123456789abcdefghijklmnopqrstuvwxyz"[Rest % Base];	\
		} while (Rest /= Base);							\
		if (Negative)								\
			*--First = '-';							\
		return strcpy_s(To, Room, First);					\
	}										\
	static inline char *Name(Number Value, char *To, int Base)			\
	{										\
		Name##_s(Value, To, 66, Base);						\
		return To;								\
	}

NTMM_NUMBER_TO_TEXT(_itoa, int, UINT)
NTMM_NUMBER_TO_TEXT(_ltoa, LONG, ULONG)
NTMM_NUMBER_TO_TEXT(_ultoa, ULONG, ULONG)
NTMM_NUMBER_TO_TEXT(_i64toa, LONGLONG, ULONGLONG)
NTMM_NUMBER_TO_TEXT(_ui64toa, ULONGLONG, ULONGLONG)

#ifdef __cplusplus
namespace std {
using ::ntmm_isalnum, ::ntmm_isalpha, ::ntmm_isblank, ::ntmm_iscntrl, ::ntmm_isdigit;
using ::ntmm_isgraph, ::ntmm_islower, ::ntmm_isprint, ::ntmm_ispunct, ::ntmm_isspace;
using ::ntmm_isupper, ::ntmm_isxdigit, ::ntmm_strcmp;
}
#endif

#endif
