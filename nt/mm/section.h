/* SPDX-License-Identifier: GPL-2.0 */
/* What sections share with virtual memory. */
#ifndef NTMM_NT_MM_SECTION_H
#define NTMM_NT_MM_SECTION_H

#include <linux/sizes.h>

#include "nt/base/base.h"

/* Windows' allocation granularity, to which allocations and views are aligned. */
#define NTMM_GRANULE SZ_64K

/* Whether a ZeroBits argument is a count that Windows allows, or a mask. */
static inline bool ntmm_zero_bits_ok(ULONG_PTR zero_bits)
{
	return zero_bits < 21 || zero_bits >= 32;
}

unsigned long ntmm_limit_of_zero_bits(ULONG_PTR zero_bits);

#endif
