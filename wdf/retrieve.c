// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A driver's own taking of requests from a queue, and its searches there. */
#include "file.h"
#include "queue.h"

static bool is_of(const struct wdf_request *request, const struct wdf_file *file)
{
	return !file || request->file == file->wdm;
}

/* Lock @queue if the driver may take from it now. */
static NTSTATUS lock_for_taking(const struct wdf_call *call, struct wdf_queue *queue,
				WDFREQUEST *result)
{
	if (!wdf_check_given(call, "OutRequest", result))
		return STATUS_INVALID_PARAMETER;
	*result = NULL;
	if (!queue)
		return STATUS_INVALID_PARAMETER;
	if (queue->config.DispatchType == WdfIoQueueDispatchParallel)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_STATE, "the queue is parallel");
	wdf_queue_lock(queue);
	if (wdf_queue_delivers(queue))
		return STATUS_SUCCESS;
	wdf_queue_unlock(queue);
	return STATUS_WDF_PAUSED;
}

/* The caller may hold a lock of the driver's, so the queue runs only if it has to. */
static void unlock_after_taking(struct wdf_queue *queue)
{
	if (list_empty(&queue->leaving))
		wdf_queue_unlock(queue);
	else
		wdf_queue_run(queue, RUN_UNLESS_RUNNING);
}

static NTSTATUS retrieve_next(const struct wdf_call *call, struct wdf_queue *queue,
			      const struct wdf_file *file, WDFREQUEST *result)
{
	NTSTATUS status = lock_for_taking(call, queue, result);
	struct wdf_request *request, *next;
	WDFREQUEST found = NULL;

	if (status)
		return status;
	list_for_each_entry_safe(request, next, &queue->queued, node) {
		if (is_of(request, file) && wdf_queue_take(queue, request)) {
			found = request->object.handle;
			break;
		}
	}
	unlock_after_taking(queue);
	*result = found;
	return found ? STATUS_SUCCESS : STATUS_NO_MORE_ENTRIES;
}

NTSTATUS WdfIoQueueRetrieveNextRequest(WDFQUEUE Queue, WDFREQUEST *OutRequest)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return retrieve_next(call, wdf_expect(call, Queue, queue), NULL, OutRequest);
}

NTSTATUS WdfIoQueueRetrieveRequestByFileObject(WDFQUEUE Queue, WDFFILEOBJECT FileObject,
					       WDFREQUEST *OutRequest)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_file *file = wdf_expect(call, FileObject, file);

	return retrieve_next(call, file ? wdf_expect(call, Queue, queue) : NULL, file, OutRequest);
}

static bool is_queued_in(const struct wdf_request *request, const struct wdf_queue *queue)
{
	return READ_ONCE(request->queue) == queue && request->place == REQUEST_QUEUED;
}

NTSTATUS WdfIoQueueRetrieveFoundRequest(WDFQUEUE Queue, WDFREQUEST FoundRequest,
					WDFREQUEST *OutRequest)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect(call, FoundRequest, request);
	struct wdf_queue *queue = request ? wdf_expect(call, Queue, queue) : NULL;
	NTSTATUS status = lock_for_taking(call, queue, OutRequest);
	bool taken;

	if (status)
		return status;
	taken = is_queued_in(request, queue) && wdf_queue_take(queue, request);
	unlock_after_taking(queue);
	if (taken)
		*OutRequest = FoundRequest;
	return taken ? STATUS_SUCCESS : STATUS_NOT_FOUND;
}

/* Find the request of @file after @previous, and give it a reference.  The lock is held. */
static NTSTATUS find_after(struct wdf_queue *queue, struct wdf_request *previous,
			   const struct wdf_file *file, struct wdf_request **found)
{
	struct wdf_request *request = list_prepare_entry(previous, &queue->queued, node);

	if (previous && !is_queued_in(previous, queue))
		return STATUS_NOT_FOUND;
	list_for_each_entry_continue(request, &queue->queued, node) {
		if (is_of(request, file)) {
			wdf_object_get(&request->object);
			*found = request;
			return STATUS_SUCCESS;
		}
	}
	return STATUS_NO_MORE_ENTRIES;
}

NTSTATUS WdfIoQueueFindRequest(WDFQUEUE Queue, WDFREQUEST FoundRequest, WDFFILEOBJECT FileObject,
			       PWDF_REQUEST_PARAMETERS Parameters, WDFREQUEST *OutRequest)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *previous = FoundRequest ? wdf_expect(call, FoundRequest, request) :
						      NULL;
	struct wdf_file *file = FileObject ? wdf_expect(call, FileObject, file) : NULL;
	struct wdf_queue *queue = wdf_expect(call, Queue, queue);
	struct wdf_request *found = NULL;
	NTSTATUS status;

	if (!wdf_given(call, OutRequest))
		return STATUS_INVALID_PARAMETER;
	*OutRequest = NULL;
	if (!queue || (FoundRequest && !previous) || (FileObject && !file))
		return STATUS_INVALID_PARAMETER;
	if (!wdf_queue_is_manual(queue))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "the queue is not manual");
	wdf_queue_lock(queue);
	status = find_after(queue, previous, file, &found);
	if (found && Parameters)
		wdf_request_describe(found, Parameters);
	wdf_queue_unlock(queue);
	if (found)
		wdf_object_lend(call, &found->object);
	*OutRequest = wdf_handle(found);
	return status;
}

NTSTATUS WdfIoQueueReadyNotify(WDFQUEUE Queue, PFN_WDF_IO_QUEUE_STATE QueueReady,
			       WDFCONTEXT Context)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_queue *queue = wdf_expect(call, Queue, queue);
	const char *fault = NULL;

	if (!queue)
		return STATUS_INVALID_PARAMETER;
	wdf_queue_lock(queue);
	if (!wdf_queue_is_manual(queue))
		fault = "the queue is not manual";
	else if (QueueReady && queue->ready.callback)
		fault = "the queue has a callback already";
	else if (!QueueReady && (!queue->ready.callback || queue->dispatching))
		fault = "the queue has no callback, or is not stopped";
	if (fault) {
		wdf_queue_unlock(queue);
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "%s", fault);
	}
	queue->ready = (struct wdf_notice){ QueueReady, Context };
	queue->ready_due = true;
	wdf_queue_run(queue, RUN_UNLESS_RUNNING);
	return STATUS_SUCCESS;
}
