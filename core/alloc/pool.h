/* SPDX-License-Identifier: GPL-2.0 */
/* Pool: small blocks from the slab allocator, and large ones from frames. */
#ifndef NTMM_CORE_ALLOC_POOL_H
#define NTMM_CORE_ALLOC_POOL_H

#include "core/ownership/ownership.h"
#include "mappable.h"

/* The optional parameters of a pool request.  All zero means that there are none. */
struct ntmm_pool_wishes {
	s8 priority;		/* below 0 gives up early, and above 0 may use the reserves */
	bool on_node, strict;	/* prefer the node @nid; accept no other */
	int nid;
};

struct ntmm_pool_request {
	size_t bytes;
	unsigned long ip;	/* the driver's code that is to own the block */
	u32 tag;
	struct ntmm_pool_wishes wishes;
	bool zero;
	bool cache_aligned;
	bool has_redzone;
	bool account;		/* charge the caller's memory cgroup */
	bool exec;
	bool internal;		/* no process or device is meant to see it */
	bool may_sleep;
};

/*
 * Whether some small blocks may need a page of their own, in which case the fast paths must leave
 * the choice to ntmm_pool_alloc().
 * Context: any.
 */
static __always_inline bool ntmm_pool_may_be_shown(void)
{
	return static_branch_unlikely(&ntmm_any_mappable) || ntmm_any_identity_map();
}

void *ntmm_pool_alloc(const struct ntmm_pool_request *request);

#endif
