// SPDX-License-Identifier: GPL-2.0
/*
 * Whoever frees something serves the queue, as on Windows.  Memory, and the bounce buffers that
 * other devices use, come free with no word to us: for those a worker tries again.
 */
#include <linux/delay.h>

#include "core/base/base.h"
#include "queue.h"

#define RETRY_DELAY DIV_ROUND_UP(HZ, 100)

/* Returns false if the first waiter has to stay.  Drops the lock meanwhile. */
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

	if (err && !waiter->cancelled) {
		if (err != -EBUSY)
			queue_delayed_work(ntmm_workqueue, &queue->retry,
					   may_sleep ? RETRY_DELAY : 0);
		return queue->again;
	}
	list_del(&waiter->node);
	spin_unlock_irqrestore(&queue->lock, *flags);
	if (waiter->cancelled)
		waiter->ops->cancelled(waiter, !err);
	else
		waiter->ops->granted(waiter);
	spin_lock_irqsave(&queue->lock, *flags);
	return true;
}

/* A driver's routine may free what the next waiter needs, so this is one loop and no recursion. */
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
	serve(container_of(work, struct ntmm_dma_queue, retry.work), true);
}

/* After something was freed. */
void ntmm_dma_serve(struct ntmm_dma_queue *queue)
{
	/* Pairs with the lock in ntmm_dma_wait(): one of the two sees the other's change. */
	smp_mb();
	if (!list_empty(&queue->waiters))
		serve(queue, false);
}

/* Grant a request now, if none is ahead of it.  After an error it is still the caller's. */
int ntmm_dma_try(struct ntmm_dma_queue *queue, struct ntmm_dma_waiter *waiter, bool may_sleep)
{
	int err = list_empty(&queue->waiters) ? waiter->ops->attempt(waiter, may_sleep) : -EBUSY;

	if (!err)
		waiter->ops->granted(waiter);
	return err;
}

void ntmm_dma_wait(struct ntmm_dma_queue *queue, struct ntmm_dma_waiter *waiter)
{
	unsigned long flags;

	spin_lock_irqsave(&queue->lock, flags);
	list_add_tail(&waiter->node, &queue->waiters);
	spin_unlock_irqrestore(&queue->lock, flags);
	serve(queue, false);
}

/* Returns whether a request with this key was waiting.  It is then never granted. */
bool ntmm_dma_cancel(struct ntmm_dma_queue *queue, const void *key)
{
	struct ntmm_dma_waiter *waiter, *found = NULL;
	unsigned long flags;
	bool removed;

	spin_lock_irqsave(&queue->lock, flags);
	list_for_each_entry(waiter, &queue->waiters, node)
		if (waiter->key == key && !waiter->cancelled)
			found = waiter;
	if (found)
		found->cancelled = true;
	removed = found && found != queue->trying;
	if (removed)
		list_del(&found->node);
	spin_unlock_irqrestore(&queue->lock, flags);
	if (removed) {
		found->ops->cancelled(found, false);
		ntmm_dma_serve(queue);
	}
	return found;
}

void ntmm_dma_queue_init(struct ntmm_dma_queue *queue)
{
	spin_lock_init(&queue->lock);
	INIT_LIST_HEAD(&queue->waiters);
	INIT_DELAYED_WORK(&queue->retry, retry_fn);
}

/* The routine that told the driver of its last transfer may not have returned yet.  Sleeps. */
void ntmm_dma_queue_stop(struct ntmm_dma_queue *queue)
{
	spin_lock_irq(&queue->lock);
	while (queue->serving) {
		spin_unlock_irq(&queue->lock);
		usleep_range(100, 200);
		spin_lock_irq(&queue->lock);
	}
	spin_unlock_irq(&queue->lock);
	cancel_delayed_work_sync(&queue->retry);
}
