// SPDX-License-Identifier: GPL-2.0
/* The C library of drivers.  Its names are the host's too, so it needs a file of its own. */
#include "fuzz.h"

#define NTMM_ROUTINE	static inline
#define NTMM_BEGIN_C
#define NTMM_END_C
#define _TRUNCATE	((size_t)-1)
#define __int64		long long
#define errno_t		int

#include "include/msvc/stdio.h"

int driver_scan(const void *text, const void *format, bool wide, bool checked, va_list list)
{
	return ntmm_scan(text, 1 + wide, format, checked, list);
}

uint64_t driver_strtoull(const char *text, char **end, int base)
{
	return _strtoui64(text, end, base);
}
