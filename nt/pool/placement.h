/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Translating the arguments that say how much memory is wanted, where, and of what kind.  A
 * function that returns false has reported the mistake.
 */
#ifndef NTMM_NT_POOL_PLACEMENT_H
#define NTMM_NT_POOL_PLACEMENT_H

#include "core/base/base.h"
#include "nt/base/base.h"

/* Check that the parameter called @name is not 0, and does not overflow when rounded to pages. */
static __always_inline bool ntmm_size_ok(const struct ntmm_call *call, const char *name,
					 size_t bytes)
{
	if (likely(PAGE_ALIGN(bytes)))
		return true;
	ntmm_invalid(call, "%s %#zx is %s", name, bytes, bytes ? "too large" : "no size");
	return false;
}

/* Turn the lowest and highest acceptable physical addresses into the core's range. */
static __always_inline bool ntmm_parse_range(const struct ntmm_call *call, u64 low, u64 high,
					     struct ntmm_range *range)
{
	*range = ntmm_range_of_bytes(low, high);
	if (likely(low <= high))
		return true;
	ntmm_invalid(call, "LowAddress %#llx is above HighAddress %#llx", low, high);
	return false;
}

bool ntmm_parse_node(const struct ntmm_call *call, const char *name, ULONG node, int *nid);
bool ntmm_parse_cache(const struct ntmm_call *call, MEMORY_CACHING_TYPE type,
		      enum ntmm_cache *cache);
bool ntmm_parse_protect(const struct ntmm_call *call, ULONG protect, ULONG allowed,
			unsigned int *access, enum ntmm_cache *cache);

#endif
