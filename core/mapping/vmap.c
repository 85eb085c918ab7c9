// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "vmap.h"
#include "core/frames/topology.h"

static void free_mapping(struct ntmm_job *job)
{
	struct ntmm_mapping *mapping = container_of(job, struct ntmm_mapping, record.job);

	if (mapping->claim)
		ntmm_io_release(mapping->claim);
	else
		ntmm_space_release(&mapping->space);
	if (mapping->spare != mapping->record.hold)
		kvfree(mapping->spare);
	kfree(mapping);
}

static struct ntmm_hold *tear_down(struct ntmm_mapping *mapping, bool may_sleep)
{
	struct ntmm_hold *hold = mapping->record.hold;

	if (hold)
		ntmm_space_clear(&mapping->space, hold->count, false);
	ntmm_run_or_defer(&mapping->record.job, free_mapping,
			  may_sleep || (!mapping->claim && !mapping->space.own_area));
	return hold;
}

static void abandon(struct ntmm_record *record)
{
	struct ntmm_hold *hold = tear_down(container_of(record, struct ntmm_mapping, record), true);

	if (hold)
		ntmm_hold_release(hold, true);
}

static struct ntmm_mapping *new_mapping(const struct ntmm_label *label, bool may_sleep)
{
	struct ntmm_mapping *mapping = kmalloc(sizeof(*mapping), ntmm_gfp(may_sleep));

	if (mapping)
		*mapping = (struct ntmm_mapping){
			.record = { .scope = NTMM_MAPPING, .label = *label, .abandon = abandon },
		};
	return mapping;
}

/* Publish @mapping, or with an @err dispose of it. */
static struct ntmm_mapping *finish(struct ntmm_mapping *mapping, const void *address,
				   unsigned long pages, int err)
{
	if (err) {
		kvfree(mapping->spare);
		kfree(mapping);
		return ERR_PTR(err);
	}
	mapping->record.key = (unsigned long)address;
	mapping->record.span = PFN_PHYS(pages) - 1;
	ntmm_record_add(&mapping->record);
	return mapping;
}

struct ntmm_mapping *ntmm_map(const struct ntmm_view *view, const struct ntmm_label *label,
			      enum ntmm_urgency urgency)
{
	struct ntmm_mapping *mapping = new_mapping(label, view->may_sleep);
	struct ntmm_hold *hold;
	int err;

	if (!mapping)
		return ERR_PTR(-ENOMEM);
	hold = ntmm_hold_view(view);
	if (IS_ERR(hold))
		return finish(mapping, NULL, 0, PTR_ERR(hold));
	mapping->record.hold = hold;
	err = ntmm_space_map(&mapping->space, hold, view->access, urgency, view->may_sleep);
	if (err)
		ntmm_hold_release(hold, view->may_sleep);
	return finish(mapping, mapping->space.address, view->count, err);
}

/* Map consecutive frames, of RAM or of a device. */
struct ntmm_mapping *ntmm_map_physical(struct ntmm_view *view, const struct ntmm_label *label)
{
	struct ntmm_range range = { view->first, view->first + view->count };
	struct ntmm_mapping *mapping;

	view->device = true;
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

/* Address space alone, for ntmm_mapping_fill().  Sleeps. */
struct ntmm_mapping *ntmm_map_nothing(const struct ntmm_label *label)
{
	struct ntmm_mapping *mapping = new_mapping(label, true);
	unsigned long pages = ntmm_pages_in(label->bytes);
	int err;

	if (!mapping)
		return ERR_PTR(-ENOMEM);
	mapping->spare = ntmm_hold_alloc(pages, true);
	err = mapping->spare ? ntmm_space_reserve(&mapping->space, pages) : -ENOMEM;
	return finish(mapping, mapping->space.address, pages, err);
}

static void let_go(struct ntmm_mapping *mapping, struct ntmm_hold *hold, bool may_sleep)
{
	if (hold == mapping->spare)
		ntmm_hold_drop(hold, hold->count, may_sleep);
	else
		ntmm_hold_release(hold, may_sleep);
}

int ntmm_mapping_fill(struct ntmm_mapping *mapping, const struct ntmm_view *view)
{
	/* Claims on device memory end in a worker, which keeps their hold until then. */
	struct ntmm_hold *hold = view->device ? ntmm_hold_alloc(view->count, view->may_sleep) :
						mapping->spare;
	int err;

	if (!hold)
		return -ENOMEM;
	err = ntmm_hold_fill(hold, view) ?: ntmm_space_fill(&mapping->space, hold, view->access);
	if (err)
		let_go(mapping, hold, view->may_sleep);
	else
		mapping->record.hold = hold;
	return err;
}

void ntmm_mapping_empty(struct ntmm_mapping *mapping, bool may_sleep)
{
	ntmm_space_clear(&mapping->space, mapping->record.hold->count, true);
	let_go(mapping, mapping->record.hold, may_sleep);
	mapping->record.hold = NULL;
}

struct ntmm_hold *ntmm_unmap_keep_hold(struct ntmm_mapping *mapping, bool may_sleep)
{
	ntmm_record_remove(&mapping->record);
	return tear_down(mapping, may_sleep);
}

void ntmm_unmap(struct ntmm_mapping *mapping, bool may_sleep)
{
	struct ntmm_hold *hold = ntmm_unmap_keep_hold(mapping, may_sleep);

	if (hold)
		ntmm_hold_release(hold, may_sleep);
}

struct frame_query {
	unsigned long pfn;
	void *address;
};

static bool maps_frame(struct ntmm_record *record, void *data)
{
	struct frame_query *query = data;
	struct ntmm_mapping *mapping;
	long index = -1;

	if (record->scope != NTMM_MAPPING || record->checked_out)
		return false;
	mapping = container_of(record, struct ntmm_mapping, record);
	if (record->hold)
		index = ntmm_hold_index(record->hold, query->pfn);
	else if (mapping->claim && query->pfn < mapping->claim->range.end)
		index = query->pfn - mapping->claim->range.start;
	query->address = (void *)record->key + index * PAGE_SIZE;
	return index >= 0;
}

/* Where one of our mappings shows @pfn, or NULL. */
void *ntmm_device_frame_address(unsigned long pfn)
{
	struct frame_query query = { pfn };

	return ntmm_records_walk(maps_frame, &query, false) ? query.address : NULL;
}
