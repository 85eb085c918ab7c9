/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The Windows version that a program is built for, with ntmm-program-cc. */
#ifndef _WIN32_WINNT
#define _WIN32_WINNT 0x0A00
#endif

#include <mingw/sdkddkver.h>
