/* SPDX-License-Identifier: GPL-2.0 */
/* Streaming transfers: room for some pages, which are mapped for a device in stretches. */
#ifndef NTMM_CORE_DMA_TRANSFER_H
#define NTMM_CORE_DMA_TRANSFER_H

#include <linux/scatterlist.h>

#include "device.h"

/* Consecutive entries that were mapped together. */
struct ntmm_dma_stretch {
	const void *owner;		/* the caller sets this and @position, to find it by */
	unsigned long position;
	unsigned int first, count, bytes;
	unsigned int addressed;		/* entries with a device address, unless it is bounced */
	enum { NTMM_ENDED, NTMM_IN_PLACE, NTMM_BY_LINUX, NTMM_BOUNCED } how;
	enum dma_data_direction direction;
	dma_addr_t handle;		/* the device's address of the copy, if it is bounced */
};

/*
 * Room for the pages of a list, or of a set of map registers.  Entries are added at @filled, and
 * those from @mapped on have yet to be mapped.  Of the @begun stretches, @live have not ended.
 */
struct ntmm_dma_transfer {
	struct ntmm_resource resource;	/* it has a frame for each entry */
	struct ntmm_dma *dma;
	unsigned int room;		/* in entries, each a page or part of one */
	unsigned int mapped, filled;
	unsigned int begun, live;
	bool is_spare;			/* its memory goes back to @dma */
	bool withdrawn;			/* see ntmm_dma_transfer_withdraw() */
	unsigned long bounce;		/* the first of @room frames for copies, or 0 */
	struct scatterlist *entries;
	struct ntmm_dma_stretch *stretches;
	u64 payload[];			/* for the caller's own data */
};

/* Gets each segment of a stretch: a run of bytes whose device addresses follow each other. */
typedef void ntmm_segment_fn(void *data, dma_addr_t address, unsigned int bytes);

void ntmm_dma_spare_create(struct ntmm_dma *dma, unsigned int pages, unsigned int stretches,
			   size_t payload_bytes);
struct ntmm_dma_transfer *ntmm_dma_transfer_new(struct ntmm_dma *dma, unsigned int pages,
						unsigned int stretches, size_t payload_bytes,
						bool may_sleep);
void ntmm_dma_transfer_publish(struct ntmm_dma_transfer *transfer, const void *key,
			       const struct ntmm_label *label);
int ntmm_dma_reserve_bounce(struct ntmm_dma_transfer *transfer, bool may_sleep);
int ntmm_dma_add(struct ntmm_dma_transfer *transfer, unsigned long pfn, unsigned int offset,
		 unsigned int bytes);
void ntmm_dma_drop_added(struct ntmm_dma_transfer *transfer);
struct ntmm_dma_stretch *ntmm_dma_map(struct ntmm_dma_transfer *transfer, bool to_device,
				      unsigned int most, bool may_sleep);
void ntmm_dma_segments(const struct ntmm_dma_transfer *transfer,
		       const struct ntmm_dma_stretch *stretch, ntmm_segment_fn *emit, void *data);
void ntmm_dma_end(struct ntmm_dma_transfer *transfer, struct ntmm_dma_stretch *stretch);
void ntmm_dma_transfer_withdraw(struct ntmm_dma_transfer *transfer);
void ntmm_dma_transfer_free(struct ntmm_dma_transfer *transfer, bool may_sleep);

#endif
