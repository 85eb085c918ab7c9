// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Filling in a request's IRP for the next driver, and undoing that. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "request.h"

/* Returns NULL if memory is short. */
struct wdf_sending *wdf_sending_of(const struct wdf_call *call, struct wdf_request *request)
{
	struct wdf_sending *sending = request->sending;

	if (sending)
		return sending;
	sending = wdf_alloc(call, sizeof(*sending));
	if (!sending)
		return NULL;
	sending->request = request;
	WDF_REQUEST_COMPLETION_PARAMS_INIT(&sending->result);
	KeInitializeTimer(&sending->timer);
	/* WdfRequestCancelSentRequest() may look from another thread. */
	smp_store_release(&request->sending, sending);
	return sending;
}

static struct wdf_irp_buffers buffers_of(const IRP *irp)
{
	return (struct wdf_irp_buffers){
		irp->AssociatedIrp.SystemBuffer, irp->UserBuffer, irp->MdlAddress
	};
}

static void set_buffers(PIRP irp, struct wdf_irp_buffers buffers)
{
	irp->AssociatedIrp.SystemBuffer = buffers.system;
	irp->UserBuffer = buffers.user;
	irp->MdlAddress = buffers.mdl;
}

/* Give the IRP its own buffers back, and let go of the format's.  Context: up to DISPATCH_LEVEL. */
void wdf_sending_unformat(struct wdf_sending *sending)
{
	if (!sending || !sending->formatted)
		return;
	set_buffers(sending->request->irp, sending->original);
	wdf_mdl_unlock(sending->locked);
	wdf_free(sending->bounce);
	for (int i = 0; i < ARRAY_SIZE(sending->spans); i++)
		if (sending->spans[i].memory)
			wdf_object_put(&sending->spans[i].memory->object);
	sending->formatted = false;
	sending->locked = NULL;
	sending->bounce = NULL;
	sending->bounce_to = NULL;
}

static NTSTATUS give_address(struct wdf_span *span)
{
	if (span->mdl && !span->address)
		span->address = wdf_mdl_map(span->mdl);
	return span->mdl && !span->address ? STATUS_INSUFFICIENT_RESOURCES : STATUS_SUCCESS;
}

static NTSTATUS give_mdl(const struct wdf_call *call, struct wdf_sending *sending,
			 const struct wdf_span *span, bool written)
{
	NTSTATUS status = STATUS_SUCCESS;

	if (!span->mdl && span->length)
		status = wdf_mdl_lock(call, span->address, span->length, KernelMode, written,
				      &sending->locked);
	sending->request->irp->MdlAddress = span->mdl ?: sending->locked;
	return status;
}

static NTSTATUS format_transfer(const struct wdf_call *call, struct wdf_sending *sending,
				PDEVICE_OBJECT to, const struct wdf_format *format)
{
	bool is_read = format->type == WdfRequestTypeRead;
	struct wdf_span *span = &sending->spans[is_read ? DIRECTION_OUTPUT : DIRECTION_INPUT];
	PIRP irp = sending->request->irp;
	PIO_STACK_LOCATION next = IoGetNextIrpStackLocation(irp);
	NTSTATUS status;

	/* A write's parameters have the same layout, in both structures. */
	next->Parameters.Read.Length = span->length;
	next->Parameters.Read.ByteOffset.QuadPart = format->offset;
	sending->result.Parameters.Read.Buffer = wdf_handle(span->memory);
	sending->result.Parameters.Read.Offset = span->offset;
	if (to->Flags & DO_DIRECT_IO)
		return give_mdl(call, sending, span, is_read);
	status = give_address(span);
	if (to->Flags & DO_BUFFERED_IO)
		irp->AssociatedIrp.SystemBuffer = span->address;
	else
		irp->UserBuffer = span->address;
	return status;
}

static NTSTATUS bounce(const struct wdf_call *call, struct wdf_sending *sending)
{
	struct wdf_span *input = &sending->spans[DIRECTION_INPUT];
	struct wdf_span *output = &sending->spans[DIRECTION_OUTPUT];

	if (!input->length && !output->length)
		return STATUS_SUCCESS;
	sending->bounce = wdf_alloc(call, max(input->length, output->length));
	if (!sending->bounce)
		return STATUS_INSUFFICIENT_RESOURCES;
	ntmm_move_memory(sending->bounce, input->address, input->length);
	sending->bounce_to = output;
	sending->request->irp->AssociatedIrp.SystemBuffer = sending->bounce;
	return STATUS_SUCCESS;
}

static NTSTATUS format_control(const struct wdf_call *call, struct wdf_sending *sending, ULONG code)
{
	struct wdf_span *input = &sending->spans[DIRECTION_INPUT];
	struct wdf_span *output = &sending->spans[DIRECTION_OUTPUT];
	PIRP irp = sending->request->irp;
	PIO_STACK_LOCATION next = IoGetNextIrpStackLocation(irp);
	NTSTATUS status = give_address(input);
	ULONG method = wdf_method_of(code);

	next->Parameters.DeviceIoControl.IoControlCode = code;
	next->Parameters.DeviceIoControl.InputBufferLength = input->length;
	next->Parameters.DeviceIoControl.OutputBufferLength = output->length;
	sending->result.Parameters.Ioctl.IoControlCode = code;
	sending->result.Parameters.Ioctl.Input.Buffer = wdf_handle(input->memory);
	sending->result.Parameters.Ioctl.Input.Offset = input->offset;
	sending->result.Parameters.Ioctl.Output.Buffer = wdf_handle(output->memory);
	sending->result.Parameters.Ioctl.Output.Offset = output->offset;
	if (method == METHOD_IN_DIRECT || method == METHOD_OUT_DIRECT) {
		irp->AssociatedIrp.SystemBuffer = input->address;
		return status ?: give_mdl(call, sending, output, method == METHOD_OUT_DIRECT);
	}
	status = status ?: give_address(output);
	irp->UserBuffer = output->address;
	if (method == METHOD_BUFFERED)
		return status ?: bounce(call, sending);
	next->Parameters.DeviceIoControl.Type3InputBuffer = input->address;
	return status;
}

static NTSTATUS format_others(struct wdf_sending *sending, ULONG code)
{
	PIO_STACK_LOCATION next = IoGetNextIrpStackLocation(sending->request->irp);
	struct wdf_span *spans = sending->spans;
	NTSTATUS status = give_address(&spans[0]) ?: give_address(&spans[1]) ?:
			  give_address(&spans[2]);

	next->MajorFunction = IRP_MJ_INTERNAL_DEVICE_CONTROL;
	next->Parameters.Others.Argument1 = spans[0].address;
	next->Parameters.Others.Argument2 = spans[1].address;
	next->Parameters.DeviceIoControl.IoControlCode = code;
	next->Parameters.Others.Argument4 = spans[2].address;
	sending->result.Parameters.Others.Argument1.Ptr = spans[0].address;
	sending->result.Parameters.Others.Argument2.Ptr = spans[1].address;
	sending->result.Parameters.Others.Argument3.Value = code;
	sending->result.Parameters.Others.Argument4.Ptr = spans[2].address;
	return status;
}

static void begin(struct wdf_sending *sending, const struct wdf_format *format)
{
	struct wdf_request *request = sending->request;
	PIRP irp = request->irp;
	PIO_STACK_LOCATION next = IoGetNextIrpStackLocation(irp);

	/* The new references come first, as an old one may be all that keeps the same memory. */
	for (int i = 0; i < ARRAY_SIZE(format->spans); i++)
		if (format->spans[i].memory)
			wdf_object_get(&format->spans[i].memory->object);
	wdf_sending_unformat(sending);
	memcpy(sending->spans, format->spans, sizeof(sending->spans));
	sending->formatted = true;
	sending->original = buffers_of(irp);
	set_buffers(irp, (struct wdf_irp_buffers){});
	WDF_REQUEST_COMPLETION_PARAMS_INIT(&sending->result);
	sending->result.Type = format->type;
	memset(next, 0, sizeof(*next));
	next->MajorFunction = format->type;
	if (request->device)
		next->FileObject = wdf_request_stack(request)->FileObject;
}

/* Prepare @request, which is not on its way, for the device @to. */
NTSTATUS wdf_sending_format(const struct wdf_call *call, struct wdf_request *request,
			    PDEVICE_OBJECT to, const struct wdf_format *format)
{
	struct wdf_sending *sending = wdf_sending_of(call, request);
	NTSTATUS status;

	if (!sending)
		return STATUS_INSUFFICIENT_RESOURCES;
	if (format->spans[0].length > U32_MAX || format->spans[1].length > U32_MAX)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "a buffer is too long for an IRP");
	if (request->irp->CurrentLocation <= to->StackSize)
		return wdf_refuse(call, STATUS_REQUEST_NOT_ACCEPTED,
				  "the IRP has too few stack locations for the target");
	begin(sending, format);
	if (format->type == WdfRequestTypeRead || format->type == WdfRequestTypeWrite)
		status = format_transfer(call, sending, to, format);
	else if (format->type == WdfRequestTypeOther)
		status = format_others(sending, format->code);
	else
		status = format_control(call, sending, format->code);
	sending->own = buffers_of(request->irp);
	if (status)
		wdf_sending_unformat(sending);
	return status;
}

/* A request that has come back can be sent again with the same format. */
void wdf_sending_resume(struct wdf_sending *sending)
{
	if (sending->formatted && sending->request->device)
		set_buffers(sending->request->irp, sending->own);
}

/* Take the results from an IRP that has come back. */
void wdf_sending_collect(struct wdf_sending *sending)
{
	IO_STATUS_BLOCK result = sending->request->irp->IoStatus;
	struct wdf_span *output = sending->bounce_to;
	bool is_error = (ULONG)result.Status >> 30 == 3;

	if (output && !is_error)
		ntmm_move_memory(output->address, sending->bounce,
				 min_t(size_t, result.Information, output->length));
	sending->result.IoStatus = result;
	/* The completion routine may ask for the request's own buffers. */
	if (sending->formatted && sending->request->device)
		set_buffers(sending->request->irp, sending->original);
	switch (sending->result.Type) {
	case WdfRequestTypeRead:
	case WdfRequestTypeWrite:
		sending->result.Parameters.Read.Length = result.Information;
		break;
	case WdfRequestTypeDeviceControl:
	case WdfRequestTypeDeviceControlInternal:
		sending->result.Parameters.Ioctl.Output.Length = result.Information;
		break;
	default:
		break;
	}
}
