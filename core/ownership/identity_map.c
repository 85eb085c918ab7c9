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

struct ntmm_exposure {
	struct list_head node;
	refcount_t users;		/* its domains, and frame lists */
	const struct module *module;
	struct list_head domains;
	struct xarray frames;
};

DEFINE_STATIC_KEY_FALSE(ntmm_exposing);

/* Those that have a domain. */
static LIST_HEAD(exposures);
/* For all of the above. */
static DEFINE_SPINLOCK(exposure_lock);

static int map_in(struct iommu_domain *domain, unsigned long pfn, unsigned long state)
{
	return ntmm_iommu_map_page(domain, pfn,
				   IOMMU_READ | IOMMU_CACHE | (state & WRITABLE ? IOMMU_WRITE : 0));
}

/* @last, or NULL, is the first domain to leave alone. */
static void unmap(struct ntmm_exposure *exposure, struct ntmm_range frames,
		  const struct ntmm_exposed_domain *last)
{
	struct ntmm_exposed_domain *view;

	list_for_each_entry(view, &exposure->domains, node) {
		if (view == last || !ntmm_range_pages(frames))
			break;
		iommu_unmap(view->domain, PFN_PHYS(frames.start),
			    PFN_PHYS(ntmm_range_pages(frames)));
	}
}

static int map(struct ntmm_exposure *exposure, unsigned long pfn, unsigned long state)
{
	struct ntmm_exposed_domain *view;

	list_for_each_entry(view, &exposure->domains, node) {
		if (map_in(view->domain, pfn, state)) {
			unmap(exposure, (struct ntmm_range){ pfn, pfn + 1 }, view);
			return -ENOMEM;
		}
	}
	return 0;
}

static unsigned long state_of(struct ntmm_exposure *exposure, unsigned long pfn)
{
	return xa_to_value(xa_load(&exposure->frames, pfn));
}

static int add_reason(struct ntmm_exposure *exposure, unsigned long pfn, unsigned long reason)
{
	unsigned long old = state_of(exposure, pfn);
	unsigned long new = (old | (reason & ~ONE_HOLD)) + (reason & ONE_HOLD);
	int err = xa_err(xa_store(&exposure->frames, pfn, xa_mk_value(new), ntmm_gfp(false)));

	if (err || (old && !((old ^ new) & WRITABLE)))
		return err;
	/* Mapping it again needs no memory: the tables are there. */
	if (old)
		unmap(exposure, (struct ntmm_range){ pfn, pfn + 1 }, NULL);
	err = map(exposure, pfn, new);
	if (err && !old)
		xa_erase(&exposure->frames, pfn);
	return old ? 0 : err;
}

/* Frames that lose their last reason gather in @gone, to share a flush of the IOMMU. */
static void drop_reason(struct ntmm_exposure *exposure, unsigned long pfn, unsigned long reason,
			struct ntmm_range *gone)
{
	unsigned long state = state_of(exposure, pfn);

	if (reason == OWNED ? !(state & OWNED) : state < ONE_HOLD)
		return;
	state -= reason;
	if (state & ~WRITABLE) {
		xa_store(&exposure->frames, pfn, xa_mk_value(state), ntmm_gfp(false));
		return;
	}
	xa_erase(&exposure->frames, pfn);
	if (pfn != gone->end) {
		unmap(exposure, *gone, NULL);
		gone->start = pfn;
	}
	gone->end = pfn + 1;
}

void ntmm_withdraw_owned(unsigned long pfn, unsigned long count)
{
	struct ntmm_exposure *exposure;
	unsigned long flags;

	for (unsigned long n; count; pfn += n, count -= n) {
		n = min(count, BATCH);
		spin_lock_irqsave(&exposure_lock, flags);
		list_for_each_entry(exposure, &exposures, node) {
			struct ntmm_range gone = {};

			for (unsigned long i = 0; i < n; i++)
				drop_reason(exposure, pfn + i, OWNED, &gone);
			unmap(exposure, gone, NULL);
		}
		spin_unlock_irqrestore(&exposure_lock, flags);
	}
}

void ntmm_withdraw_held(struct ntmm_exposure *exposure, const unsigned long *pfns,
			unsigned long count)
{
	unsigned long flags;

	for (unsigned long n; count; pfns += n, count -= n) {
		struct ntmm_range gone = {};

		n = min(count, BATCH);
		spin_lock_irqsave(&exposure_lock, flags);
		for (unsigned long i = 0; i < n; i++)
			drop_reason(exposure, pfns[i], ONE_HOLD, &gone);
		unmap(exposure, gone, NULL);
		spin_unlock_irqrestore(&exposure_lock, flags);
	}
}

static int expose(struct ntmm_exposure *exposure, unsigned long pfn, unsigned long reason)
{
	unsigned long flags;
	int err;

	spin_lock_irqsave(&exposure_lock, flags);
	err = add_reason(exposure, pfn, reason);
	spin_unlock_irqrestore(&exposure_lock, flags);
	return err;
}

/* After an error the caller withdraws them. */
int ntmm_expose_owned(struct ntmm_exposure *exposure, unsigned long pfn, unsigned long count)
{
	int err = 0;

	for (unsigned long i = 0; i < count && !err; i++)
		err = expose(exposure, pfn + i, OWNED | WRITABLE);
	return err;
}

/* For a frame that may be freed at any moment: a free that the test misses finds it exposed. */
int ntmm_expose_if(struct ntmm_exposure *exposure, unsigned long pfn,
		   bool (*is_owned)(unsigned long pfn, const struct module *module))
{
	int err = 0;

	spin_lock_irq(&exposure_lock);
	if (is_owned(pfn, exposure->module))
		err = add_reason(exposure, pfn, OWNED | WRITABLE);
	spin_unlock_irq(&exposure_lock);
	return err;
}

/* All or none. */
int ntmm_expose_held(struct ntmm_exposure *exposure, const unsigned long *pfns, unsigned long count,
		     bool write)
{
	for (unsigned long i = 0; i < count; i++) {
		if (expose(exposure, pfns[i], ONE_HOLD | (write ? WRITABLE : 0))) {
			ntmm_withdraw_held(exposure, pfns, i);
			return -ENOMEM;
		}
	}
	return 0;
}

struct ntmm_exposure *ntmm_exposure_get(unsigned long ip)
{
	struct ntmm_exposure *exposure, *found = NULL;
	unsigned long flags;

	spin_lock_irqsave(&exposure_lock, flags);
	list_for_each_entry(exposure, &exposures, node)
		if (within_module(ip, exposure->module))
			found = exposure;
	if (found)
		refcount_inc(&found->users);
	spin_unlock_irqrestore(&exposure_lock, flags);
	return found;
}

struct ntmm_exposure *ntmm_exposure_hold(struct ntmm_exposure *exposure)
{
	refcount_inc(&exposure->users);
	return exposure;
}

void ntmm_exposure_put(struct ntmm_exposure *exposure)
{
	if (!refcount_dec_and_test(&exposure->users))
		return;
	xa_destroy(&exposure->frames);
	kfree(exposure);
}

/* Show a further domain what the others have.  Frames come and go meanwhile, in it too. */
static int catch_up(struct ntmm_exposed_domain *view)
{
	unsigned long pfn, state;
	void *entry;
	int err = 0;

	xa_for_each(&view->exposure->frames, pfn, entry) {
		spin_lock_irq(&exposure_lock);
		state = state_of(view->exposure, pfn);
		if (state && !iommu_iova_to_phys(view->domain, PFN_PHYS(pfn)))
			err = map_in(view->domain, pfn, state);
		spin_unlock_irq(&exposure_lock);
		if (err)
			break;
		cond_resched();
	}
	return err;
}

int ntmm_exposure_join(struct ntmm_exposed_domain *view, const struct module *module)
{
	struct ntmm_exposure *exposure, *fresh = kzalloc(sizeof(*fresh), GFP_KERNEL);
	int err;

	if (!fresh)
		return -ENOMEM;
	refcount_set(&fresh->users, 1);
	fresh->module = module;
	INIT_LIST_HEAD(&fresh->domains);
	xa_init_flags(&fresh->frames, XA_FLAGS_LOCK_IRQ);

	view->exposure = fresh;
	spin_lock_irq(&exposure_lock);
	list_for_each_entry(exposure, &exposures, node)
		if (exposure->module == module)
			view->exposure = exposure;
	if (view->exposure == fresh)
		list_add(&fresh->node, &exposures);
	else
		refcount_inc(&view->exposure->users);
	list_add(&view->node, &view->exposure->domains);
	spin_unlock_irq(&exposure_lock);
	if (view->exposure != fresh)
		kfree(fresh);

	static_branch_inc(&ntmm_exposing);
	err = catch_up(view);
	if (err)
		ntmm_exposure_leave(view);
	return err;
}

void ntmm_exposure_leave(struct ntmm_exposed_domain *view)
{
	spin_lock_irq(&exposure_lock);
	list_del(&view->node);
	if (list_empty(&view->exposure->domains))
		list_del(&view->exposure->node);
	spin_unlock_irq(&exposure_lock);
	static_branch_dec(&ntmm_exposing);
	ntmm_exposure_put(view->exposure);
}
