// SPDX-License-Identifier: GPL-2.0
/*
 * Buffers that a device and the CPU share.  dma_alloc_coherent() takes an upper address limit and
 * no other constraint, and its pages cannot be pinned.  So wherever it can work, a buffer is
 * allocated as frames and then mapped for the device.
 */
#include <linux/slab.h>

#include "core/alloc/alloc.h"
#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "buffer.h"

struct dma_buffer {
	struct ntmm_resource resource;	/* its key is the address; it lists the frames unheld */
	struct ntmm_dma *dma;
	dma_addr_t handle;
	/* Whether it is not from dma_alloc_coherent(), and whether it has a streaming mapping. */
	bool from_frames, mapped;
};

static size_t size_of(const struct dma_buffer *buffer)
{
	return PFN_PHYS(buffer->resource.frames->count);
}

static bool within(const struct dma_buffer *buffer, const struct ntmm_dma_bounds *bounds)
{
	return buffer->handle >= bounds->low &&
	       buffer->handle + size_of(buffer) - 1 <= bounds->high &&
	       IS_ALIGNED(buffer->handle, PFN_PHYS(bounds->align ?: 1));
}

static void cancel_frames(const struct ntmm_frame_list *list, unsigned long count)
{
	for (unsigned long i = 0; i < count; i++)
		ntmm_owner_clear(list->pfns[i], 1);
}

/*
 * Find the frames of a buffer from dma_alloc_coherent(), and record @owner for them.  They need an
 * owner because that counts the mappings and locks that a driver puts on them.
 */
static int enter_frames(struct ntmm_frame_list *list, void *address, union ntmm_page_owner owner)
{
	for (unsigned long i = 0; i < list->count; i++) {
		struct ntmm_translation found = {};

		ntmm_translate(address + PFN_PHYS(i), &found);
		list->pfns[i] = found.pfn;
		owner.cache = found.cache;
		if (ntmm_owner_set(found.pfn, 1, owner, true)) {
			cancel_frames(list, i);
			return -ENOMEM;
		}
	}
	return 0;
}

/*
 * Allocate with dma_alloc_coherent(), or return NULL.  That takes its address limit from the
 * device's mask, so the mask is narrowed meanwhile.
 */
static void *alloc_coherent(struct dma_buffer *buffer, const struct ntmm_dma_bounds *bounds,
			    union ntmm_page_owner owner)
{
	struct device *dev = buffer->dma->dev;
	void *address = NULL;
	u64 mask;

	mutex_lock(&ntmm_dma_device_lock);
	mask = dev->coherent_dma_mask;
	if (!dma_set_coherent_mask(dev, min(mask, bounds->high)))
		address = dma_alloc_coherent(dev, size_of(buffer), &buffer->handle,
					     GFP_KERNEL | __GFP_NORETRY | __GFP_NOWARN);
	dma_set_coherent_mask(dev, mask);
	mutex_unlock(&ntmm_dma_device_lock);

	if (!address ||
	    (within(buffer, bounds) && !enter_frames(buffer->resource.frames, address, owner)))
		return address;
	dma_free_coherent(dev, size_of(buffer), address, buffer->handle);
	return NULL;
}

/*
 * Identity-map the buffer for its device.  Recording the owner does so only if the code that asked
 * for the buffer is in the driver's own module, and it need not be.
 */
static int add_to_identity_map(struct dma_buffer *buffer)
{
	const struct ntmm_frame_list *list = buffer->resource.frames;

	if (!buffer->dma->identity_map)
		return 0;
	return ntmm_identity_add_owned(buffer->dma->identity_map, list->pfns[0], list->count);
}

/* Give the buffer's frames an address for the device, in @buffer->handle. */
static int map_frames(struct dma_buffer *buffer, const struct ntmm_dma_bounds *bounds)
{
	unsigned long pfn = buffer->resource.frames->pfns[0];
	struct device *dev = buffer->dma->dev;
	bool bounced, narrow;
	u64 mask;

	/* Use the physical address, as dma_alloc_coherent() does.  A mapping might be bounced. */
	if (ntmm_dma_is_physical(buffer->dma)) {
		buffer->handle = PFN_PHYS(pfn);
		return add_to_identity_map(buffer);
	}

	/* Linux keeps an IOMMU's addresses below the mask, so narrow that for this call. */
	mutex_lock(&ntmm_dma_device_lock);
	mask = dma_get_mask(dev);
	narrow = bounds->high < mask && buffer->dma->route == NTMM_DMA_TRANSLATED;
	if (narrow)
		dma_set_mask(dev, bounds->high);
	buffer->handle = dma_map_page_attrs(dev, pfn_to_page(pfn), 0, size_of(buffer),
					    DMA_BIDIRECTIONAL, DMA_ATTR_NO_WARN);
	buffer->mapped = !dma_mapping_error(dev, buffer->handle);
	/* Ask before the mask is restored: setting one makes Linux forget that it has bounced. */
	bounced = buffer->mapped && dma_need_sync(dev, buffer->handle);
	if (narrow)
		dma_set_mask(dev, mask);
	mutex_unlock(&ntmm_dma_device_lock);

	/* A bounced mapping is of no use, as the device would see a copy and not the buffer. */
	if (buffer->mapped && !bounced && within(buffer, bounds))
		return 0;
	if (buffer->mapped)
		dma_unmap_page(dev, buffer->handle, size_of(buffer), DMA_BIDIRECTIONAL);
	buffer->mapped = false;
	return -EIO;
}

static void *alloc_from_frames(struct dma_buffer *buffer, const struct ntmm_dma_bounds *bounds,
			       union ntmm_page_owner owner)
{
	struct ntmm_frame_request request = NTMM_FRAME_REQUEST(true);
	struct ntmm_frame_list *list = buffer->resource.frames;
	struct device *dev = buffer->dma->dev;
	long err;

	if (buffer->dma->route != NTMM_DMA_TRANSLATED)
		request.range = ntmm_range_clip(ntmm_range_of_bytes(bounds->low, bounds->high),
						ntmm_dma_reach(buffer->dma));
	request.run = list->count;
	request.runs = 1;
	request.align = bounds->align;
	request.nid = bounds->nid == NUMA_NO_NODE ? dev_to_node(dev) : bounds->nid;
	request.cache = bounds->cache;
	request.zero = true;
	owner.kind = NTMM_SHARED;
	err = ntmm_pages_alloc(&request, owner, list->pfns);
	if (err < 0)
		return ERR_PTR(err);
	err = map_frames(buffer, bounds);
	buffer->from_frames = !err;
	if (!err)
		return ntmm_frame_address(list->pfns[0]);
	ntmm_pages_free(list->pfns, list->count, false, true);
	return ERR_PTR(err);
}

/*
 * Free the record of a buffer, but not its memory.  If the driver has leaked the buffer, the device
 * may still be using that.
 */
static void abandon(struct ntmm_resource *resource)
{
	kvfree(resource->frames);
	kfree(container_of(resource, struct dma_buffer, resource));
}

/*
 * Try the two ways of allocating in the order that suits the device.  dma_alloc_coherent() can
 * serve only a "plain" buffer, which is cached and has no alignment of its own.
 */
static void *alloc_by_route(struct dma_buffer *buffer, const struct ntmm_dma_bounds *bounds,
			    union ntmm_page_owner owner)
{
	bool plain = bounds->cache == NTMM_WB && !bounds->align;
	enum ntmm_dma_route route = buffer->dma->route;
	void *address;

	/* Only Linux can decrypt a buffer, so it goes first, though it ignores the node. */
	if (plain && route == NTMM_DMA_OTHER)
		return alloc_coherent(buffer, bounds, owner) ?:
		       alloc_from_frames(buffer, bounds, owner);
	address = alloc_from_frames(buffer, bounds, owner);
	/* Linux may have a pool for this, and behind an IOMMU needs no contiguous frames. */
	if (IS_ERR(address) && plain && route != NTMM_DMA_IDENTITY_MAPPED)
		return alloc_coherent(buffer, bounds, owner) ?: address;
	return address;
}

/*
 * Allocate a zeroed buffer of @label->bytes, until ntmm_dma_free().  Returns its address for the
 * CPU and stores the device's in *@handle, or returns an ERR_PTR().
 * Context: may sleep.  May take ntmm_dma_device_lock.
 */
void *ntmm_dma_alloc(struct ntmm_dma *dma, const struct ntmm_dma_bounds *wanted,
		     const struct ntmm_label *label, dma_addr_t *handle)
{
	unsigned long pages = round_up(ntmm_pages_in(label->bytes), wanted->align ?: 1);
	union ntmm_page_owner owner = { .caller = label->caller, .kind = NTMM_COHERENT };
	struct dma_buffer *buffer = kzalloc(sizeof(*buffer), ntmm_gfp(true));
	struct ntmm_dma_bounds bounds = *wanted;
	void *address;

	if (!buffer)
		return ERR_PTR(-ENOMEM);
	bounds.high = min(bounds.high, dma->limit);
	buffer->dma = dma;
	buffer->resource = (struct ntmm_resource){
		.scope = NTMM_DMA_BUFFER,
		.label = *label,
		.frames = ntmm_frame_list_alloc(pages, true),
		.abandon = abandon,
	};
	address = buffer->resource.frames ? alloc_by_route(buffer, &bounds, owner) :
					    ERR_PTR(-ENOMEM);
	if (IS_ERR(address)) {
		abandon(&buffer->resource);
		return address;
	}

	for (unsigned long i = 0; i < pages; i++)
		buffer->resource.frames->states[i].cache = bounds.cache;
	buffer->resource.key = (unsigned long)address;
	*handle = buffer->handle;
	atomic_inc(&dma->outstanding);
	ntmm_resource_add(&buffer->resource);
	return address;
}

/*
 * Seize a buffer's frames, if it can be freed.  Frames from dma_alloc_coherent() cannot be kept
 * back as orphans, so such a buffer is not freed at all while one of them is mapped or locked.
 */
static bool seize(const struct dma_buffer *buffer)
{
	const struct ntmm_frame_list *list = buffer->resource.frames;

	ntmm_pages_seize(list->pfns, list->count, BIT(NTMM_SHARED) | BIT(NTMM_COHERENT), true);
	for (unsigned long i = 0; !buffer->from_frames && i < list->count; i++) {
		if (ntmm_owner_read(list->pfns[i]).users) {
			ntmm_pages_unseize(list->pfns, list->count);
			return false;
		}
	}
	return true;
}

/*
 * Free a buffer from ntmm_dma_alloc().  It frees nothing and returns -ENOENT if there is no buffer
 * at @address, -EINVAL if the other arguments are not that buffer's, or -EBUSY if it is mapped or
 * locked and has to stay.  It returns 1 if the buffer is gone but for frames that are still in use.
 * Context: may sleep.
 */
int ntmm_dma_free(struct ntmm_dma *dma, void *address, size_t bytes, dma_addr_t handle)
{
	struct ntmm_resource *resource = ntmm_resource_check_out(NTMM_DMA_BUFFER, address);
	struct dma_buffer *buffer;
	bool matches, orphans = false;

	if (!resource)
		return -ENOENT;
	buffer = container_of(resource, struct dma_buffer, resource);
	matches = buffer->dma == dma && resource->label.bytes == bytes && buffer->handle == handle;
	if (!matches || !seize(buffer)) {
		ntmm_resource_check_in(resource);
		return matches ? -EBUSY : -EINVAL;
	}

	ntmm_resource_remove(resource);
	if (buffer->mapped)
		dma_unmap_page(dma->dev, handle, size_of(buffer), DMA_BIDIRECTIONAL);
	if (buffer->from_frames) {
		orphans = ntmm_pages_free(resource->frames->pfns, resource->frames->count, false,
					  true);
	} else {
		cancel_frames(resource->frames, resource->frames->count);
		dma_free_coherent(dma->dev, size_of(buffer), address, handle);
	}
	abandon(resource);
	atomic_dec(&dma->outstanding);
	return orphans;
}
