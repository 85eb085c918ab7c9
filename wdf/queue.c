// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Making a queue, and choosing the one for a request. */
#include <linux/seq_file.h>

#include "queue.h"

/* A listing holds the lock, so it shows only the first of each kind of request. */
#define MOST_SHOWN 32

static void stop(struct wdf_object *object)
{
	struct wdf_queue *queue = wdf_as(queue, object);
	struct wdf_device *device = wdf_device_of(object);

	cmpxchg(&device->default_queue, queue, NULL);
	for (int major = 0; major < MAJOR_FUNCTIONS; major++)
		cmpxchg(&device->routes[major].queue, queue, NULL);
	wdf_queue_close(queue);
}

static bool is_busy(struct wdf_object *object)
{
	struct wdf_queue *queue = wdf_as(queue, object);

	return READ_ONCE(queue->runners) || READ_ONCE(queue->held_count) ||
	       READ_ONCE(queue->in_transit) || (queue->scope && wdf_lock_is_mine(queue->scope));
}

static void show_requests(struct list_head *requests, const char *place, struct seq_file *file)
{
	struct wdf_request *request;
	unsigned int shown = 0;

	list_for_each_entry(request, requests, node) {
		if (shown++ == MOST_SHOWN) {
			seq_puts(file, "\n\t...");
			return;
		}
		seq_printf(file, "\n\t%s WDFREQUEST %#lx major %#x%s%s", place,
			   (unsigned long)request->object.handle, request->major,
			   request->cancel == CANCEL_MARKED ? " cancelable" : "",
			   request->cancelled ? " cancelled" : "");
	}
}

static void show(struct wdf_object *object, struct seq_file *file)
{
	static const char *const types[] = { "", "sequential", "parallel", "manual" };
	struct wdf_queue *queue = wdf_as(queue, object);

	spin_lock(&queue->lock);
	seq_printf(file, " %s%s, %s, %s, %s, %u queued, %u held",
		   types[queue->config.DispatchType], queue->config.DefaultQueue ? " default" : "",
		   queue->accepting ? "accepting" : "refusing",
		   queue->dispatching ? "dispatching" : "stopped",
		   !queue->power_managed ? "always on" : queue->powered ? "on" : "off",
		   queue->queued_count, queue->held_count);
	show_requests(&queue->held, "held", file);
	show_requests(&queue->queued, "queued", file);
	spin_unlock(&queue->lock);
}

const struct wdf_class wdf_queue_class = {
	.name = "WDFQUEUE",
	.size = sizeof(struct wdf_queue),
	.flags = CLASS_HAS_LEVEL | CLASS_HAS_SCOPE | CLASS_MEMBER | CLASS_PASSIVE,
	.stop = stop,
	.is_busy = is_busy,
	.show = show,
};

static NTSTATUS check_config(const struct wdf_call *call, const struct wdf_device *device,
			     const WDF_IO_QUEUE_CONFIG *config, bool wants_handle)
{
	WDF_IO_QUEUE_DISPATCH_TYPE type = config->DispatchType;
	bool has_handler = config->EvtIoDefault || config->EvtIoRead || config->EvtIoWrite ||
			   config->EvtIoDeviceControl || config->EvtIoInternalDeviceControl;

	if (type <= WdfIoQueueDispatchInvalid || type >= WdfIoQueueDispatchMax)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "DispatchType %d is unknown",
				  type);
	if (type != WdfIoQueueDispatchManual && !has_handler)
		return wdf_refuse(call, STATUS_WDF_NO_CALLBACK, "the queue has no request handler");
	if (type == WdfIoQueueDispatchManual && has_handler)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "a manual queue has no handlers");
	if ((type == WdfIoQueueDispatchParallel) ==
	    !config->Settings.Parallel.NumberOfPresentedRequests)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "NumberOfPresentedRequests does not suit the DispatchType");
	if (!config->DefaultQueue)
		return wants_handle ? STATUS_SUCCESS :
		       wdf_refuse(call, STATUS_INVALID_PARAMETER_4, "Queue is NULL");
	if (READ_ONCE(device->state) != WdfDevStatePnpInit)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_STATE,
				  "it is too late for a default queue");
	if (device->default_queue)
		return wdf_refuse(call, STATUS_UNSUCCESSFUL, "the device has a default queue");
	return STATUS_SUCCESS;
}

/* A queue inherits from its device, whatever its parent is. */
static NTSTATUS choose_lock(const struct wdf_call *call, struct wdf_queue *queue,
			    const WDF_OBJECT_ATTRIBUTES *attributes)
{
	struct wdf_object *object = &queue->object, *device = object->device;

	if (!attributes || attributes->ExecutionLevel == WdfExecutionLevelInheritFromParent)
		object->level = device->level;
	if (!attributes ||
	    attributes->SynchronizationScope == WdfSynchronizationScopeInheritFromParent)
		object->scope = device->scope;
	if (object->scope == WdfSynchronizationScopeDevice && object->level != device->level)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "a queue that shares its device's lock must have its level");
	wdf_lock_init(&queue->own_scope, object->level == WdfExecutionLevelPassive);
	object->lock = object->scope == WdfSynchronizationScopeDevice ? device->lock :
									&queue->own_scope;
	queue->scope = object->scope == WdfSynchronizationScopeNone ? NULL : object->lock;
	return STATUS_SUCCESS;
}

/* This comes after the queue is published, so a transition either finds it or is seen here. */
static void follow_power(struct wdf_queue *queue, struct wdf_device *device)
{
	unsigned long flags;

	spin_lock_irqsave(&device->lock, flags);
	spin_lock(&queue->lock);
	queue->powered = !queue->power_managed || device->queues_on;
	spin_unlock(&queue->lock);
	spin_unlock_irqrestore(&device->lock, flags);
}

NTSTATUS WdfIoQueueCreate(WDFDEVICE Device, PWDF_IO_QUEUE_CONFIG Config,
			  PWDF_OBJECT_ATTRIBUTES QueueAttributes, WDFQUEUE *Queue)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);
	struct wdf_queue *queue;
	NTSTATUS status;

	if (Queue)
		*Queue = NULL;
	status = !device ? STATUS_INVALID_PARAMETER :
		 wdf_check_config(call, Config) ?: check_config(call, device, Config, Queue);
	queue = status ? NULL : wdf_new(call, queue, QueueAttributes, &device->object, &status);
	if (!queue)
		return status;
	queue->config = *Config;
	queue->object.permanent = Config->DefaultQueue;
	queue->limit = Config->DispatchType == WdfIoQueueDispatchSequential ? 1 :
		       Config->Settings.Parallel.NumberOfPresentedRequests;
	queue->power_managed = !device->settings.is_control &&
			       wdf_decide(Config->PowerManaged, !device->settings.is_filter);
	queue->accepting = true;
	queue->dispatching = true;
	wdf_queue_init_delivery(queue);
	status = choose_lock(call, queue, QueueAttributes);
	if (status)
		wdf_object_discard(&queue->object);
	status = status ?: wdf_object_publish(&queue->object, Queue);
	if (status)
		return status;
	follow_power(queue, device);
	if (Config->DefaultQueue) {
		device->default_queue_handle = queue->object.handle;
		WRITE_ONCE(device->default_queue, queue);
	}
	return STATUS_SUCCESS;
}

WDFDEVICE WdfIoQueueGetDevice(WDFQUEUE Queue)
{
	struct wdf_queue *queue = wdf_expect(WDF_CALL(HIGH_LEVEL), Queue, queue);

	return queue ? queue->object.device->handle : NULL;
}

WDFQUEUE WdfDeviceGetDefaultQueue(WDFDEVICE Device)
{
	struct wdf_device *device = wdf_expect(WDF_CALL(HIGH_LEVEL), Device, device);

	return device ? device->default_queue_handle : NULL;
}

NTSTATUS WdfDeviceConfigureRequestDispatching(WDFDEVICE Device, WDFQUEUE Queue,
					      WDF_REQUEST_TYPE RequestType)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);
	struct wdf_queue *queue = wdf_expect(call, Queue, queue);

	if (!device || !queue)
		return STATUS_INVALID_PARAMETER;
	if (RequestType != WdfRequestTypeCreate && !wdf_is_queued_type(RequestType))
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "requests of type %#x do not go to queues", RequestType);
	if (queue->object.device != &device->object || queue->config.DefaultQueue ||
	    !wdf_queue_has_handler(queue, RequestType))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "the queue is the default, another device's, or has no handler");
	if (cmpxchg(&device->routes[RequestType].queue, NULL, queue))
		return wdf_refuse(call, STATUS_WDF_BUSY, "that type has a queue already");
	queue->object.permanent = true;
	return STATUS_SUCCESS;
}

/* Returns the queue for a read, write or control, or NULL. */
struct wdf_queue *wdf_queue_for(struct wdf_device *device, UCHAR major)
{
	struct wdf_queue *queue = READ_ONCE(device->routes[major].queue);

	if (queue)
		return queue;
	queue = READ_ONCE(device->default_queue);
	/* A filter passes down what its default queue has no handler for. */
	if (unlikely(device->settings.is_filter) && queue && !wdf_queue_has_handler(queue, major))
		return NULL;
	return queue;
}

/* Give @queue a loose request, and deliver it if that is due.  Fails unless @queue accepts. */
bool wdf_queue_add(struct wdf_queue *queue, struct wdf_request *request)
{
	wdf_queue_lock(queue);
	if (unlikely(!queue->accepting)) {
		wdf_queue_unlock(queue);
		return false;
	}
	wdf_queue_admit(queue, request);
	return true;
}

/* As wdf_queue_add(), for a request that the driver has not seen. */
void wdf_queue_add_or_fail(struct wdf_queue *queue, struct wdf_request *request)
{
	if (likely(wdf_queue_add(queue, request)))
		return;
	request->ending = true;
	request->irp->IoStatus.Information = 0;
	wdf_request_end(request, STATUS_INVALID_DEVICE_STATE, IO_NO_INCREMENT);
	wdf_object_put(&request->object);
}
