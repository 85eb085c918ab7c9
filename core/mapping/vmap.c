// SPDX-License-Identifier: GPL-2.0
/* Kernel mappings as resources: each joins address space to the frames or the claim behind it. */
#include <linux/slab.h>

#include "core/frames/frames.h"
#include "vmap.h"

static void free_mapping(struct ntmm_job *job)
{
	struct ntmm_mapping *mapping = container_of(job, struct ntmm_mapping, resource.job);

	if (mapping->claim)
		ntmm_io_release(mapping->claim);
	else
		ntmm_vm_release(&mapping->area);
	if (mapping->spare != mapping->resource.frames)
		kvfree(mapping->spare);
	kfree(mapping);
}

/*
 * Unmap and free a mapping that nobody can find.  Returns its frame list, which is still held and
 * now the caller's, or NULL.  Only a claim or an area outside the window needs a task to free it.
 */
static struct ntmm_frame_list *tear_down(struct ntmm_mapping *mapping, bool may_sleep)
{
	struct ntmm_frame_list *frames = mapping->resource.frames;

	if (frames)
		ntmm_vm_clear(&mapping->area, frames->count, false);
	ntmm_run_or_defer(&mapping->resource.job, free_mapping,
			  may_sleep || (!mapping->claim && !mapping->area.outside_window));
	return frames;
}

static void abandon(struct ntmm_resource *resource)
{
	struct ntmm_frame_list *frames =
		tear_down(container_of(resource, struct ntmm_mapping, resource), true);

	if (frames)
		ntmm_frame_list_free(frames, true);
}

static struct ntmm_mapping *new_mapping(const struct ntmm_label *label, bool may_sleep)
{
	struct ntmm_mapping *mapping = kmalloc(sizeof(*mapping), ntmm_gfp(may_sleep));

	if (mapping)
		*mapping = (struct ntmm_mapping){
			.resource = { .scope = NTMM_MAPPING, .label = *label, .abandon = abandon },
		};
	return mapping;
}

/* Publish @mapping at @address and return it.  If @err is set, free it and return an ERR_PTR(). */
static struct ntmm_mapping *finish(struct ntmm_mapping *mapping, const void *address,
				   unsigned long pages, int err)
{
	if (err) {
		kvfree(mapping->spare);
		kfree(mapping);
		return ERR_PTR(err);
	}
	mapping->resource.key = (unsigned long)address;
	mapping->resource.span = PFN_PHYS(pages) - 1;
	ntmm_resource_add(&mapping->resource);
	return mapping;
}

/*
 * Hold a view's frames, and map them in the kernel.
 * Context: any that can allocate.  Sleeps only if @view->may_sleep.
 */
struct ntmm_mapping *ntmm_map(const struct ntmm_view *view, const struct ntmm_label *label,
			      enum ntmm_urgency urgency)
{
	struct ntmm_mapping *mapping = new_mapping(label, view->may_sleep);
	struct ntmm_frame_list *frames;
	int err;

	if (!mapping)
		return ERR_PTR(-ENOMEM);
	frames = ntmm_frame_list_get(view);
	if (IS_ERR(frames))
		return finish(mapping, NULL, 0, PTR_ERR(frames));
	mapping->resource.frames = frames;
	err = ntmm_vm_map(&mapping->area, frames, view->access, urgency, view->may_sleep);
	if (err)
		ntmm_frame_list_free(frames, view->may_sleep);
	/* A new mapping is always readable.  Where it could be made, this step cannot fail. */
	else if (unlikely(!view->access))
		ntmm_vm_protect(&mapping->area, frames, ntmm_frame_list_all(frames), 0);
	return finish(mapping, mapping->area.address, view->count, err);
}

/*
 * Map consecutive frames, of any RAM or of a device.  @view is changed to allow both.
 * Context: as for ntmm_map().
 */
struct ntmm_mapping *ntmm_map_physical(struct ntmm_view *view, const struct ntmm_label *label)
{
	struct ntmm_range range = { view->first, view->first + view->count };
	struct ntmm_mapping *mapping;

	view->device = true;
	view->any_ram = true;
	if (!view->may_sleep || view->access != NTMM_RW || !ntmm_range_is_device(range))
		return ntmm_map(view, label, NTMM_URGENCY_NORMAL);

	/* A device's window can be larger than RAM, so do without a list of its frames. */
	mapping = new_mapping(label, true);
	if (!mapping)
		return ERR_PTR(-ENOMEM);
	mapping->claim = ntmm_io_claim(range, view->cache, true);
	if (IS_ERR(mapping->claim))
		return finish(mapping, NULL, 0, PTR_ERR(mapping->claim));
	return finish(mapping, (void __force *)mapping->claim->address, view->count, 0);
}

/* Reserve @label->bytes of address space, for ntmm_mapping_fill().  Context: may sleep. */
struct ntmm_mapping *ntmm_map_nothing(const struct ntmm_label *label)
{
	struct ntmm_mapping *mapping = new_mapping(label, true);
	unsigned long pages = ntmm_pages_in(label->bytes);
	int err;

	if (!mapping)
		return ERR_PTR(-ENOMEM);
	mapping->spare = ntmm_frame_list_alloc(pages, true);
	err = mapping->spare ? ntmm_vm_reserve(&mapping->area, pages) : -ENOMEM;
	return finish(mapping, mapping->area.address, pages, err);
}

/* Let go of a reservation's frames.  The list is freed, unless it is the reservation's own. */
static void let_go(struct ntmm_mapping *mapping, struct ntmm_frame_list *frames, bool may_sleep)
{
	if (frames == mapping->spare)
		ntmm_frame_list_put(frames, ntmm_frame_list_all(frames), may_sleep);
	else
		ntmm_frame_list_free(frames, may_sleep);
}

/*
 * Map @view in an empty reservation, which is large enough.  A view that allows only RAM needs no
 * memory for its frame list.
 * Context: any that can allocate.  Sleeps only if @view->may_sleep.
 */
int ntmm_mapping_fill(struct ntmm_mapping *mapping, const struct ntmm_view *view)
{
	/* Claims on device memory end only when their list is freed, so they need a new list. */
	struct ntmm_frame_list *frames =
		view->device ? ntmm_frame_list_alloc(view->count, view->may_sleep) : mapping->spare;
	int err;

	if (!frames)
		return -ENOMEM;
	err = ntmm_frame_list_fill(frames, view) ?:
	      ntmm_vm_fill(&mapping->area, frames, view->access);
	if (err)
		let_go(mapping, frames, view->may_sleep);
	else
		mapping->resource.frames = frames;
	return err;
}

/*
 * Undo ntmm_mapping_fill().  The reservation stays, and is still checked out.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
void ntmm_mapping_empty(struct ntmm_mapping *mapping, bool may_sleep)
{
	ntmm_vm_clear(&mapping->area, mapping->resource.frames->count, true);
	let_go(mapping, mapping->resource.frames, may_sleep);
	mapping->resource.frames = NULL;
}

/*
 * Unmap and free @mapping, and return its frame list, or NULL if it has none.  The frames are still
 * held, and the caller frees the list.
 * Context: as for ntmm_unmap().
 */
struct ntmm_frame_list *ntmm_unmap_keep_frames(struct ntmm_mapping *mapping, bool may_sleep)
{
	ntmm_resource_remove(&mapping->resource);
	return tear_down(mapping, may_sleep);
}

/*
 * Unmap and free @mapping, and let go of its frames.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
void ntmm_unmap(struct ntmm_mapping *mapping, bool may_sleep)
{
	struct ntmm_frame_list *frames = ntmm_unmap_keep_frames(mapping, may_sleep);

	if (frames)
		ntmm_frame_list_free(frames, may_sleep);
}

struct frame_query {
	unsigned long pfn;
	void *address;
};

static bool maps_frame(struct ntmm_resource *resource, void *data)
{
	struct frame_query *query = data;
	struct ntmm_mapping *mapping;
	long index = -1;

	if (resource->scope != NTMM_MAPPING || resource->checked_out)
		return false;
	mapping = container_of(resource, struct ntmm_mapping, resource);
	if (resource->frames)
		index = ntmm_frame_list_index(resource->frames, query->pfn);
	else if (mapping->claim && query->pfn < mapping->claim->range.end)
		index = query->pfn - mapping->claim->range.start;
	query->address = (void *)resource->key + index * PAGE_SIZE;
	return index >= 0;
}

/*
 * The address at which one of our kernel mappings shows @pfn, or NULL.  This is slow, as it walks
 * all resources.
 * Context: does not sleep.
 */
void *ntmm_device_frame_address(unsigned long pfn)
{
	struct frame_query query = { pfn };

	return ntmm_resources_walk(maps_frame, &query, false) ? query.address : NULL;
}
