// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The methods that format a request for a target, from memory objects. */
#include "target.h"

static NTSTATUS add_object(const struct wdf_call *call, struct wdf_format *format, int index,
			   WDFMEMORY memory, const WDFMEMORY_OFFSET *part)
{
	return memory ? wdf_memory_span(call, memory, part, &format->spans[index]) : STATUS_SUCCESS;
}

static NTSTATUS format_for(const struct wdf_call *call, WDFIOTARGET target_handle,
			   WDFREQUEST request_handle, const struct wdf_format *format)
{
	struct wdf_target *target = wdf_expect(call, target_handle, target);
	struct wdf_request *request = wdf_expect_request_at_home(call, request_handle);

	if (!target || !request)
		return target ? STATUS_INVALID_DEVICE_REQUEST : STATUS_INVALID_PARAMETER;
	return wdf_sending_format(call, request, target->wdm, format);
}

NTSTATUS WdfIoTargetFormatRequestForRead(WDFIOTARGET IoTarget, WDFREQUEST Request,
					 WDFMEMORY OutputBuffer,
					 PWDFMEMORY_OFFSET OutputBufferOffset,
					 PLONGLONG DeviceOffset)
{
	struct wdf_format format = { WdfRequestTypeRead, 0, DeviceOffset ? *DeviceOffset : 0 };
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return add_object(call, &format, DIRECTION_OUTPUT, OutputBuffer, OutputBufferOffset) ?:
	       format_for(call, IoTarget, Request, &format);
}

NTSTATUS WdfIoTargetFormatRequestForWrite(WDFIOTARGET IoTarget, WDFREQUEST Request,
					  WDFMEMORY InputBuffer,
					  PWDFMEMORY_OFFSET InputBufferOffset,
					  PLONGLONG DeviceOffset)
{
	struct wdf_format format = { WdfRequestTypeWrite, 0, DeviceOffset ? *DeviceOffset : 0 };
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return add_object(call, &format, DIRECTION_INPUT, InputBuffer, InputBufferOffset) ?:
	       format_for(call, IoTarget, Request, &format);
}

NTSTATUS WdfIoTargetFormatRequestForIoctl(WDFIOTARGET IoTarget, WDFREQUEST Request, ULONG IoctlCode,
					  WDFMEMORY InputBuffer,
					  PWDFMEMORY_OFFSET InputBufferOffset,
					  WDFMEMORY OutputBuffer,
					  PWDFMEMORY_OFFSET OutputBufferOffset)
{
	struct wdf_format format = { WdfRequestTypeDeviceControl, IoctlCode };
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return add_object(call, &format, DIRECTION_INPUT, InputBuffer, InputBufferOffset) ?:
	       add_object(call, &format, DIRECTION_OUTPUT, OutputBuffer, OutputBufferOffset) ?:
	       format_for(call, IoTarget, Request, &format);
}

NTSTATUS WdfIoTargetFormatRequestForInternalIoctl(WDFIOTARGET IoTarget, WDFREQUEST Request,
						  ULONG IoctlCode, WDFMEMORY InputBuffer,
						  PWDFMEMORY_OFFSET InputBufferOffset,
						  WDFMEMORY OutputBuffer,
						  PWDFMEMORY_OFFSET OutputBufferOffset)
{
	struct wdf_format format = { WdfRequestTypeDeviceControlInternal, IoctlCode };
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return add_object(call, &format, DIRECTION_INPUT, InputBuffer, InputBufferOffset) ?:
	       add_object(call, &format, DIRECTION_OUTPUT, OutputBuffer, OutputBufferOffset) ?:
	       format_for(call, IoTarget, Request, &format);
}

NTSTATUS WdfIoTargetFormatRequestForInternalIoctlOthers(WDFIOTARGET IoTarget, WDFREQUEST Request,
							ULONG IoctlCode, WDFMEMORY OtherArg1,
							PWDFMEMORY_OFFSET OtherArg1Offset,
							WDFMEMORY OtherArg2,
							PWDFMEMORY_OFFSET OtherArg2Offset,
							WDFMEMORY OtherArg4,
							PWDFMEMORY_OFFSET OtherArg4Offset)
{
	struct wdf_format format = { WdfRequestTypeOther, IoctlCode };
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return add_object(call, &format, 0, OtherArg1, OtherArg1Offset) ?:
	       add_object(call, &format, 1, OtherArg2, OtherArg2Offset) ?:
	       add_object(call, &format, 2, OtherArg4, OtherArg4Offset) ?:
	       format_for(call, IoTarget, Request, &format);
}
