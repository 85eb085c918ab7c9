/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * WDFQUEUE.
 *
 * Whoever changes a queue takes its lock, and ends with wdf_queue_run(), which makes the callbacks
 * that have become due and drops the lock.  A queue's deletion waits for its requests and its
 * runners, so neither needs a reference.
 *
 * A request that can be cancelled has our cancel routine in its IRP.  Whoever takes that out again
 * decides what becomes of the request, and one who finds it gone leaves the request alone.
 *
 * Locks: @lock covers all members after it, and those of its requests that say so.  It is never
 * held during a callback, or with another queue's.
 */
#ifndef WDF_QUEUE_H
#define WDF_QUEUE_H

#include <linux/wait.h>

#include "request.h"

struct wdf_notice {
	PFN_WDF_IO_QUEUE_STATE callback;	/* or NULL */
	WDFCONTEXT context;
};

struct wdf_queue {
	struct wdf_object object;
	WDF_IO_QUEUE_CONFIG config;
	ULONG limit;			/* it delivers while the driver holds fewer than this */
	bool power_managed;
	struct wdf_lock *scope;		/* NULL if its callbacks are not serialized */
	struct wdf_lock own_scope;
	/* One of these two runs the queue if the thread that has changed it must not. */
	KDPC dpc;
	WORK_QUEUE_ITEM work;
	wait_queue_head_t changed;

	spinlock_t lock;
	unsigned long irq_flags;	/* of the lock's holder */
	bool holder_fits;		/* its IRQL suits the callbacks */
	bool accepting, dispatching;
	bool powered;			/* always, if it is not power-managed */
	bool purging;			/* what the driver requeues or marks is cancelled at once */
	bool closed;			/* for good */
	bool deferred;
	bool ready_due;
	struct list_head queued, held;	/* requests, by their @node */
	struct list_head leaving;	/* as those */
	struct list_head due;		/* held requests that have been cancelled, by their @due */
	ULONG queued_count, held_count;
	ULONG kept_count;		/* held requests that are STOP_KEPT */
	unsigned int in_transit;	/* requests that are leaving, or are being forwarded here */
	unsigned int runners;		/* threads that are in a callback */
	unsigned int waiters;
	unsigned int round;
	struct wdf_notice ready, when_none_held, when_empty;
};

extern const struct wdf_class wdf_queue_class;

/*
 * Several functions return with the lock or without it, by their result.  Sparse cannot follow
 * that, so the lock is hidden from it, and lockdep checks it instead.
 */
static inline void wdf_queue_lock(struct wdf_queue *queue)
{
	bool fits = queue->object.level != WdfExecutionLevelPassive ||
		    KeGetCurrentIrql() == PASSIVE_LEVEL;
	unsigned long flags;

	spin_lock_irqsave(&queue->lock, flags);
	queue->irq_flags = flags;
	queue->holder_fits = fits;
	__release(&queue->lock);
}

static inline void wdf_queue_unlock(struct wdf_queue *queue)
{
	__acquire(&queue->lock);
	if (unlikely(queue->waiters))
		wake_up_all(&queue->changed);
	spin_unlock_irqrestore(&queue->lock, queue->irq_flags);
}

static inline bool wdf_queue_is_empty(const struct wdf_queue *queue)
{
	return !queue->queued_count && !queue->held_count && !queue->in_transit;
}

static inline bool wdf_queue_delivers(const struct wdf_queue *queue)
{
	return queue->dispatching && queue->powered;
}

static inline bool wdf_queue_is_manual(const struct wdf_queue *queue)
{
	return queue->config.DispatchType == WdfIoQueueDispatchManual;
}

/* Creates can go to a queue too, but never to the default one. */
static inline bool wdf_is_queued_type(unsigned int major)
{
	return major == IRP_MJ_READ || major == IRP_MJ_WRITE || major == IRP_MJ_DEVICE_CONTROL ||
	       major == IRP_MJ_INTERNAL_DEVICE_CONTROL;
}

/* delivery.c.  The caller of each has the lock, unless its comment says otherwise. */
enum wdf_run {
	RUN_UNLESS_RUNNING,	/* a thread that is in a callback already is left to do it */
	RUN_ANYWAY,
};

void wdf_queue_init_delivery(struct wdf_queue *queue);
void wdf_queue_run(struct wdf_queue *queue, enum wdf_run how);
void wdf_queue_admit(struct wdf_queue *queue, struct wdf_request *request);
bool wdf_queue_has_handler(const struct wdf_queue *queue, UCHAR major);
void wdf_queue_insert(struct wdf_queue *queue, struct wdf_request *request, bool at_head);
bool wdf_queue_take(struct wdf_queue *queue, struct wdf_request *request);
void wdf_queue_release(struct wdf_queue *queue, struct wdf_request *request);
bool wdf_request_arm(struct wdf_request *request);
bool wdf_request_disarm(struct wdf_request *request);
void wdf_queue_cancel(struct wdf_queue *queue, struct wdf_request *request);

/* queue_state.c.  These take the lock. */
void wdf_queue_close(struct wdf_queue *queue);
void wdf_queues_power_up(struct wdf_device *device);
void wdf_queues_power_down(struct wdf_device *device);
void wdf_queues_wind_down(struct wdf_device *device);
void wdf_queues_close(struct wdf_device *device, bool power_managed_only);
void wdf_queues_cancel_file(struct wdf_device *device, PFILE_OBJECT file);

/* held.c */
void wdf_request_complete(const struct wdf_call *call, struct wdf_request *request,
			  NTSTATUS status, CCHAR boost);
bool wdf_request_forget(const struct wdf_call *call, struct wdf_request *request,
			PDEVICE_OBJECT to);

/* queue.c */
struct wdf_queue *wdf_queue_for(struct wdf_device *device, UCHAR major);
bool wdf_queue_add(struct wdf_queue *queue, struct wdf_request *request);
void wdf_queue_add_or_fail(struct wdf_queue *queue, struct wdf_request *request);

#endif
