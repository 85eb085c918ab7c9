/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <stdlib.h> for Windows source: the part that needs no C run-time. */
#ifndef NTMM_MSVC_STDLIB_H
#define NTMM_MSVC_STDLIB_H

#include <intrin.h>
#include <limits.h>
#include <string.h>

#define _countof(Array)	(sizeof(Array) / sizeof((Array)[0]))
#define __min(a, b)	(((a) < (b)) ? (a) : (b))
#define __max(a, b)	(((a) > (b)) ? (a) : (b))

NTMM_BEGIN_C
NTMM_ROUTINE int abs(int Value) { return Value < 0 ? -Value : Value; }
NTMM_ROUTINE long labs(long Value) { return Value < 0 ? -Value : Value; }
NTMM_ROUTINE long long llabs(long long Value) { return Value < 0 ? -Value : Value; }
#define _abs64 llabs
NTMM_END_C

#endif
