/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <stddef.h> for Windows source. */
#ifndef NTMM_CRT_STDDEF_H
#define NTMM_CRT_STDDEF_H

#include <legacy/ntmm/dialect.h>

typedef long long ptrdiff_t, intptr_t;
typedef unsigned long long uintptr_t;
#ifndef _NATIVE_WCHAR_T_DEFINED
typedef unsigned short wchar_t;
#endif

#ifndef NULL
#define NULL ((void *)0)
#endif
#ifndef offsetof
#define offsetof(type, member) __builtin_offsetof(type, member)
#endif

#endif
