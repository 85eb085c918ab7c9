/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The macros that each header of Microsoft's C library brings along. */
#ifndef NTMM_MSVC_CRTDEFS_H
#define NTMM_MSVC_CRTDEFS_H

#include <stddef.h>

#define __CRTDECL		__cdecl
#define __CRT_STRINGIZE(Value)	#Value
#define _CRT_STRINGIZE(Value)	__CRT_STRINGIZE(Value)
#define __CRT_WIDE(Text)	L##Text
#define _CRT_WIDE(Text)		__CRT_WIDE(Text)

#endif
