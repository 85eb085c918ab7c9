// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "buffer.h"
#include "core/mapping/vmap.h"
#include "pages.h"
#include "pool.h"
#include "core/report/verifier.h"

static __always_inline void *block_alloc(struct ntmm_request *request,
					 const struct ntmm_label *label, unsigned long pages,
					 bool guarded)
{
	union ntmm_page_owner owner = {
		.caller = label->caller,
		.kind = label->kind,
		.cache = request->cache,
		.first = 1,
		.last = 1,
		.guarded = guarded,
		.slack = PFN_PHYS(pages) - label->bytes,
	};
	struct page *page;
	unsigned long pfn;

	request->run = pages;
	request->runs = 1;
	page = ntmm_frames_alloc_compound(request);
	if (likely(page)) {
		pfn = page_to_pfn(page);
		owner.whole = 1;
	} else {
		long err = ntmm_frames_alloc(request, &pfn);

		if (err < 0)
			return ERR_PTR(err);
	}
	if (likely(!ntmm_owner_set(pfn, pages, owner, request->may_sleep)))
		return ntmm_frame_address(pfn);

	if (page)
		put_page(page);
	else
		ntmm_release_run(pfn, pages, request->cache, request->may_sleep);
	return ERR_PTR(-ENOMEM);
}

/* Whether a guard needs a page of its own, and the request leaves room for that. */
static bool wants_guard_page(const struct ntmm_request *request, size_t bytes)
{
	return PAGE_ALIGNED(bytes) && PFN_DOWN(bytes) != request->boundary &&
	       PFN_DOWN(bytes) < ntmm_range_pages(request->range);
}

static noinline void *block_alloc_verified(struct ntmm_request *request,
					   const struct ntmm_label *label)
{
	unsigned long pages = ntmm_pages_in(label->bytes);
	bool guarded = ntmm_guards_wanted();
	void *address = ERR_PTR(-ENOMEM);

	/* Better no guard than no memory. */
	for (int extra = guarded && wants_guard_page(request, label->bytes);
	     extra >= 0 && IS_ERR(address); extra--)
		address = block_alloc(request, label, pages + extra, guarded);
	if (IS_ERR(address))
		return address;
	if (!request->zero)
		ntmm_poison(address, label->bytes, request->may_sleep);
	if (guarded)
		ntmm_guard_fill(address + label->bytes, PFN_PHYS(request->run) - label->bytes);
	return address;
}

/* Contiguous memory, at its address in the direct map. */
void *ntmm_block_alloc(struct ntmm_request *request, const struct ntmm_label *label)
{
	if (ntmm_verifier_on())
		return block_alloc_verified(request, label);
	return block_alloc(request, label, ntmm_pages_in(label->bytes), false);
}

static void *map_backing(const struct ntmm_view *view, const struct ntmm_label *label, bool guarded)
{
	struct ntmm_mapping *mapping = ntmm_map(view, label, NTMM_URGENCY_NORMAL);

	if (IS_ERR(mapping)) {
		ntmm_pages_free(view->pfns, view->count, false, view->may_sleep);
		return mapping;
	}
	mapping->guarded = guarded;
	if (guarded)
		ntmm_guard_fill(mapping->area.address + label->bytes,
				PFN_PHYS(view->count) - label->bytes);
	return mapping->area.address;
}

/* Memory behind a mapping of its own, which an unmapped page follows. */
void *ntmm_mapped_alloc(struct ntmm_request *request, const struct ntmm_label *label,
			bool contiguous, unsigned int access)
{
	union ntmm_page_owner owner = { .caller = label->caller, .kind = NTMM_BACKING };
	struct ntmm_view view = {
		.count = ntmm_pages_in(label->bytes),
		.access = access,
		.may_sleep = request->may_sleep,
	};
	struct ntmm_frame_list *list;
	void *address;
	long err;

	if (view.count > totalram_pages())
		return ERR_PTR(-ENOMEM);
	list = ntmm_frame_list_alloc(view.count, request->may_sleep);
	if (!list)
		return ERR_PTR(-ENOMEM);
	request->run = contiguous ? view.count : 1;
	request->runs = contiguous ? 1 : view.count;
	view.pfns = list->pfns;

	err = ntmm_pages_alloc(request, owner, list->pfns);
	address = err < 0 ? ERR_PTR(err) : map_backing(&view, label, ntmm_guards_wanted());
	ntmm_frame_list_free(list, request->may_sleep);
	return address;
}

static int find_block(struct ntmm_buffer *buffer, union ntmm_page_owner owner)
{
	unsigned long pages;

	buffer->label.kind = owner.kind;
	if (owner.kind == NTMM_ORPHAN || owner.busy)
		return -EALREADY;
	if (owner.kind != NTMM_CONTIGUOUS && owner.kind != NTMM_POOL)
		return -EMEDIUMTYPE;
	if (!owner.first || !PAGE_ALIGNED(buffer->address))
		return -EFAULT;
	pages = ntmm_owner_block_pages(ntmm_direct_pfn(buffer->address));
	if (!pages)
		return -EALREADY;

	buffer->home = NTMM_IN_BLOCK;
	buffer->label.caller = owner.caller;
	buffer->label.bytes = PFN_PHYS(pages) - owner.slack;
	buffer->slack = owner.slack;
	buffer->cache = owner.cache;
	buffer->guarded = owner.guarded;
	buffer->slot = owner.word;
	return 0;
}

static int find_mapped(struct ntmm_buffer *buffer)
{
	struct ntmm_mapping *mapping = ntmm_mapping_check_out(buffer->address);
	int err = 0;

	if (!mapping)
		return -ENOENT;
	buffer->home = NTMM_IN_MAPPING;
	buffer->label = mapping->resource.label;
	if (!(BIT(buffer->label.kind) &
	      (BIT(NTMM_CONTIGUOUS) | BIT(NTMM_POOL) | BIT(NTMM_UNCACHED)))) {
		err = -EMEDIUMTYPE;
	} else if (buffer->address != mapping->area.address) {
		err = -EFAULT;
	} else {
		buffer->slack = PFN_PHYS(mapping->resource.frames->count) - buffer->label.bytes;
		buffer->cache = mapping->resource.frames->states[0].cache;
		buffer->guarded = mapping->guarded;
	}
	ntmm_resource_check_in(&mapping->resource);
	return err;
}

/**
 * ntmm_buffer_find() - describe the buffer at an address, without touching it
 * @address: any value at all
 * @buffer: the result
 *
 * Return: 0; -ENOENT if the address is not ours; -EALREADY if it was freed;
 * -EFAULT if it is inside a buffer; -EMEDIUMTYPE if it is ours but no buffer.
 * The last two come with the kind.
 */
int ntmm_buffer_find(void *address, struct ntmm_buffer *buffer)
{
	union ntmm_page_owner owner = ntmm_owner_read(ntmm_direct_pfn(address));
	int err;

	*buffer = (struct ntmm_buffer){ .address = address };
	if (owner.caller)
		return find_block(buffer, owner);
	err = ntmm_slab_find(buffer);
	if (err != -ENOENT)
		return err;
	return owner.kind == NTMM_FREED ? -EALREADY : find_mapped(buffer);
}

static int free_block(const struct ntmm_buffer *buffer, bool may_sleep)
{
	unsigned long pfn = ntmm_direct_pfn(buffer->address);
	unsigned long pages = PFN_DOWN(buffer->label.bytes + buffer->slack);
	union ntmm_page_owner owner = { .word = buffer->slot };
	struct ntmm_release release;
	bool orphans;

	if (!ntmm_owner_seize(pfn, 1, BIT(owner.kind)))
		return -EALREADY;
	if (owner.whole) {
		orphans = ntmm_owner_retire(pfn, pages, NULL);
		__free_pages(pfn_to_page(pfn), ilog2(pages));
		return orphans;
	}
	ntmm_release_begin(&release, may_sleep);
	orphans = ntmm_owner_retire(pfn, pages, &release);
	ntmm_release_end(&release);
	return orphans;
}

/* The short way for a single page.  If it declines, ntmm_buffer_find() can say why. */
bool ntmm_block_try_free(void *address, enum ntmm_kind kind)
{
	unsigned long pfn = ntmm_direct_pfn(address);

	if (!PAGE_ALIGNED(address) || !ntmm_owner_retire_lone(pfn, kind))
		return false;
	__free_page(pfn_to_page(pfn));
	return true;
}

static int free_mapped(const struct ntmm_buffer *buffer, bool may_sleep)
{
	struct ntmm_mapping *mapping = ntmm_mapping_check_out(buffer->address);
	struct ntmm_frame_list *frames;
	bool orphans;

	if (!mapping)
		return -EALREADY;
	frames = ntmm_unmap_keep_frames(mapping, may_sleep);
	ntmm_frame_list_put(frames, frames->count, may_sleep);
	orphans = ntmm_pages_free(frames->pfns, frames->count, false, may_sleep);
	ntmm_frame_list_free(frames, may_sleep);
	return orphans;
}

/*
 * Free what ntmm_buffer_find() found.  Returns -EOVERFLOW if its guard is
 * broken, -EALREADY if another caller was faster, and otherwise whether it is
 * still in use and so will go later.
 */
int ntmm_buffer_free(const struct ntmm_buffer *buffer, bool may_sleep)
{
	if (buffer->guarded &&
	    !ntmm_guard_intact(buffer->address + buffer->label.bytes, buffer->slack))
		return -EOVERFLOW;
	if (buffer->home == NTMM_IN_SLAB)
		return ntmm_slab_free(buffer);
	if (buffer->home == NTMM_IN_BLOCK)
		return free_block(buffer, may_sleep);
	return free_mapped(buffer, may_sleep);
}
