/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <limits.h> for Windows source.  The long limits are those of LONG and ULONG. */
#ifndef NTMM_CRT_LIMITS_H
#define NTMM_CRT_LIMITS_H

#define CHAR_BIT	8
#define SCHAR_MIN	(-128)
#define SCHAR_MAX	127
#define UCHAR_MAX	0xff
#define CHAR_MIN	SCHAR_MIN
#define CHAR_MAX	SCHAR_MAX
#define SHRT_MIN	(-32768)
#define SHRT_MAX	32767
#define USHRT_MAX	0xffff
#define INT_MIN		(-INT_MAX - 1)
#define INT_MAX		2147483647
#define UINT_MAX	0xffffffff
#define LONG_MIN	INT_MIN
#define LONG_MAX	INT_MAX
#define ULONG_MAX	UINT_MAX
#define LLONG_MIN	(-LLONG_MAX - 1)
#define LLONG_MAX	0x7fffffffffffffffLL
#define ULLONG_MAX	0xffffffffffffffffULL
#define _I64_MAX	LLONG_MAX
#define _UI64_MAX	ULLONG_MAX
#define SIZE_MAX	ULLONG_MAX

#endif
