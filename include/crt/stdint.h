/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <stdint.h> for Windows source. */
#ifndef NTMM_CRT_STDINT_H
#define NTMM_CRT_STDINT_H

#include "limits.h"
#include "stddef.h"

typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
typedef long long int64_t, intmax_t;
typedef unsigned char uint8_t;
typedef unsigned short uint16_t;
typedef unsigned int uint32_t;
typedef unsigned long long uint64_t, uintmax_t;

#define INT8_MIN	SCHAR_MIN
#define INT8_MAX	SCHAR_MAX
#define INT16_MIN	SHRT_MIN
#define INT16_MAX	SHRT_MAX
#define INT32_MIN	INT_MIN
#define INT32_MAX	INT_MAX
#define INT64_MIN	LLONG_MIN
#define INT64_MAX	LLONG_MAX
#define UINT8_MAX	UCHAR_MAX
#define UINT16_MAX	USHRT_MAX
#define UINT32_MAX	UINT_MAX
#define UINT64_MAX	ULLONG_MAX
#define UINTPTR_MAX	ULLONG_MAX

#define INT32_C(value)	(value)
#define UINT32_C(value)	(value##U)
#define INT64_C(value)	(value##LL)
#define UINT64_C(value)	(value##ULL)

#endif
