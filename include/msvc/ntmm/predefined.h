/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What Microsoft's compiler and the WDK predefine and clang does not.  It is included first. */
#ifndef NTMM_MSVC_PREDEFINED_H
#define NTMM_MSVC_PREDEFINED_H

#pragma clang system_header

#define NTMM_MSVC	1
#define _AMD64_		1
#define AMD64		1
#define WINNT		1
#ifndef _KERNEL_MODE
#define _KERNEL_MODE	1
#endif

#include <ntmm/versions.h>

#define _forceinline	__forceinline
#define _try		__try
#define _except		__except
#define _finally	__finally
#define _leave		__leave
#define __int3264	__int64
#define __FUNCTIONW__	L__FUNCTION__

#ifndef NULL
#ifdef __cplusplus
#define NULL 0
#else
#define NULL ((void *)0)
#endif
#endif

/* Marks for the compiler's own passes. */
#ifndef NTMM_MARKS
#define __ntmm_wpp_level(level)		(4)
#define __ntmm_wpp_format(format)	(format)
#endif

/*
 * A routine that is compiled into each file that uses it, where a __try can cover its accesses.
 * A driver may still declare it, or define its own.  These spellings of the keywords are ones
 * that drivers do not redefine.
 */
#define NTMM_ROUTINE extern __inline__ __attribute((__gnu_inline__))

#ifdef __cplusplus
#define NTMM_BEGIN_C	extern "C" {
#define NTMM_END_C	}
#define NTMM_ENUMERATOR(Type, Name, Value) \
	constexpr Type Name = __builtin_bit_cast(Type, (int)(Value))

template <class Type> constexpr Type ntmm_as_declared(Type Field)
{
	return Field;
}
#else
#define NTMM_BEGIN_C
#define NTMM_END_C
/* Adds a name to an enumeration that is complete already. */
#define NTMM_ENUMERATOR(Type, Name, Value) enum { Name = (Value) }
#endif

NTMM_BEGIN_C
int ntmm_try_marker(void);

static __inline__ int ntmm_at_most_31(unsigned long long Count)
{
	return Count < 31 ? (int)Count : 31;
}

NTMM_END_C

#endif
