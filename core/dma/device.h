/* SPDX-License-Identifier: GPL-2.0 */
/* A driver's use of a device: its limits, and how its addresses come about. */
#ifndef NTMM_CORE_DMA_DEVICE_H
#define NTMM_CORE_DMA_DEVICE_H

#include <linux/dma-mapping.h>

#include "core/ownership/ownership.h"
#include "queue.h"

/* How a device's addresses for memory come about. */
enum ntmm_dma_route {
	NTMM_DMA_DIRECT, /* physical addresses, with nothing to set up */
	NTMM_DMA_IDENTITY_MAPPED, /* physical addresses, of identity-mapped frames only */
	NTMM_DMA_TRANSLATED, /* Linux chooses addresses in an IOMMU */
	NTMM_DMA_OTHER, /* encryption, an offset or the platform: only Linux knows */
};

/*
 * One use of a device, which is the core of a DMA adapter.  A device may have several, with
 * different limits.
 */
struct ntmm_dma {
	struct ntmm_resource resource;	/* its key is its own address */
	struct list_head node;
	struct device *dev;
	u64 limit;			/* the highest address that the device can use */
	u64 saved_mask, saved_coherent_mask;
	unsigned int saved_align_mask;
	bool scatter;			/* the device takes lists of several elements */
	bool bounces;			/* some transfers have to be copied */
	bool disowned;			/* the device is no longer its driver's */
	enum ntmm_dma_route route;
	struct ntmm_identity_map *identity_map;	/* only with NTMM_DMA_IDENTITY_MAPPED */
	atomic_t outstanding;		/* buffers and transfers */
	struct ntmm_resource *spare;	/* of a transfer that is set aside, or NULL */
	unsigned int spare_pages;
	size_t spare_bytes;		/* of its own block */
	struct ntmm_dma_queue queue;
};

/* Whether the device's address for a frame is the physical address. */
static inline bool ntmm_dma_is_physical(const struct ntmm_dma *dma)
{
	return dma->route == NTMM_DMA_DIRECT || dma->route == NTMM_DMA_IDENTITY_MAPPED;
}

/*
 * The frames that the device can be given without a copy.  Its mask may be another user's narrower
 * limit, which counts only where Linux has to make the addresses.
 */
static inline struct ntmm_range ntmm_dma_reach(const struct ntmm_dma *dma)
{
	if (dma->route == NTMM_DMA_TRANSLATED)
		return NTMM_ANYWHERE;
	if (ntmm_dma_is_physical(dma))
		return ntmm_range_of_bytes(0, min_not_zero(dma->limit, dma->dev->bus_dma_limit));
	return ntmm_range_of_bytes(0, dma_get_mask(dma->dev));
}

/* Covers the list of open devices, changes to their masks, and the creation of domains. */
extern struct mutex ntmm_dma_device_lock;

int ntmm_dma_open(struct ntmm_dma *dma, struct device *dev, const struct ntmm_label *label);
int ntmm_dma_close(void *dma, bool may_sleep);
bool ntmm_dma_cancel_module(const struct module *module, unsigned long *code);
unsigned long ntmm_dma_longest_bounce(const struct ntmm_dma *dma);
bool ntmm_dma_is_outgrown(const struct ntmm_dma *dma);
unsigned long ntmm_dma_longest_transfer(const struct ntmm_dma *dma, unsigned long wanted);
bool ntmm_dma_needs_no_mapping(const struct ntmm_dma *dma, unsigned long pfn);
unsigned long ntmm_swiotlb_pages(struct device *dev);
void ntmm_dma_disown(struct device *dev);
bool ntmm_dma_is_translated(struct device *dev);
int ntmm_dma_check_physical(struct device *dev);
int ntmm_dma_isolate(struct device *dev, const struct module *module);

#endif
