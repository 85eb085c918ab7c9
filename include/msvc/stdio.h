/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <stdio.h> for Windows source: formatting into buffers, and reading from them. */
#ifndef NTMM_MSVC_STDIO_H
#define NTMM_MSVC_STDIO_H

#include <stdarg.h>
#include <stdlib.h>

#define EOF (-1)

NTMM_BEGIN_C
/* Fills up to @Room characters of @Unit bytes, adds no null, and returns the whole length. */
size_t ntmm_msvc_format(void *Buffer, size_t Room, size_t Unit, const void *Format,
			va_list Arguments);

/* The body of a function that passes its variable arguments on. */
#define NTMM_WITH_ARGUMENTS(Type, Call)							\
	{										\
		va_list Arguments;							\
		Type Result;								\
											\
		va_start(Arguments, Format);						\
		Result = Call;								\
		va_end(Arguments);							\
		return Result;								\
	}

/* Microsoft's own forms give -1 if the text does not fit, and then may leave out the null. */
#define NTMM_PRINTF_ROUTINES(w, Type)							\
	NTMM_ROUTINE int _vsn##w##printf(Type *To, size_t Room, const Type *Format, va_list List) \
	{										\
		size_t Length = ntmm_msvc_format(To, Room, sizeof(Type), Format, List);	\
											\
		if (Length < Room)							\
			To[Length] = 0;							\
		return Length <= Room || !To ? (int)Length : -1;			\
	}										\
	NTMM_ROUTINE int _vsn##w##printf_s(Type *To, size_t Room, size_t Most,		\
					   const Type *Format, va_list List)		\
	{										\
		size_t Limit = Most < Room ? Most : Room - 1;				\
		int Length = To && Room ? _vsn##w##printf(To, Limit, Format, List) : -1; \
		int MayCut = Most < Room || Most == _TRUNCATE;				\
											\
		if (To && Room)								\
			To[Length >= 0 ? Length : MayCut ? Limit : 0] = 0;		\
		return Length;								\
	}										\
	NTMM_ROUTINE int vs##w##printf_s(Type *To, size_t Room, const Type *Format, va_list List) \
	{										\
		return _vsn##w##printf_s(To, Room, Room, Format, List);			\
	}										\
	NTMM_ROUTINE int vs##w##printf(Type *To, const Type *Format, va_list List)	\
	{										\
		return _vsn##w##printf(To, 0x7fffffff, Format, List);			\
	}										\
	NTMM_ROUTINE int _sn##w##printf(Type *To, size_t Room, const Type *Format, ...)	\
	NTMM_WITH_ARGUMENTS(int, _vsn##w##printf(To, Room, Format, Arguments))		\
	NTMM_ROUTINE int _sn##w##printf_s(Type *To, size_t Room, size_t Most,		\
					  const Type *Format, ...)			\
	NTMM_WITH_ARGUMENTS(int, _vsn##w##printf_s(To, Room, Most, Format, Arguments))	\
	NTMM_ROUTINE int s##w##printf_s(Type *To, size_t Room, const Type *Format, ...)	\
	NTMM_WITH_ARGUMENTS(int, vs##w##printf_s(To, Room, Format, Arguments))		\
	NTMM_ROUTINE int s##w##printf(Type *To, const Type *Format, ...)		\
	NTMM_WITH_ARGUMENTS(int, vs##w##printf(To, Format, Arguments))

NTMM_PRINTF_ROUTINES(, char)
NTMM_PRINTF_ROUTINES(w, wchar_t)

NTMM_ROUTINE int vsnprintf(char *To, size_t Room, const char *Format, va_list List)
{
	size_t Length = ntmm_msvc_format(To, Room, 1, Format, List);

	if (Room)
		To[Length < Room ? Length : Room - 1] = 0;
	return (int)Length;
}

NTMM_ROUTINE int snprintf(char *To, size_t Room, const char *Format, ...)
NTMM_WITH_ARGUMENTS(int, vsnprintf(To, Room, Format, Arguments))

#include "ntmm/scan.h"
NTMM_END_C

#endif
