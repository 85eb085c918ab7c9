// SPDX-License-Identifier: GPL-2.0
/* Allocating buffers of whole pages: contiguous blocks, and pages behind a mapping. */
#include <linux/slab.h>

#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "buffer.h"
#include "pages.h"

/*
 * Clear the rest of a buffer's last pages.  A driver clears only what it asked for, but may then
 * map the whole page into a process.
 */
static void clear_slack(void *address, size_t bytes, unsigned long pages)
{
	if (!want_init_on_alloc(0))
		memset(address + bytes, 0, PFN_PHYS(pages) - bytes);
}

/*
 * Take one run of frames from the quickest source, and say in *@whole whether it is one compound
 * page.  The CPUs' caches keep no compound page longer than one frame, so a longer request tries
 * the page allocator before them.  Returns a negative errno on failure.
 */
static __always_inline long take_frames(const struct ntmm_frame_request *request,
					unsigned long *pfn, bool *whole)
{
	struct page *page;

	if (request->run == 1 && ntmm_recent_take(request, pfn, whole))
		return 0;
	page = ntmm_frames_alloc_compound(request);
	*whole = page;
	if (page) {
		*pfn = page_to_pfn(page);
		return 0;
	}
	if (request->run > 1 && ntmm_recent_take(request, pfn, whole))
		return 0;
	return ntmm_frames_alloc(request, pfn);
}

static __always_inline void *block_alloc(struct ntmm_frame_request *request,
					 const struct ntmm_label *label, unsigned long pages,
					 bool has_redzone)
{
	union ntmm_page_owner owner = {
		.caller = label->caller,
		.kind = label->kind,
		.cache = request->cache,
		.first = 1,
		.last = 1,
		.has_redzone = has_redzone,
		.slack = PFN_PHYS(pages) - label->bytes,
	};
	unsigned long pfn;
	bool whole;
	long err;

	request->run = pages;
	request->runs = 1;
	err = take_frames(request, &pfn, &whole);
	if (err < 0)
		return ERR_PTR(err);
	owner.whole = whole;
	if (owner.slack)
		clear_slack(ntmm_frame_address(pfn), label->bytes, pages);
	if (likely(!ntmm_owner_set(pfn, pages, owner, request->may_sleep)))
		return ntmm_frame_address(pfn);

	if (whole)
		put_page(pfn_to_page(pfn));
	else
		ntmm_release_run(pfn, pages, request->cache, request->may_sleep);
	return ERR_PTR(-ENOMEM);
}

/* Whether a red zone needs a page of its own, and the request leaves room for that. */
static bool wants_redzone_page(const struct ntmm_frame_request *request, size_t bytes)
{
	return PAGE_ALIGNED(bytes) && PFN_DOWN(bytes) != request->boundary &&
	       PFN_DOWN(bytes) < ntmm_range_pages(request->range);
}

/* Allocate a block while the opt-in checks are on, with the poison and red zone that they want. */
static noinline void *block_alloc_verified(struct ntmm_frame_request *request,
					   const struct ntmm_label *label)
{
	unsigned long pages = ntmm_pages_in(label->bytes);
	bool has_redzone = ntmm_redzones_wanted();
	void *address = ERR_PTR(-ENOMEM);

	/* If the extra page cannot be had, do without it rather than fail. */
	for (int extra = has_redzone && wants_redzone_page(request, label->bytes);
	     extra >= 0 && IS_ERR(address); extra--)
		address = block_alloc(request, label, pages + extra, has_redzone);
	if (IS_ERR(address))
		return address;
	if (!request->zero)
		ntmm_poison(address, label->bytes, request->may_sleep);
	if (has_redzone)
		ntmm_redzone_fill(address + label->bytes, PFN_PHYS(request->run) - label->bytes);
	return address;
}

/*
 * Allocate @label->bytes of contiguous memory, and return its address in the direct map.  It is
 * freed through ntmm_buffer_free() or ntmm_block_try_free().
 * Context: any that can allocate.  Sleeps only if @request->may_sleep.
 */
void *ntmm_block_alloc(struct ntmm_frame_request *request, const struct ntmm_label *label)
{
	if (ntmm_verifier_on())
		return block_alloc_verified(request, label);
	return block_alloc(request, label, ntmm_pages_in(label->bytes), false);
}

/* Map the frames of a new buffer, and return the address.  After an error they are freed. */
static void *map_backing(const struct ntmm_view *view, const struct ntmm_label *label,
			 bool has_redzone)
{
	struct ntmm_mapping *mapping = ntmm_map(view, label, NTMM_URGENCY_NORMAL);

	if (IS_ERR(mapping)) {
		ntmm_pages_free(view->pfns, view->count, false, view->may_sleep);
		return mapping;
	}
	mapping->has_redzone = has_redzone;
	clear_slack(mapping->area.address, label->bytes, view->count);
	if (has_redzone)
		ntmm_redzone_fill(mapping->area.address + label->bytes,
				  PFN_PHYS(view->count) - label->bytes);
	return mapping->area.address;
}

/*
 * Allocate @label->bytes behind a mapping of their own, which an unmapped page follows.  The frames
 * are consecutive only if @contiguous is set.  It is freed through ntmm_buffer_free().
 * Context: any that can allocate.  Sleeps only if @request->may_sleep.
 */
void *ntmm_mapped_alloc(struct ntmm_frame_request *request, const struct ntmm_label *label,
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
	address = err < 0 ? ERR_PTR(err) : map_backing(&view, label, ntmm_redzones_wanted());
	ntmm_frame_list_free(list, request->may_sleep);
	return address;
}
