// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping the IOMMU domains of a driver's devices in step with the frames that the driver has.
 *
 * Each frame is mapped alone, since an IOMMU cannot unmap part of a large page.  A freed frame
 * leaves the identity map before anyone else can have it.
 *
 * Linux cannot change the permission of a mapping, so a frame that becomes writable is unmapped for
 * a moment, and a device that reads it just then faults.  Buffers that only share a page must not
 * disturb each other in that way, so such a page is writable from the start where that is safe.
 */
#include <linux/iommu.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/pagemap.h>
#include <linux/xarray.h>

#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "identity_map.h"

/*
 * The state of an identity-mapped frame.  It stays mapped while it has a reason: the driver owns
 * it, or has holds on it, which are counted in units of ONE_HOLD.  WRITABLE is no reason, and once
 * set it stays until the frame is unmapped.
 */
#define OWNED		1UL
#define WRITABLE	2UL
#define ONE_HOLD	4UL

/* The most frames to remove before maps_lock is dropped, since it keeps interrupts off. */
#define BATCH		64UL

/* The frames that the devices of one driver, @module, can reach. */
struct ntmm_identity_map {
	struct list_head node;
	refcount_t users;		/* its domains, adapters and frame lists */
	const struct module *module;
	struct list_head domains;
	struct xarray frames;		/* the state of each mapped frame, by its number */
};

DEFINE_STATIC_KEY_FALSE(ntmm_identity_maps_exist);

/* The identity maps that have a domain.  A map that has lost its last one is only kept alive. */
static LIST_HEAD(identity_maps);
/* Covers that list, each map's domains and frames, and what is mapped in the domains. */
static DEFINE_SPINLOCK(maps_lock);

static int map_in(struct iommu_domain *domain, unsigned long pfn, unsigned long state)
{
	return ntmm_iommu_map_page(domain, pfn,
				   IOMMU_READ | IOMMU_CACHE | (state & WRITABLE ? IOMMU_WRITE : 0));
}

/* Unmap @frames from the domains of @map that come before @last, or from all if that is NULL. */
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

/* Map a frame in all domains of @map, or after an error in none. */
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

/* Whether a process could lock the pinned @page for writing. */
static bool process_may_write(struct page *page)
{
	struct folio *folio = page_folio(page);
	struct address_space *mapping;
	bool writable;

	/* A write to a page that is shared since a fork, or merged, goes to a copy. */
	if (folio_test_anon(folio))
		return PageAnonExclusive(page);
	/* The file may be truncated and closed meanwhile, but its inode is freed through RCU. */
	rcu_read_lock();
	mapping = folio_mapping(folio);
	writable = mapping && mapping_writably_mapped(mapping);
	rcu_read_unlock();
	return writable;
}

/* Whether another buffer in the held frame @pfn could be locked for writing. */
static bool may_be_written(unsigned long pfn)
{
	struct ntmm_translation direct;
	struct folio *folio;

	if (!ntmm_frame_is_ram(pfn) || is_zero_pfn(pfn))
		return false;
	folio = page_folio(pfn_to_page(pfn));
	if (folio_test_slab(folio))
		return true;
	if (folio_maybe_dma_pinned(folio))
		return process_may_write(pfn_to_page(pfn));
	/* The kernel's read-only data is read-only in the direct map too. */
	return !READ_ONCE(folio->mapping) && ntmm_translate(ntmm_frame_address(pfn), &direct) &&
	       direct.writable;
}

/*
 * Note one more @reason for a frame, and map it if it is new or has become writable.  A frame that
 * is new also gets the state @if_new.
 */
static int add_reason(struct ntmm_identity_map *map, unsigned long pfn, unsigned long reason,
		      unsigned long if_new)
{
	unsigned long old = state_of(map, pfn);
	unsigned long new = ((old ?: if_new) | (reason & ~ONE_HOLD)) + (reason & ONE_HOLD);
	int err = xa_err(xa_store(&map->frames, pfn, xa_mk_value(new), ntmm_gfp(false)));

	lockdep_assert_held(&maps_lock);
	if (err || (old && !((old ^ new) & WRITABLE)))
		return err;
	/* To become writable it is mapped again.  That needs no memory: the tables are there. */
	if (old)
		unmap_frames(map, (struct ntmm_range){ pfn, pfn + 1 }, NULL);
	err = map_frame(map, pfn, new);
	if (err && !old)
		xa_erase(&map->frames, pfn);
	return old ? 0 : err;
}

/*
 * Take a @reason from a frame, if it has that.  Consecutive frames that lose their last reason
 * gather in @gone, to share one flush of the IOMMU.  The caller unmaps what is left in @gone.
 */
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

/*
 * Note in every identity map that these frames are no longer the driver's own.  Each is unmapped
 * unless it is still held.
 * Context: does not sleep.  Takes maps_lock.
 */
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

/* Undo ntmm_identity_add_held().  Context: does not sleep.  Takes maps_lock. */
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

static int lock_and_add_reason(struct ntmm_identity_map *map, unsigned long pfn,
			       unsigned long reason, unsigned long if_new)
{
	unsigned long flags;
	int err;

	spin_lock_irqsave(&maps_lock, flags);
	err = add_reason(map, pfn, reason, if_new);
	spin_unlock_irqrestore(&maps_lock, flags);
	return err;
}

/*
 * Identity-map frames that the driver owns, for reading and writing.  After an error some may be
 * mapped, so the caller has to call ntmm_identity_remove_owned().
 * Context: does not sleep.  Takes maps_lock.
 */
int ntmm_identity_add_owned(struct ntmm_identity_map *map, unsigned long pfn, unsigned long count)
{
	int err = 0;

	for (unsigned long i = 0; i < count && !err; i++)
		err = lock_and_add_reason(map, pfn + i, OWNED | WRITABLE, 0);
	return err;
}

/*
 * Identity-map a frame if @is_owned says that the driver owns it.  The frame may be freed at any
 * moment, so the test runs under maps_lock: a free that it misses then finds the frame mapped, and
 * removes it.
 * Context: a task.  Takes maps_lock.
 */
int ntmm_identity_add_if(struct ntmm_identity_map *map, unsigned long pfn,
			 bool (*is_owned)(unsigned long pfn, const struct module *module))
{
	int err = 0;

	spin_lock_irq(&maps_lock);
	if (is_owned(pfn, map->module))
		err = add_reason(map, pfn, OWNED | WRITABLE, 0);
	spin_unlock_irq(&maps_lock);
	return err;
}

/*
 * Identity-map frames that the driver has locked or is transferring, by adding a hold to each.
 * @is_shared(@data, i), if given, says whether other buffers may have a part of frame i.  After an
 * error no hold has been added.
 * Context: does not sleep.  Takes maps_lock.
 */
int ntmm_identity_add_held(struct ntmm_identity_map *map, const unsigned long *pfns,
			   unsigned long count, bool write,
			   bool (*is_shared)(const void *data, unsigned long i), const void *data)
{
	unsigned long reason = ONE_HOLD | (write ? WRITABLE : 0);

	for (unsigned long i = 0; i < count; i++) {
		bool early = !write && is_shared && is_shared(data, i) && may_be_written(pfns[i]);

		if (lock_and_add_reason(map, pfns[i], reason, early ? WRITABLE : 0)) {
			ntmm_identity_remove_held(map, pfns, i);
			return -ENOMEM;
		}
	}
	return 0;
}

/*
 * Return the identity map of the module that has code at @ip, with a reference for the caller, or
 * NULL if it has none.
 * Context: does not sleep.  Takes maps_lock.
 */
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

/* Whether @address is in the static data of the driver that has @map.  Context: any. */
bool ntmm_identity_is_static(const struct ntmm_identity_map *map, unsigned long address)
{
	return within_module(address, map->module);
}

/* Take another reference to a map that the caller keeps alive.  Context: any. */
struct ntmm_identity_map *ntmm_identity_map_hold(struct ntmm_identity_map *map)
{
	refcount_inc(&map->users);
	return map;
}

/* Drop a reference.  The last one frees the map.  Context: does not sleep. */
void ntmm_identity_map_put(struct ntmm_identity_map *map)
{
	if (!refcount_dec_and_test(&map->users))
		return;
	xa_destroy(&map->frames);
	kfree(map);
}

/*
 * Map in a new domain the frames that its identity map has already.  The domain has joined, so
 * frames that come and go meanwhile are mapped and unmapped in it too.
 */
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

/*
 * Add the domain of @view to the identity map of @module, which is created if there is none.  On
 * success @view has a reference to the map until ntmm_identity_map_leave().
 * Context: may sleep.  Takes maps_lock.
 */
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

/*
 * Take the domain of @view out of its identity map.  Its frames are not unmapped, as the caller is
 * about to free the domain.
 * Context: may sleep.  Takes maps_lock.
 */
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
