/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Conversions, limits, random numbers and the clock, with Windows' ranges. */
#ifndef NTMM_USER_CRT_NUMBERS_H
#define NTMM_USER_CRT_NUMBERS_H

/* A number that does not fit the 32 bits of a long gives the limit. */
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

static inline int ntmm_atoi(const char *Text)
{
	return ntmm_strtol(Text, NULL, 10);
}

/* A number is all ASCII, so it has as many bytes in UTF-8 as it has wide characters. */
#define NTMM_WIDE_CONVERSION(Type, Name, Narrow)					\
	static inline Type Name(const wchar_t *Text, wchar_t **End, int Base)		\
	{										\
		char *Digits = ntmm_to_utf8(Text, SIZE_MAX), *Past = Digits;		\
		Type Value = Digits ? Narrow(Digits, &Past, Base) : 0;			\
											\
		if (End)								\
			*End = (wchar_t *)Text + (Past - Digits);			\
		free(Digits);								\
		return Value;								\
	}

NTMM_WIDE_CONVERSION(LONG, ntmm_wcstol, ntmm_strtol)
NTMM_WIDE_CONVERSION(ULONG, ntmm_wcstoul, ntmm_strtoul)
NTMM_WIDE_CONVERSION(LONGLONG, _wcstoi64, strtoll)
NTMM_WIDE_CONVERSION(ULONGLONG, _wcstoui64, strtoull)

/* Each thread has a sequence of its own, and a seed gives the numbers that it does on Windows. */
NTMM_SHARED __thread unsigned int ntmm_random_state = 1;

static inline void ntmm_srand(unsigned int Seed)
{
	ntmm_random_state = Seed;
}

static inline int ntmm_rand(void)
{
	ntmm_random_state = ntmm_random_state * 214013 + 2531011;
	return ntmm_random_state >> 16 & 0x7fff;
}

NTMM_SHARED long long ntmm_start_milliseconds;

static inline long long ntmm_milliseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

__attribute__((constructor(101))) static void ntmm_note_start(void)
{
	ntmm_start_milliseconds = ntmm_milliseconds();
}

typedef LONG ntmm_clock_t;

/* Windows counts the time that has passed since the start, where Linux counts the CPU's. */
static inline ntmm_clock_t ntmm_clock(void)
{
	long long passed = ntmm_milliseconds() - ntmm_start_milliseconds;

	return passed > INT_MAX ? -1 : (ntmm_clock_t)passed;
}

static inline LONG ntmm_labs(LONG Value)
{
	return Value < 0 ? -Value : Value;
}

#define _atoi64		atoll
#define _strtoi64	strtoll
#define _strtoui64	strtoull
#define _wtoi(Text)	ntmm_wcstol(Text, NULL, 10)
#define _wtoi64(Text)	_wcstoi64(Text, NULL, 10)
#define _wtol		_wtoi
#define atoi		ntmm_atoi
#define atol		ntmm_atoi
#define clock		ntmm_clock
#define clock_t		ntmm_clock_t
#define labs		ntmm_labs
#define rand		ntmm_rand
#define srand		ntmm_srand
#define strtol		ntmm_strtol
#define strtoul		ntmm_strtoul
#define wcstol		ntmm_wcstol
#define wcstoll		_wcstoi64
#define wcstoul		ntmm_wcstoul
#define wcstoull	_wcstoui64

#undef CLOCKS_PER_SEC
#undef LONG_MAX
#undef LONG_MIN
#undef RAND_MAX
#undef ULONG_MAX
#define CLOCKS_PER_SEC	1000
#define LONG_MAX	INT_MAX
#define LONG_MIN	INT_MIN
#define RAND_MAX	0x7fff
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
