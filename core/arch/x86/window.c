// SPDX-License-Identifier: GPL-2.0
/*
 * Sharing out the pages of the window.  A page that has been unmapped is "stale" until every TLB
 * has been flushed.  It is not handed out again before that, so many unmaps can share one flush.
 *
 * While there is plenty of room, each CPU leases a stretch of the window, from which it serves
 * small mappings without a lock.
 */
#include <linux/percpu.h>
#include <linux/sizes.h>

#include "core/base/base.h"
#include "x86.h"

/* How long the TLBs may keep unmapped pages in reach, if nothing forces a flush. */
#define FLUSH_DELAY	(HZ / 10)
/*
 * How often a caller that finds no room flushes and looks again.  Once is not enough, because
 * others may take the pages that its flush has freed.
 */
#define FLUSH_TRIES	16
#define LONGEST_LEASE	PFN_DOWN(SZ_1M + 0UL)

/*
 * The three bitmaps have a bit for each page.  @lock covers the members that follow it, and changes
 * to @unflushed.  Bits of @stale are set without it.
 */
static struct {
	unsigned long pages, lease_pages, base_page;
	atomic_long_t *stale;		/* unmapped, and no flush has started since */
	bool unflushed;			/* a page of any area was unmapped since the last flush */
	spinlock_t lock ____cacheline_aligned_in_smp;
	unsigned long *taken;		/* mapped, leased, stale, or the gap after a mapping */
	unsigned long *flushing;	/* stale, and free once @flush has ended */
	u64 flush;
	unsigned long cursor;		/* where the next search starts */
} window = { .lock = __SPIN_LOCK_UNLOCKED(window.lock) };

/* The rest of a CPU's lease.  It is one word, so that any CPU can take from it or cancel it. */
union lease {
	u64 word;
	struct {
		u32 next, left;
	};
};

static DEFINE_PER_CPU(u64, leases);
/* The sum over all CPUs is the pages of live mappings, with the unmapped page after each. */
static DEFINE_PER_CPU(long, in_use);

static void lazy_flush_fn(struct work_struct *work)
{
	ntmm_vm_flush_stale();
}

static DECLARE_DEFERRABLE_WORK(lazy_flush, lazy_flush_fn);

/*
 * See that the TLBs are flushed after FLUSH_DELAY or so.  The caller has changed its page table
 * entries, and has then passed a full barrier.
 */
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

/* Give back pages from ntmm_window_take(), which the caller has unmapped.  This does not sleep. */
void ntmm_window_give(unsigned long first, unsigned long count)
{
	this_cpu_sub(in_use, count);
	mark_stale(first, count);
}

/* Flush the TLBs, and free the stale pages.  Returns false if some CPU did not flush in time. */
static bool reclaim_stale(void)
{
	unsigned long flags;
	u64 flush;

	spin_lock_irqsave(&window.lock, flags);
	if (window.unflushed) {
		/* A page that becomes stale from now on asks for a flush of its own. */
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
	/* If another caller has added pages and started a later flush, it will free them all. */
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

/* Take @count free pages.  Returns the first, or -EAGAIN if a flush may make room, or -ENOSPC. */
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

/* Install a @new lease.  What is left of the old one comes back as stale pages do. */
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

/*
 * Take @count consecutive pages, and return the first.  Fails if there is no room, or if more than
 * @limit pages would then be in use.  This does not sleep, but may spin for a TLB flush.
 */
long ntmm_window_take(unsigned long count, unsigned long limit)
{
	u64 *place = raw_cpu_ptr(&leases);
	union lease old = { READ_ONCE(*place) };
	union lease new = { .next = old.next + count, .left = old.left - count };
	long first = old.next;

	/* Pages of a lease are not checked against @limit, as all leases together are small. */
	if (unlikely(old.left < count || !try_cmpxchg64(place, &old.word, new.word)))
		first = take_slowly(count, limit);
	if (likely(first >= 0))
		this_cpu_add(in_use, count);
	return first;
}

/* Set up the bitmaps.  The caller has to call ntmm_window_exit() even after an error. */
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
