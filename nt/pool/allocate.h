/* SPDX-License-Identifier: GPL-2.0 */
/* Allocating and freeing pool on behalf of the lookaside routines. */
#ifndef NTMM_NT_POOL_ALLOCATE_H
#define NTMM_NT_POOL_ALLOCATE_H

#include "nt/base/base.h"

bool ntmm_pool_type_ok(const struct ntmm_call *call, unsigned int type);
void *ntmm_pool_allocate_as(const char *routine, unsigned long ip, unsigned int type, size_t bytes,
			    u32 tag);
void ntmm_pool_free_as(const char *routine, unsigned long ip, void *block, u32 tag);

#endif
