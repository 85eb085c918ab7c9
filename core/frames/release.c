// SPDX-License-Identifier: GPL-2.0
/*
 * A run that is not write-back, or too long to free under a lock, waits in a
 * queue.  The link and the length are kept in its first struct page, which is
 * ours by then, so that freeing never needs memory.
 */
#include <linux/mutex.h>
#include <linux/sizes.h>

#include "arena.h"
#include "core/base/compat.h"
#include "core/base/defer.h"
#include "release.h"
#include "retype.h"

#define ATOMIC_FREE_LIMIT	PFN_DOWN(SZ_8M)

/* page->private of a queued run. */
#define QUEUED_TYPED		BIT(0)
#define QUEUED_COUNT_SHIFT	1

static LIST_HEAD(queue);
static DEFINE_SPINLOCK(queue_lock);
/* Lets a drain wait for the runs that an earlier one took. */
static DEFINE_MUTEX(draining);

void ntmm_zero_frames(unsigned long pfn, unsigned long count, bool may_sleep)
{
	for (unsigned long i = 0; i < count; i++) {
		clear_page(ntmm_frame_address(pfn + i));
		if (i % 64 == 63)
			ntmm_yield(may_sleep);
	}
	/* Write-combined stores must land before anyone else gets the frames. */
	wmb();
}

/*
 * Undo split_page(), so that Linux takes the block back in one step, at a third
 * of the cost.  Not possible while anyone else has a reference to a part of it.
 */
static bool rejoin(struct page *head, unsigned int order)
{
	unsigned long i;

	if (page_zone(head) != page_zone(head + BIT(order) - 1) || page_ref_count(head) != 1 ||
	    ntmm_page_is_accounted(head))
		return false;
	for (i = 1; i < BIT(order); i++)
		if (ntmm_page_is_accounted(head + i) || !page_ref_freeze(head + i, 1))
			break;
	if (i == BIT(order))
		return true;
	while (--i)
		page_ref_unfreeze(head + i, 1);
	return false;
}

static void give_to_linux(unsigned long pfn, unsigned long count)
{
	while (count) {
		unsigned int order = __ffs(pfn | rounddown_pow_of_two(count));

		if (order && !rejoin(pfn_to_page(pfn), order))
			order = 0;
		__free_pages(pfn_to_page(pfn), order);
		pfn += BIT(order);
		count -= BIT(order);
	}
}

static void enqueue(struct ntmm_release *release, unsigned long pfn, unsigned long count)
{
	struct page *first = pfn_to_page(pfn);

	if (!list_empty(&release->queue)) {
		struct page *last = list_last_entry(&release->queue, struct page, lru);
		unsigned long state = page_private(last);

		if (page_to_pfn(last) + (state >> QUEUED_COUNT_SHIFT) == pfn &&
		    (state & QUEUED_TYPED) == (release->cache != NTMM_WB)) {
			set_page_private(last, state + (count << QUEUED_COUNT_SHIFT));
			return;
		}
	}
	set_page_private(first, count << QUEUED_COUNT_SHIFT | (release->cache != NTMM_WB));
	list_add_tail(&first->lru, &release->queue);
}

void ntmm_release_flush(struct ntmm_release *release)
{
	struct ntmm_range *run = &release->run;

	while (run->start < run->end) {
		unsigned long pfn = run->start;
		unsigned long count = min(run->end, pageblock_end_pfn(pfn)) - pfn;

		run->start += count;
		if (ntmm_arena_put(pfn, count, release->cache))
			continue;
		if (release->cache != NTMM_WB ||
		    (!release->may_sleep && release->freed >= ATOMIC_FREE_LIMIT)) {
			enqueue(release, pfn, count);
			continue;
		}
		give_to_linux(pfn, count);
		release->freed += count;
		ntmm_yield(release->may_sleep);
	}
}

static void splice_into_queue(struct list_head *runs)
{
	unsigned long flags;

	spin_lock_irqsave(&queue_lock, flags);
	list_splice_tail(runs, &queue);
	spin_unlock_irqrestore(&queue_lock, flags);
}

void ntmm_release_end(struct ntmm_release *release)
{
	ntmm_release_flush(release);
	if (list_empty(&release->queue))
		return;
	splice_into_queue(&release->queue);
	if (!release->may_sleep || !ntmm_release_drain())
		ntmm_settle_soon();
}

void ntmm_release_run(unsigned long pfn, unsigned long count, enum ntmm_cache cache,
		      bool may_sleep)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, may_sleep);
	ntmm_release_add(&release, pfn, count, cache);
	ntmm_release_end(&release);
}

/* Empty the queue.  Sleeps.  Returns false if it has to be tried again later. */
bool ntmm_release_drain(void)
{
	struct page *page, *next;
	LIST_HEAD(runs);
	int err;

	mutex_lock(&draining);
	spin_lock_irq(&queue_lock);
	list_splice_init(&queue, &runs);
	spin_unlock_irq(&queue_lock);

	ntmm_retype_begin(NTMM_WB);
	list_for_each_entry(page, &runs, lru)
		if (page_private(page) & QUEUED_TYPED)
			ntmm_retype_add(page_to_pfn(page),
					page_private(page) >> QUEUED_COUNT_SHIFT);
	/* It can fail: splitting a large mapping takes a page. */
	err = ntmm_retype_end();

	list_for_each_entry_safe(page, next, &runs, lru) {
		unsigned long state = page_private(page);

		if (err && (state & QUEUED_TYPED))
			continue;
		list_del(&page->lru);
		set_page_private(page, 0);
		/* Write-back and in a task, so this queues nothing. */
		ntmm_release_run(page_to_pfn(page), state >> QUEUED_COUNT_SHIFT, NTMM_WB, true);
	}
	splice_into_queue(&runs);
	mutex_unlock(&draining);
	return !err;
}
