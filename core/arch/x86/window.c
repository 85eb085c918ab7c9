// SPDX-License-Identifier: GPL-2.0
/*
 * Sharing out the pages of the window.  Unmapped ones are stale until every TLB has been flushed.
 * They are not handed out again before that, which saves a flush for each unmap.
 *
 * While there is plenty of room, each CPU leases a stretch, and small mappings take no lock.
 */
#include <linux/percpu.h>
#include <linux/sizes.h>

#include "core/base/base.h"
#include "x86.h"

/* How long the TLBs may keep unmapped pages in reach, if nothing forces a flush. */
#define FLUSH_DELAY	(HZ / 10)
/* Others may unmap, or take what a flush has freed, while a caller waits for it. */
#define FLUSH_TRIES	16
#define LONGEST_LEASE	PFN_DOWN(SZ_1M + 0UL)

static struct {
	unsigned long pages, lease_pages, base_page;
	atomic_long_t *stale;		/* awaiting a flush */
	bool unflushed;			/* anything was unmapped, here or in another area */
	spinlock_t lock ____cacheline_aligned_in_smp;	/* for the rest, and to change that */
	unsigned long *taken;		/* mapped, leased, stale or a guard page */
	unsigned long *flushing;	/* awaiting the end of @flush */
	u64 flush;
	unsigned long cursor;
} window = { .lock = __SPIN_LOCK_UNLOCKED(window.lock) };

union lease {
	u64 word;
	struct {
		u32 next, left;
	};
};

static DEFINE_PER_CPU(u64, leases);
/* Their sum is the pages of live mappings and their guard pages. */
static DEFINE_PER_CPU(long, in_use);

static void lazy_flush_fn(struct work_struct *work)
{
	ntmm_vm_flush_stale();
}

static DECLARE_DEFERRABLE_WORK(lazy_flush, lazy_flush_fn);

/* The caller has changed its entries, and then passed a full barrier. */
void ntmm_window_want_flush(void)
{
	unsigned long flags;

	if (likely(READ_ONCE(window.unflushed)))
		return;
	spin_lock_irqsave(&window.lock, flags);
	WRITE_ONCE(window.unflushed, true);
	queue_delayed_work(ntmm_workqueue, &lazy_flush, FLUSH_DELAY);
	spin_unlock_irqrestore(&window.lock, flags);
}

static void mark_stale(unsigned long first, unsigned long count)
{
	for (unsigned long n; count; first += n, count -= n) {
		n = min(count, BITS_PER_LONG - first % BITS_PER_LONG);
		atomic_long_or(BITMAP_LAST_WORD_MASK(n) << first % BITS_PER_LONG,
			       &window.stale[BIT_WORD(first)]);
	}
	/* Pairs with the barrier in reclaim_stale(). */
	smp_mb__after_atomic();
	ntmm_window_want_flush();
}

void ntmm_window_give(unsigned long first, unsigned long count)
{
	this_cpu_sub(in_use, count);
	mark_stale(first, count);
}

/* Returns false if the TLBs could not be flushed in time. */
static bool reclaim_stale(void)
{
	unsigned long flags;
	u64 flush;

	spin_lock_irqsave(&window.lock, flags);
	if (window.unflushed) {
		/* What is marked from now on asks for a flush of its own. */
		smp_store_mb(window.unflushed, false);
		for (unsigned long i = 0; i < BITS_TO_LONGS(window.pages); i++)
			if (atomic_long_read(&window.stale[i]))
				window.flushing[i] |= atomic_long_xchg(&window.stale[i], 0);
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

void ntmm_vm_usage(unsigned long *used, unsigned long *total)
{
	long sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(per_cpu(in_use, cpu));
	*used = max(sum, 0L);
	*total = window.pages;
}

/* Returns the first page, or -EAGAIN if a flush may make room, or -ENOSPC. */
static long take(unsigned long count, unsigned long align)
{
	unsigned long flags;
	long first;

	spin_lock_irqsave(&window.lock, flags);
	first = bitmap_find_next_zero_area_off(window.taken, window.pages, window.cursor, count,
					       align - 1, window.base_page);
	if (first >= window.pages)
		first = bitmap_find_next_zero_area_off(window.taken, window.pages, 0, count,
						       align - 1, window.base_page);
	if (first < window.pages) {
		bitmap_set(window.taken, first, count);
		window.cursor = first + count;
	} else {
		first = window.unflushed || window.flush ? -EAGAIN : -ENOSPC;
	}
	spin_unlock_irqrestore(&window.lock, flags);
	return first;
}

static void replace_lease(u64 *place, union lease new)
{
	union lease old = { xchg(place, new.word) };

	if (old.left)
		mark_stale(old.next, old.left);
}

static long take_with_new_lease(unsigned long count)
{
	long first = take(window.lease_pages, window.lease_pages);

	if (first == -EAGAIN && reclaim_stale())
		first = take(window.lease_pages, window.lease_pages);
	if (first >= 0)
		replace_lease(raw_cpu_ptr(&leases),
			      (union lease){ .next = first + count,
					     .left = window.lease_pages - count });
	return first;
}

static long take_slowly(unsigned long count, unsigned long limit)
{
	unsigned long used, total;
	long first = -ENOSPC;
	int cpu;

	ntmm_vm_usage(&used, &total);
	if (used + count > limit)
		return -ENOSPC;
	if (count <= window.lease_pages / 4 && used < total / 4)
		first = take_with_new_lease(count);
	if (first < 0)
		first = take(count, 1);
	for (int tries = 0; first < 0 && tries < FLUSH_TRIES && (!tries || first == -EAGAIN);
	     tries++) {
		for_each_possible_cpu(cpu)
			replace_lease(per_cpu_ptr(&leases, cpu), (union lease){});
		if (!reclaim_stale())
			break;
		first = take(count, 1);
	}
	return first;
}

/* Returns the first of @count pages, or an error if more than @limit would then be in use. */
long ntmm_window_take(unsigned long count, unsigned long limit)
{
	u64 *place = raw_cpu_ptr(&leases);
	union lease old = { READ_ONCE(*place) };
	union lease new = { .next = old.next + count, .left = old.left - count };
	long first = old.next;

	/* All leases together are too small to matter to a limit. */
	if (unlikely(old.left < count || !try_cmpxchg64(place, &old.word, new.word)))
		first = take_slowly(count, limit);
	if (likely(first >= 0))
		this_cpu_add(in_use, count);
	return first;
}

/* After an error too, the caller calls ntmm_window_exit(). */
int ntmm_window_init(void *base, unsigned long pages)
{
	window.pages = pages;
	window.base_page = PFN_DOWN((unsigned long)base) % LONGEST_LEASE;
	window.lease_pages =
		rounddown_pow_of_two(clamp(pages / 8 / num_online_cpus(), 1UL, LONGEST_LEASE));
	window.taken = bitmap_zalloc(pages, GFP_KERNEL);
	window.stale = kcalloc(BITS_TO_LONGS(pages), sizeof(*window.stale), GFP_KERNEL);
	window.flushing = bitmap_zalloc(pages, GFP_KERNEL);
	return window.taken && window.stale && window.flushing ? 0 : -ENOMEM;
}

void ntmm_window_exit(void)
{
	cancel_delayed_work_sync(&lazy_flush);
	bitmap_free(window.taken);
	kfree(window.stale);
	bitmap_free(window.flushing);
}
