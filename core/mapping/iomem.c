// SPDX-License-Identifier: GPL-2.0
/*
 * Claims on device memory, which keep all mappings of a range to one cache type.
 *
 * Linux tracks the cache type of device memory, but a module can take part only through ioremap(),
 * which sleeps.  So a task's claim is an ioremap(), and Linux has the last word on its type.  An
 * atomic caller's claim is checked only against our own claims.
 */
#include <linux/io.h>
#include <linux/ioport.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "core/arch/arch.h"
#include "iomem.h"

/* All claims, which may overlap.  claims_lock covers the list. */
static LIST_HEAD(claims);
static DEFINE_SPINLOCK(claims_lock);

/*
 * List @claim, and give it the type of the claims that it overlaps, if any.  Returns false if those
 * disagree; @claim is listed even then.
 */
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

/*
 * Whether @range has any of the memory in which firmware keeps its tables.  That is not RAM to
 * Linux, yet it may be cached.  Only a task may ask, as this takes the resource tree's lock.
 */
static bool is_firmware_memory(struct ntmm_range range)
{
	static const unsigned long kinds[] = {
		IORES_DESC_ACPI_TABLES, IORES_DESC_ACPI_NV_STORAGE, IORES_DESC_RESERVED,
	};

	for (int i = 0; i < ARRAY_SIZE(kinds); i++)
		if (region_intersects(PFN_PHYS(range.start), PFN_PHYS(ntmm_range_pages(range)),
				      IORESOURCE_MEM, kinds[i]) != REGION_DISJOINT)
			return true;
	return false;
}

/* Map the claim's range with ioremap(), and adopt the cache type that Linux has given it. */
static int tell_linux(struct ntmm_io_claim *claim)
{
	unsigned long pages = ntmm_range_pages(claim->range);
	struct ntmm_translation actual;

	claim->address = ntmm_arch_ioremap(claim->range.start, pages, claim->cache);
	/* Linux refuses another type for a table that it has mapped itself. */
	if (!claim->address && claim->cache != NTMM_WB && is_firmware_memory(claim->range))
		claim->address = ntmm_arch_ioremap(claim->range.start, pages, NTMM_WB);
	if (!claim->address || !ntmm_translate((void __force *)claim->address, &actual))
		return -EBUSY;
	WRITE_ONCE(claim->cache, actual.cache);
	return 0;
}

/*
 * Linux maps the PC's legacy range, from 640 KiB to 1 MiB, only as cached.  The firmware's
 * fixed-range MTRRs give its parts their real types, and make video memory uncached.
 */
static bool is_legacy(struct ntmm_range range)
{
	return range.start >= PHYS_PFN(0xa0000) && range.end <= PHYS_PFN(SZ_1M);
}

/*
 * Whether the claim's type would combine or cache accesses that the driver @wanted left alone,
 * which would break a device's registers.  Firmware's memory has no registers, and may be cached.
 */
static bool is_too_weak(const struct ntmm_io_claim *claim, enum ntmm_cache wanted, bool may_sleep)
{
	if (claim->cache == wanted || claim->cache == NTMM_UC || wanted == NTMM_WB ||
	    is_legacy(claim->range))
		return false;
	return claim->cache != NTMM_WB || !may_sleep || !is_firmware_memory(claim->range);
}

static struct ntmm_io_claim *try_claim(struct ntmm_range range, enum ntmm_cache wanted,
				       bool may_sleep)
{
	struct ntmm_io_claim *claim = kzalloc(sizeof(*claim), ntmm_gfp(may_sleep));
	int err;

	if (!claim)
		return ERR_PTR(-ENOMEM);
	claim->range = range;
	claim->cache = wanted;

	err = add_claim(claim) ? 0 : -EMEDIUMTYPE;
	if (!err && may_sleep)
		err = tell_linux(claim);
	if (!err && is_too_weak(claim, wanted, may_sleep))
		err = -EMEDIUMTYPE;
	if (!err)
		return claim;
	ntmm_io_release(claim);
	return ERR_PTR(err);
}

/*
 * Claim a range of device memory, with the type @wanted if possible.  Returns a claim that the
 * caller ends with ntmm_io_release(), or an ERR_PTR().  The error is -EMEDIUMTYPE if the range is
 * already mapped with a weaker type, or with several.
 * Context: any that can allocate.  Sleeps only if @may_sleep, and may then run deferred jobs.
 */
struct ntmm_io_claim *ntmm_io_claim(struct ntmm_range range, enum ntmm_cache wanted,
				    bool may_sleep)
{
	struct ntmm_io_claim *claim;

	if (!ntmm_arch_can_address(range.end - 1))
		return ERR_PTR(-ENXIO);
	wanted = ntmm_arch_real_cache(wanted);
	claim = try_claim(range, wanted, may_sleep);
	if (!may_sleep || claim != ERR_PTR(-EMEDIUMTYPE))
		return claim;
	/* The claim that is in the way may have been unmapped, and be waiting for the worker. */
	ntmm_flush_deferred();
	return try_claim(range, wanted, true);
}

/* End @claim, and free it.  Context: sleeps if @claim has an address.  Takes claims_lock. */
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
