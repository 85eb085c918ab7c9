// SPDX-License-Identifier: GPL-2.0
/*
 * The queue of requests that wait for a device's resources.  Whoever frees something serves the
 * queue, as on Windows.  Nobody tells us when memory comes free, or the bounce buffers that other
 * devices use, so a worker tries again for those.
 */
#include <linux/delay.h>
#include <linux/module.h>

#include "core/base/base.h"
#include "queue.h"

#define RETRY_DELAY DIV_ROUND_UP(HZ, 100)

static void retry_after(struct ntmm_dma_queue *queue, unsigned long delay)
{
	ntmm_dma_queue_enter(queue);
	if (!queue_delayed_work(ntmm_workqueue, &queue->retry, delay))
		ntmm_dma_queue_leave(queue);
}

/*
 * Let the first waiter make an attempt.  Returns false if it has to go on waiting, and nothing was
 * freed meanwhile.  The queue's lock is dropped while the waiter's functions run.
 */
static bool serve_first(struct ntmm_dma_queue *queue, bool may_sleep, unsigned long *flags)
	__must_hold(&queue->lock)
{
	struct ntmm_dma_waiter *waiter = list_first_entry(&queue->waiters, typeof(*waiter), node);
	int err;

	lockdep_assert_held(&queue->lock);
	queue->trying = waiter;
	queue->again = false;
	spin_unlock_irqrestore(&queue->lock, *flags);
	err = waiter->ops->attempt(waiter, may_sleep);
	spin_lock_irqsave(&queue->lock, *flags);
	queue->trying = NULL;
	if (queue->afterwards)
		ntmm_run_or_defer(queue->afterwards, queue->afterwards->run, false);
	queue->afterwards = NULL;

	if (err && !waiter->cancelled) {
		if (err != -EBUSY)
			retry_after(queue, may_sleep ? RETRY_DELAY : 0);
		return queue->again;
	}
	list_del(&waiter->node);
	queue->granting = waiter->code;
	spin_unlock_irqrestore(&queue->lock, *flags);
	if (waiter->cancelled)
		waiter->ops->cancelled(waiter, !err);
	else
		waiter->ops->granted(waiter);
	spin_lock_irqsave(&queue->lock, *flags);
	queue->granting = 0;
	return true;
}

/*
 * Grant waiters in order until one has to stay.  A driver's routine that runs from here may free
 * something, and so call this again.  That call only sets @queue->again, so there is no recursion.
 */
static void serve(struct ntmm_dma_queue *queue, bool may_sleep)
{
	unsigned long flags;

	spin_lock_irqsave(&queue->lock, flags);
	queue->again = true;
	if (!queue->serving) {
		queue->serving = true;
		while (!list_empty(&queue->waiters) && serve_first(queue, may_sleep, &flags))
			;
		queue->serving = false;
	}
	spin_unlock_irqrestore(&queue->lock, flags);
}

static void retry_fn(struct work_struct *work)
{
	struct ntmm_dma_queue *queue = container_of(work, struct ntmm_dma_queue, retry.work);

	serve(queue, true);
	ntmm_dma_queue_leave(queue);
}

/*
 * Serve the queue, after the caller has freed something that a waiter may need.
 * Context: any that can allocate, having entered the queue.  Takes the queue's lock, and may run
 * waiters' functions.
 */
void ntmm_dma_serve(struct ntmm_dma_queue *queue)
{
	/* Pairs with the lock in ntmm_dma_wait(): one of the two sees the other's change. */
	smp_mb();
	if (!list_empty(&queue->waiters))
		serve(queue, false);
}

/*
 * Grant a request now, if none is ahead of it and its attempt succeeds.  After an error the request
 * is still the caller's, and is not queued.
 * Context: any that can allocate, having entered the queue.  Runs the waiter's functions, and
 * passes @may_sleep on.
 */
int ntmm_dma_try(struct ntmm_dma_queue *queue, struct ntmm_dma_waiter *waiter, bool may_sleep)
{
	int err = list_empty(&queue->waiters) ? waiter->ops->attempt(waiter, may_sleep) : -EBUSY;

	if (!err)
		waiter->ops->granted(waiter);
	return err;
}

/*
 * Queue @waiter.  It may be granted before this returns, so the caller must not touch it again.
 * Context: as for ntmm_dma_serve().
 */
void ntmm_dma_wait(struct ntmm_dma_queue *queue, struct ntmm_dma_waiter *waiter)
{
	unsigned long flags;

	spin_lock_irqsave(&queue->lock, flags);
	list_add_tail(&waiter->node, &queue->waiters);
	spin_unlock_irqrestore(&queue->lock, flags);
	serve(queue, false);
}

/* Context: under the queue's lock. */
static void mark_cancelled(struct ntmm_dma_waiter *waiter)
{
	waiter->cancelled = true;
	waiter->ops->withdraw(waiter);
}

/*
 * Cancel the waiting request that has this @key, and return whether there was one.  It is then
 * never granted.  If it is making an attempt just now, its cancelled() runs when that has ended.
 * Context: any that can allocate.  Takes the queue's lock, and may run waiters' functions.
 */
bool ntmm_dma_cancel(struct ntmm_dma_queue *queue, const void *key)
{
	struct ntmm_dma_waiter *waiter, *found = NULL;
	unsigned long flags;
	bool removed;

	ntmm_dma_queue_enter(queue);
	spin_lock_irqsave(&queue->lock, flags);
	list_for_each_entry(waiter, &queue->waiters, node)
		if (waiter->key == key && !waiter->cancelled)
			found = waiter;
	if (found)
		mark_cancelled(found);
	removed = found && found != queue->trying;
	if (removed)
		list_del(&found->node);
	spin_unlock_irqrestore(&queue->lock, flags);
	if (removed) {
		found->ops->cancelled(found, false);
		ntmm_dma_serve(queue);
	}
	ntmm_dma_queue_leave(queue);
	return found;
}

/*
 * Cancel the waiters whose routines are in @module, and store one such routine in *@code.  Returns
 * whether the queue is still busy with one, which is making an attempt or has been granted.
 * Context: does not sleep, and runs no driver's code.  Takes the queue's lock.
 */
bool ntmm_dma_queue_forget(struct ntmm_dma_queue *queue, const struct module *module,
			   unsigned long *code)
{
	struct ntmm_dma_waiter *waiter, *next;
	LIST_HEAD(removed);
	bool busy;

	spin_lock_irq(&queue->lock);
	busy = within_module(queue->granting, module);
	list_for_each_entry_safe(waiter, next, &queue->waiters, node) {
		if (!within_module(waiter->code, module))
			continue;
		if (!waiter->cancelled) {
			*code = waiter->code;
			mark_cancelled(waiter);
		}
		if (waiter == queue->trying)
			busy = true;
		else
			list_move(&waiter->node, &removed);
	}
	/* Other drivers' requests may have been waiting behind these. */
	if (!list_empty(&removed))
		retry_after(queue, 0);
	spin_unlock_irq(&queue->lock);
	list_for_each_entry_safe(waiter, next, &removed, node)
		waiter->ops->cancelled(waiter, false);
	return busy;
}

/* Set up a zeroed queue. */
void ntmm_dma_queue_init(struct ntmm_dma_queue *queue)
{
	spin_lock_init(&queue->lock);
	INIT_LIST_HEAD(&queue->waiters);
	INIT_DELAYED_WORK(&queue->retry, retry_fn);
}

/*
 * Defer a @job that will stop @queue, whose waiters have all been cancelled.  One of them may still
 * be making an attempt, and may wait for deferred jobs if memory is short.  The job would wait for
 * it in turn, so it is held back until the attempt has ended.
 * Context: does not sleep.  Takes the queue's lock.
 */
void ntmm_dma_queue_defer(struct ntmm_dma_queue *queue, struct ntmm_job *job,
			  void (*run)(struct ntmm_job *job))
{
	unsigned long flags;
	bool is_held_back;

	job->run = run;
	spin_lock_irqsave(&queue->lock, flags);
	is_held_back = queue->trying;
	if (is_held_back)
		queue->afterwards = job;
	spin_unlock_irqrestore(&queue->lock, flags);
	if (!is_held_back)
		ntmm_run_or_defer(job, run, false);
}

/*
 * Wait until nothing uses @queue, so that it can be freed.  The routine that told the driver of its
 * last transfer may not have returned yet.
 * Context: may sleep.
 */
void ntmm_dma_queue_stop(struct ntmm_dma_queue *queue)
{
	/* A deferred job must not flush the worker, which may itself wait for deferred jobs. */
	while (atomic_read_acquire(&queue->visitors)) {
		if (cancel_delayed_work(&queue->retry))
			ntmm_dma_queue_leave(queue);
		else
			usleep_range(100, 200);
	}
}
