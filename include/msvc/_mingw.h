/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What mingw-w64's data-only headers expect of its run-time. */
#ifndef NTMM_MSVC__MINGW_H
#define NTMM_MSVC__MINGW_H

#define __LONG32		long
#define __MSABI_LONG(Value)	Value##l
#define __MINGW_EXTENSION
#define __GNU_EXTENSION
#define __C89_NAMELESS
#define __C89_NAMELESSSTRUCTNAME
#define __C89_NAMELESSUNIONNAME
#define _ANONYMOUS_STRUCT
#define _ANONYMOUS_UNION

#endif
