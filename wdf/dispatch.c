// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The dispatch routine of every major function, and a driver's ways to step in before a queue. */
#include "dispatch.h"
#include "file.h"
#include "pnp.h"
#include "power.h"
#include "queue.h"

/* Make a request of @irp, and give it to @queue, or first to the driver's @in_caller_context. */
static NTSTATUS receive(struct wdf_device *device, PIRP irp, struct wdf_queue *queue,
			PFN_WDF_IO_IN_CALLER_CONTEXT in_caller_context)
{
	bool in_thread = KeGetCurrentIrql() < DISPATCH_LEVEL;
	struct wdf_request *request = wdf_request_receive(device, irp);

	irp->IoStatus.Information = 0;
	if (unlikely(!request))
		return wdf_irp_complete(irp, STATUS_INSUFFICIENT_RESOURCES);
	IoMarkIrpPending(irp);
	if (in_thread)
		KeEnterCriticalRegion();
	if (in_caller_context) {
		request->seen = true;
		request->destination = wdf_handle(queue);
		in_caller_context(device->object.handle, request->object.handle);
	} else {
		wdf_queue_add_or_fail(queue, request);
	}
	if (in_thread)
		KeLeaveCriticalRegion();
	return STATUS_PENDING;
}

static NTSTATUS route_to_queue(struct wdf_device *device, PIRP irp, UCHAR major)
{
	PFN_WDF_IO_IN_CALLER_CONTEXT in_caller_context = device->settings.in_caller_context;
	struct wdf_queue *queue = in_caller_context ? NULL : wdf_queue_for(device, major);

	if (unlikely(!queue && !in_caller_context))
		return wdf_irp_decline(device, irp);
	return receive(device, irp, queue, in_caller_context);
}

static NTSTATUS dispatch_io(struct wdf_device *device, PIRP irp, PIO_STACK_LOCATION stack)
{
	const struct wdf_route *route = &device->routes[stack->MajorFunction];
	UCHAR major = stack->MajorFunction;

	if (likely(!route->callback))
		return route_to_queue(device, irp, major);
	return route->callback(device->object.handle, major, stack->MinorFunction,
			       major == IRP_MJ_READ || major == IRP_MJ_WRITE ? 0 :
			       stack->Parameters.DeviceIoControl.IoControlCode,
			       route->context, irp, irp);
}

static NTSTATUS dispatch_to_stack(struct wdf_device *device, PIRP irp)
{
	switch (IoGetCurrentIrpStackLocation(irp)->MajorFunction) {
	case IRP_MJ_PNP:
		return wdf_dispatch_pnp(device, irp);
	case IRP_MJ_POWER:
		return wdf_dispatch_power(device, irp);
	default:
		return wdf_irp_pass_down(device, irp);
	}
}

/* The item is in the IRP's DriverContext, which is ours while we have the IRP. */
static_assert(sizeof(WORK_QUEUE_ITEM) <= sizeof_field(IRP, Tail.Overlay.DriverContext));

static void dispatch_later(void *argument)
{
	PIRP irp = argument;
	struct wdf_device *device =
		wdf_device_behind(IoGetCurrentIrpStackLocation(irp)->DeviceObject);

	dispatch_to_stack(device, irp);
	wdf_gate_leave(&device->dispatching);
}

/* A driver above may pass on a power IRP, or ask for an interface, at DISPATCH_LEVEL. */
static NTSTATUS dispatch_at_passive(struct wdf_device *device, PIRP irp)
{
	PWORK_QUEUE_ITEM item = (void *)irp->Tail.Overlay.DriverContext;

	if (KeGetCurrentIrql() < DISPATCH_LEVEL)
		return dispatch_to_stack(device, irp);
	if (!wdf_gate_enter(&device->dispatching))
		return wdf_irp_complete(irp, STATUS_DELETE_PENDING);
	IoMarkIrpPending(irp);
	ExInitializeWorkItem(item, dispatch_later, irp);
	ExQueueWorkItem(item, CriticalWorkQueue);
	return STATUS_PENDING;
}

static NTSTATUS dispatch_inside(struct wdf_device *device, PIRP irp, PIO_STACK_LOCATION stack)
{
	if (likely(wdf_is_queued_type(stack->MajorFunction)))
		return dispatch_io(device, irp, stack);
	switch (stack->MajorFunction) {
	case IRP_MJ_CREATE:
		return wdf_file_create(device, irp);
	case IRP_MJ_PNP:
	case IRP_MJ_POWER:
	case IRP_MJ_SYSTEM_CONTROL:
		return device->lower ? dispatch_at_passive(device, irp) :
				       wdf_irp_decline(device, irp);
	case IRP_MJ_SHUTDOWN:
		if (!device->settings.shutdown)
			return wdf_irp_decline(device, irp);
		device->settings.shutdown(device->object.handle);
		return wdf_irp_complete(irp, STATUS_SUCCESS);
	default:
		return wdf_irp_decline(device, irp);
	}
}

/* A close and a removal may delete the device, which waits for all that are inside its gate. */
static NTSTATUS dispatch(struct wdf_device *device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	NTSTATUS status;

	if (stack->MajorFunction == IRP_MJ_CLEANUP)
		return wdf_file_cleanup(device, irp);
	if (stack->MajorFunction == IRP_MJ_CLOSE)
		return wdf_file_close(device, irp);
	if (stack->MajorFunction == IRP_MJ_PNP && stack->MinorFunction == IRP_MN_REMOVE_DEVICE &&
	    device->lower)
		return wdf_dispatch_pnp(device, irp);
	if (unlikely(!wdf_gate_enter(&device->dispatching)))
		return wdf_irp_complete(irp, STATUS_DELETE_PENDING);
	status = dispatch_inside(device, irp, stack);
	wdf_gate_leave(&device->dispatching);
	return status;
}

/* Returns the driver's callback that wants @irp first, or NULL. */
static PFN_WDFDEVICE_WDM_IRP_PREPROCESS preprocessor_for(struct wdf_device *device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	PFN_WDFDEVICE_WDM_IRP_PREPROCESS callback = NULL;
	const struct wdf_preprocessor *one;

	/* The table goes with the device. */
	if (likely(!device->settings.preprocessors) || !wdf_gate_enter(&device->dispatching))
		return NULL;
	one = &device->settings.preprocessors[stack->MajorFunction];
	if (bitmap_empty(one->minors, MINOR_FUNCTIONS) ||
	    test_bit(stack->MinorFunction, one->minors))
		callback = one->callback;
	wdf_gate_leave(&device->dispatching);
	return callback;
}

NTSTATUS wdf_dispatch(PDEVICE_OBJECT wdm, PIRP irp)
{
	struct wdf_device *device = wdf_device_behind(wdm);
	PFN_WDFDEVICE_WDM_IRP_PREPROCESS preprocessor = preprocessor_for(device, irp);

	return unlikely(preprocessor) ? preprocessor(device->object.handle, irp) :
					dispatch(device, irp);
}

/* Do what IoCallDriver() would, after a preprocessor has skipped or copied its location. */
static bool advance(const struct wdf_call *call, struct wdf_device *device, PIRP irp)
{
	if (irp->CurrentLocation <= 1) {
		wdf_misuse(call, VIOLATION_REQUEST, "the IRP has no further stack location");
		return false;
	}
	IoSetNextIrpStackLocation(irp);
	IoGetCurrentIrpStackLocation(irp)->DeviceObject = device->wdm;
	return true;
}

NTSTATUS WdfDeviceWdmDispatchPreprocessedIrp(WDFDEVICE Device, PIRP Irp)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);

	if (!device || !wdf_given(call, Irp))
		return STATUS_INVALID_PARAMETER;
	return advance(call, device, Irp) ? dispatch(device, Irp) :
					    wdf_irp_complete(Irp, STATUS_INVALID_PARAMETER);
}

NTSTATUS WdfDeviceConfigureWdmIrpDispatchCallback(WDFDEVICE Device, WDFDRIVER Driver,
						  UCHAR MajorFunction,
						  PFN_WDFDEVICE_WDM_IRP_DISPATCH Callback,
						  WDFCONTEXT DriverContext)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);

	if (!device || !wdf_given(call, Callback))
		return STATUS_INVALID_PARAMETER;
	if (!wdf_is_queued_type(MajorFunction) || (Driver && Driver != wdf_handle(wdf_root)))
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "that is no read, write or control, or Driver is not this one");
	if (device->routes[MajorFunction].callback)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "it has a callback already");
	device->routes[MajorFunction].context = DriverContext;
	device->routes[MajorFunction].callback = Callback;
	return STATUS_SUCCESS;
}

/* The context that dispatch_io() gives a callback is the IRP itself. */
NTSTATUS WdfDeviceWdmDispatchIrp(WDFDEVICE Device, PIRP Irp, WDFCONTEXT DispatchContext)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);

	if (!wdf_given(call, Irp))
		return STATUS_INVALID_PARAMETER;
	if (device && DispatchContext == Irp)
		return route_to_queue(device, Irp,
				      IoGetCurrentIrpStackLocation(Irp)->MajorFunction);
	if (device)
		wdf_misuse(call, VIOLATION_STATE, "DispatchContext is not that of this IRP");
	return wdf_irp_complete(Irp, STATUS_INVALID_PARAMETER);
}

NTSTATUS WdfDeviceWdmDispatchIrpToIoQueue(WDFDEVICE Device, PIRP Irp, WDFQUEUE Queue, ULONG Flags)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);
	struct wdf_queue *queue = wdf_expect(call, Queue, queue);

	if (!wdf_given(call, Irp))
		return STATUS_INVALID_PARAMETER;
	if (!device ||
	    ((Flags & WDF_DISPATCH_IRP_TO_IO_QUEUE_PREPROCESSED_IRP) &&
	     !advance(call, device, Irp)) ||
	    !queue)
		return wdf_irp_complete(Irp, STATUS_INVALID_PARAMETER);
	if (queue->object.device != &device->object ||
	    !wdf_is_queued_type(IoGetCurrentIrpStackLocation(Irp)->MajorFunction))
		return wdf_irp_complete(Irp, wdf_refuse(call, STATUS_INVALID_PARAMETER,
							"that queue cannot take this IRP"));
	return receive(device, Irp, queue,
		       Flags & WDF_DISPATCH_IRP_TO_IO_QUEUE_INVOKE_INCALLERCTX_CALLBACK ?
		       device->settings.in_caller_context : NULL);
}

NTSTATUS WdfDeviceEnqueueRequest(WDFDEVICE Device, WDFREQUEST Request)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect_live_request(call, Request);
	struct wdf_device *device = wdf_expect(call, Device, device);
	struct wdf_queue *queue;

	if (!device || !request)
		return STATUS_INVALID_PARAMETER;
	if (request->device != device || request->queue || request->ending ||
	    !wdf_is_queued_type(request->major))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "the request is not one of this device's EvtIoInCallerContext");
	queue = request->destination ? wdf_expect(call, request->destination, queue) :
				       wdf_queue_for(device, request->major);
	if (queue)
		return wdf_queue_add(queue, request) ? STATUS_SUCCESS : STATUS_WDF_BUSY;
	if (!device->settings.is_filter)
		return STATUS_INVALID_DEVICE_REQUEST;
	IoCopyCurrentIrpStackLocationToNext(request->irp);
	return wdf_request_forget(call, request, device->lower) ? STATUS_SUCCESS :
								  STATUS_INVALID_DEVICE_REQUEST;
}
