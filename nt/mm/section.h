/* SPDX-License-Identifier: GPL-2.0 */
/* What sections share with virtual memory. */
#ifndef NTMM_NT_MM_SECTION_H
#define NTMM_NT_MM_SECTION_H

#include "nt/base/base.h"

unsigned long ntmm_limit_of_zero_bits(ULONG_PTR zero_bits);

#endif
