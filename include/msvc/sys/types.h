/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <sys/types.h> for Windows source. */
#ifndef NTMM_MSVC_SYS_TYPES_H
#define NTMM_MSVC_SYS_TYPES_H

#include <stddef.h>

typedef long _off_t, off_t;
typedef unsigned int _dev_t, dev_t;
typedef unsigned short _ino_t, ino_t;
typedef __int64 __time64_t, time_t;

#endif
