/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <stdlib.h> for Windows source: the part that needs no C run-time. */
#ifndef NTMM_MSVC_STDLIB_H
#define NTMM_MSVC_STDLIB_H

#include <intrin.h>
#include <limits.h>
#include <malloc.h>
#include <string.h>

#define _countof(Array)	(sizeof(Array) / sizeof((Array)[0]))
#define __min(a, b)	(((a) < (b)) ? (a) : (b))
#define __max(a, b)	(((a) > (b)) ? (a) : (b))

NTMM_BEGIN_C
NTMM_ROUTINE int abs(int Value) { return Value < 0 ? -Value : Value; }
NTMM_ROUTINE long labs(long Value) { return Value < 0 ? -Value : Value; }
NTMM_ROUTINE long long llabs(long long Value) { return Value < 0 ? -Value : Value; }
#define _abs64 llabs

/* A number beyond @Most, or below -@Most - 1 if it is signed, gives that limit. */
NTMM_ROUTINE unsigned __int64 ntmm_parse(const void *Text, size_t Unit, void *End, int Base,
					 unsigned __int64 Most, int Signed)
{
#define NTMM_AT(i) (Unit == 1 ? ((const unsigned char *)Text)[i] : ((const wchar_t *)Text)[i])
	unsigned __int64 Value = 0;
	int Negative, Over = 0;
	size_t i = 0, Past = 0;

	while (NTMM_AT(i) == ' ' || (NTMM_AT(i) >= '\t' && NTMM_AT(i) <= '\r'))
		i++;
	Negative = NTMM_AT(i) == '-';
	i += Negative || NTMM_AT(i) == '+';
	if ((!Base || Base == 16) && NTMM_AT(i) == '0' && (NTMM_AT(i + 1) | 32) == 'x') {
		Base = 16;
		Past = i + 1;
		i += 2;
	}
	Base = Base ? Base : NTMM_AT(i) == '0' ? 8 : 10;
	for (Most += Signed && Negative; Base >= 2 && Base <= 36; Past = ++i) {
		unsigned int Digit = NTMM_AT(i) - '0', Letter = (NTMM_AT(i) | 32) - 'a';

		Digit = Digit < 10 ? Digit : Letter < 26 ? Letter + 10 : 36;
		if (Digit >= (unsigned int)Base)
			break;
		Over |= Value > (Most - Digit) / Base;
		Value = Value * Base + Digit;
	}
	if (End)
		*(const char **)End = (const char *)Text + Past * Unit;
	if (Over)
		return Signed && Negative ? -Most : Most;
	return Negative ? -Value : Value;
#undef NTMM_AT
}

#define NTMM_PARSER(Result, Name, Type, Most, Signed)					\
	NTMM_ROUTINE Result Name(const Type *Text, Type **End, int Base)		\
	{										\
		return (Result)ntmm_parse(Text, sizeof(Type), End, Base, Most, Signed);	\
	}
#define NTMM_PARSERS(Prefix, Type)							\
	NTMM_PARSER(long, Prefix##tol, Type, LONG_MAX, 1)				\
	NTMM_PARSER(unsigned long, Prefix##toul, Type, ULONG_MAX, 0)			\
	NTMM_PARSER(__int64, Prefix##toll, Type, LLONG_MAX, 1)				\
	NTMM_PARSER(unsigned __int64, Prefix##toull, Type, ULLONG_MAX, 0)		\
	NTMM_PARSER(__int64, _##Prefix##toi64, Type, LLONG_MAX, 1)			\
	NTMM_PARSER(unsigned __int64, _##Prefix##toui64, Type, ULLONG_MAX, 0)

NTMM_PARSERS(str, char)
NTMM_PARSERS(wcs, wchar_t)
NTMM_ROUTINE int atoi(const char *Text) { return strtol(Text, NULL, 10); }
NTMM_ROUTINE long atol(const char *Text) { return strtol(Text, NULL, 10); }
NTMM_ROUTINE __int64 _atoi64(const char *Text) { return strtoll(Text, NULL, 10); }
NTMM_ROUTINE int _wtoi(const wchar_t *Text) { return wcstol(Text, NULL, 10); }
NTMM_ROUTINE long _wtol(const wchar_t *Text) { return wcstol(Text, NULL, 10); }

#define NTMM_ITOA(Name, Type, Number, Unsigned)						\
	NTMM_ROUTINE errno_t Name##_s(Number Value, Type *To, size_t Room, int Base)	\
	{										\
		int Negative = Value < 0 && Base == 10;					\
		Unsigned Rest = Negative ? -(Unsigned)Value : (Unsigned)Value;		\
		size_t Length = Negative + 1;						\
											\
		if (!To || !Room || Base < 2 || Base > 36)				\
			return 22;							\
		for (Unsigned Left = Rest; Left /= Base;)				\
			Length++;							\
		*To = Length < Room ? '-' : 0;						\
		if (Length >= Room)							\
			return 34;							\
		for (To[Length] = 0; Length-- > (size_t)Negative; Rest /= Base)		\
			To[Length] = "0123456789abcdefghijklmnopqrstuvwxyz"[Rest % Base]; \
		return 0;								\
	}										\
	NTMM_ROUTINE Type *Name(Number Value, Type *To, int Base)			\
	{										\
		Name##_s(Value, To, ~0ULL, Base);					\
		return To;								\
	}
#define NTMM_ITOAS(a, Type)								\
	NTMM_ITOA(_ito##a, Type, int, unsigned int)					\
	NTMM_ITOA(_lto##a, Type, long, unsigned long)					\
	NTMM_ITOA(_ulto##a, Type, unsigned long, unsigned long)				\
	NTMM_ITOA(_i64to##a, Type, __int64, unsigned __int64)				\
	NTMM_ITOA(_ui64to##a, Type, unsigned __int64, unsigned __int64)

NTMM_ITOAS(a, char)
NTMM_ITOAS(w, wchar_t)

typedef int (*ntmm_comparison)(const void *First, const void *Second);

NTMM_ROUTINE void *bsearch(const void *Key, const void *Array, size_t Count, size_t Size,
			   ntmm_comparison Compare)
{
	while (Count) {
		char *Middle = (char *)Array + Count / 2 * Size;
		int Order = Compare(Key, Middle);

		if (!Order)
			return Middle;
		Array = Order > 0 ? Middle + Size : Array;
		Count = (Count - (Order > 0)) / 2;
	}
	return NULL;
}

NTMM_ROUTINE void ntmm_swap_bytes(char *First, char *Second, size_t Size)
{
	for (char Held; Size--; *Second++ = Held) {
		Held = *First;
		*First++ = *Second;
	}
}

NTMM_ROUTINE void ntmm_sift_down(char *Heap, size_t Parent, size_t Count, size_t Size,
				 ntmm_comparison Compare)
{
	for (size_t Child; (Child = 2 * Parent + 1) < Count; Parent = Child) {
		Child += Child + 1 < Count &&
			Compare(Heap + Child * Size, Heap + (Child + 1) * Size) < 0;
		if (Compare(Heap + Parent * Size, Heap + Child * Size) >= 0)
			break;
		ntmm_swap_bytes(Heap + Parent * Size, Heap + Child * Size, Size);
	}
}

/* A heap sort, which needs no stack to speak of. */
NTMM_ROUTINE void qsort(void *Array, size_t Count, size_t Size, ntmm_comparison Compare)
{
	for (size_t Parent = Count / 2; Parent--;)
		ntmm_sift_down((char *)Array, Parent, Count, Size, Compare);
	while (Count-- > 1) {
		ntmm_swap_bytes((char *)Array, (char *)Array + Count * Size, Size);
		ntmm_sift_down((char *)Array, 0, Count, Size, Compare);
	}
}
NTMM_END_C

#endif
