// SPDX-License-Identifier: GPL-2.0
/*
 * Mapping the pages of a transfer for a device.  To "bounce" data is to give the device a copy in
 * frames that it can reach.  Linux bounces what a 32-bit device cannot reach.  We do it ourselves
 * for a narrower device, for one that needs a single segment or has a domain of its own, where a
 * mapping must not fail, and where Linux has no bounce buffers.
 */
#include <linux/memory_hotplug.h>
#include <linux/slab.h>
#include <linux/swiotlb.h>

#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "transfer.h"

/* With fewer pages than this, each of a transfer's arrays fits into a page or two. */
#define LARGE_TRANSFER	(PAGE_SIZE / sizeof(struct scatterlist))

static void free_transfer(struct ntmm_job *job)
{
	struct ntmm_dma_transfer *transfer = container_of(job, typeof(*transfer), resource.job);

	kvfree(transfer->entries);
	kvfree(transfer);
}

/*
 * Free a transfer's memory alone.  If the driver has leaked it, its pages stay held and mapped, as
 * the device may still be using them.
 */
static void abandon(struct ntmm_resource *resource)
{
	ntmm_frame_list_abandon(resource->frames);
	free_transfer(&resource->job);
}

static size_t head_bytes(size_t payload_bytes)
{
	return sizeof(struct ntmm_dma_transfer) + ALIGN(payload_bytes, sizeof(u64));
}

/* Allocate a block of @bytes for a transfer, and its arrays.  Only the structure is zeroed. */
static struct ntmm_dma_transfer *allocate(unsigned int pages, size_t bytes, bool may_sleep)
{
	struct ntmm_dma_transfer *transfer = ntmm_kvmalloc(bytes, may_sleep);

	if (!transfer)
		return NULL;
	memset(transfer, 0, sizeof(*transfer));
	transfer->entries = ntmm_kvmalloc((pages + 1UL) * sizeof(*transfer->entries), may_sleep);
	transfer->resource.frames = ntmm_frame_list_alloc(pages, may_sleep);
	if (transfer->entries && transfer->resource.frames)
		return transfer;
	abandon(&transfer->resource);
	return NULL;
}

/* Closing @dma frees the spare through its abandon(). */
static void set_aside(struct ntmm_dma *dma, struct ntmm_dma_transfer *transfer)
{
	transfer->resource.abandon = abandon;
	/* Pairs with the xchg() in take_spare(). */
	smp_store_release(&dma->spare, &transfer->resource);
}

/*
 * Set memory aside for one large transfer, with arguments as for ntmm_dma_transfer_new().  A caller
 * that cannot sleep would need contiguous memory for its arrays, and a machine that has run for a
 * while often has none.  If memory is short now, @dma goes without.
 * Context: may sleep.
 */
void ntmm_dma_spare_create(struct ntmm_dma *dma, unsigned int pages, unsigned int stretches,
			   size_t payload_bytes)
{
	struct ntmm_dma_transfer *transfer;

	if (pages < LARGE_TRANSFER)
		return;
	dma->spare_pages = pages;
	dma->spare_bytes = head_bytes(payload_bytes) + stretches * sizeof(struct ntmm_dma_stretch);
	transfer = allocate(pages, dma->spare_bytes, true);
	if (transfer)
		set_aside(dma, transfer);
}

/* As allocate(), but from the spare.  Returns NULL if that is in use, or not for this size. */
static struct ntmm_dma_transfer *take_spare(struct ntmm_dma *dma, unsigned int pages, size_t bytes)
{
	struct ntmm_dma_transfer *transfer;
	struct ntmm_frame_list *frames;
	struct ntmm_resource *spare;
	struct scatterlist *entries;

	if (pages < LARGE_TRANSFER || pages > dma->spare_pages || bytes > dma->spare_bytes)
		return NULL;
	spare = xchg(&dma->spare, NULL);
	if (!spare)
		return NULL;
	transfer = container_of(spare, struct ntmm_dma_transfer, resource);
	frames = transfer->resource.frames;
	entries = transfer->entries;
	frames->count = pages;
	*transfer = (struct ntmm_dma_transfer){
		.resource.frames = frames, .entries = entries, .is_spare = true,
	};
	return transfer;
}

static void return_spare(struct ntmm_dma_transfer *transfer, bool may_sleep)
{
	struct ntmm_frame_list *frames = transfer->resource.frames;

	ntmm_frame_list_put(frames, ntmm_frame_list_all(frames), may_sleep);
	set_aside(transfer->dma, transfer);
}

static void free_records(struct ntmm_dma_transfer *transfer, bool may_sleep)
{
	ntmm_frame_list_free(transfer->resource.frames, may_sleep);
	ntmm_run_or_defer(&transfer->resource.job, free_transfer,
			  may_sleep || !(is_vmalloc_addr(transfer) ||
					 is_vmalloc_addr(transfer->entries)));
}

/*
 * Return a transfer with room for @pages entries in up to @stretches mappings, and with a zeroed
 * payload; or NULL if memory is short.  The caller frees it with ntmm_dma_transfer_free().
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
struct ntmm_dma_transfer *ntmm_dma_transfer_new(struct ntmm_dma *dma, unsigned int pages,
						unsigned int stretches, size_t payload_bytes,
						bool may_sleep)
{
	size_t head = head_bytes(payload_bytes);
	size_t bytes = head + stretches * sizeof(struct ntmm_dma_stretch);
	struct ntmm_dma_transfer *transfer = may_sleep ? NULL : take_spare(dma, pages, bytes);

	transfer = transfer ?: allocate(pages, bytes, may_sleep);
	if (!transfer)
		return NULL;
	memset(transfer->payload, 0, payload_bytes);
	transfer->dma = dma;
	transfer->room = pages;
	transfer->stretches = (void *)transfer + head;
	memset(transfer->resource.frames->pfns, 0, pages * sizeof(unsigned long));
	sg_init_table(transfer->entries, pages + 1);
	atomic_inc(&dma->outstanding);
	return transfer;
}

/*
 * Make @transfer a resource, which ntmm_resource_check_out() finds by @label's kind and @key.
 * Context: does not sleep.
 */
void ntmm_dma_transfer_publish(struct ntmm_dma_transfer *transfer, const void *key,
			       const struct ntmm_label *label)
{
	transfer->resource.scope = label->kind;
	transfer->resource.key = (unsigned long)key;
	transfer->resource.label = *label;
	transfer->resource.abandon = abandon;
	ntmm_resource_add(&transfer->resource);
}

/*
 * Give @transfer frames to bounce all of its room through, unless it has them.  They stay until it
 * is freed.  With them, ntmm_dma_map() cannot fail for a device that sees physical addresses.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
int ntmm_dma_reserve_bounce(struct ntmm_dma_transfer *transfer, bool may_sleep)
{
	struct ntmm_frame_request request = NTMM_FRAME_REQUEST(may_sleep);
	struct ntmm_dma *dma = transfer->dma;
	unsigned long pfn;

	if (transfer->bounce || !transfer->room)
		return 0;
	request.range = ntmm_dma_reach(dma);
	request.run = transfer->room;
	request.runs = 1;
	/* A device that is kept from other memory must not find old data in these frames. */
	request.zero = dma->route != NTMM_DMA_DIRECT;
	if (ntmm_frames_alloc(&request, &pfn) < 0)
		return -ENOMEM;
	if (dma->identity_map && ntmm_identity_add_owned(dma->identity_map, pfn, transfer->room)) {
		ntmm_identity_remove_owned(pfn, transfer->room);
		ntmm_release_run(pfn, transfer->room, NTMM_WB, may_sleep);
		return -ENOMEM;
	}
	transfer->bounce = pfn;
	return 0;
}

/*
 * Hold frame @i if it is a process's anonymous page, as most that are transferred are.  Such a
 * frame is neither ours nor free, which spares looking up its owner and walking the page tables.
 */
static bool hold_anonymous(struct ntmm_frame_list *frames, unsigned long i)
{
	struct page *page = pfn_to_online_page(frames->pfns[i]);
	struct folio *folio = page ? page_folio(page) : NULL;

	if (!folio || folio_test_slab(folio) || !folio_test_anon(folio) || !folio_try_get(folio))
		return false;
	if (page_folio(page) == folio && !folio_test_slab(folio) && folio_test_anon(folio)) {
		frames->states[i] = (struct ntmm_frame_state){ NTMM_REF_PAGE, NTMM_WB };
		return true;
	}
	folio_put(folio);
	return false;
}

/*
 * Append part of one page to @transfer, and hold its frame.  Fails with -E2BIG if there is no room,
 * or as ntmm_frame_list_get_ram() does.
 * Context: does not sleep.
 */
int ntmm_dma_add(struct ntmm_dma_transfer *transfer, unsigned long pfn, unsigned int offset,
		 unsigned int bytes)
{
	int err = 0;

	if (transfer->filled == transfer->room)
		return -E2BIG;
	transfer->resource.frames->pfns[transfer->filled] = pfn;
	if (!hold_anonymous(transfer->resource.frames, transfer->filled))
		err = ntmm_frame_list_get_ram(transfer->resource.frames, transfer->filled);
	if (!err)
		sg_set_page(&transfer->entries[transfer->filled++], pfn_to_page(pfn), bytes,
			    offset);
	return err;
}

/* Let go of what was added since the last mapping.  Context: any that can allocate. */
void ntmm_dma_drop_added(struct ntmm_dma_transfer *transfer)
{
	ntmm_frame_list_put(transfer->resource.frames,
			    (struct ntmm_range){ transfer->mapped, transfer->filled }, false);
	transfer->filled = transfer->mapped;
}

static unsigned long *frames_of(struct ntmm_dma_transfer *transfer,
				const struct ntmm_dma_stretch *stretch)
{
	return transfer->resource.frames->pfns + stretch->first;
}

static bool is_in_reach(struct ntmm_dma_transfer *transfer, const struct ntmm_dma_stretch *stretch)
{
	unsigned long end = ntmm_dma_reach(transfer->dma).end;

	for (unsigned int i = 0; i < stretch->count; i++)
		if (frames_of(transfer, stretch)[i] >= end)
			return false;
	return true;
}

/*
 * Join mapped entries whose device addresses follow each other into segments, and pass each to
 * @emit, unless that is NULL.  Returns the number of segments.
 */
static unsigned int walk_segments(struct scatterlist *entries, unsigned int count,
				  ntmm_segment_fn *emit, void *data)
{
	unsigned int bytes = 0, segments = 0;

	for (struct scatterlist *entry = entries; entry < entries + count; entry++) {
		dma_addr_t end = sg_dma_address(entry) + sg_dma_len(entry);

		bytes += sg_dma_len(entry);
		if (entry + 1 < entries + count && sg_dma_address(entry + 1) == end)
			continue;
		if (emit)
			emit(data, end - bytes, bytes);
		bytes = 0;
		segments++;
	}
	return segments;
}

static bool is_part_of_page(const void *entries, unsigned long i)
{
	return ((const struct scatterlist *)entries)[i].length < PAGE_SIZE;
}

/*
 * Give a stretch its physical addresses, and identity-map it if the device needs that.  Returns how
 * many entries have an address, or an error; or 0 if it has to be bounced, because it is out of
 * reach or has more than @most segments.
 */
static int map_in_place(struct ntmm_dma_transfer *transfer, struct ntmm_dma_stretch *stretch,
			unsigned int most)
{
	struct scatterlist *entries = transfer->entries + stretch->first;

	for (unsigned int i = 0; i < stretch->count; i++) {
		sg_dma_address(&entries[i]) = sg_phys(&entries[i]);
		sg_dma_len(&entries[i]) = entries[i].length;
	}
	if (!is_in_reach(transfer, stretch) ||
	    walk_segments(entries, stretch->count, NULL, NULL) > most)
		return 0;
	stretch->how = NTMM_IN_PLACE;
	if (transfer->dma->identity_map &&
	    ntmm_identity_add_held(transfer->dma->identity_map, frames_of(transfer, stretch),
				   stretch->count, stretch->direction == DMA_FROM_DEVICE,
				   is_part_of_page, entries))
		return -ENOMEM;
	return stretch->count;
}

/* Whether Linux has no bounce buffers that the device is sure to reach. */
static bool linux_cannot_bounce(const struct ntmm_dma *dma)
{
	/* They may lie anywhere below 4 GiB, too high for a narrower device. */
	if (dma_get_mask(dma->dev) < DMA_BIT_MASK(32))
		return dma->route != NTMM_DMA_TRANSLATED;
	/* There are none if Linux has booted with no memory above that, but a driver can add it. */
	return dma->route == NTMM_DMA_DIRECT && !ntmm_swiotlb_pages(dma->dev);
}

/* Map a stretch through Linux's DMA API.  The result is as for map_in_place(). */
static int map_by_linux(struct ntmm_dma_transfer *transfer, struct ntmm_dma_stretch *stretch,
			unsigned int most)
{
	struct scatterlist *entries = transfer->entries + stretch->first;
	struct ntmm_dma *dma = transfer->dma;
	unsigned int count;

	if (linux_cannot_bounce(dma) &&
	    (is_swiotlb_force_bounce(dma->dev) || !is_in_reach(transfer, stretch)))
		return 0;
	count = dma_map_sg_attrs(dma->dev, entries, stretch->count, stretch->direction,
				 DMA_ATTR_NO_WARN);
	if (!count)
		return most > 1 ? -EIO : 0;
	stretch->how = NTMM_BY_LINUX;
	if (count <= most || walk_segments(entries, count, NULL, NULL) <= most)
		return count;
	dma_unmap_sg_attrs(dma->dev, entries, stretch->count, stretch->direction,
			   DMA_ATTR_SKIP_CPU_SYNC);
	return 0;
}

/* Whether Linux would bounce for another user's narrower limit what this one can reach. */
static bool is_held_back(struct ntmm_dma_transfer *transfer, const struct ntmm_dma_stretch *stretch)
{
	const struct ntmm_dma *dma = transfer->dma;

	return dma_get_mask(dma->dev) < dma->limit &&
	       ntmm_dma_needs_no_mapping(dma, *frames_of(transfer, stretch)) &&
	       is_in_reach(transfer, stretch);
}

/* The address of a stretch's bounced copy.  It starts as far into a page as the data does. */
static void *copy_of(struct ntmm_dma_transfer *transfer, const struct ntmm_dma_stretch *stretch)
{
	return ntmm_frame_address(transfer->bounce + stretch->first) +
	       transfer->entries[stretch->first].offset;
}

static int map_bounced(struct ntmm_dma_transfer *transfer, struct ntmm_dma_stretch *stretch,
		       bool may_sleep)
{
	struct device *dev = transfer->dma->dev;
	int err = ntmm_dma_reserve_bounce(transfer, may_sleep);

	if (err)
		return err;
	stretch->how = NTMM_BOUNCED;
	/* Copy even for a transfer from the device, which may write only part of the copy. */
	sg_copy_to_buffer(transfer->entries + stretch->first, stretch->count,
			  copy_of(transfer, stretch), stretch->bytes);
	if (ntmm_dma_is_physical(transfer->dma)) {
		stretch->handle = __pa(copy_of(transfer, stretch));
		return 0;
	}
	stretch->handle = dma_map_single_attrs(dev, copy_of(transfer, stretch), stretch->bytes,
					       stretch->direction, DMA_ATTR_NO_WARN);
	return dma_mapping_error(dev, stretch->handle) ? -EIO : 0;
}

/*
 * Map what was added since the last mapping as one stretch of at most @most segments.  Returns
 * the stretch, for ntmm_dma_end(), or an ERR_PTR().  An error means a shortage, so the entries stay
 * and the caller may try again.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
struct ntmm_dma_stretch *ntmm_dma_map(struct ntmm_dma_transfer *transfer, bool to_device,
				      unsigned int most, bool may_sleep)
{
	struct ntmm_dma_stretch *stretch = &transfer->stretches[transfer->begun];
	struct scatterlist *entries = transfer->entries + transfer->mapped;
	int count, err = 0;

	*stretch = (struct ntmm_dma_stretch){
		.first = transfer->mapped,
		.count = transfer->filled - transfer->mapped,
		.direction = to_device ? DMA_TO_DEVICE : DMA_FROM_DEVICE,
	};
	for (unsigned int i = 0; i < stretch->count; i++)
		stretch->bytes += entries[i].length;

	if (transfer->dma->identity_map || is_held_back(transfer, stretch))
		count = map_in_place(transfer, stretch, most);
	else
		count = map_by_linux(transfer, stretch, most);
	if (count <= 0)
		err = count && !transfer->bounce ? count :
						   map_bounced(transfer, stretch, may_sleep);
	if (err)
		return ERR_PTR(err);
	stretch->addressed = max(count, 0);
	transfer->mapped = transfer->filled;
	transfer->begun++;
	transfer->live++;
	return stretch;
}

/* Pass each segment of a mapped @stretch to @emit.  Context: any. */
void ntmm_dma_segments(const struct ntmm_dma_transfer *transfer,
		       const struct ntmm_dma_stretch *stretch, ntmm_segment_fn *emit, void *data)
{
	if (stretch->how == NTMM_BOUNCED)
		emit(data, stretch->handle, stretch->bytes);
	else
		walk_segments(transfer->entries + stretch->first, stretch->addressed, emit, data);
}

/*
 * Unmap @stretch, copy back what the device has written to a bounced copy, and let go of the
 * frames.  When no stretch is left, all of the transfer's room can be used again.
 * Context: any that can allocate.  It never sleeps.
 */
void ntmm_dma_end(struct ntmm_dma_transfer *transfer, struct ntmm_dma_stretch *stretch)
{
	struct scatterlist *entries = transfer->entries + stretch->first;
	unsigned long attrs = transfer->withdrawn ? DMA_ATTR_SKIP_CPU_SYNC : 0;
	struct ntmm_dma *dma = transfer->dma;

	if (stretch->how == NTMM_IN_PLACE && dma->identity_map)
		ntmm_identity_remove_held(dma->identity_map, frames_of(transfer, stretch),
					  stretch->count);
	else if (stretch->how == NTMM_BY_LINUX)
		dma_unmap_sg_attrs(dma->dev, entries, stretch->count, stretch->direction, attrs);
	else if (stretch->how == NTMM_BOUNCED && !ntmm_dma_is_physical(dma))
		dma_unmap_single(dma->dev, stretch->handle, stretch->bytes, stretch->direction);
	if (stretch->how == NTMM_BOUNCED && stretch->direction == DMA_FROM_DEVICE &&
	    !transfer->withdrawn)
		sg_copy_from_buffer(entries, stretch->count, copy_of(transfer, stretch),
				    stretch->bytes);
	stretch->how = NTMM_ENDED;
	ntmm_frame_list_put(transfer->resource.frames,
			    (struct ntmm_range){ stretch->first, stretch->first + stretch->count },
			    false);
	if (--transfer->live)
		return;
	transfer->begun = 0;
	transfer->mapped = 0;
	transfer->filled = 0;
}

/*
 * Note that the device will never see @transfer, although another CPU may be mapping it just now.
 * The driver is about to reuse its buffer, so nothing is copied back, and it may close the adapter.
 * Whoever frees the transfer has to keep the adapter until then, as by entering its queue.
 * Context: any.
 */
void ntmm_dma_transfer_withdraw(struct ntmm_dma_transfer *transfer)
{
	transfer->withdrawn = true;
	atomic_dec(&transfer->dma->outstanding);
}

/*
 * End the stretches that are left, and free @transfer.  If it was published, the caller has checked
 * it out.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
void ntmm_dma_transfer_free(struct ntmm_dma_transfer *transfer, bool may_sleep)
{
	bool counted = !transfer->withdrawn;
	struct ntmm_dma *dma = transfer->dma;

	if (transfer->resource.key)
		ntmm_resource_remove(&transfer->resource);
	for (struct ntmm_dma_stretch *stretch = transfer->stretches; transfer->live; stretch++)
		if (stretch->how != NTMM_ENDED)
			ntmm_dma_end(transfer, stretch);
	if (transfer->bounce && dma->identity_map)
		ntmm_identity_remove_owned(transfer->bounce, transfer->room);
	if (transfer->bounce)
		ntmm_release_run(transfer->bounce, transfer->room, NTMM_WB, may_sleep);
	if (transfer->is_spare)
		return_spare(transfer, may_sleep);
	else
		free_records(transfer, may_sleep);
	/* Whoever closes @dma once the count has fallen has to find the spare there. */
	if (counted)
		atomic_dec_return_release(&dma->outstanding);
}
