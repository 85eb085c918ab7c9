// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a driver does with a request that it holds: complete, mark, forward or requeue it. */
#include "queue.h"

/* Lock the queue that has given the driver @request, and return it; or return NULL. */
static struct wdf_queue *lock_if_held(struct wdf_request *request)
{
	struct wdf_queue *queue = READ_ONCE(request->queue);

	if (!queue)
		return NULL;
	wdf_queue_lock(queue);
	if (request->queue == queue && request->place == REQUEST_HELD)
		return queue;
	wdf_queue_unlock(queue);
	return NULL;
}

/* Windows lets a request be completed while it is marked, so its callback has to be called off. */
static void call_off_cancel(struct wdf_request *request)
{
	struct wdf_queue *queue = lock_if_held(request);
	bool routine_called;
	KIRQL irql;

	routine_called = request->cancel == CANCEL_MARKED && !wdf_request_disarm(request);
	if (request->cancel == CANCEL_DUE)
		list_del(&request->due);
	request->cancel = CANCEL_NOT_MARKED;
	wdf_queue_unlock(queue);
	/* The routine is done with the IRP when it drops the cancel lock. */
	if (routine_called) {
		IoAcquireCancelSpinLock(&irql);
		IoReleaseCancelSpinLock(irql);
	}
}

/* Make the caller the one who ends @request, or report why it cannot be. */
static bool claim_end(const struct wdf_call *call, struct wdf_request *request)
{
	const char *fault = NULL;

	if (!request->device)
		fault = "a request that the driver has made must be deleted";
	else if (request->place == REQUEST_QUEUED)
		fault = "the request is in a queue";
	else if (wdf_request_is_sent(request))
		fault = "the request has been sent, and has not come back";
	else if (xchg(&request->ending, true))
		fault = "the request has been completed already";
	if (unlikely(fault)) {
		wdf_misuse(call, VIOLATION_REQUEST, "%s", fault);
		return false;
	}
	if (unlikely(request->cancel != CANCEL_NOT_MARKED))
		call_off_cancel(request);
	return true;
}

/* Let the queue of a request that has ended move on. */
static void leave_queue(struct wdf_request *request)
{
	struct wdf_queue *queue = request->queue;

	if (!queue) {
		wdf_object_put(&request->object);
		return;
	}
	wdf_queue_lock(queue);
	wdf_queue_release(queue, request);
	wdf_queue_run(queue, RUN_UNLESS_RUNNING);
	wdf_object_put(&request->object);
}

static void complete_claimed(struct wdf_request *request, NTSTATUS status, CCHAR boost)
{
	wdf_request_end(request, status, boost);
	leave_queue(request);
}

void wdf_request_complete(const struct wdf_call *call, struct wdf_request *request,
			  NTSTATUS status, CCHAR boost)
{
	if (claim_end(call, request))
		complete_claimed(request, status, boost);
}

/* End @request by sending its IRP on to the device @to.  Returns false after a report. */
bool wdf_request_forget(const struct wdf_call *call, struct wdf_request *request, PDEVICE_OBJECT to)
{
	PIRP irp;

	if (!claim_end(call, request))
		return false;
	irp = wdf_request_retire(request, STATUS_PENDING);
	IoCallDriver(to, irp);
	leave_queue(request);
	return true;
}

void WdfRequestComplete(WDFREQUEST Request, NTSTATUS Status)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect(call, Request, request);

	if (request)
		wdf_request_complete(call, request, Status, IO_NO_INCREMENT);
}

void WdfRequestCompleteWithPriorityBoost(WDFREQUEST Request, NTSTATUS Status, CCHAR PriorityBoost)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect(call, Request, request);

	if (request)
		wdf_request_complete(call, request, Status, PriorityBoost);
}

void WdfRequestCompleteWithInformation(WDFREQUEST Request, NTSTATUS Status, ULONG_PTR Information)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect(call, Request, request);

	if (!request || !claim_end(call, request))
		return;
	request->irp->IoStatus.Information = Information;
	complete_claimed(request, Status, IO_NO_INCREMENT);
}

/* If the request is cancelled already, the callback is called only if @call_anyway. */
static NTSTATUS mark(const struct wdf_call *call, WDFREQUEST handle,
		     PFN_WDF_REQUEST_CANCEL callback, bool call_anyway)
{
	struct wdf_request *request = wdf_expect_live_request(call, handle);
	struct wdf_queue *queue;

	if (!request || !wdf_check_given(call, "EvtRequestCancel", callback))
		return STATUS_INVALID_PARAMETER;
	queue = lock_if_held(request);
	if (!queue)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "the driver does not hold the request from a queue");
	if (wdf_request_is_cancelable(request)) {
		wdf_queue_unlock(queue);
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "it is cancelable already");
	}
	request->on_cancel = callback;
	if (!queue->purging && !request->cancelled && wdf_request_arm(request)) {
		request->cancel = CANCEL_MARKED;
		wdf_queue_unlock(queue);
		return STATUS_SUCCESS;
	}
	if (call_anyway) {
		wdf_queue_cancel(queue, request);
		wdf_queue_run(queue, RUN_UNLESS_RUNNING);
	} else {
		wdf_queue_unlock(queue);
	}
	return STATUS_CANCELLED;
}

void WdfRequestMarkCancelable(WDFREQUEST Request, PFN_WDF_REQUEST_CANCEL EvtRequestCancel)
{
	mark(WDF_CALL(DISPATCH_LEVEL), Request, EvtRequestCancel, true);
}

NTSTATUS WdfRequestMarkCancelableEx(WDFREQUEST Request, PFN_WDF_REQUEST_CANCEL EvtRequestCancel)
{
	return mark(WDF_CALL(DISPATCH_LEVEL), Request, EvtRequestCancel, false);
}

NTSTATUS WdfRequestUnmarkCancelable(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Request, request);
	NTSTATUS status = STATUS_CANCELLED;
	struct wdf_queue *queue;

	/* This status keeps a driver from completing a request that has gone. */
	if (!request || READ_ONCE(request->ending))
		return STATUS_CANCELLED;
	queue = lock_if_held(request);
	/*
	 * So it does for one that is back in a queue, as when EvtIoStop has overtaken a DPC.  The
	 * driver would take any other status as leave to fill its buffer and complete it.
	 */
	if (!queue)
		return READ_ONCE(request->ending) || READ_ONCE(request->delivered) ?
		       STATUS_CANCELLED : STATUS_INVALID_DEVICE_REQUEST;
	if (request->cancel == CANCEL_MARKED && wdf_request_disarm(request)) {
		request->cancel = CANCEL_NOT_MARKED;
		status = STATUS_SUCCESS;
	}
	wdf_queue_unlock(queue);
	return status;
}

/* As lock_if_held(), for a request that can go into a queue again.  This reports. */
static struct wdf_queue *lock_if_movable(const struct wdf_call *call, struct wdf_request *request)
{
	struct wdf_queue *queue = lock_if_held(request);
	const char *fault = NULL;

	if (!queue)
		fault = "the driver does not hold the request from a queue";
	else if (wdf_request_is_cancelable(request))
		fault = "the request is cancelable";
	else if (request->ending || wdf_request_is_sent(request))
		fault = "the request has been sent or completed";
	if (!fault)
		return queue;
	if (queue)
		wdf_queue_unlock(queue);
	wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "%s", fault);
	return NULL;
}

/* Keep @queue from becoming empty, for a request that is on its way.  Fails unless it accepts. */
static bool reserve(struct wdf_queue *queue)
{
	bool accepting;

	wdf_queue_lock(queue);
	accepting = queue->accepting;
	queue->in_transit += accepting;
	wdf_queue_unlock(queue);
	return accepting;
}

NTSTATUS WdfRequestForwardToIoQueue(WDFREQUEST Request, WDFQUEUE DestinationQueue)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect_live_request(call, Request);
	struct wdf_queue *from, *to = wdf_expect(call, DestinationQueue, queue);

	if (!request || !to)
		return STATUS_INVALID_PARAMETER;
	if (to == request->queue || wdf_device_of(&to->object) != request->device)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "that is the request's own queue, or another device's");
	if (!reserve(to))
		return STATUS_WDF_BUSY;
	from = lock_if_movable(call, request);
	if (from) {
		wdf_queue_release(from, request);
		from->in_transit++;
		wdf_queue_unlock(from);
	}

	wdf_queue_lock(to);
	to->in_transit--;
	if (from)
		wdf_queue_insert(to, request, false);
	wdf_queue_run(to, from ? RUN_ANYWAY : RUN_UNLESS_RUNNING);
	if (!from)
		return STATUS_INVALID_DEVICE_REQUEST;

	wdf_queue_lock(from);
	from->in_transit--;
	wdf_queue_run(from, RUN_UNLESS_RUNNING);
	return STATUS_SUCCESS;
}

static void requeue(struct wdf_queue *queue, struct wdf_request *request)
{
	wdf_queue_release(queue, request);
	wdf_queue_insert(queue, request, true);
	wdf_queue_run(queue, RUN_UNLESS_RUNNING);
}

NTSTATUS WdfRequestRequeue(WDFREQUEST Request)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect_live_request(call, Request);
	struct wdf_queue *queue = request ? lock_if_movable(call, request) : NULL;

	if (!queue)
		return STATUS_INVALID_DEVICE_REQUEST;
	if (!wdf_queue_is_manual(queue)) {
		wdf_queue_unlock(queue);
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "its queue is not manual");
	}
	requeue(queue, request);
	return STATUS_SUCCESS;
}

void WdfRequestStopAcknowledge(WDFREQUEST Request, BOOLEAN Requeue)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect(call, Request, request);
	struct wdf_queue *queue = request ? lock_if_held(request) : NULL;
	bool movable;

	/* Another thread may have completed or forwarded the request during its EvtIoStop. */
	if (!queue)
		return;
	if (request->stop != STOP_ASKED || READ_ONCE(request->ending)) {
		wdf_queue_unlock(queue);
		return;
	}
	movable = request->cancel == CANCEL_NOT_MARKED && !wdf_request_is_sent(request);
	if (Requeue && movable) {
		requeue(queue, request);
		return;
	}
	request->stop = STOP_KEPT;
	queue->kept_count++;
	wdf_queue_unlock(queue);
	if (Requeue)
		wdf_misuse(call, VIOLATION_REQUEST,
			   "a cancelable or sent request cannot be requeued");
}
