// SPDX-License-Identifier: GPL-2.0
/*
 * Kernel address space whose page table entries we write ourselves, because
 * vmap() sleeps and never gives execute permission.  An area is vmap()ed ahead
 * of time, with every entry inaccessible.  Most mappings share one such area,
 * the window; large and reserved ones get their own.
 *
 * Unmapped parts of the window are stale until every TLB has been flushed.  They
 * are not handed out again before that, which saves a flush for each unmap.
 */
#include <linux/cc_platform.h>
#include <linux/moduleparam.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "core/base/base.h"
#include "x86.h"

static unsigned int window_mb = 64;
module_param(window_mb, uint, 0444);
MODULE_PARM_DESC(window_mb, "MiB of address space for mappings at DISPATCH_LEVEL (default 64)");

/* How long the TLBs may keep unmapped pages in reach, if nothing forces a flush. */
#define FLUSH_DELAY	(HZ / 10)
/* Others may unmap, or take what a flush has freed, while a caller waits for it. */
#define FLUSH_TRIES	16

static struct page *placeholder;
static pte_t blank;

static struct {
	spinlock_t lock;		/* for all that changes */
	void *base;
	unsigned long pages;
	pte_t **tables;			/* the page tables, to spare a walk for each mapping */
	unsigned long *taken;		/* mapped, stale or a guard */
	unsigned long *stale;		/* awaiting a flush */
	unsigned long *flushing;	/* awaiting the end of @flush */
	u64 flush;
	unsigned long in_use;		/* pages of live mappings and their guards */
	unsigned long cursor;
	bool unflushed;			/* anything was unmapped, here or in another area */
} window = { .lock = __SPIN_LOCK_UNLOCKED(window.lock) };

static void lazy_flush_fn(struct work_struct *work)
{
	ntmm_vm_flush_stale();
}

static DECLARE_DEFERRABLE_WORK(lazy_flush, lazy_flush_fn);

static pte_t *lookup_pte(const void *address)
{
	unsigned int level;

	return lookup_address((unsigned long)address, &level);
}

static pte_t *pte_of(const struct ntmm_vm_area *area, unsigned long page)
{
	unsigned long address = (unsigned long)area->address + PFN_PHYS(page);

	if (area->own_area)
		return lookup_pte((void *)address);
	return window.tables[(address >> PMD_SHIFT) - ((unsigned long)window.base >> PMD_SHIFT)] +
	       pte_index(address);
}

/* How many entries there are from @pte to the end of its table. */
static unsigned long left_in_table(const pte_t *pte)
{
	return (PAGE_SIZE - offset_in_page(pte)) / sizeof(*pte);
}

static void blank_entries(const struct ntmm_vm_area *area, unsigned long first, unsigned long end)
{
	while (first < end) {
		pte_t *pte = pte_of(area, first), none = blank;
		unsigned long count = min(end - first, left_in_table(pte));

		for (first += count; count--; pte++)
			set_pte(pte, none);
	}
}

static pgprot_t protection(unsigned int access)
{
	/* Read-only and dirty together would mean a shadow stack. */
	pgprot_t prot = access & NTMM_WRITE ? PAGE_KERNEL : PAGE_KERNEL_RO;

	return __pgprot(pgprot_val(prot) & ~(access & NTMM_WRITE ? 0 : _PAGE_DIRTY) &
			~(access & NTMM_EXEC ? _PAGE_NX : 0));
}

static void write_entries(const struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
			  unsigned long first, unsigned long end, unsigned int access)
{
	/* Then frames that are held alike may still differ. */
	bool encrypted = cc_platform_has(CC_ATTR_MEM_ENCRYPT);

	while (first < end) {
		pte_t *pte = pte_of(area, first);
		unsigned long most = encrypted ? 1 : min(end - first, left_in_table(pte));
		unsigned long count = ntmm_frame_list_alike(frames, first, first + most);
		pgprot_t prot = ntmm_arch_frame_prot(protection(access), frames->pfns[first],
						     frames->states[first]);

		while (count--)
			set_pte(pte++, __pte(PFN_PHYS(frames->pfns[first++]) | pgprot_val(prot)));
	}
}

/* Returns false if the TLBs could not be flushed in time. */
static bool reclaim_stale(void)
{
	unsigned long flags;
	u64 flush;

	spin_lock_irqsave(&window.lock, flags);
	if (window.unflushed) {
		window.unflushed = false;
		bitmap_or(window.flushing, window.flushing, window.stale, window.pages);
		bitmap_zero(window.stale, window.pages);
		window.flush = ntmm_tlb_start();
	}
	flush = window.flush;
	spin_unlock_irqrestore(&window.lock, flags);
	if (!flush)
		return true;
	if (!ntmm_tlb_wait(flush))
		return false;

	spin_lock_irqsave(&window.lock, flags);
	/* Otherwise the set has grown, and whoever grew it will finish. */
	if (window.flush == flush) {
		bitmap_andnot(window.taken, window.taken, window.flushing, window.pages);
		bitmap_zero(window.flushing, window.pages);
		window.flush = 0;
	}
	spin_unlock_irqrestore(&window.lock, flags);
	return true;
}

void ntmm_vm_flush_stale(void)
{
	while (!reclaim_stale())
		cond_resched();
}

/* Returns -EAGAIN if a flush may make room. */
static int take_from_window(struct ntmm_vm_area *area, enum ntmm_urgency urgency)
{
	unsigned long flags, first, need = area->pages + 1;
	unsigned long limit = window.pages - (NTMM_URGENCY_HIGH - urgency) * (window.pages / 16);
	int err = -ENOSPC;

	spin_lock_irqsave(&window.lock, flags);
	if (window.in_use + need <= limit) {
		first = bitmap_find_next_zero_area(window.taken, window.pages, window.cursor, need,
						   0);
		if (first >= window.pages)
			first = bitmap_find_next_zero_area(window.taken, window.pages, 0, need, 0);
		if (first < window.pages)
			err = 0;
		else if (window.unflushed || window.flush)
			err = -EAGAIN;
	}
	if (!err) {
		bitmap_set(window.taken, first, need);
		window.cursor = first + need;
		window.in_use += need;
		area->address = window.base + PFN_PHYS(first);
	}
	spin_unlock_irqrestore(&window.lock, flags);
	return err;
}

static bool find_room_in_window(struct ntmm_vm_area *area, enum ntmm_urgency urgency)
{
	int err, tries = 0;

	do {
		err = take_from_window(area, urgency);
	} while (err == -EAGAIN && tries++ < FLUSH_TRIES && reclaim_stale());
	return !err;
}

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

/* Sleeps. */
int ntmm_vm_reserve(struct ntmm_vm_area *area, unsigned long pages)
{
	*area = (struct ntmm_vm_area){ new_area(pages), pages, .own_area = true };
	return area->address ? 0 : -ENOMEM;
}

int ntmm_vm_map(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		unsigned int access, enum ntmm_urgency urgency, bool may_sleep)
{
	/* A task has another way, so it leaves half of the window to those who have not. */
	bool shared = !may_sleep || (frames->count <= window.pages / 16 &&
				     READ_ONCE(window.in_use) < window.pages / 2);

	*area = (struct ntmm_vm_area){ .pages = frames->count };
	shared = shared && find_room_in_window(area, urgency);
	if (!shared && !may_sleep)
		return -ENOSPC;
	if (!shared && ntmm_vm_reserve(area, frames->count))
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
	/* A CPU that is late has interrupts off, and flushes as it turns them on. */
	ntmm_tlb_wait(ntmm_tlb_start());
	return 0;
}

/* Unmap the first @pages.  Unless it is @for_reuse, ntmm_vm_release() follows. */
void ntmm_vm_clear(struct ntmm_vm_area *area, unsigned long pages, bool for_reuse)
{
	unsigned long flags;

	blank_entries(area, 0, pages);
	if (for_reuse)
		area->flush = ntmm_tlb_start();

	spin_lock_irqsave(&window.lock, flags);
	if (!area->own_area) {
		bitmap_set(window.stale, PFN_DOWN(area->address - window.base), area->pages + 1);
		window.in_use -= area->pages + 1;
	}
	if (!window.unflushed)
		queue_delayed_work(ntmm_workqueue, &lazy_flush, FLUSH_DELAY);
	window.unflushed = true;
	spin_unlock_irqrestore(&window.lock, flags);
}

void ntmm_vm_release(struct ntmm_vm_area *area)
{
	if (area->own_area)
		vunmap(area->address);
}

void ntmm_vm_usage(unsigned long *used, unsigned long *total)
{
	*used = READ_ONCE(window.in_use);
	*total = window.pages;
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
	window.taken = bitmap_zalloc(window.pages, GFP_KERNEL);
	window.stale = bitmap_zalloc(window.pages, GFP_KERNEL);
	window.flushing = bitmap_zalloc(window.pages, GFP_KERNEL);
	if (!window.base || !window.tables || !window.taken || !window.stale || !window.flushing) {
		ntmm_vm_exit();
		return -ENOMEM;
	}

	blank = *lookup_pte(window.base);
	for (unsigned long page = 0, i = 0; page < window.pages; i++) {
		unsigned long address = (unsigned long)window.base + PFN_PHYS(page);

		window.tables[i] = lookup_pte((void *)address) - pte_index(address);
		page += PTRS_PER_PTE - pte_index(address);
	}
	return 0;
}

void ntmm_vm_exit(void)
{
	cancel_delayed_work_sync(&lazy_flush);
	ntmm_tlb_exit();
	vunmap(window.base);
	/* vunmap() flushes lazily, and the placeholder is about to be somebody else's. */
	vm_unmap_aliases();
	if (placeholder)
		__free_page(placeholder);
	kfree(window.tables);
	bitmap_free(window.taken);
	bitmap_free(window.stale);
	bitmap_free(window.flushing);
}
