/* SPDX-License-Identifier: GPL-2.0 */
/* Buffers that a device and the CPU share. */
#ifndef NTMM_CORE_DMA_BUFFER_H
#define NTMM_CORE_DMA_BUFFER_H

#include "device.h"

/* Where a buffer may lie, and its cache type. */
struct ntmm_dma_bounds {
	u64 low, high;			/* as the device sees them, inclusive */
	unsigned long align;		/* in pages, or 0 */
	enum ntmm_cache cache;
	int nid;			/* preferred, or NUMA_NO_NODE */
};

void *ntmm_dma_alloc(struct ntmm_dma *dma, const struct ntmm_dma_bounds *bounds,
		     const struct ntmm_label *label, dma_addr_t *handle);
int ntmm_dma_free(struct ntmm_dma *dma, void *address, size_t bytes, dma_addr_t handle);

#endif
