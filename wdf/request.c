// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A request's beginning and end, and what a driver can ask about it. */
#include <linux/string.h>

#include "request.h"

static void drop_buffers(struct wdf_request *request)
{
	wdf_sending_unformat(request->sending);
	for (int i = 0; i < ARRAY_SIZE(request->built_mdls); i++) {
		if (request->built_mdls[i])
			IoFreeMdl(request->built_mdls[i]);
		request->built_mdls[i] = NULL;
	}
}

static void release(struct wdf_object *object)
{
	struct wdf_request *request = wdf_as(request, object);

	if (request->irp)
		drop_buffers(request);
	if (request->owns_irp)
		IoFreeIrp(request->irp);
	wdf_free(request->sending);
}

/* A device keeps one request with its number, so that a lone sender needs no allocation. */
static void keep_or_free(struct wdf_object *object)
{
	struct wdf_request *request = wdf_as(request, object);
	struct wdf_device *device = request->device;

	if (!device || cmpxchg(&device->spare_request, NULL, object))
		wdf_object_free(object);
	if (device)
		wdf_object_put(&device->object);
}

static void delete(const struct wdf_call *call, struct wdf_object *object)
{
	if (wdf_as(request, object)->device)
		wdf_misuse(call, VIOLATION_REQUEST, "a request that has arrived must be completed");
	else
		wdf_object_delete(object);
}

const struct wdf_class wdf_request_class = {
	.name = "WDFREQUEST",
	.size = sizeof(struct wdf_request),
	.release = release,
	.free = keep_or_free,
	.delete = delete,
};

/* Make the request for an IRP that has arrived, or return NULL. */
struct wdf_request *wdf_request_receive(struct wdf_device *device, PIRP irp)
{
	const WDF_OBJECT_ATTRIBUTES *attributes = &device->settings.request_attributes;
	struct wdf_request *request = (void *)xchg(&device->spare_request, NULL);
	const struct wdf_call call = { "a request's arrival", device->object.creator };

	if (request) {
		u32 number = request->object.number;

		memset(request, 0, device->request_bytes);
		request->object.number = number;
	} else {
		request = wdf_alloc(&call, device->request_bytes);
	}
	if (!request || wdf_handle_assign(&request->object)) {
		wdf_free(request);
		return NULL;
	}
	wdf_object_init(&request->object, &wdf_request_class, attributes->Size ? attributes : NULL,
			NULL);
	wdf_object_get(&device->object);
	request->device = device;
	request->irp = irp;
	request->file = wdf_request_stack(request)->FileObject;
	request->major = wdf_request_stack(request)->MajorFunction;
	return request;
}

/* A reference or a worker may keep a memory object for longer than its buffer lasts. */
static void delete_with_memories(struct wdf_request *request)
{
	for (int i = 0; i < ARRAY_SIZE(request->memories); i++)
		if (request->memories[i])
			wdf_object_get(&request->memories[i]->object);
	wdf_object_delete(&request->object);
	for (int i = 0; i < ARRAY_SIZE(request->memories); i++) {
		if (request->memories[i]) {
			WRITE_ONCE(request->memories[i]->buffer, NULL);
			wdf_object_put(&request->memories[i]->object);
		}
	}
}

/*
 * End a request that has arrived, and return its IRP.  The caller has set @request->ending, and
 * gets a reference in place of the one from its creation.
 */
PIRP wdf_request_retire(struct wdf_request *request, NTSTATUS status)
{
	struct wdf_context *context = request->object.contexts;
	PIRP irp = request->irp;

	request->status = status;
	if (context && !request->seen) {
		context->cleanup = NULL;
		context->destroy = NULL;
	}
	wdf_object_get(&request->object);
	if (likely(!request->memories[DIRECTION_INPUT] && !request->memories[DIRECTION_OUTPUT]))
		wdf_object_delete(&request->object);
	else
		delete_with_memories(request);
	drop_buffers(request);
	if (request->on_end)
		request->on_end(request, status);
	WRITE_ONCE(request->irp, NULL);
	return irp;
}

/* No status of the framework's own leaves it. */
static NTSTATUS public_status(NTSTATUS status)
{
	if (likely((ULONG)status >> 16 != (ULONG)STATUS_WDF_BUSY >> 16))
		return status;
	switch (status) {
	case STATUS_WDF_PAUSED:
	case STATUS_WDF_BUSY:
		return STATUS_DEVICE_BUSY;
	case STATUS_WDF_INTERNAL_ERROR:
		return STATUS_INTERNAL_ERROR;
	case STATUS_WDF_NOT_ENOUGH_MAP_REGISTERS:
		return STATUS_INSUFFICIENT_RESOURCES;
	default:
		return STATUS_INVALID_DEVICE_REQUEST;
	}
}

/* As wdf_request_retire(), and complete the IRP. */
void wdf_request_end(struct wdf_request *request, NTSTATUS status, CCHAR boost)
{
	PIRP irp = wdf_request_retire(request, status);

	irp->IoStatus.Status = public_status(status);
	IoCompleteRequest(irp, boost);
}

/* As wdf_expect(), for a request that still has its IRP. */
struct wdf_request *wdf_expect_live_request(const struct wdf_call *call, WDFREQUEST handle)
{
	struct wdf_request *request = wdf_expect(call, handle, request);

	if (likely(!request || READ_ONCE(request->irp)))
		return request;
	wdf_misuse(call, VIOLATION_REQUEST, "the request has been completed, or has no IRP");
	return NULL;
}

/* As that, for a request whose IRP has a current stack location. */
struct wdf_request *wdf_expect_received_request(const struct wdf_call *call, WDFREQUEST handle)
{
	struct wdf_request *request = wdf_expect_live_request(call, handle);

	if (likely(!request || request->irp->CurrentLocation <= request->irp->StackCount))
		return request;
	wdf_misuse(call, VIOLATION_REQUEST, "the request was made here, and has no parameters");
	return NULL;
}

void wdf_request_describe(const struct wdf_request *request, PWDF_REQUEST_PARAMETERS parameters)
{
	PIO_STACK_LOCATION stack = wdf_request_stack(request);

	parameters->Type = stack->MajorFunction;
	parameters->MinorFunction = stack->MinorFunction;
	memcpy(&parameters->Parameters, &stack->Parameters, sizeof(parameters->Parameters));
	/* These lengths are wider than the stack location's, whose padding may hold anything. */
	switch (stack->MajorFunction) {
	case IRP_MJ_READ:
	case IRP_MJ_WRITE:
		parameters->Parameters.Read.Length = stack->Parameters.Read.Length;
		break;
	case IRP_MJ_DEVICE_CONTROL:
		parameters->Parameters.DeviceIoControl.OutputBufferLength =
			stack->Parameters.DeviceIoControl.OutputBufferLength;
		parameters->Parameters.DeviceIoControl.InputBufferLength =
			stack->Parameters.DeviceIoControl.InputBufferLength;
		break;
	}
}

void WdfRequestGetParameters(WDFREQUEST Request, PWDF_REQUEST_PARAMETERS Parameters)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_request *request = wdf_expect_received_request(call, Request);

	if (request && wdf_given(call, Parameters))
		wdf_request_describe(request, Parameters);
}

PIRP WdfRequestWdmGetIrp(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect_live_request(WDF_CALL(HIGH_LEVEL), Request);

	return request ? request->irp : NULL;
}

NTSTATUS WdfRequestGetStatus(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect(WDF_CALL(HIGH_LEVEL), Request, request);

	if (!request)
		return STATUS_INVALID_PARAMETER;
	if (request->ending || !request->irp)
		return request->status;
	return wdf_request_is_sent(request) ? STATUS_PENDING : request->irp->IoStatus.Status;
}

void WdfRequestSetInformation(WDFREQUEST Request, ULONG_PTR Information)
{
	struct wdf_request *request = wdf_expect_live_request(WDF_CALL(HIGH_LEVEL), Request);

	if (request)
		request->irp->IoStatus.Information = Information;
}

ULONG_PTR WdfRequestGetInformation(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect_live_request(WDF_CALL(HIGH_LEVEL), Request);

	return request ? request->irp->IoStatus.Information : 0;
}

KPROCESSOR_MODE WdfRequestGetRequestorMode(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect_live_request(WDF_CALL(HIGH_LEVEL), Request);

	return request ? request->irp->RequestorMode : UserMode;
}

ULONG WdfRequestGetRequestorProcessId(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect_live_request(WDF_CALL(DISPATCH_LEVEL), Request);

	return request ? IoGetRequestorProcessId(request->irp) : 0;
}

BOOLEAN WdfRequestIsFrom32BitProcess(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect_live_request(WDF_CALL(DISPATCH_LEVEL), Request);

	return request && IoIs32bitProcess(request->irp);
}

BOOLEAN WdfRequestIsCanceled(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect_live_request(WDF_CALL(HIGH_LEVEL), Request);

	return request && (READ_ONCE(request->cancelled) || READ_ONCE(request->irp->Cancel));
}

/* Only a queue with a policy for forward progress reserves requests, and no queue has one. */
BOOLEAN WdfRequestIsReserved(WDFREQUEST Request)
{
	wdf_expect(WDF_CALL(HIGH_LEVEL), Request, request);
	return FALSE;
}

WDFQUEUE WdfRequestGetIoQueue(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect(WDF_CALL(HIGH_LEVEL), Request, request);

	return request ? wdf_handle(READ_ONCE(request->queue)) : NULL;
}
