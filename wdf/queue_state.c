// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Starting, stopping, draining and purging a queue: for the driver, for power, and for good. */
#include <linux/module.h>

#include "queue.h"

/* How long a transfer may take before its device is cut off, and a wait before it is logged. */
#define TRANSFER_PATIENCE	(3 * HZ)
#define SILENT_PATIENCE		(10 * HZ)

/* Wait until @condition holds under the lock of @queue, which the caller has and keeps. */
#define await_for(queue, condition, timeout) ({ \
	long __left; \
	\
	(queue)->waiters++; \
	__left = wait_event_lock_irq_timeout((queue)->changed, condition, (queue)->lock, timeout); \
	(queue)->waiters--; \
	__left; \
})

#define await(queue, condition) do { \
	if (await_for(queue, condition, SILENT_PATIENCE)) \
		break; \
	pr_notice("%s is waiting for the %u requests that it holds of the queue from %pS\n", \
		  module_name(THIS_MODULE), (queue)->held_count, (void *)(queue)->object.creator); \
	await_for(queue, condition, MAX_SCHEDULE_TIMEOUT); \
} while (0)

enum change {
	STOP,
	STOP_AND_PURGE,
	DRAIN,
	PURGE,
};

/* Cancel the queued requests of @file, or of any file if that is NULL. */
static void cancel_queued(struct wdf_queue *queue, PFILE_OBJECT file)
{
	struct wdf_request *request, *next;

	list_for_each_entry_safe(request, next, &queue->queued, node)
		if ((!file || request->file == file) && wdf_request_disarm(request))
			wdf_queue_cancel(queue, request);
}

static void cancel_marked(struct wdf_queue *queue)
{
	struct wdf_request *request;

	queue->purging = true;
	list_for_each_entry(request, &queue->held, node)
		if (request->cancel == CANCEL_MARKED && wdf_request_disarm(request))
			wdf_queue_cancel(queue, request);
}

static void purge(struct wdf_queue *queue)
{
	cancel_queued(queue, NULL);
	cancel_marked(queue);
}

static bool keeps_accepting(enum change change)
{
	return change == STOP || change == STOP_AND_PURGE;
}

static void apply(struct wdf_queue *queue, enum change change)
{
	queue->accepting = keeps_accepting(change) && !queue->closed;
	if (keeps_accepting(change))
		queue->dispatching = false;
	if (change == STOP_AND_PURGE || change == PURGE)
		purge(queue);
}

static void change_then_call(const struct wdf_call *call, WDFQUEUE handle, enum change change,
			     PFN_WDF_IO_QUEUE_STATE callback, WDFCONTEXT context)
{
	struct wdf_queue *queue = wdf_expect(call, handle, queue);
	struct wdf_notice *notice;

	if (!queue)
		return;
	notice = keeps_accepting(change) ? &queue->when_none_held : &queue->when_empty;
	wdf_queue_lock(queue);
	if (callback && notice->callback) {
		wdf_queue_unlock(queue);
		wdf_misuse(call, VIOLATION_QUEUE, "an earlier call's callback is still due");
		return;
	}
	if (callback)
		*notice = (struct wdf_notice){ callback, context };
	apply(queue, change);
	wdf_queue_run(queue, RUN_UNLESS_RUNNING);
}

static void change_and_wait(const struct wdf_call *call, WDFQUEUE handle, enum change change)
{
	struct wdf_queue *queue = wdf_expect(call, handle, queue);

	if (!queue)
		return;
	wdf_object_get(&queue->object);
	wdf_queue_lock(queue);
	apply(queue, change);
	wdf_queue_run(queue, RUN_ANYWAY);

	spin_lock_irq(&queue->lock);
	await(queue, keeps_accepting(change) ? !queue->held_count && !queue->in_transit :
					       wdf_queue_is_empty(queue));
	spin_unlock_irq(&queue->lock);
	wdf_object_put(&queue->object);
}

void WdfIoQueueStart(WDFQUEUE Queue)
{
	struct wdf_queue *queue = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Queue, queue);

	if (!queue)
		return;
	wdf_queue_lock(queue);
	queue->accepting = !queue->closed;
	queue->purging = queue->closed;
	queue->dispatching = true;
	queue->ready_due = true;
	wdf_queue_run(queue, RUN_UNLESS_RUNNING);
}

void WdfIoQueueStop(WDFQUEUE Queue, PFN_WDF_IO_QUEUE_STATE StopComplete, WDFCONTEXT Context)
{
	change_then_call(WDF_CALL(DISPATCH_LEVEL), Queue, STOP, StopComplete, Context);
}

void WdfIoQueueStopSynchronously(WDFQUEUE Queue)
{
	change_and_wait(WDF_CALL(APC_LEVEL), Queue, STOP);
}

void WdfIoQueueStopAndPurge(WDFQUEUE Queue, PFN_WDF_IO_QUEUE_STATE StopAndPurgeComplete,
			    WDFCONTEXT Context)
{
	change_then_call(WDF_CALL(DISPATCH_LEVEL), Queue, STOP_AND_PURGE, StopAndPurgeComplete,
			 Context);
}

void WdfIoQueueStopAndPurgeSynchronously(WDFQUEUE Queue)
{
	change_and_wait(WDF_CALL(APC_LEVEL), Queue, STOP_AND_PURGE);
}

void WdfIoQueueDrain(WDFQUEUE Queue, PFN_WDF_IO_QUEUE_STATE DrainComplete, WDFCONTEXT Context)
{
	change_then_call(WDF_CALL(DISPATCH_LEVEL), Queue, DRAIN, DrainComplete, Context);
}

void WdfIoQueueDrainSynchronously(WDFQUEUE Queue)
{
	change_and_wait(WDF_CALL(APC_LEVEL), Queue, DRAIN);
}

void WdfIoQueuePurge(WDFQUEUE Queue, PFN_WDF_IO_QUEUE_STATE PurgeComplete, WDFCONTEXT Context)
{
	change_then_call(WDF_CALL(DISPATCH_LEVEL), Queue, PURGE, PurgeComplete, Context);
}

void WdfIoQueuePurgeSynchronously(WDFQUEUE Queue)
{
	change_and_wait(WDF_CALL(APC_LEVEL), Queue, PURGE);
}

WDF_IO_QUEUE_STATE WdfIoQueueGetState(WDFQUEUE Queue, PULONG QueueRequests, PULONG DriverRequests)
{
	struct wdf_queue *queue = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Queue, queue);
	ULONG queued = 0, held = 0;
	unsigned int state = 0;

	if (queue) {
		wdf_queue_lock(queue);
		queued = queue->queued_count;
		held = queue->held_count;
		state = (queue->accepting ? WdfIoQueueAcceptRequests : 0) |
			(queue->dispatching ? WdfIoQueueDispatchRequests : 0) |
			(queue->powered ? 0 : WdfIoQueuePnpHeld);
		wdf_queue_unlock(queue);
	}
	if (QueueRequests)
		*QueueRequests = queued;
	if (DriverRequests)
		*DriverRequests = held;
	return state | (queued ? 0 : WdfIoQueueNoRequests) |
	       (held ? 0 : WdfIoQueueDriverNoRequests);
}

/*
 * Return a held request that this round has not visited, with a reference, or NULL.  A visited one
 * goes to the tail, so the list can change in any way between two calls.
 */
static struct wdf_request *visit_next(struct wdf_queue *queue)
{
	struct wdf_request *request =
		list_first_entry_or_null(&queue->held, struct wdf_request, node);

	if (!request || request->round == queue->round)
		return NULL;
	request->round = queue->round;
	list_move_tail(&request->node, &queue->held);
	wdf_object_get(&request->object);
	return request;
}

/* Returns the flags for the EvtIoStop of @request, or 0 if it gets none. */
static ULONG ask_to_stop(struct wdf_queue *queue, struct wdf_request *request, ULONG action)
{
	if (request->queue != queue || request->place != REQUEST_HELD || request->cancelled ||
	    READ_ONCE(request->ending))
		return 0;
	queue->kept_count -= request->stop == STOP_KEPT;
	request->stop = STOP_ASKED;
	return action | (request->cancel == CANCEL_MARKED ? WdfRequestStopRequestCancelable : 0);
}

static bool ask_to_resume(struct wdf_queue *queue, struct wdf_request *request)
{
	if (request->queue != queue || request->stop != STOP_KEPT)
		return false;
	queue->kept_count--;
	request->stop = STOP_NOT_ASKED;
	return !READ_ONCE(request->ending);
}

/*
 * Call EvtIoStop with @action for each request that the driver holds, or EvtIoResume if @action is
 * 0.  A request's state is read under the scope's lock, where a serialized driver cannot change it.
 * The caller has the queue's lock, and is at PASSIVE_LEVEL.
 */
static void tell_each(struct wdf_queue *queue, ULONG action)
	__must_hold(&queue->lock)
{
	const WDF_IO_QUEUE_CONFIG *config = &queue->config;
	struct wdf_request *request;
	ULONG flags;

	queue->round++;
	while ((request = visit_next(queue))) {
		spin_unlock_irq(&queue->lock);
		wdf_scope_enter(queue->scope);
		wdf_queue_lock(queue);
		flags = action ? ask_to_stop(queue, request, action) :
				 ask_to_resume(queue, request);
		wdf_queue_unlock(queue);
		if (flags && action && config->EvtIoStop)
			config->EvtIoStop(queue->object.handle, request->object.handle, flags);
		else if (flags && !action && config->EvtIoResume)
			config->EvtIoResume(queue->object.handle, request->object.handle);
		wdf_scope_leave(queue->scope);
		wdf_object_put(&request->object);
		spin_lock_irq(&queue->lock);
	}
}

/* Cancel what can be, and wait until @queue is empty and idle for good.  Context: sleeps. */
void wdf_queue_close(struct wdf_queue *queue)
{
	bool first;

	wdf_queue_lock(queue);
	first = !queue->closed;
	queue->closed = true;
	apply(queue, PURGE);
	wdf_queue_run(queue, RUN_ANYWAY);

	spin_lock_irq(&queue->lock);
	/* A request's EvtIoStop must not overtake its handler. */
	await(queue, !queue->runners);
	if (first)
		tell_each(queue, WdfRequestStopActionPurge);
	await(queue, wdf_queue_is_empty(queue) && !queue->runners && !queue->deferred);
	spin_unlock_irq(&queue->lock);
}

void wdf_queues_close(struct wdf_device *device, bool power_managed_only)
{
	struct wdf_queue *queue;

	/* A request of one queue may be waiting for one of another, so all are purged first. */
	wdf_for_each_member(queue, device, queue) {
		if (power_managed_only && !queue->power_managed)
			continue;
		wdf_queue_lock(queue);
		apply(queue, PURGE);
		wdf_queue_run(queue, RUN_ANYWAY);
	}
	wdf_for_each_member(queue, device, queue)
		if (!power_managed_only || queue->power_managed)
			wdf_queue_close(queue);
}

static void set_queues_on(struct wdf_device *device, bool on)
{
	spin_lock_irq(&device->lock);
	device->queues_on = on;
	spin_unlock_irq(&device->lock);
}

/* Context: the device's transition. */
void wdf_queues_power_up(struct wdf_device *device)
{
	struct wdf_queue *queue;

	set_queues_on(device, true);
	wdf_for_each_member(queue, device, queue) {
		if (!queue->power_managed)
			continue;
		spin_lock_irq(&queue->lock);
		tell_each(queue, 0);
		spin_unlock_irq(&queue->lock);

		wdf_queue_lock(queue);
		queue->powered = true;
		queue->ready_due = true;
		wdf_queue_run(queue, RUN_ANYWAY);
	}
}

static void stop_delivery(struct wdf_device *device)
{
	struct wdf_queue *queue;

	set_queues_on(device, false);
	wdf_for_each_member(queue, device, queue) {
		spin_lock_irq(&queue->lock);
		queue->powered = !queue->power_managed;
		spin_unlock_irq(&queue->lock);
	}
}

/*
 * Linux removes a device that is in use, which Windows would refuse.  A driver with no EvtIoStop
 * ends its requests only when the device does, or when they are cancelled, and the power-down would
 * wait for ever.  So give those a little time while the device works, and cancel what can be.
 * Context: as above.
 */
void wdf_queues_wind_down(struct wdf_device *device)
{
	long left = TRANSFER_PATIENCE;
	struct wdf_queue *queue;

	stop_delivery(device);
	wdf_for_each_member(queue, device, queue) {
		if (!queue->power_managed || queue->config.EvtIoStop)
			continue;
		spin_lock_irq(&queue->lock);
		left = await_for(queue, !queue->held_count, left);
		spin_unlock_irq(&queue->lock);

		wdf_queue_lock(queue);
		cancel_marked(queue);
		wdf_queue_run(queue, RUN_ANYWAY);
	}
}

/* Wait until the driver has completed or acknowledged all that it holds.  Context: as above. */
void wdf_queues_power_down(struct wdf_device *device)
{
	struct wdf_queue *queue;

	stop_delivery(device);
	/* The driver may end a request of one queue only when it hears of another's. */
	wdf_for_each_member(queue, device, queue) {
		if (!queue->power_managed)
			continue;
		spin_lock_irq(&queue->lock);
		await(queue, !queue->runners);
		tell_each(queue, WdfRequestStopActionSuspend);
		spin_unlock_irq(&queue->lock);
	}
	wdf_for_each_member(queue, device, queue) {
		if (!queue->power_managed)
			continue;
		spin_lock_irq(&queue->lock);
		await(queue, queue->held_count == queue->kept_count && !queue->runners);
		spin_unlock_irq(&queue->lock);
	}
}

/* Cancel the requests of @file that are still in any queue. */
void wdf_queues_cancel_file(struct wdf_device *device, PFILE_OBJECT file)
{
	struct wdf_queue *queue;

	wdf_for_each_member(queue, device, queue) {
		wdf_queue_lock(queue);
		cancel_queued(queue, file);
		wdf_queue_run(queue, list_empty(&queue->due) ? RUN_UNLESS_RUNNING : RUN_ANYWAY);
	}
}
