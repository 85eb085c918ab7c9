/* SPDX-License-Identifier: GPL-2.0 */
/* Agreeing on one cache type for device memory. */
#ifndef NTMM_CORE_MAPPING_IOMEM_H
#define NTMM_CORE_MAPPING_IOMEM_H

#include <linux/list.h>

#include "core/base/base.h"

/* One use of a range of device memory, and the cache type that it has to be mapped with. */
struct ntmm_io_claim {
	struct list_head node;
	struct ntmm_io_claim *next;	/* in the frame list that owns it */
	struct ntmm_range range;
	enum ntmm_cache cache;
	void __iomem *address;		/* NULL if claimed in atomic context */
};

struct ntmm_io_claim *ntmm_io_claim(struct ntmm_range range, enum ntmm_cache wanted,
				    bool may_sleep);
void ntmm_io_release(struct ntmm_io_claim *claim);

#endif
