// SPDX-License-Identifier: GPL-2.0
/*
 * Each frame is mapped alone, since an IOMMU cannot unmap part of a large page.  A frame is
 * withdrawn after its owner has been struck out, and before anyone else can have it.
 */
#include <linux/iommu.h>
#include <linux/module.h>
#include <linux/xarray.h>

#include "identity_map.h"

/* Why a frame is mapped. */
#define OWNED		1UL
#define WRITABLE	2UL
#define ONE_HOLD	4UL

/* Frames for one turn with the lock. */
#define BATCH		64UL

struct ntmm_identity_map {
	struct list_head node;
	refcount_t users;		/* its domains, and frame lists */
	const struct module *module;
	struct list_head domains;
	struct xarray frames;
};

DEFINE_STATIC_KEY_FALSE(ntmm_identity_maps_exist);

/* Those that have a domain. */
static LIST_HEAD(identity_maps);
/* For all of the above. */
static DEFINE_SPINLOCK(maps_lock);

static int map_in(struct iommu_domain *domain, unsigned long pfn, unsigned long state)
{
	return ntmm_iommu_map_page(domain, pfn,
				   IOMMU_READ | IOMMU_CACHE | (state & WRITABLE ? IOMMU_WRITE : 0));
}

/* @last, or NULL, is the first domain to leave alone. */
static void unmap_frames(struct ntmm_identity_map *map, struct ntmm_range frames,
			 const struct ntmm_identity_domain *last)
{
	struct ntmm_identity_domain *view;

	lockdep_assert_held(&maps_lock);
	list_for_each_entry(view, &map->domains, node) {
		if (view == last || !ntmm_range_pages(frames))
			break;
		iommu_unmap(view->domain, PFN_PHYS(frames.start),
			    PFN_PHYS(ntmm_range_pages(frames)));
	}
}

static int map_frame(struct ntmm_identity_map *map, unsigned long pfn, unsigned long state)
{
	struct ntmm_identity_domain *view;

	lockdep_assert_held(&maps_lock);
	list_for_each_entry(view, &map->domains, node) {
		if (map_in(view->domain, pfn, state)) {
			unmap_frames(map, (struct ntmm_range){ pfn, pfn + 1 }, view);
			return -ENOMEM;
		}
	}
	return 0;
}

static unsigned long state_of(struct ntmm_identity_map *map, unsigned long pfn)
{
	return xa_to_value(xa_load(&map->frames, pfn));
}

static int add_reason(struct ntmm_identity_map *map, unsigned long pfn, unsigned long reason)
{
	unsigned long old = state_of(map, pfn);
	unsigned long new = (old | (reason & ~ONE_HOLD)) + (reason & ONE_HOLD);
	int err = xa_err(xa_store(&map->frames, pfn, xa_mk_value(new), ntmm_gfp(false)));

	lockdep_assert_held(&maps_lock);
	if (err || (old && !((old ^ new) & WRITABLE)))
		return err;
	/* Mapping it again needs no memory: the tables are there. */
	if (old)
		unmap_frames(map, (struct ntmm_range){ pfn, pfn + 1 }, NULL);
	err = map_frame(map, pfn, new);
	if (err && !old)
		xa_erase(&map->frames, pfn);
	return old ? 0 : err;
}

/* Frames that lose their last reason gather in @gone, to share a flush of the IOMMU. */
static void drop_reason(struct ntmm_identity_map *map, unsigned long pfn, unsigned long reason,
			struct ntmm_range *gone)
{
	unsigned long state = state_of(map, pfn);

	lockdep_assert_held(&maps_lock);
	if (reason == OWNED ? !(state & OWNED) : state < ONE_HOLD)
		return;
	state -= reason;
	if (state & ~WRITABLE) {
		xa_store(&map->frames, pfn, xa_mk_value(state), ntmm_gfp(false));
		return;
	}
	xa_erase(&map->frames, pfn);
	if (pfn != gone->end) {
		unmap_frames(map, *gone, NULL);
		gone->start = pfn;
	}
	gone->end = pfn + 1;
}

void ntmm_identity_remove_owned(unsigned long pfn, unsigned long count)
{
	struct ntmm_identity_map *map;
	unsigned long flags;

	for (unsigned long n; count; pfn += n, count -= n) {
		n = min(count, BATCH);
		spin_lock_irqsave(&maps_lock, flags);
		list_for_each_entry(map, &identity_maps, node) {
			struct ntmm_range gone = {};

			for (unsigned long i = 0; i < n; i++)
				drop_reason(map, pfn + i, OWNED, &gone);
			unmap_frames(map, gone, NULL);
		}
		spin_unlock_irqrestore(&maps_lock, flags);
	}
}

void ntmm_identity_remove_held(struct ntmm_identity_map *map, const unsigned long *pfns,
			       unsigned long count)
{
	unsigned long flags;

	for (unsigned long n; count; pfns += n, count -= n) {
		struct ntmm_range gone = {};

		n = min(count, BATCH);
		spin_lock_irqsave(&maps_lock, flags);
		for (unsigned long i = 0; i < n; i++)
			drop_reason(map, pfns[i], ONE_HOLD, &gone);
		unmap_frames(map, gone, NULL);
		spin_unlock_irqrestore(&maps_lock, flags);
	}
}

static int lock_and_add_reason(struct ntmm_identity_map *map, unsigned long pfn, unsigned long reason)
{
	unsigned long flags;
	int err;

	spin_lock_irqsave(&maps_lock, flags);
	err = add_reason(map, pfn, reason);
	spin_unlock_irqrestore(&maps_lock, flags);
	return err;
}

/* After an error the caller withdraws them. */
int ntmm_identity_add_owned(struct ntmm_identity_map *map, unsigned long pfn, unsigned long count)
{
	int err = 0;

	for (unsigned long i = 0; i < count && !err; i++)
		err = lock_and_add_reason(map, pfn + i, OWNED | WRITABLE);
	return err;
}

/* For a frame that may be freed at any moment: a free that the test misses finds it exposed. */
int ntmm_identity_add_if(struct ntmm_identity_map *map, unsigned long pfn,
			 bool (*is_owned)(unsigned long pfn, const struct module *module))
{
	int err = 0;

	spin_lock_irq(&maps_lock);
	if (is_owned(pfn, map->module))
		err = add_reason(map, pfn, OWNED | WRITABLE);
	spin_unlock_irq(&maps_lock);
	return err;
}

/* All or none. */
int ntmm_identity_add_held(struct ntmm_identity_map *map, const unsigned long *pfns,
			   unsigned long count, bool write)
{
	for (unsigned long i = 0; i < count; i++) {
		if (lock_and_add_reason(map, pfns[i], ONE_HOLD | (write ? WRITABLE : 0))) {
			ntmm_identity_remove_held(map, pfns, i);
			return -ENOMEM;
		}
	}
	return 0;
}

struct ntmm_identity_map *ntmm_identity_map_get(unsigned long ip)
{
	struct ntmm_identity_map *map, *found = NULL;
	unsigned long flags;

	spin_lock_irqsave(&maps_lock, flags);
	list_for_each_entry(map, &identity_maps, node)
		if (within_module(ip, map->module))
			found = map;
	if (found)
		refcount_inc(&found->users);
	spin_unlock_irqrestore(&maps_lock, flags);
	return found;
}

struct ntmm_identity_map *ntmm_identity_map_hold(struct ntmm_identity_map *map)
{
	refcount_inc(&map->users);
	return map;
}

void ntmm_identity_map_put(struct ntmm_identity_map *map)
{
	if (!refcount_dec_and_test(&map->users))
		return;
	xa_destroy(&map->frames);
	kfree(map);
}

/* Show a further domain what the others have.  Frames come and go meanwhile, in it too. */
static int catch_up(struct ntmm_identity_domain *view)
{
	unsigned long pfn, state;
	void *entry;
	int err = 0;

	xa_for_each(&view->identity_map->frames, pfn, entry) {
		spin_lock_irq(&maps_lock);
		state = state_of(view->identity_map, pfn);
		if (state && !iommu_iova_to_phys(view->domain, PFN_PHYS(pfn)))
			err = map_in(view->domain, pfn, state);
		spin_unlock_irq(&maps_lock);
		if (err)
			break;
		cond_resched();
	}
	return err;
}

int ntmm_identity_map_join(struct ntmm_identity_domain *view, const struct module *module)
{
	struct ntmm_identity_map *map, *fresh = kzalloc(sizeof(*fresh), GFP_KERNEL);
	int err;

	if (!fresh)
		return -ENOMEM;
	refcount_set(&fresh->users, 1);
	fresh->module = module;
	INIT_LIST_HEAD(&fresh->domains);
	xa_init_flags(&fresh->frames, XA_FLAGS_LOCK_IRQ);

	view->identity_map = fresh;
	spin_lock_irq(&maps_lock);
	list_for_each_entry(map, &identity_maps, node)
		if (map->module == module)
			view->identity_map = map;
	if (view->identity_map == fresh)
		list_add(&fresh->node, &identity_maps);
	else
		refcount_inc(&view->identity_map->users);
	list_add(&view->node, &view->identity_map->domains);
	spin_unlock_irq(&maps_lock);
	if (view->identity_map != fresh)
		kfree(fresh);

	static_branch_inc(&ntmm_identity_maps_exist);
	err = catch_up(view);
	if (err)
		ntmm_identity_map_leave(view);
	return err;
}

void ntmm_identity_map_leave(struct ntmm_identity_domain *view)
{
	spin_lock_irq(&maps_lock);
	list_del(&view->node);
	if (list_empty(&view->identity_map->domains))
		list_del(&view->identity_map->node);
	spin_unlock_irq(&maps_lock);
	static_branch_dec(&ntmm_identity_maps_exist);
	ntmm_identity_map_put(view->identity_map);
}
