// SPDX-License-Identifier: GPL-2.0
/*
 * Linux tracks the cache type of device memory, but lets a module in only
 * through ioremap(), which sleeps.  So a task's claim is an ioremap(), whose
 * type Linux has the last word on, and an atomic caller's is checked against
 * our own claims alone.
 */
#include <linux/io.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "core/arch/arch.h"
#include "iomem.h"

static LIST_HEAD(claims);
static DEFINE_SPINLOCK(claims_lock);

/* Adopt the type that the range has already.  Returns false if it has two. */
static bool add_claim(struct ntmm_io_claim *claim)
{
	bool agreed = true, adopted = false;
	struct ntmm_io_claim *other;
	unsigned long flags;

	spin_lock_irqsave(&claims_lock, flags);
	list_for_each_entry(other, &claims, node) {
		if (!ntmm_range_pages(ntmm_range_clip(claim->range, other->range)))
			continue;
		agreed &= !adopted || claim->cache == other->cache;
		claim->cache = other->cache;
		adopted = true;
	}
	list_add(&claim->node, &claims);
	spin_unlock_irqrestore(&claims_lock, flags);
	return agreed;
}

static int tell_linux(struct ntmm_io_claim *claim)
{
	struct ntmm_translation actual;

	claim->address = ntmm_arch_ioremap(claim->range.start, ntmm_range_pages(claim->range),
					   claim->cache);
	if (!claim->address || !ntmm_translate((void __force *)claim->address, &actual))
		return -EBUSY;
	WRITE_ONCE(claim->cache, actual.cache);
	return 0;
}

struct ntmm_io_claim *ntmm_io_claim(struct ntmm_range range, enum ntmm_cache wanted,
				    bool may_sleep)
{
	struct ntmm_io_claim *claim;
	int err;

	if (!ntmm_arch_can_address(range.end - 1))
		return ERR_PTR(-ENXIO);
	claim = kzalloc(sizeof(*claim), ntmm_gfp(may_sleep));
	if (!claim)
		return ERR_PTR(-ENOMEM);
	claim->range = range;
	claim->cache = wanted;

	err = add_claim(claim) ? 0 : -EBUSY;
	if (!err && may_sleep)
		err = tell_linux(claim);
	if (!err)
		return claim;
	ntmm_io_release(claim);
	return ERR_PTR(err);
}

/* Sleeps if @claim has an address. */
void ntmm_io_release(struct ntmm_io_claim *claim)
{
	unsigned long flags;

	if (claim->address)
		ntmm_arch_iounmap(claim->address);
	spin_lock_irqsave(&claims_lock, flags);
	list_del(&claim->node);
	spin_unlock_irqrestore(&claims_lock, flags);
	kfree(claim);
}
