// SPDX-License-Identifier: GPL-2.0
/*
 * Linux tracks the cache type of device memory, but lets a module in only
 * through ioremap(), which sleeps.  So a task's claim is an ioremap(), whose
 * type Linux has the last word on, and an atomic caller's is checked against
 * our own claims alone.
 */
#include <linux/io.h>
#include <linux/ioport.h>
#include <linux/sizes.h>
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

/* Sleeps.  Firmware keeps its tables in memory that is no RAM to Linux, yet may be cached. */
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

/* Registers must not be combined or cached against the driver's wish. */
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

/* Fails with -EMEDIUMTYPE if the range is mapped with a weaker type, or with several. */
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
	/* What is in the way may be unmapped already, and waiting for the worker. */
	ntmm_flush_deferred();
	return try_claim(range, wanted, true);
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
