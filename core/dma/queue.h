/* SPDX-License-Identifier: GPL-2.0 */
/* Requests that wait, in order, for what a device's transfers need. */
#ifndef NTMM_CORE_DMA_QUEUE_H
#define NTMM_CORE_DMA_QUEUE_H

#include <linux/list.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

struct module;
struct ntmm_job;
struct ntmm_dma_waiter;

/* What the queue calls for a request.  Only withdraw() runs under the queue's lock. */
struct ntmm_dma_waiter_ops {
	/*
	 * Try to get what the request needs.  After -EBUSY the request waits for ntmm_dma_serve().
	 * After any other error a worker also tries again soon.  The request may be cancelled
	 * meanwhile, so this must not write to the driver's memory.
	 */
	int (*attempt)(struct ntmm_dma_waiter *waiter, bool may_sleep);
	/* Runs at the moment of cancelling, even during an attempt.  cancelled() follows. */
	void (*withdraw)(struct ntmm_dma_waiter *waiter);
	/*
	 * Exactly one of these ends the wait.  If a cancelled waiter's last attempt @succeeded,
	 * cancelled() has to give back what that got.
	 */
	void (*granted)(struct ntmm_dma_waiter *waiter);
	void (*cancelled)(struct ntmm_dma_waiter *waiter, bool succeeded);
};

struct ntmm_dma_waiter {
	struct list_head node;
	const struct ntmm_dma_waiter_ops *ops;
	const void *key;		/* to cancel it by, or NULL */
	unsigned long code;		/* the driver's routine that granted() calls, or 0 */
	bool cancelled;
};

/* @lock covers the members that are not atomic, and the cancelled flag of each waiter. */
struct ntmm_dma_queue {
	spinlock_t lock;
	struct list_head waiters;
	struct ntmm_dma_waiter *trying;	/* the first waiter, while it makes an attempt */
	struct ntmm_job *afterwards;	/* to be deferred when that attempt has ended */
	unsigned long granting;		/* the @code of a former waiter, while that runs */
	bool serving;			/* some caller is in the loop of serve() */
	bool again;			/* something was freed during that attempt */
	atomic_t visitors;		/* callers that have entered, and @retry if it is due */
	struct delayed_work retry;
};

/*
 * Keep @queue, and the adapter around it, from being freed until ntmm_dma_queue_leave().  Once the
 * last transfer is freed the driver may close the adapter, even from a routine that the queue runs.
 * Context: any.
 */
static inline void ntmm_dma_queue_enter(struct ntmm_dma_queue *queue)
{
	atomic_inc(&queue->visitors);
}

static inline void ntmm_dma_queue_leave(struct ntmm_dma_queue *queue)
{
	atomic_dec_return_release(&queue->visitors);
}

void ntmm_dma_queue_init(struct ntmm_dma_queue *queue);
void ntmm_dma_queue_defer(struct ntmm_dma_queue *queue, struct ntmm_job *job,
			  void (*run)(struct ntmm_job *job));
void ntmm_dma_queue_stop(struct ntmm_dma_queue *queue);
int ntmm_dma_try(struct ntmm_dma_queue *queue, struct ntmm_dma_waiter *waiter, bool may_sleep);
void ntmm_dma_wait(struct ntmm_dma_queue *queue, struct ntmm_dma_waiter *waiter);
void ntmm_dma_serve(struct ntmm_dma_queue *queue);
bool ntmm_dma_cancel(struct ntmm_dma_queue *queue, const void *key);
bool ntmm_dma_queue_forget(struct ntmm_dma_queue *queue, const struct module *module,
			   unsigned long *code);

#endif
