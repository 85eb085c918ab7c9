// SPDX-License-Identifier: GPL-2.0
/*
 * Streaming transfers.  Linux bounces what a 32-bit device cannot reach.  We do
 * the same for a narrower device, and for one that needs a single segment.
 */
#include <linux/dma-direct.h>
#include <linux/scatterlist.h>
#include <linux/slab.h>
#include <linux/swiotlb.h>

#include "core/frames/frames.h"
#include "dma.h"

static void free_list(struct ntmm_job *job)
{
	kvfree(container_of(job, struct ntmm_dma_list, resource.job));
}

/* The pages stay held and mapped: the device may still be using them. */
static void abandon(struct ntmm_resource *resource)
{
	sg_free_table(&container_of(resource, struct ntmm_dma_list, resource)->table);
	kvfree(resource->frames);
	free_list(&resource->job);
}

/* A list with a zeroed payload, and room for @pages.  NULL if memory is short. */
struct ntmm_dma_list *ntmm_dma_list_new(struct ntmm_dma *dma, unsigned long pages,
					size_t payload_bytes, const struct ntmm_label *label,
					bool may_sleep)
{
	struct ntmm_dma_list *list = ntmm_kvmalloc(sizeof(*list) + payload_bytes, may_sleep);

	if (!list)
		return NULL;
	memset(list, 0, sizeof(*list) + payload_bytes);
	list->dma = dma;
	list->resource = (struct ntmm_resource){
		.scope = NTMM_DMA_LIST,
		.key = (unsigned long)list->payload,
		.checked_out = true,
		.label = *label,
		.frames = ntmm_frame_list_alloc(pages, may_sleep),
		.abandon = abandon,
	};
	if (!list->resource.frames || sg_alloc_table(&list->table, pages, ntmm_gfp(may_sleep))) {
		abandon(&list->resource);
		return NULL;
	}
	list->next = list->table.sgl;
	atomic_inc(&dma->outstanding);
	ntmm_resource_add(&list->resource);
	return list;
}

/* Append part of one page.  Fails as ntmm_frame_list_get_ram() does. */
int ntmm_dma_list_add(struct ntmm_dma_list *list, unsigned long pfn, unsigned int offset,
		      unsigned int bytes)
{
	int err;

	list->resource.frames->pfns[list->filled] = pfn;
	err = ntmm_frame_list_get_ram(list->resource.frames, list->filled++);
	if (err)
		return err;
	sg_set_page(list->next, pfn_to_page(pfn), bytes, offset);
	list->next = sg_next(list->next);
	return 0;
}

static bool linux_can_map(const struct ntmm_dma_list *list)
{
	const struct ntmm_frame_list *frames = list->resource.frames;
	u64 mask = dma_get_mask(list->dma->dev);

	if (mask >= DMA_BIT_MASK(32) || ntmm_dma_is_translated(list->dma->dev))
		return true;
	/* Linux's own bounce buffers may lie anywhere below 4 GiB. */
	if (is_swiotlb_force_bounce(list->dma->dev))
		return false;
	for (unsigned long i = 0; i < frames->count; i++)
		if (PFN_PHYS(frames->pfns[i]) > mask)
			return false;
	return true;
}

/* Returns the number of segments after joining neighbours.  @emit may be NULL. */
static unsigned int walk_segments(struct ntmm_dma_list *list, ntmm_segment_fn *emit)
{
	unsigned int i, bytes = 0, count = 0;
	struct scatterlist *entry;

	for_each_sgtable_dma_sg(&list->table, entry, i) {
		dma_addr_t end = sg_dma_address(entry) + sg_dma_len(entry);

		bytes += sg_dma_len(entry);
		if (i + 1 < list->table.nents && sg_dma_address(sg_next(entry)) == end)
			continue;
		if (emit)
			emit(list->payload, end - bytes, bytes);
		bytes = 0;
		count++;
	}
	return count;
}

/* The copy starts as far into a page as the data does. */
static unsigned long bounce_pages(const struct ntmm_dma_list *list)
{
	return ntmm_pages_spanned(list->table.sgl->offset, list->resource.label.bytes);
}

static void release_bounce(struct ntmm_dma_list *list, bool may_sleep)
{
	ntmm_release_run(ntmm_direct_pfn(list->bounce), bounce_pages(list), NTMM_WB, may_sleep);
	list->bounce = NULL;
}

static int map_bounce(struct ntmm_dma_list *list, bool may_sleep)
{
	struct ntmm_request request = NTMM_REQUEST(may_sleep);
	size_t bytes = list->resource.label.bytes;
	struct device *dev = list->dma->dev;
	unsigned long pfn;
	long err;

	if (!ntmm_dma_is_translated(dev))
		request.range = ntmm_range_of_bytes(0, dma_get_mask(dev));
	request.run = bounce_pages(list);
	request.runs = 1;
	err = ntmm_frames_alloc(&request, &pfn);
	if (err < 0)
		return err;
	list->bounce = ntmm_frame_address(pfn) + list->table.sgl->offset;
	/* In both directions, since the device may write less than all of it. */
	sg_copy_to_buffer(list->table.sgl, list->table.orig_nents, list->bounce, bytes);
	if (ntmm_dma_is_direct(dev) && !dev->dma_range_map) {
		list->bounce_handle = phys_to_dma(dev, virt_to_phys(list->bounce));
		return 0;
	}
	list->bounce_handle = dma_map_single_attrs(dev, list->bounce, bytes, list->direction,
						   DMA_ATTR_NO_WARN);
	list->bounce_mapped = !dma_mapping_error(dev, list->bounce_handle);
	if (list->bounce_mapped)
		return 0;
	release_bounce(list, may_sleep);
	return -EIO;
}

/* Map a full list, pass its segments to @emit, and check it in. */
int ntmm_dma_list_map(struct ntmm_dma_list *list, bool to_device, ntmm_segment_fn *emit,
		      bool may_sleep)
{
	struct device *dev = list->dma->dev;

	list->direction = to_device ? DMA_TO_DEVICE : DMA_FROM_DEVICE;
	if (linux_can_map(list)) {
		if (dma_map_sgtable(dev, &list->table, list->direction, DMA_ATTR_NO_WARN))
			return -EIO;
		list->mapped = list->dma->scatter || walk_segments(list, NULL) == 1;
		if (!list->mapped)
			dma_unmap_sgtable(dev, &list->table, list->direction,
					  DMA_ATTR_SKIP_CPU_SYNC);
	}
	if (list->mapped) {
		walk_segments(list, emit);
	} else {
		int err = map_bounce(list, may_sleep);

		if (err)
			return err;
		emit(list->payload, list->bounce_handle, list->resource.label.bytes);
	}
	ntmm_resource_check_in(&list->resource);
	return 0;
}

/* End the transfer, if it began.  @list is checked out. */
void ntmm_dma_list_free(struct ntmm_dma_list *list, bool may_sleep)
{
	size_t bytes = list->resource.label.bytes;

	ntmm_resource_remove(&list->resource);
	if (list->mapped)
		dma_unmap_sgtable(list->dma->dev, &list->table, list->direction, 0);
	if (list->bounce_mapped)
		dma_unmap_single(list->dma->dev, list->bounce_handle, bytes, list->direction);
	if (list->bounce) {
		if (list->direction == DMA_FROM_DEVICE)
			sg_copy_from_buffer(list->table.sgl, list->table.orig_nents, list->bounce,
					    bytes);
		release_bounce(list, may_sleep);
	}
	sg_free_table(&list->table);
	ntmm_frame_list_free(list->resource.frames, may_sleep);
	atomic_dec(&list->dma->outstanding);
	ntmm_run_or_defer(&list->resource.job, free_list, may_sleep || !is_vmalloc_addr(list));
}
