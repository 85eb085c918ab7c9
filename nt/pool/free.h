/* SPDX-License-Identifier: GPL-2.0 */
/* The checks that every routine makes before it frees memory by its address. */
#ifndef NTMM_NT_POOL_FREE_H
#define NTMM_NT_POOL_FREE_H

#include "core/alloc/alloc.h"
#include "nt/base/base.h"

bool ntmm_find_to_free(const struct ntmm_call *call, void *address, enum ntmm_kind kind,
		       struct ntmm_buffer *buffer);
bool ntmm_size_matches(const struct ntmm_call *call, const struct ntmm_buffer *buffer,
		       size_t bytes);
void ntmm_free_found(const struct ntmm_call *call, const struct ntmm_buffer *buffer);
void ntmm_freed_in_use(const struct ntmm_call *call);

#endif
