/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What mingw-w64's headers of constants and layouts expect of its run-time. */
#ifndef NTMM_USER__MINGW_H
#define NTMM_USER__MINGW_H

#include "ntmm_base.h"

#define __LONG32		int
#define __MSABI_LONG(Value)	Value
#define __MINGW_EXTENSION
#define __C89_NAMELESS
#define _ANONYMOUS_STRUCT
#define _ANONYMOUS_UNION
#define DUMMYSTRUCTNAME
#define DUMMYUNIONNAME

#endif
