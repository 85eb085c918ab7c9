// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finding a request's input and output, as an address, a memory object or an MDL. */
#include "buffers.h"

enum passing {
	PASSED_NOT,		/* such a request has no buffer in that direction */
	PASSED_BUFFERED,
	PASSED_DIRECT,
	PASSED_AS_IS,
};

struct buffer {
	enum passing passing;
	size_t length;
	void *address;		/* unless it is passed by the IRP's MDL */
};

static struct buffer transfer_buffer(const struct wdf_request *request)
{
	PIO_STACK_LOCATION stack = wdf_request_stack(request);
	ULONG flags = stack->DeviceObject ? stack->DeviceObject->Flags : 0;
	size_t length = stack->Parameters.Read.Length;

	if (flags & DO_BUFFERED_IO)
		return (struct buffer){
			PASSED_BUFFERED, length, request->irp->AssociatedIrp.SystemBuffer
		};
	if (flags & DO_DIRECT_IO)
		return (struct buffer){ PASSED_DIRECT, length };
	return (struct buffer){ PASSED_AS_IS, length, request->irp->UserBuffer };
}

static struct buffer control_buffer(const struct wdf_request *request, bool output)
{
	PIO_STACK_LOCATION stack = wdf_request_stack(request);
	ULONG method = wdf_method_of(stack->Parameters.DeviceIoControl.IoControlCode);
	size_t length = output ? stack->Parameters.DeviceIoControl.OutputBufferLength :
				 stack->Parameters.DeviceIoControl.InputBufferLength;
	PIRP irp = request->irp;

	if (method == METHOD_NEITHER)
		return (struct buffer){
			PASSED_AS_IS, length,
			output ? irp->UserBuffer :
				 stack->Parameters.DeviceIoControl.Type3InputBuffer
		};
	if (output && method != METHOD_BUFFERED)
		return (struct buffer){ PASSED_DIRECT, length };
	return (struct buffer){ PASSED_BUFFERED, length, irp->AssociatedIrp.SystemBuffer };
}

static struct buffer buffer_of(const struct wdf_request *request, enum wdf_direction direction)
{
	bool output = direction == DIRECTION_OUTPUT;
	UCHAR major = wdf_request_stack(request)->MajorFunction;

	if (major == IRP_MJ_DEVICE_CONTROL || major == IRP_MJ_INTERNAL_DEVICE_CONTROL)
		return control_buffer(request, output);
	if (major == (output ? IRP_MJ_READ : IRP_MJ_WRITE))
		return transfer_buffer(request);
	return (struct buffer){ PASSED_NOT };
}

static bool is_from_kernel(const struct wdf_request *request)
{
	return request->irp->RequestorMode == KernelMode ||
	       wdf_request_stack(request)->MajorFunction == IRP_MJ_INTERNAL_DEVICE_CONTROL;
}

/* Find a buffer that any thread can touch, with at least @minimum bytes, and map it. */
static NTSTATUS find_safe(struct wdf_request *request, enum wdf_direction direction, size_t minimum,
			  struct buffer *buffer)
{
	PMDL mdl = request->irp->MdlAddress;

	*buffer = buffer_of(request, direction);
	if (buffer->passing == PASSED_NOT ||
	    (buffer->passing == PASSED_AS_IS && !is_from_kernel(request)))
		return STATUS_INVALID_DEVICE_REQUEST;
	if (!buffer->length || buffer->length < minimum)
		return STATUS_BUFFER_TOO_SMALL;
	if (buffer->passing != PASSED_DIRECT || !mdl)
		return buffer->address ? STATUS_SUCCESS : STATUS_BUFFER_TOO_SMALL;
	buffer->address = wdf_mdl_map(mdl);
	return buffer->address ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

static bool is_sender(const struct wdf_request *request)
{
	return request->irp->Tail.Overlay.Thread == PsGetCurrentThread();
}

/* Find a buffer that is passed as it is, and so means something only in the sender's thread. */
static NTSTATUS find_unsafe(struct wdf_request *request, enum wdf_direction direction,
			    size_t minimum, struct buffer *buffer)
{
	*buffer = buffer_of(request, direction);
	if (buffer->passing != PASSED_AS_IS || request->place != REQUEST_LOOSE ||
	    wdf_request_stack(request)->MajorFunction == IRP_MJ_INTERNAL_DEVICE_CONTROL)
		return STATUS_INVALID_DEVICE_REQUEST;
	return buffer->length < minimum ? STATUS_BUFFER_TOO_SMALL : STATUS_SUCCESS;
}

static NTSTATUS retrieve(const struct wdf_call *call, WDFREQUEST handle,
			 enum wdf_direction direction, bool unsafe, size_t minimum, void **address,
			 size_t *length)
{
	struct wdf_request *request = wdf_expect_received_request(call, handle);
	struct buffer buffer;
	NTSTATUS status;

	if (!wdf_check_given(call, "Buffer", address))
		return STATUS_INVALID_PARAMETER;
	status = !request ? STATUS_INTERNAL_ERROR :
		 unsafe ? find_unsafe(request, direction, minimum, &buffer) :
			  find_safe(request, direction, minimum, &buffer);
	*address = status ? NULL : buffer.address;
	if (length)
		*length = status ? 0 : buffer.length;
	return status;
}

NTSTATUS WdfRequestRetrieveInputBuffer(WDFREQUEST Request, size_t MinimumRequiredLength,
				       PVOID *Buffer, size_t *Length)
{
	return retrieve(WDF_CALL(DISPATCH_LEVEL), Request, DIRECTION_INPUT, false,
			MinimumRequiredLength, Buffer, Length);
}

NTSTATUS WdfRequestRetrieveOutputBuffer(WDFREQUEST Request, size_t MinimumRequiredSize,
					PVOID *Buffer, size_t *Length)
{
	return retrieve(WDF_CALL(DISPATCH_LEVEL), Request, DIRECTION_OUTPUT, false,
			MinimumRequiredSize, Buffer, Length);
}

NTSTATUS WdfRequestRetrieveUnsafeUserInputBuffer(WDFREQUEST Request, size_t MinimumRequiredLength,
						 PVOID *InputBuffer, size_t *Length)
{
	return retrieve(WDF_CALL(APC_LEVEL), Request, DIRECTION_INPUT, true, MinimumRequiredLength,
			InputBuffer, Length);
}

NTSTATUS WdfRequestRetrieveUnsafeUserOutputBuffer(WDFREQUEST Request, size_t MinimumRequiredLength,
						  PVOID *OutputBuffer, size_t *Length)
{
	return retrieve(WDF_CALL(APC_LEVEL), Request, DIRECTION_OUTPUT, true, MinimumRequiredLength,
			OutputBuffer, Length);
}

/* Make a child of @request for @length bytes at @address.  It takes over @locked in any case. */
static NTSTATUS add_window(const struct wdf_call *call, struct wdf_request *request, void *address,
			   size_t length, PMDL locked, struct wdf_memory **result)
{
	NTSTATUS status;
	struct wdf_memory *memory = wdf_new(call, memory, NULL, &request->object, &status);

	if (!memory) {
		wdf_mdl_unlock(locked);
		return status;
	}
	memory->object.permanent = !locked;
	memory->kind = MEMORY_OF_REQUEST;
	memory->buffer = address;
	memory->size = length;
	memory->locked = locked;
	status = wdf_object_publish(&memory->object, NULL);
	if (!status)
		*result = memory;
	return status;
}

static NTSTATUS retrieve_memory(const struct wdf_call *call, WDFREQUEST handle,
				enum wdf_direction direction, WDFMEMORY *result)
{
	struct wdf_request *request = wdf_expect_received_request(call, handle);
	NTSTATUS status = STATUS_SUCCESS;
	struct buffer buffer;

	if (!wdf_check_given(call, "Memory", result))
		return STATUS_INVALID_PARAMETER;
	*result = NULL;
	if (!request || request->object.deleting)
		return STATUS_INTERNAL_ERROR;
	if (!request->memories[direction])
		status = find_safe(request, direction, 0, &buffer) ?:
			 add_window(call, request, buffer.address, buffer.length, NULL,
				    &request->memories[direction]);
	*result = wdf_handle(request->memories[direction]);
	return status;
}

NTSTATUS WdfRequestRetrieveInputMemory(WDFREQUEST Request, WDFMEMORY *Memory)
{
	return retrieve_memory(WDF_CALL(DISPATCH_LEVEL), Request, DIRECTION_INPUT, Memory);
}

NTSTATUS WdfRequestRetrieveOutputMemory(WDFREQUEST Request, WDFMEMORY *Memory)
{
	return retrieve_memory(WDF_CALL(DISPATCH_LEVEL), Request, DIRECTION_OUTPUT, Memory);
}

/* Give the IRP's MDL, or one over its system buffer that lasts until @request is completed. */
NTSTATUS wdf_request_mdl(struct wdf_request *request, enum wdf_direction direction, PMDL *mdl)
{
	struct buffer buffer = buffer_of(request, direction);
	PMDL *built = &request->built_mdls[direction];

	*mdl = NULL;
	if (buffer.passing == PASSED_NOT || buffer.passing == PASSED_AS_IS)
		return STATUS_INVALID_DEVICE_REQUEST;
	if (buffer.passing == PASSED_DIRECT) {
		*mdl = request->irp->MdlAddress;
		return *mdl && buffer.length ? STATUS_SUCCESS : STATUS_BUFFER_TOO_SMALL;
	}
	if (!buffer.length || !buffer.address)
		return STATUS_BUFFER_TOO_SMALL;
	if (!*built) {
		*built = IoAllocateMdl(buffer.address, buffer.length, FALSE, FALSE, NULL);
		if (!*built)
			return STATUS_INSUFFICIENT_RESOURCES;
		MmBuildMdlForNonPagedPool(*built);
	}
	*mdl = *built;
	return STATUS_SUCCESS;
}

static NTSTATUS retrieve_mdl(const struct wdf_call *call, WDFREQUEST handle,
			     enum wdf_direction direction, PMDL *mdl)
{
	struct wdf_request *request = wdf_expect_received_request(call, handle);

	if (!wdf_check_given(call, "Mdl", mdl))
		return STATUS_INVALID_PARAMETER;
	*mdl = NULL;
	return request ? wdf_request_mdl(request, direction, mdl) : STATUS_INTERNAL_ERROR;
}

NTSTATUS WdfRequestRetrieveInputWdmMdl(WDFREQUEST Request, PMDL *Mdl)
{
	return retrieve_mdl(WDF_CALL(DISPATCH_LEVEL), Request, DIRECTION_INPUT, Mdl);
}

NTSTATUS WdfRequestRetrieveOutputWdmMdl(WDFREQUEST Request, PMDL *Mdl)
{
	return retrieve_mdl(WDF_CALL(DISPATCH_LEVEL), Request, DIRECTION_OUTPUT, Mdl);
}

static NTSTATUS probe_and_lock(const struct wdf_call *call, WDFREQUEST handle, void *buffer,
			       size_t length, bool write, WDFMEMORY *result)
{
	struct wdf_request *request = wdf_expect_live_request(call, handle);
	struct wdf_memory *memory = NULL;
	NTSTATUS status;
	void *address;
	PMDL mdl;

	if (!wdf_check_given(call, "MemoryObject", result))
		return STATUS_INVALID_PARAMETER;
	*result = NULL;
	if (!request)
		return STATUS_INVALID_DEVICE_REQUEST;
	if (!length)
		return STATUS_INVALID_USER_BUFFER;
	if (!is_sender(request))
		return STATUS_ACCESS_VIOLATION;
	status = wdf_mdl_lock(call, buffer, length, request->irp->RequestorMode, write, &mdl);
	if (status)
		return status;
	address = wdf_mdl_map(mdl);
	if (!address) {
		wdf_mdl_unlock(mdl);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	status = add_window(call, request, address, length, mdl, &memory);
	*result = wdf_handle(memory);
	return status;
}

NTSTATUS WdfRequestProbeAndLockUserBufferForRead(WDFREQUEST Request, PVOID Buffer, size_t Length,
						 WDFMEMORY *MemoryObject)
{
	return probe_and_lock(WDF_CALL(APC_LEVEL), Request, Buffer, Length, false, MemoryObject);
}

NTSTATUS WdfRequestProbeAndLockUserBufferForWrite(WDFREQUEST Request, PVOID Buffer, size_t Length,
						  WDFMEMORY *MemoryObject)
{
	return probe_and_lock(WDF_CALL(APC_LEVEL), Request, Buffer, Length, true, MemoryObject);
}
