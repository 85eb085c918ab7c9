/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <assert.h> for Windows source. */
#include <wdm.h>

#undef assert
#ifdef NDEBUG
#define assert(Condition) ((void)0)
#else
#define assert(Condition) \
	((Condition) ? (void)0 : RtlAssert((PVOID)#Condition, (PVOID)__FILE__, __LINE__, NULL))
#endif
