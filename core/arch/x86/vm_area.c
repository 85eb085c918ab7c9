// SPDX-License-Identifier: GPL-2.0
/*
 * Kernel address space whose page table entries we write ourselves, because
 * vmap() sleeps and never gives execute permission.  An area is vmap()ed ahead
 * of time, with every entry inaccessible.  Most mappings share one such area,
 * the window; large and reserved ones get their own.  When the window is
 * crowded, the small mappings of tasks share annexes.
 */
#include <linux/cc_platform.h>
#include <linux/moduleparam.h>
#include <linux/mutex.h>
#include <linux/refcount.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "core/base/base.h"
#include "x86.h"

#define ANNEX_PAGES	PFN_DOWN(SZ_1M + 0UL)

static unsigned int window_mb = 64;
module_param(window_mb, uint, 0444);
MODULE_PARM_DESC(window_mb, "MiB of address space for mappings at DISPATCH_LEVEL (default 64)");

/*
 * vmap() needs a page for each entry, so every page of a new area is this one, with no access.
 * blank is the entry that results, and writing it unmaps a page.
 */
static struct page *placeholder;
static pteval_t blank;
static bool encrypted;			/* if so, frames of one state may still differ in that */

static struct {
	void *base;
	unsigned long pages;
	pte_t **tables;			/* its page tables, to save a walk for each mapping */
} window;

/*
 * An area whose pages are handed out in order, and each only once.  So it needs no bitmap and no
 * flush of its own, and its mappings share the cost of one vmap().  It goes with the last of them.
 */
struct ntmm_vm_annex {
	void *base;
	unsigned long used;
	refcount_t references;		/* one for each mapping, and one while it is open_annex */
};

/* The annex from which pages are being handed out, or NULL.  The lock covers its @used too. */
static struct ntmm_vm_annex *open_annex;
static DEFINE_MUTEX(annex_lock);

static pte_t *lookup_pte(const void *address)
{
	unsigned int level;

	return lookup_address((unsigned long)address, &level);
}

static pte_t *pte_of(const struct ntmm_vm_area *area, unsigned long page)
{
	unsigned long address = (unsigned long)area->address + PFN_PHYS(page);

	if (area->outside_window)
		return lookup_pte((void *)address);
	return window.tables[(address >> PMD_SHIFT) - ((unsigned long)window.base >> PMD_SHIFT)] +
	       pte_index(address);
}

/* How many entries there are from @pte to the end of its table. */
static unsigned long left_in_table(const pte_t *pte)
{
	return (PAGE_SIZE - offset_in_page(pte)) / sizeof(*pte);
}

/* Only Xen PV needs set_pte(), which is a call, so everything else writes the entry directly. */
static void set_entry(pte_t *pte, pteval_t value)
{
	if (!cpu_feature_enabled(X86_FEATURE_XENPV))
		native_set_pte(pte, native_make_pte(value));
	else
		set_pte(pte, __pte(value));
}

static void blank_entries(const struct ntmm_vm_area *area, unsigned long first, unsigned long end)
{
	while (first < end) {
		pte_t *pte = pte_of(area, first);
		unsigned long count = min(end - first, left_in_table(pte));
		pteval_t none = blank;

		for (first += count; count--; pte++)
			set_entry(pte, none);
	}
}

static pgprot_t protection(unsigned int access)
{
	/* The processor takes an entry that is read-only and dirty for a shadow stack. */
	pgprot_t prot = access & NTMM_WRITE ? PAGE_KERNEL : PAGE_KERNEL_RO;

	return __pgprot(pgprot_val(prot) & ~(access & NTMM_WRITE ? 0 : _PAGE_DIRTY) &
			~(access & NTMM_EXEC ? _PAGE_NX : 0));
}

static void write_entries(const struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
			  unsigned long first, unsigned long end, unsigned int access)
{
	while (first < end) {
		pte_t *pte = pte_of(area, first);
		unsigned long most = encrypted ? 1 : min(end - first, left_in_table(pte));
		unsigned long count = ntmm_frame_list_alike(frames, first, first + most);
		pgprot_t prot = ntmm_arch_frame_prot(protection(access), frames->pfns[first],
						     frames->states[first]);

		for (const unsigned long *pfn = &frames->pfns[first], *last = pfn + count;
		     pfn < last; pfn++)
			set_entry(pte++, PFN_PHYS(*pfn) | pgprot_val(prot));
		first += count;
	}
}

/* Return a vmap() area of @pages that are all inaccessible, or NULL. */
static void *new_area(unsigned long pages)
{
	struct page **list = NULL;
	void *area;

	/* vmap() refuses more than there is RAM. */
	if (pages <= min_t(unsigned long, totalram_pages(), INT_MAX / sizeof(*list)))
		list = kvmalloc_array(pages, sizeof(*list), GFP_KERNEL | __GFP_NOWARN);
	if (!list)
		return NULL;
	memset_p((void **)list, placeholder, pages);
	area = vmap(list, pages, VM_MAP, PAGE_NONE);
	kvfree(list);
	return area;
}

int ntmm_vm_reserve(struct ntmm_vm_area *area, unsigned long pages)
{
	*area = (struct ntmm_vm_area){ new_area(pages), pages, .outside_window = true };
	return area->address ? 0 : -ENOMEM;
}

static struct ntmm_vm_annex *new_annex(void)
{
	struct ntmm_vm_annex *annex = kzalloc(sizeof(*annex), ntmm_gfp(true));

	if (!annex)
		return NULL;
	refcount_set(&annex->references, 1);
	annex->base = new_area(ANNEX_PAGES);
	if (annex->base)
		return annex;
	kfree(annex);
	return NULL;
}

static void put_annex(struct ntmm_vm_annex *annex)
{
	if (annex && refcount_dec_and_test(&annex->references)) {
		vunmap(annex->base);
		kfree(annex);
	}
}

/* Find @pages of address space outside the window.  Context: sleeps, and takes annex_lock. */
static int reserve_outside(struct ntmm_vm_area *area, unsigned long pages)
{
	struct ntmm_vm_annex *annex;

	if (pages > ANNEX_PAGES / 4)
		return ntmm_vm_reserve(area, pages);
	mutex_lock(&annex_lock);
	if (!open_annex || open_annex->used + pages > ANNEX_PAGES) {
		put_annex(open_annex);
		open_annex = new_annex();
	}
	annex = open_annex;
	if (annex) {
		*area = (struct ntmm_vm_area){
			annex->base + PFN_PHYS(annex->used), pages, .outside_window = true, annex
		};
		refcount_inc(&annex->references);
		/* As in the window, an unmapped page separates this mapping from the next. */
		annex->used += pages + 1;
	}
	mutex_unlock(&annex_lock);
	return annex ? 0 : -ENOMEM;
}

int ntmm_vm_map(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		unsigned int access, enum ntmm_urgency urgency, bool may_sleep)
{
	unsigned long sixteenth = window.pages / 16;
	long first = -ENOSPC;

	/*
	 * A task can map outside the window, so it leaves half of the window to atomic callers.
	 * The extra page stays unmapped, and separates this mapping from the next.
	 */
	if (!may_sleep || frames->count <= sixteenth)
		first = ntmm_window_take(
			frames->count + 1,
			window.pages - sixteenth * (may_sleep ? 8 : NTMM_URGENCY_HIGH - urgency));
	if (first >= 0)
		*area = (struct ntmm_vm_area){ window.base + PFN_PHYS(first), frames->count };
	else if (!may_sleep)
		return -ENOSPC;
	else if (reserve_outside(area, frames->count))
		return -ENOMEM;
	write_entries(area, frames, 0, frames->count, access);
	return 0;
}

int ntmm_vm_fill(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		 unsigned int access)
{
	if (!ntmm_tlb_wait(area->flush))
		return -ETIMEDOUT;
	write_entries(area, frames, 0, frames->count, access);
	return 0;
}

int ntmm_vm_protect(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		    struct ntmm_range pages, unsigned int access)
{
	if (access)
		write_entries(area, frames, pages.start, pages.end, access);
	else
		blank_entries(area, pages.start, pages.end);
	/* A timeout is no error: the late CPU has interrupts off, and flushes as they come on. */
	ntmm_tlb_wait(ntmm_tlb_start());
	return 0;
}

void ntmm_vm_clear(struct ntmm_vm_area *area, unsigned long pages, bool for_reuse)
{
	blank_entries(area, 0, pages);
	if (for_reuse)
		area->flush = ntmm_tlb_start();
	if (!area->outside_window) {
		ntmm_window_give(PFN_DOWN(area->address - window.base), area->pages + 1);
		return;
	}
	/* If a flush is pending already, it has to see that these entries have gone. */
	smp_mb();
	ntmm_window_want_flush();
}

void ntmm_vm_release(struct ntmm_vm_area *area)
{
	if (area->annex)
		put_annex(area->annex);
	else if (area->outside_window)
		vunmap(area->address);
}

int ntmm_vm_init(void)
{
	unsigned long tables;

	if (!window_mb || window_mb > SZ_16K) {
		pr_err("window_mb must be from 1 to %u\n", SZ_16K);
		return -EINVAL;
	}
	window.pages = min(window_mb * PFN_DOWN(SZ_1M + 0UL), totalram_pages());
	tables = window.pages / PTRS_PER_PTE + 2;
	placeholder = alloc_page(GFP_KERNEL | __GFP_ZERO);
	window.base = placeholder ? new_area(window.pages) : NULL;
	window.tables = kcalloc(tables, sizeof(*window.tables), GFP_KERNEL);
	if (!window.base || !window.tables || ntmm_window_init(window.base, window.pages)) {
		ntmm_vm_exit();
		return -ENOMEM;
	}

	blank = pte_val(*lookup_pte(window.base));
	encrypted = cc_platform_has(CC_ATTR_MEM_ENCRYPT);
	for (unsigned long page = 0, i = 0; page < window.pages; i++) {
		unsigned long address = (unsigned long)window.base + PFN_PHYS(page);

		window.tables[i] = lookup_pte((void *)address) - pte_index(address);
		page += PTRS_PER_PTE - pte_index(address);
	}
	return 0;
}

void ntmm_vm_exit(void)
{
	ntmm_window_exit();
	ntmm_tlb_exit();
	put_annex(open_annex);
	vunmap(window.base);
	/* vunmap() flushes lazily, and the placeholder is about to be somebody else's. */
	vm_unmap_aliases();
	if (placeholder)
		__free_page(placeholder);
	kfree(window.tables);
}
