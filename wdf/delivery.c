// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Moving requests through a queue, and calling the driver for them. */
#include "queue.h"

/* The member of an IRP's DriverContext that points to its request.  Drivers may use the others. */
#define REQUEST_SLOT 3

enum job {
	JOB_NONE,
	JOB_CANCEL,
	JOB_NONE_HELD,
	JOB_EMPTY,
	JOB_READY,
	JOB_DELIVER,
};

static void cancel_routine(PDEVICE_OBJECT wdm, PIRP irp)
{
	struct wdf_request *request = irp->Tail.Overlay.DriverContext[REQUEST_SLOT];
	struct wdf_queue *queue = request->queue;

	/* A driver that completes a request without unmarking it waits only for the cancel lock. */
	wdf_object_get(&request->object);
	wdf_object_get(&queue->object);
	IoReleaseCancelSpinLock(irp->CancelIrql);

	wdf_queue_lock(queue);
	if (request->place == REQUEST_QUEUED || request->cancel == CANCEL_MARKED)
		wdf_queue_cancel(queue, request);
	wdf_queue_run(queue, RUN_ANYWAY);
	wdf_object_put(&request->object);
	wdf_object_put(&queue->object);
}

/* Take our cancel routine out.  False means that it has been called, and will take the lock. */
bool wdf_request_disarm(struct wdf_request *request)
{
	return IoSetCancelRoutine(request->irp, NULL);
}

/* Put our cancel routine in.  False means that the IRP is cancelled, and it will not be called. */
bool wdf_request_arm(struct wdf_request *request)
{
	request->irp->Tail.Overlay.DriverContext[REQUEST_SLOT] = request;
	IoSetCancelRoutine(request->irp, cancel_routine);
	return likely(!READ_ONCE(request->irp->Cancel)) || !wdf_request_disarm(request);
}

static void add_held(struct wdf_queue *queue, struct wdf_request *request)
{
	list_add_tail(&request->node, &queue->held);
	queue->held_count++;
	request->place = REQUEST_HELD;
	request->round = queue->round;
	request->seen = true;
	WRITE_ONCE(request->delivered, true);
}

/* A queued request that is disarmed becomes the driver's. */
static void hold(struct wdf_queue *queue, struct wdf_request *request)
{
	list_del(&request->node);
	queue->queued_count--;
	add_held(queue, request);
}

/* A queued request that is disarmed is to be completed with no callback. */
static void turn_away(struct wdf_queue *queue, struct wdf_request *request, NTSTATUS status)
{
	list_move_tail(&request->node, &queue->leaving);
	queue->queued_count--;
	queue->in_transit++;
	request->place = REQUEST_LEAVING;
	request->verdict = status;
	request->ending = true;
}

/* The driver no longer holds @request. */
void wdf_queue_release(struct wdf_queue *queue, struct wdf_request *request)
{
	lockdep_assert_held(&queue->lock);
	list_del(&request->node);
	queue->held_count--;
	queue->kept_count -= request->stop == STOP_KEPT;
	request->place = REQUEST_LOOSE;
	request->stop = STOP_NOT_ASKED;
	request->cancel = CANCEL_NOT_MARKED;
	WRITE_ONCE(request->queue, NULL);
}

/* Cancel a disarmed request that is queued, or held and marked.  The next run does the rest. */
void wdf_queue_cancel(struct wdf_queue *queue, struct wdf_request *request)
{
	lockdep_assert_held(&queue->lock);
	WRITE_ONCE(request->cancelled, true);
	if (request->place == REQUEST_QUEUED) {
		if (!request->seen || !queue->config.EvtIoCanceledOnQueue) {
			turn_away(queue, request, STATUS_CANCELLED);
			return;
		}
		hold(queue, request);
		request->on_cancel = NULL;
	}
	request->cancel = CANCEL_DUE;
	list_add_tail(&request->due, &queue->due);
}

/* Add a request that is in no queue.  One that is cancelled already does not stay. */
void wdf_queue_insert(struct wdf_queue *queue, struct wdf_request *request, bool at_head)
{
	lockdep_assert_held(&queue->lock);
	queue->ready_due |= !queue->queued_count++;
	if (at_head)
		list_add(&request->node, &queue->queued);
	else
		list_add_tail(&request->node, &queue->queued);
	request->place = REQUEST_QUEUED;
	WRITE_ONCE(request->queue, queue);
	/* WdfIoQueueStopAndPurge() goes on accepting, so it takes only those that come back. */
	if ((queue->purging && (at_head || !queue->accepting)) || !wdf_request_arm(request))
		wdf_queue_cancel(queue, request);
}

bool wdf_queue_has_handler(const struct wdf_queue *queue, UCHAR major)
{
	const WDF_IO_QUEUE_CONFIG *config = &queue->config;

	return wdf_queue_is_manual(queue) || config->EvtIoDefault ||
	       (major == IRP_MJ_DEVICE_CONTROL && config->EvtIoDeviceControl) ||
	       (major == IRP_MJ_READ && config->EvtIoRead) ||
	       (major == IRP_MJ_WRITE && config->EvtIoWrite) ||
	       (major == IRP_MJ_INTERNAL_DEVICE_CONTROL && config->EvtIoInternalDeviceControl);
}

static bool is_empty_transfer(const struct wdf_queue *queue, const struct wdf_request *request)
{
	return (request->major == IRP_MJ_READ || request->major == IRP_MJ_WRITE) &&
	       !wdf_request_stack(request)->Parameters.Read.Length &&
	       !queue->config.AllowZeroLengthRequests;
}

/*
 * Give the driver a queued request.  Returns false if it is being cancelled, or is one that the
 * driver never sees.  Only in the first case does it stay in the list.
 */
bool wdf_queue_take(struct wdf_queue *queue, struct wdf_request *request)
{
	lockdep_assert_held(&queue->lock);
	if (!wdf_request_disarm(request))
		return false;
	if (!wdf_queue_has_handler(queue, request->major))
		turn_away(queue, request, STATUS_INVALID_DEVICE_REQUEST);
	else if (is_empty_transfer(queue, request))
		turn_away(queue, request, STATUS_SUCCESS);
	else
		hold(queue, request);
	return request->place == REQUEST_HELD;
}

static void call_handler(struct wdf_queue *queue, struct wdf_request *request)
{
	const WDF_IO_QUEUE_CONFIG *config = &queue->config;
	PIO_STACK_LOCATION stack = wdf_request_stack(request);
	PFN_WDF_IO_QUEUE_IO_DEVICE_CONTROL control = NULL;
	PFN_WDF_IO_QUEUE_IO_READ transfer = NULL;

	if (stack->MajorFunction == IRP_MJ_DEVICE_CONTROL)
		control = config->EvtIoDeviceControl;
	else if (stack->MajorFunction == IRP_MJ_INTERNAL_DEVICE_CONTROL)
		control = config->EvtIoInternalDeviceControl;
	else if (stack->MajorFunction == IRP_MJ_READ)
		transfer = config->EvtIoRead;
	else if (stack->MajorFunction == IRP_MJ_WRITE)
		transfer = config->EvtIoWrite;

	if (control)
		control(queue->object.handle, request->object.handle,
			stack->Parameters.DeviceIoControl.OutputBufferLength,
			stack->Parameters.DeviceIoControl.InputBufferLength,
			stack->Parameters.DeviceIoControl.IoControlCode);
	else if (transfer)
		transfer(queue->object.handle, request->object.handle,
			 stack->Parameters.Read.Length);
	else
		config->EvtIoDefault(queue->object.handle, request->object.handle);
}

/* These two surround a callback.  The lock is held before the first and after the second. */
static void begin_callback(struct wdf_queue *queue)
{
	queue->runners++;
	wdf_queue_unlock(queue);
	wdf_scope_enter(queue->scope);
}

static void end_callback(struct wdf_queue *queue, struct wdf_request *to_put)
{
	wdf_scope_leave(queue->scope);
	if (to_put)
		wdf_object_put(&to_put->object);
	wdf_queue_lock(queue);
	queue->runners--;
}

/* Returns false if all that are queued are being cancelled. */
static bool deliver(struct wdf_queue *queue)
{
	struct wdf_request *request, *next;

	list_for_each_entry_safe(request, next, &queue->queued, node) {
		if (wdf_queue_take(queue, request)) {
			begin_callback(queue);
			call_handler(queue, request);
			end_callback(queue, NULL);
			return true;
		}
	}
	return !list_empty(&queue->leaving);
}

static void tell_of_cancel(struct wdf_queue *queue)
{
	struct wdf_request *request = list_first_entry(&queue->due, struct wdf_request, due);
	PFN_WDF_REQUEST_CANCEL on_cancel = request->on_cancel;

	list_del(&request->due);
	request->cancel = CANCEL_TOLD;
	wdf_object_get(&request->object);
	begin_callback(queue);
	/* A serialized driver may have completed it while this waited for the scope's lock. */
	if (!READ_ONCE(request->ending) && on_cancel)
		on_cancel(request->object.handle);
	else if (!READ_ONCE(request->ending))
		queue->config.EvtIoCanceledOnQueue(queue->object.handle, request->object.handle);
	end_callback(queue, request);
}

static void give_notice(struct wdf_queue *queue, struct wdf_notice *due, bool once)
{
	struct wdf_notice notice = *due;

	if (once)
		due->callback = NULL;
	else
		queue->ready_due = false;
	begin_callback(queue);
	notice.callback(queue->object.handle, notice.context);
	end_callback(queue, NULL);
}

static enum job next_job(const struct wdf_queue *queue)
{
	if (unlikely(!list_empty(&queue->due)))
		return JOB_CANCEL;
	if (unlikely(queue->when_none_held.callback) && !queue->held_count && !queue->in_transit)
		return JOB_NONE_HELD;
	if (unlikely(queue->when_empty.callback) && wdf_queue_is_empty(queue))
		return JOB_EMPTY;
	if (!queue->queued_count || !wdf_queue_delivers(queue))
		return JOB_NONE;
	if (queue->held_count < queue->limit)
		return JOB_DELIVER;
	return queue->ready_due && queue->ready.callback ? JOB_READY : JOB_NONE;
}

/* Returns false if there is nothing more to do for now. */
static bool do_job(struct wdf_queue *queue, enum job job)
{
	switch (job) {
	case JOB_DELIVER:
		return deliver(queue);
	case JOB_CANCEL:
		tell_of_cancel(queue);
		return true;
	case JOB_NONE_HELD:
		give_notice(queue, &queue->when_none_held, true);
		return true;
	case JOB_EMPTY:
		give_notice(queue, &queue->when_empty, true);
		return true;
	case JOB_READY:
		give_notice(queue, &queue->ready, false);
		return true;
	default:
		return false;
	}
}

static void complete_leaving(struct wdf_queue *queue)
{
	struct wdf_request *request = list_first_entry(&queue->leaving, struct wdf_request, node);

	list_del(&request->node);
	wdf_queue_unlock(queue);
	request->irp->IoStatus.Information = 0;
	wdf_request_end(request, request->verdict, IO_NO_INCREMENT);
	WRITE_ONCE(request->queue, NULL);
	wdf_object_put(&request->object);
	wdf_queue_lock(queue);
	queue->in_transit--;
}

/* This drops the lock.  The queue's deletion waits while @deferred is set. */
static void defer(struct wdf_queue *queue)
{
	bool first = !queue->deferred;

	queue->deferred = true;
	wdf_queue_unlock(queue);
	if (first && queue->object.level == WdfExecutionLevelPassive)
		ExQueueWorkItem(&queue->work, DelayedWorkQueue);
	else if (first)
		KeInsertQueueDpc(&queue->dpc, NULL, NULL);
}

static bool holder_may_call(const struct wdf_queue *queue)
{
	return queue->holder_fits && !(queue->scope && wdf_lock_is_mine(queue->scope));
}

static noinline void run_jobs(struct wdf_queue *queue, enum wdf_run how)
{
	bool my_turn = how == RUN_ANYWAY || !queue->runners;
	enum job job;

	do {
		while (unlikely(!list_empty(&queue->leaving))) {
			complete_leaving(queue);
			my_turn |= !queue->runners;
		}
		job = my_turn ? next_job(queue) : JOB_NONE;
		if (job && unlikely(!holder_may_call(queue))) {
			defer(queue);
			return;
		}
	} while (job && do_job(queue, job));
	if (unlikely(queue->purging) && !queue->closed && !queue->held_count &&
	    (queue->accepting || wdf_queue_is_empty(queue)))
		queue->purging = false;
	wdf_queue_unlock(queue);
}

/* Do all that has become due, and drop the lock.  @queue may be gone afterwards. */
void wdf_queue_run(struct wdf_queue *queue, enum wdf_run how)
{
	lockdep_assert_held(&queue->lock);
	if (list_empty(&queue->leaving) && !queue->purging && !next_job(queue))
		wdf_queue_unlock(queue);
	else
		run_jobs(queue, how);
}

/*
 * Take in a request that is in no queue, run the queue, and drop the lock.  Most requests are
 * delivered at once, and so need be neither queued nor made cancelable.
 */
void wdf_queue_admit(struct wdf_queue *queue, struct wdf_request *request)
{
	if (!queue->queued_count && queue->held_count < queue->limit && wdf_queue_delivers(queue) &&
	    holder_may_call(queue) && !READ_ONCE(request->irp->Cancel) &&
	    wdf_queue_has_handler(queue, request->major) && !is_empty_transfer(queue, request)) {
		WRITE_ONCE(request->queue, queue);
		add_held(queue, request);
		begin_callback(queue);
		call_handler(queue, request);
		end_callback(queue, NULL);
	} else {
		wdf_queue_insert(queue, request, false);
	}
	wdf_queue_run(queue, RUN_ANYWAY);
}

static void run_deferred(void *argument)
{
	struct wdf_queue *queue = argument;

	wdf_queue_lock(queue);
	queue->deferred = false;
	wdf_queue_run(queue, RUN_ANYWAY);
}

static void run_from_dpc(PKDPC dpc, void *queue, void *first, void *second)
{
	run_deferred(queue);
}

/* For a new queue, which needs no lock. */
void wdf_queue_init_delivery(struct wdf_queue *queue)
{
	spin_lock_init(&queue->lock);
	init_waitqueue_head(&queue->changed);
	INIT_LIST_HEAD(&queue->queued);
	INIT_LIST_HEAD(&queue->held);
	INIT_LIST_HEAD(&queue->leaving);
	INIT_LIST_HEAD(&queue->due);
	KeInitializeDpc(&queue->dpc, run_from_dpc, queue);
	ExInitializeWorkItem(&queue->work, run_deferred, queue);
}
