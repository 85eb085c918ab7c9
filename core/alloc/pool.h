/* SPDX-License-Identifier: GPL-2.0 */
/* Pool: small blocks from the slab allocator, and large ones from frames. */
#ifndef NTMM_CORE_ALLOC_POOL_H
#define NTMM_CORE_ALLOC_POOL_H

#include "core/base/base.h"

struct ntmm_pool_request {
	size_t bytes;
	unsigned long ip;
	u32 tag;
	bool zero;
	bool cache_aligned;
	bool guarded;
	bool account;
	bool exec;
	bool may_sleep;
};

void *ntmm_pool_alloc(const struct ntmm_pool_request *request);

#endif
