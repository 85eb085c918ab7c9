// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The methods that format a request, send it and wait for it, in one call. */
#include "target.h"

static NTSTATUS add_described(const struct wdf_call *call, struct wdf_format *format, int index,
			      const WDF_MEMORY_DESCRIPTOR *descriptor)
{
	struct wdf_span *span = &format->spans[index];

	if (!descriptor)
		return STATUS_SUCCESS;
	switch (descriptor->Type) {
	case WdfMemoryDescriptorTypeBuffer:
		span->address = descriptor->u.BufferType.Buffer;
		span->length = descriptor->u.BufferType.Length;
		break;
	case WdfMemoryDescriptorTypeMdl:
		span->mdl = descriptor->u.MdlType.Mdl;
		span->length = descriptor->u.MdlType.BufferLength;
		break;
	case WdfMemoryDescriptorTypeHandle:
		return wdf_memory_span(call, descriptor->u.HandleType.Memory,
				       descriptor->u.HandleType.Offsets, span);
	default:
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "a descriptor's Type is unknown");
	}
	if (span->length && !span->address && !span->mdl)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "a descriptor has no memory");
	return STATUS_SUCCESS;
}

/* Format and send a request, or one made for this if @handle is NULL, and wait for it. */
static NTSTATUS exchange(const struct wdf_call *call, WDFIOTARGET target_handle, WDFREQUEST handle,
			 const struct wdf_format *format, const WDF_REQUEST_SEND_OPTIONS *options,
			 ULONG_PTR *bytes)
{
	struct wdf_target *target = wdf_expect(call, target_handle, target);
	struct wdf_request *request = handle ? wdf_expect_request_at_home(call, handle) : NULL;
	NTSTATUS status = wdf_check_send_options(call, options);

	if (bytes)
		*bytes = 0;
	if (status || !target || (handle && !request))
		return status ?: STATUS_INVALID_DEVICE_REQUEST;
	if (options && (options->Flags & WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET))
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "this method does not forget");
	status = handle ? wdf_check_sendable(call, target, request) :
			  wdf_request_create_for(call, target, &request);
	if (status)
		return status;
	status = wdf_sending_format(call, request, target->wdm, format) ?:
		 wdf_target_send(call, target, request, options, true);
	if (!status && bytes)
		*bytes = request->irp->IoStatus.Information;
	status = status ?: request->irp->IoStatus.Status;
	/* The buffers may be on the caller's stack. */
	wdf_sending_unformat(request->sending);
	if (!handle)
		wdf_object_delete(&request->object);
	return status;
}

NTSTATUS WdfIoTargetSendReadSynchronously(WDFIOTARGET IoTarget, WDFREQUEST Request,
					  PWDF_MEMORY_DESCRIPTOR OutputBuffer,
					  PLONGLONG DeviceOffset,
					  PWDF_REQUEST_SEND_OPTIONS RequestOptions,
					  PULONG_PTR BytesRead)
{
	struct wdf_format format = { WdfRequestTypeRead, 0, DeviceOffset ? *DeviceOffset : 0 };
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return add_described(call, &format, DIRECTION_OUTPUT, OutputBuffer) ?:
	       exchange(call, IoTarget, Request, &format, RequestOptions, BytesRead);
}

NTSTATUS WdfIoTargetSendWriteSynchronously(WDFIOTARGET IoTarget, WDFREQUEST Request,
					   PWDF_MEMORY_DESCRIPTOR InputBuffer,
					   PLONGLONG DeviceOffset,
					   PWDF_REQUEST_SEND_OPTIONS RequestOptions,
					   PULONG_PTR BytesWritten)
{
	struct wdf_format format = { WdfRequestTypeWrite, 0, DeviceOffset ? *DeviceOffset : 0 };
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return add_described(call, &format, DIRECTION_INPUT, InputBuffer) ?:
	       exchange(call, IoTarget, Request, &format, RequestOptions, BytesWritten);
}

NTSTATUS WdfIoTargetSendIoctlSynchronously(WDFIOTARGET IoTarget, WDFREQUEST Request,
					   ULONG IoctlCode, PWDF_MEMORY_DESCRIPTOR InputBuffer,
					   PWDF_MEMORY_DESCRIPTOR OutputBuffer,
					   PWDF_REQUEST_SEND_OPTIONS RequestOptions,
					   PULONG_PTR BytesReturned)
{
	struct wdf_format format = { WdfRequestTypeDeviceControl, IoctlCode };
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return add_described(call, &format, DIRECTION_INPUT, InputBuffer) ?:
	       add_described(call, &format, DIRECTION_OUTPUT, OutputBuffer) ?:
	       exchange(call, IoTarget, Request, &format, RequestOptions, BytesReturned);
}

NTSTATUS WdfIoTargetSendInternalIoctlSynchronously(WDFIOTARGET IoTarget, WDFREQUEST Request,
						   ULONG IoctlCode,
						   PWDF_MEMORY_DESCRIPTOR InputBuffer,
						   PWDF_MEMORY_DESCRIPTOR OutputBuffer,
						   PWDF_REQUEST_SEND_OPTIONS RequestOptions,
						   PULONG_PTR BytesReturned)
{
	struct wdf_format format = { WdfRequestTypeDeviceControlInternal, IoctlCode };
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return add_described(call, &format, DIRECTION_INPUT, InputBuffer) ?:
	       add_described(call, &format, DIRECTION_OUTPUT, OutputBuffer) ?:
	       exchange(call, IoTarget, Request, &format, RequestOptions, BytesReturned);
}

NTSTATUS WdfIoTargetSendInternalIoctlOthersSynchronously(WDFIOTARGET IoTarget, WDFREQUEST Request,
							 ULONG IoctlCode,
							 PWDF_MEMORY_DESCRIPTOR OtherArg1,
							 PWDF_MEMORY_DESCRIPTOR OtherArg2,
							 PWDF_MEMORY_DESCRIPTOR OtherArg4,
							 PWDF_REQUEST_SEND_OPTIONS RequestOptions,
							 PULONG_PTR BytesReturned)
{
	struct wdf_format format = { WdfRequestTypeOther, IoctlCode };
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return add_described(call, &format, 0, OtherArg1) ?:
	       add_described(call, &format, 1, OtherArg2) ?:
	       add_described(call, &format, 2, OtherArg4) ?:
	       exchange(call, IoTarget, Request, &format, RequestOptions, BytesReturned);
}
