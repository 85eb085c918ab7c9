/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Buffers and scatter-gather lists for a device, through Linux's DMA API.  It owns the devices'
 * masks while a driver has an adapter.
 *
 * Locks: a mutex for those masks.  Contexts: a task for adapters and buffers; any that can
 * allocate for lists.
 */
#ifndef NTMM_CORE_DMA_H
#define NTMM_CORE_DMA_H

#include <linux/dma-mapping.h>

#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"

/* One driver's use of a device.  A device may have several, with different limits. */
struct ntmm_dma {
	struct ntmm_resource resource;	/* its key is its own address */
	struct list_head node;
	struct device *dev;
	u64 limit;			/* the highest address that the device can use */
	u64 saved_mask, saved_coherent_mask;
	unsigned int saved_align_mask;
	bool scatter;			/* the device takes lists of several elements */
	atomic_t outstanding;		/* buffers and lists */
};

/* Keeps the masks of all devices from changing. */
extern struct mutex ntmm_dma_mask_lock;

/* @dma starts a kmalloc() block, which ntmm_dma_close() frees.  Both sleep. */
int ntmm_dma_open(struct ntmm_dma *dma, struct device *dev, const struct ntmm_label *label);
int ntmm_dma_close(void *dma);
int ntmm_dma_check_physical(struct device *dev);
bool ntmm_dma_is_translated(struct device *dev);
bool ntmm_dma_is_direct(struct device *dev);
bool ntmm_dma_is_encrypted(void);

/* buffer.c.  Both sleep. */
struct ntmm_dma_bounds {
	u64 low, high;			/* as the device sees them, inclusive */
	unsigned long align;		/* in pages, or 0 */
	enum ntmm_cache cache;
	int nid;			/* preferred, or NUMA_NO_NODE */
};

void *ntmm_dma_alloc(struct ntmm_dma *dma, const struct ntmm_dma_bounds *bounds,
		     const struct ntmm_label *label, dma_addr_t *handle);
int ntmm_dma_free(struct ntmm_dma *dma, void *address, size_t bytes, dma_addr_t handle);

/* list.c */
struct ntmm_dma_list {
	struct ntmm_resource resource;	/* its key is @payload */
	struct ntmm_dma *dma;
	enum dma_data_direction direction;
	struct sg_table table;		/* an entry for each page */
	struct scatterlist *next;	/* the first that is not filled in */
	unsigned long filled;
	bool mapped, bounce_mapped;
	void *bounce;			/* mapped in place of @table, or NULL */
	dma_addr_t bounce_handle;
	u64 payload[];			/* the caller's */
};

typedef void ntmm_segment_fn(void *payload, dma_addr_t address, unsigned int bytes);

struct ntmm_dma_list *ntmm_dma_list_new(struct ntmm_dma *dma, unsigned long pages,
					size_t payload_bytes, const struct ntmm_label *label,
					bool may_sleep);
int ntmm_dma_list_add(struct ntmm_dma_list *list, unsigned long pfn, unsigned int offset,
		      unsigned int bytes);
int ntmm_dma_list_map(struct ntmm_dma_list *list, bool to_device, ntmm_segment_fn *emit,
		      bool may_sleep);
void ntmm_dma_list_free(struct ntmm_dma_list *list, bool may_sleep);

#endif
