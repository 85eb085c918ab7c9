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
	union ntmm_entry entry = {
		.site = label->site,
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
	page = ntmm_find_whole(request);
	if (likely(page)) {
		pfn = page_to_pfn(page);
		entry.whole = 1;
	} else {
		long err = ntmm_find(request, &pfn);

		if (err < 0)
			return ERR_PTR(err);
	}
	if (likely(!ntmm_ledger_enter(pfn, pages, entry, request->may_sleep)))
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
		ntmm_guard_fill(mapping->space.address + label->bytes,
				PFN_PHYS(view->count) - label->bytes);
	return mapping->space.address;
}

/* Memory behind a mapping of its own, which an unmapped page follows. */
void *ntmm_mapped_alloc(struct ntmm_request *request, const struct ntmm_label *label,
			bool contiguous, unsigned int access)
{
	union ntmm_entry entry = { .site = label->site, .kind = NTMM_BACKING };
	struct ntmm_view view = {
		.count = ntmm_pages_in(label->bytes),
		.access = access,
		.may_sleep = request->may_sleep,
	};
	struct ntmm_hold *list;
	void *address;
	long err;

	if (view.count > totalram_pages())
		return ERR_PTR(-ENOMEM);
	list = ntmm_hold_alloc(view.count, request->may_sleep);
	if (!list)
		return ERR_PTR(-ENOMEM);
	request->run = contiguous ? view.count : 1;
	request->runs = contiguous ? 1 : view.count;
	view.pfns = list->pfns;

	err = ntmm_pages_alloc(request, entry, list->pfns);
	address = err < 0 ? ERR_PTR(err) : map_backing(&view, label, ntmm_guards_wanted());
	ntmm_hold_release(list, request->may_sleep);
	return address;
}

static int find_block(struct ntmm_buffer *buffer, union ntmm_entry entry)
{
	unsigned long pages;

	buffer->label.kind = entry.kind;
	if (entry.kind == NTMM_ORPHAN || entry.busy)
		return -EALREADY;
	if (entry.kind != NTMM_CONTIGUOUS && entry.kind != NTMM_POOL)
		return -EMEDIUMTYPE;
	if (!entry.first || !PAGE_ALIGNED(buffer->address))
		return -EFAULT;
	pages = ntmm_ledger_block_pages(ntmm_direct_pfn(buffer->address));
	if (!pages)
		return -EALREADY;

	buffer->home = NTMM_IN_BLOCK;
	buffer->label.site = entry.site;
	buffer->label.bytes = PFN_PHYS(pages) - entry.slack;
	buffer->slack = entry.slack;
	buffer->cache = entry.cache;
	buffer->guarded = entry.guarded;
	buffer->slot = entry.word;
	return 0;
}

static int find_mapped(struct ntmm_buffer *buffer)
{
	struct ntmm_mapping *mapping = ntmm_mapping_check_out(buffer->address);
	int err = 0;

	if (!mapping)
		return -ENOENT;
	buffer->home = NTMM_IN_MAPPING;
	buffer->label = mapping->record.label;
	if (!(BIT(buffer->label.kind) &
	      (BIT(NTMM_CONTIGUOUS) | BIT(NTMM_POOL) | BIT(NTMM_UNCACHED)))) {
		err = -EMEDIUMTYPE;
	} else if (buffer->address != mapping->space.address) {
		err = -EFAULT;
	} else {
		buffer->slack = PFN_PHYS(mapping->record.hold->count) - buffer->label.bytes;
		buffer->cache = mapping->record.hold->states[0].cache;
		buffer->guarded = mapping->guarded;
	}
	ntmm_record_check_in(&mapping->record);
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
	union ntmm_entry entry = ntmm_ledger_read(ntmm_direct_pfn(address));
	int err;

	*buffer = (struct ntmm_buffer){ .address = address };
	if (entry.site)
		return find_block(buffer, entry);
	err = ntmm_slab_find(buffer);
	if (err != -ENOENT)
		return err;
	return entry.kind == NTMM_FREED ? -EALREADY : find_mapped(buffer);
}

static int free_block(const struct ntmm_buffer *buffer, bool may_sleep)
{
	unsigned long pfn = ntmm_direct_pfn(buffer->address);
	unsigned long pages = PFN_DOWN(buffer->label.bytes + buffer->slack);
	union ntmm_entry entry = { .word = buffer->slot };
	struct ntmm_release release;
	bool orphans;

	if (!ntmm_ledger_seize(pfn, 1, BIT(entry.kind)))
		return -EALREADY;
	if (entry.whole) {
		orphans = ntmm_ledger_retire(pfn, pages, NULL);
		__free_pages(pfn_to_page(pfn), ilog2(pages));
		return orphans;
	}
	ntmm_release_begin(&release, may_sleep);
	orphans = ntmm_ledger_retire(pfn, pages, &release);
	ntmm_release_end(&release);
	return orphans;
}

/* The short way for a single page.  If it declines, ntmm_buffer_find() can say why. */
bool ntmm_block_try_free(void *address, enum ntmm_kind kind)
{
	unsigned long pfn = ntmm_direct_pfn(address);

	if (!PAGE_ALIGNED(address) || !ntmm_ledger_retire_lone(pfn, kind))
		return false;
	__free_page(pfn_to_page(pfn));
	return true;
}

static int free_mapped(const struct ntmm_buffer *buffer, bool may_sleep)
{
	struct ntmm_mapping *mapping = ntmm_mapping_check_out(buffer->address);
	struct ntmm_hold *hold;
	bool orphans;

	if (!mapping)
		return -EALREADY;
	hold = ntmm_unmap_keep_hold(mapping, may_sleep);
	ntmm_hold_drop(hold, hold->count, may_sleep);
	orphans = ntmm_pages_free(hold->pfns, hold->count, false, may_sleep);
	ntmm_hold_release(hold, may_sleep);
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
