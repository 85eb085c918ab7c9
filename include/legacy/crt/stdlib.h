/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <stdlib.h> for Windows source: the part that needs no C run-time. */
#ifndef NTMM_CRT_STDLIB_H
#define NTMM_CRT_STDLIB_H

#include <crt/limits.h>
#include <crt/stddef.h>

#define _countof(array)		(sizeof(array) / sizeof((array)[0]))
#define __min(a, b)		(((a) < (b)) ? (a) : (b))
#define __max(a, b)		(((a) > (b)) ? (a) : (b))
#define abs(value)		__builtin_abs(value)
#define _byteswap_ushort(value)	__builtin_bswap16(value)
#define _byteswap_ulong(value)	__builtin_bswap32(value)
#define _byteswap_uint64(value)	__builtin_bswap64(value)

#endif
