// SPDX-License-Identifier: GPL-2.0
/*
 * Giving frames to Linux.  A run that is not write-back, or that is more than an atomic caller
 * should spend time on, waits in a queue for a task.  The link and the length are kept in the run's
 * first struct page, which is ours by then, so freeing never needs memory.
 */
#include <linux/delay.h>
#include <linux/mutex.h>
#include <linux/sizes.h>

#include "free.h"
#include "retype.h"

/* An atomic caller frees this many pages of a batch itself, and queues the rest. */
#define ATOMIC_FREE_LIMIT	PFN_DOWN(SZ_8M)
#define RETRY_DELAY		HZ
#define UNLOAD_RETRIES		50

/* page->private of a queued run has its length, and whether it has yet to become write-back. */
#define QUEUED_TYPED		BIT(0)
#define QUEUED_COUNT_SHIFT	1

static LIST_HEAD(queue);
static DEFINE_SPINLOCK(queue_lock);
/* Held throughout drain(), so that it also waits for the runs that another drain has taken. */
static DEFINE_MUTEX(draining);

/*
 * Clear frames of any cache type, except those with a memory error.
 * Context: sleeps only if @may_sleep.
 */
void ntmm_zero_frames(unsigned long pfn, unsigned long count, bool may_sleep)
{
	for (unsigned long i = 0; i < count; i++) {
		if (likely(!PageHWPoison(pfn_to_page(pfn + i))))
			clear_page(ntmm_frame_address(pfn + i));
		if (i % 64 == 63)
			ntmm_yield(may_sleep);
	}
	/* Write-combined stores must land before anyone else gets the frames. */
	wmb();
}

/*
 * Undo split_page(), so that Linux takes the block back in one step, at a third of the cost.
 * Returns false, with nothing changed, if a page has another reference or is accounted on its own.
 * A page with a memory error also prevents it, as Linux notices one only if it is freed alone.
 */
static bool rejoin(struct page *head, unsigned int order)
{
	unsigned long pages = BIT(order), frozen = 0;

	if (page_zone(head) != page_zone(head + pages - 1) || page_ref_count(head) != 1 ||
	    ntmm_page_is_accounted(head) || PageHWPoison(head))
		return false;
	ntmm_for_each_unrolled(i, 1, pages) {
		if (ntmm_page_is_accounted(head + i) || PageHWPoison(head + i) ||
		    !page_ref_freeze(head + i, 1))
			break;
		frozen = i;
	}
	if (frozen == pages - 1)
		return true;
	for (; frozen; frozen--)
		page_ref_unfreeze(head + frozen, 1);
	return false;
}

static void give_to_linux(unsigned long pfn, unsigned long count, bool may_sleep)
{
	while (count) {
		unsigned int order = __ffs(pfn | rounddown_pow_of_two(count) | pageblock_nr_pages);

		if (order && !rejoin(pfn_to_page(pfn), order))
			order = 0;
		__free_pages(pfn_to_page(pfn), order);
		pfn += BIT(order);
		count -= BIT(order);
		if (!count || IS_ALIGNED(pfn, pageblock_nr_pages))
			ntmm_yield(may_sleep);
	}
}

static void enqueue(struct list_head *runs, unsigned long pfn, unsigned long count, bool typed)
{
	struct page *first = pfn_to_page(pfn);

	if (!list_empty(runs)) {
		struct page *last = list_last_entry(runs, struct page, lru);
		unsigned long state = page_private(last);

		if (page_to_pfn(last) + (state >> QUEUED_COUNT_SHIFT) == pfn &&
		    (state & QUEUED_TYPED) == typed) {
			set_page_private(last, state + (count << QUEUED_COUNT_SHIFT));
			return;
		}
	}
	set_page_private(first, count << QUEUED_COUNT_SHIFT | typed);
	list_add_tail(&first->lru, runs);
}

static void splice_into_queue(struct list_head *runs)
{
	unsigned long flags;

	spin_lock_irqsave(&queue_lock, flags);
	list_splice_tail(runs, &queue);
	spin_unlock_irqrestore(&queue_lock, flags);
}

/*
 * Make the queued runs write-back, and give them to Linux.  Returns false if the change of type
 * failed; the typed runs are then queued again, and the caller has to try later.
 */
static bool drain(void)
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
	/* A change of type can fail, because splitting a large mapping takes a page. */
	err = ntmm_retype_end();

	list_for_each_entry_safe(page, next, &runs, lru) {
		unsigned long state = page_private(page);

		if (err && (state & QUEUED_TYPED))
			continue;
		list_del(&page->lru);
		set_page_private(page, 0);
		give_to_linux(page_to_pfn(page), state >> QUEUED_COUNT_SHIFT, true);
	}
	splice_into_queue(&runs);
	mutex_unlock(&draining);
	return !err;
}

static void drain_work_fn(struct work_struct *work)
{
	if (!drain())
		queue_delayed_work(ntmm_workqueue, to_delayed_work(work), RETRY_DELAY);
}

static DECLARE_DELAYED_WORK(drain_work, drain_work_fn);

/* Give Linux the runs that are queued.  Context: may sleep.  Takes draining and batch_lock. */
void ntmm_free_drain(void)
{
	if (!drain())
		queue_delayed_work(ntmm_workqueue, &drain_work, 0);
}

/*
 * Give up at most a pageblock of the caller's frames, which are of the type @cache.  They go to
 * Linux at once if they can, and otherwise with ntmm_free_end().
 * Context: sleeps only if the batch may.
 */
void ntmm_free_add(struct ntmm_free *batch, unsigned long pfn, unsigned long count,
		   enum ntmm_cache cache)
{
	if (cache != NTMM_WB || (!batch->may_sleep && batch->freed >= ATOMIC_FREE_LIMIT)) {
		enqueue(&batch->queue, pfn, count, cache != NTMM_WB);
		return;
	}
	give_to_linux(pfn, count, batch->may_sleep);
	batch->freed += count;
}

/*
 * Finish a batch.  A task frees what is left itself, and an atomic caller leaves it to a worker.
 * Context: sleeps only if the batch may, and then may take draining and batch_lock.
 */
void ntmm_free_end(struct ntmm_free *batch)
{
	if (list_empty(&batch->queue))
		return;
	splice_into_queue(&batch->queue);
	if (!batch->may_sleep || !drain())
		queue_delayed_work(ntmm_workqueue, &drain_work, 0);
}

/* Empty the queue for the last time, when nothing more will be freed.  Context: may sleep. */
void ntmm_free_exit(void)
{
	int retries = UNLOAD_RETRIES;

	while (!drain() && --retries)
		msleep(100);
	if (!retries)
		pr_err("some pages could not be made write-back again, and are lost\n");
	cancel_delayed_work_sync(&drain_work);
}
