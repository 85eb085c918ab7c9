// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The methods that make, send and reuse a request, or pass it on as it is. */
#include <linux/string.h>

#include "queue.h"
#include "target.h"

#define KNOWN_OPTIONS (WDF_REQUEST_SEND_OPTION_TIMEOUT | WDF_REQUEST_SEND_OPTION_SYNCHRONOUS | \
		       WDF_REQUEST_SEND_OPTION_IGNORE_TARGET_STATE | \
		       WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET)

/* Make a request for @irp, or for a new IRP with that many @locations. */
static NTSTATUS create(const struct wdf_call *call, const WDF_OBJECT_ATTRIBUTES *attributes,
		       PIRP irp, bool owns_irp, CCHAR locations, struct wdf_request **result)
{
	NTSTATUS status;
	struct wdf_request *request = wdf_new(call, request, attributes, NULL, &status);

	if (!request)
		return status;
	request->irp = irp ?: IoAllocateIrp(locations, FALSE);
	request->owns_irp = !irp && request->irp;
	if (!request->irp || !wdf_sending_of(call, request)) {
		wdf_object_discard(&request->object);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	status = wdf_object_publish(&request->object, NULL);
	if (status)
		return status;
	request->owns_irp = owns_irp;
	*result = request;
	return STATUS_SUCCESS;
}

/* Make a request with an IRP of its own, for @target. */
NTSTATUS wdf_request_create_for(const struct wdf_call *call, const struct wdf_target *target,
				struct wdf_request **result)
{
	return create(call, NULL, NULL, true, target->wdm->StackSize, result);
}

/* With no target named, the IRP has room for any stack that a device is likely to be in. */
#define DEFAULT_LOCATIONS 8

NTSTATUS WdfRequestCreate(PWDF_OBJECT_ATTRIBUTES RequestAttributes, WDFIOTARGET IoTarget,
			  WDFREQUEST *Request)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_target *target = IoTarget ? wdf_expect(call, IoTarget, target) : NULL;
	struct wdf_request *request = NULL;
	NTSTATUS status;

	if (!wdf_given(call, Request) || (IoTarget && !target))
		return STATUS_INVALID_PARAMETER;
	status = create(call, RequestAttributes, NULL, true,
			target ? target->wdm->StackSize : DEFAULT_LOCATIONS, &request);
	*Request = wdf_handle(request);
	return status;
}

NTSTATUS WdfRequestCreateFromIrp(PWDF_OBJECT_ATTRIBUTES RequestAttributes, PIRP Irp,
				 BOOLEAN RequestFreesIrp, WDFREQUEST *Request)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = NULL;
	NTSTATUS status;

	if (!wdf_given(call, Request) || !wdf_given(call, Irp))
		return STATUS_INVALID_PARAMETER;
	status = create(call, RequestAttributes, Irp, RequestFreesIrp, 0, &request);
	*Request = wdf_handle(request);
	return status;
}

/* Whether the driver has @request to itself.  This reports. */
static bool is_at_home(const struct wdf_call *call, const struct wdf_request *request)
{
	if (!request)
		return false;
	if (!wdf_request_is_sent(request) && request->place != REQUEST_QUEUED && !request->ending)
		return true;
	wdf_misuse(call, VIOLATION_REQUEST, "the request is sent, queued or completed");
	return false;
}

struct wdf_request *wdf_expect_request_at_home(const struct wdf_call *call, WDFREQUEST handle)
{
	struct wdf_request *request = wdf_expect_live_request(call, handle);

	return is_at_home(call, request) ? request : NULL;
}

NTSTATUS WdfRequestReuse(WDFREQUEST Request, PWDF_REQUEST_REUSE_PARAMS ReuseParams)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect(call, Request, request);
	NTSTATUS status = wdf_check_config(call, ReuseParams);
	bool new_irp;

	if (status || !is_at_home(call, request))
		return status ?: STATUS_INVALID_DEVICE_REQUEST;
	if (ReuseParams->Flags & ~WDF_REQUEST_REUSE_SET_NEW_IRP)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "Flags has unknown bits");
	new_irp = ReuseParams->Flags;
	if (new_irp && (request->device || request->owns_irp))
		return wdf_refuse(call, STATUS_WDF_REQUEST_INVALID_STATE,
				  "only a request that borrows its IRP can take another");
	wdf_sending_unformat(request->sending);
	request->next_is_set = false;
	request->on_return = NULL;
	if (new_irp)
		WRITE_ONCE(request->irp, ReuseParams->NewIrp);
	else if (request->irp && request->irp->CurrentLocation > request->irp->StackCount)
		IoReuseIrp(request->irp, ReuseParams->Status);
	if (request->irp) {
		request->irp->IoStatus.Status = ReuseParams->Status;
		WRITE_ONCE(request->irp->Cancel, FALSE);
	}
	return STATUS_SUCCESS;
}

NTSTATUS WdfRequestChangeTarget(WDFREQUEST Request, WDFIOTARGET IoTarget)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_target *target = wdf_expect(call, IoTarget, target);
	struct wdf_request *request = wdf_expect_request_at_home(call, Request);

	if (!target || !request)
		return STATUS_INVALID_PARAMETER;
	return request->irp->CurrentLocation > target->wdm->StackSize ? STATUS_SUCCESS :
									STATUS_REQUEST_NOT_ACCEPTED;
}

NTSTATUS WdfRequestAllocateTimer(WDFREQUEST Request)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect(call, Request, request);

	if (!request)
		return STATUS_INVALID_PARAMETER;
	return wdf_sending_of(call, request) ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

void WdfRequestSetCompletionRoutine(WDFREQUEST Request,
				    PFN_WDF_REQUEST_COMPLETION_ROUTINE CompletionRoutine,
				    WDFCONTEXT CompletionContext)
{
	struct wdf_request *request = wdf_expect(WDF_CALL(HIGH_LEVEL), Request, request);

	if (request) {
		request->on_return = CompletionRoutine;
		request->return_context = CompletionContext;
	}
}

void WdfRequestGetCompletionParams(WDFREQUEST Request, PWDF_REQUEST_COMPLETION_PARAMS Params)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_request *request = wdf_expect(call, Request, request);

	if (!wdf_given(call, Params))
		return;
	if (request && request->sending)
		*Params = request->sending->result;
	else
		WDF_REQUEST_COMPLETION_PARAMS_INIT(Params);
}

static void format_as(const struct wdf_call *call, struct wdf_request *request,
		      const IO_STACK_LOCATION *stack)
{
	PIO_STACK_LOCATION next = IoGetNextIrpStackLocation(request->irp);

	if (request->irp->CurrentLocation <= 1) {
		wdf_misuse(call, VIOLATION_REQUEST, "the IRP has no further stack location");
		return;
	}
	wdf_sending_unformat(request->sending);
	if (request->sending)
		WDF_REQUEST_COMPLETION_PARAMS_INIT(&request->sending->result);
	memmove(next, stack, offsetof(IO_STACK_LOCATION, CompletionRoutine));
	next->Control = 0;
	request->next_is_set = true;
}

void WdfRequestFormatRequestUsingCurrentType(WDFREQUEST Request)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect_received_request(call, Request);

	if (is_at_home(call, request))
		format_as(call, request, wdf_request_stack(request));
}

void WdfRequestWdmFormatUsingStackLocation(WDFREQUEST Request, PIO_STACK_LOCATION Stack)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect_request_at_home(call, Request);

	if (request && wdf_given(call, Stack))
		format_as(call, request, Stack);
}

NTSTATUS wdf_check_send_options(const struct wdf_call *call,
				const WDF_REQUEST_SEND_OPTIONS *options)
{
	NTSTATUS status = options ? wdf_check_config(call, options) : STATUS_SUCCESS;

	if (status || !options)
		return status;
	if ((options->Flags & ~KNOWN_OPTIONS) ||
	    ((options->Flags & WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET) &&
	     options->Flags != WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET))
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "the options' Flags are invalid");
	return STATUS_SUCCESS;
}

NTSTATUS wdf_check_sendable(const struct wdf_call *call, struct wdf_target *target,
			    struct wdf_request *request)
{
	if (wdf_request_is_cancelable(request))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "the request is cancelable");
	if (request->irp->CurrentLocation <= target->wdm->StackSize)
		return wdf_refuse(call, STATUS_REQUEST_NOT_ACCEPTED,
				  "the IRP has too few stack locations for the target");
	return STATUS_SUCCESS;
}

static NTSTATUS send_and_forget(const struct wdf_call *call, struct wdf_target *target,
				struct wdf_request *request)
{
	if (!request->device || (request->sending && request->sending->formatted))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "a request that was made or formatted here has to come back");
	if (!request->next_is_set)
		IoCopyCurrentIrpStackLocationToNext(request->irp);
	/* The file has to go if the open fails, so a create comes back and is completed here. */
	if (request->on_end) {
		request->on_return = NULL;
		return wdf_target_send(call, target, request, &(WDF_REQUEST_SEND_OPTIONS){
			.Flags = WDF_REQUEST_SEND_OPTION_IGNORE_TARGET_STATE
		}, false);
	}
	return wdf_request_forget(call, request, target->wdm) ? STATUS_SUCCESS :
								STATUS_INVALID_DEVICE_REQUEST;
}

BOOLEAN WdfRequestSend(WDFREQUEST Request, WDFIOTARGET Target, PWDF_REQUEST_SEND_OPTIONS Options)
{
	bool wait = Options && (Options->Flags & WDF_REQUEST_SEND_OPTION_SYNCHRONOUS);
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_request *request = wdf_expect_request_at_home(call, Request);
	struct wdf_target *target = wdf_expect(call, Target, target);
	NTSTATUS status;

	if (!request)
		return FALSE;
	if (!target || (wait && !wdf_irql_ok(WDF_CALL(APC_LEVEL))))
		status = STATUS_INVALID_DEVICE_REQUEST;
	else
		status = wdf_check_send_options(call, Options) ?:
			 wdf_check_sendable(call, target, request);
	if (!status && Options && (Options->Flags & WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET))
		status = send_and_forget(call, target, request);
	else if (!status)
		status = wdf_target_send(call, target, request, Options, wait);
	if (status)
		request->irp->IoStatus.Status = status;
	return !status;
}
