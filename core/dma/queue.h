/* SPDX-License-Identifier: GPL-2.0 */
/* Requests that wait, in order, for what a device's transfers need. */
#ifndef NTMM_CORE_DMA_QUEUE_H
#define NTMM_CORE_DMA_QUEUE_H

#include <linux/list.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

struct ntmm_dma_waiter;

struct ntmm_dma_waiter_ops {
	/* -EBUSY waits for ntmm_dma_serve(), and any other error also for a while. */
	int (*attempt)(struct ntmm_dma_waiter *waiter, bool may_sleep);
	/* One of these ends the wait.  A cancelled waiter's last attempt may have succeeded. */
	void (*granted)(struct ntmm_dma_waiter *waiter);
	void (*cancelled)(struct ntmm_dma_waiter *waiter, bool succeeded);
};

struct ntmm_dma_waiter {
	struct list_head node;
	const struct ntmm_dma_waiter_ops *ops;
	const void *key;		/* to cancel it by, or NULL */
	bool cancelled;
};

struct ntmm_dma_queue {
	spinlock_t lock;
	struct list_head waiters;
	struct ntmm_dma_waiter *trying;	/* the first, while it makes an attempt */
	bool serving;
	bool again;			/* something was freed during that attempt */
	struct delayed_work retry;
};

void ntmm_dma_queue_init(struct ntmm_dma_queue *queue);
void ntmm_dma_queue_stop(struct ntmm_dma_queue *queue);
int ntmm_dma_try(struct ntmm_dma_queue *queue, struct ntmm_dma_waiter *waiter, bool may_sleep);
void ntmm_dma_wait(struct ntmm_dma_queue *queue, struct ntmm_dma_waiter *waiter);
void ntmm_dma_serve(struct ntmm_dma_queue *queue);
bool ntmm_dma_cancel(struct ntmm_dma_queue *queue, const void *key);

#endif
