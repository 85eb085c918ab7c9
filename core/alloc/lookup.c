// SPDX-License-Identifier: GPL-2.0
/* Telling what kind of buffer an address is, and freeing each kind. */
#include "core/mapping/mapping.h"
#include "lookup.h"
#include "pages.h"
#include "slab.h"

/* Describe a buffer whose first frame has this @owner.  Errors are ntmm_buffer_find()'s. */
static int find_block(struct ntmm_buffer *buffer, union ntmm_page_owner owner)
{
	unsigned long pfn = ntmm_direct_pfn(buffer->address), pages;

	buffer->label.kind = owner.kind;
	if (owner.kind == NTMM_ORPHAN || owner.busy)
		return -EALREADY;
	if (owner.kind != NTMM_CONTIGUOUS && owner.kind != NTMM_POOL)
		return -EMEDIUMTYPE;
	if (!owner.first || !PAGE_ALIGNED(buffer->address))
		return -EFAULT;
	pages = owner.whole ? compound_nr(pfn_to_page(pfn)) : ntmm_owner_block_pages(pfn);
	if (!pages)
		return -EALREADY;

	buffer->home = NTMM_IN_BLOCK;
	buffer->label.caller = owner.caller;
	buffer->label.bytes = PFN_PHYS(pages) - owner.slack;
	buffer->slack = owner.slack;
	buffer->cache = owner.cache;
	buffer->has_redzone = owner.has_redzone;
	buffer->slot = owner.word;
	return 0;
}

/* Describe a buffer that has a mapping of its own.  Errors are ntmm_buffer_find()'s. */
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
		buffer->has_redzone = mapping->has_redzone;
	}
	ntmm_resource_check_in(&mapping->resource);
	return err;
}

/**
 * ntmm_buffer_find() - describe the buffer at an address, without touching it
 * @address: any value at all
 * @buffer: the result
 *
 * Context: does not sleep.
 * Return: 0; -ENOENT if the address is not ours; -EALREADY if it was freed; -EFAULT if it is inside
 * a buffer; -EMEDIUMTYPE if it is ours but no buffer.  The last two also set @buffer->label.kind.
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
	struct ntmm_range frames = { pfn, pfn + pages };
	struct ntmm_release release;
	bool orphans;

	if (!ntmm_owner_seize(pfn, 1, BIT(owner.kind)))
		return -EALREADY;
	if (owner.whole) {
		orphans = ntmm_owner_retire(pfn, pages, NULL);
		/*
		 * A compound page with a memory error is leaked.  It cannot be split, and Linux
		 * would hand the bad frame out again.
		 */
		if (pages == 1 || ntmm_first_poisoned(frames) == frames.end)
			__free_pages(pfn_to_page(pfn), ilog2(pages));
		return orphans;
	}
	ntmm_release_begin(&release, may_sleep);
	orphans = ntmm_owner_retire(pfn, pages, &release);
	/* This CPU can keep the block only if all of it is still gathered in @release. */
	if (ntmm_range_pages(release.run) != pages ||
	    !ntmm_recent_put(pfn, pages, release.cache, false))
		ntmm_release_end(&release);
	return orphans;
}

/*
 * Free a block of one page quickly, if nothing about it is unusual.  Returns false, having done
 * nothing, for any other address; the caller then uses ntmm_buffer_find().
 * Context: any that can allocate.  It never sleeps.
 */
bool ntmm_block_try_free(void *address, enum ntmm_kind kind)
{
	unsigned long pfn = ntmm_direct_pfn(address);

	if (!PAGE_ALIGNED(address) || !ntmm_owner_retire_lone(pfn, kind))
		return false;
	if (!ntmm_recent_put(pfn, 1, NTMM_WB, true))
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
	ntmm_frame_list_put(frames, ntmm_frame_list_all(frames), may_sleep);
	orphans = ntmm_pages_free(frames->pfns, frames->count, false, may_sleep);
	ntmm_frame_list_free(frames, may_sleep);
	return orphans;
}

/*
 * Free what ntmm_buffer_find() found.  Returns 0, or 1 if some of its frames are still in use and
 * so will go later.  It frees nothing and returns -EOVERFLOW if the red zone is broken, or
 * -EALREADY if another caller was faster.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
int ntmm_buffer_free(const struct ntmm_buffer *buffer, bool may_sleep)
{
	if (buffer->has_redzone &&
	    !ntmm_redzone_intact(buffer->address + buffer->label.bytes, buffer->slack))
		return -EOVERFLOW;
	if (buffer->home == NTMM_IN_SLAB)
		return ntmm_slab_free(buffer);
	if (buffer->home == NTMM_IN_BLOCK)
		return free_block(buffer, may_sleep);
	return free_mapped(buffer, may_sleep);
}
