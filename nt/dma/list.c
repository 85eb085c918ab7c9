// SPDX-License-Identifier: GPL-2.0
/* Scatter-gather lists: measuring, building and putting them. */
#include "nt/mm/mm.h"
#include "nt/pool/pool.h"
#include "operations.h"

/* A request for a list, as the most general operation, BuildScatterGatherListEx(), takes it. */
struct wish {
	PDEVICE_OBJECT device;
	struct cursor cursor;
	PDRIVER_LIST_CONTROL routine;
	void *context;
	bool to_device;
	bool has_buffer;
	void *buffer;
	ULONG buffer_bytes;
	void *key;
	bool at_once;
	PSCATTER_GATHER_LIST *result;
};

static unsigned long most_elements(const struct adapter *adapter, unsigned long pages)
{
	return adapter->dma.scatter ? pages : 1;
}

static int attempt(struct ntmm_dma_waiter *waiter, bool may_sleep)
{
	struct dma_request *request = container_of(waiter, struct dma_request, waiter);
	struct ntmm_dma_transfer *transfer = transfer_of(request);
	struct ntmm_segments out = {
		ntmm_add_element, request->list, most_elements(adapter_for(request), UINT_MAX)
	};

	*request->list = (SCATTER_GATHER_LIST){};
	return PTR_ERR_OR_ZERO(ntmm_dma_map(transfer, request->to_device, &out, may_sleep));
}

/* The driver's routine may put the list, so the request is not touched after that call. */
static void granted(struct ntmm_dma_waiter *waiter)
{
	struct dma_request *request = container_of(waiter, struct dma_request, waiter);
	KIRQL irql;

	ntmm_dma_transfer_publish(transfer_of(request), request->list, &request->label);
	if (!request->list_control) {
		atomic_inc(&adapter_for(request)->owed);
		return;
	}
	irql = KeRaiseIrqlToDpcLevel();
	request->list_control(request->device, request->irp, request->list, request->context);
	KeLowerIrql(irql);
}

static void cancelled(struct ntmm_dma_waiter *waiter, bool succeeded)
{
	struct dma_request *request = container_of(waiter, struct dma_request, waiter);

	ntmm_dma_transfer_free(transfer_of(request), false);
}

static const struct ntmm_dma_waiter_ops list_ops = { attempt, granted, cancelled };

static NTSTATUS check_wish(const struct ntmm_call *call, struct adapter *adapter,
			   struct wish *wish, unsigned long *pages)
{
	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_DMA_IRQL) ||
	    (!wish->result && !ntmm_given(call, "ExecutionRoutine", wish->routine)) ||
	    (wish->has_buffer && !ntmm_given(call, "ScatterGatherBuffer", wish->buffer)) ||
	    !ntmm_mdl_present(call, wish->cursor.mdl) ||
	    !ntmm_size_ok(call, "Length", wish->cursor.left))
		return STATUS_INVALID_PARAMETER;
	*pages = ntmm_cursor_check(call, &wish->cursor);
	if (!*pages ||
	    (wish->has_buffer && wish->buffer_bytes < list_size(most_elements(adapter, *pages))))
		return STATUS_BUFFER_TOO_SMALL;
	if (*pages <= adapter->wanted_registers)
		return STATUS_SUCCESS;
	ntmm_invalid(call, "Length spans %lu pages, and the adapter has %u map registers", *pages,
		     adapter->map_registers);
	return STATUS_INSUFFICIENT_RESOURCES;
}

static NTSTATUS get_list(const struct ntmm_call *call, PDMA_ADAPTER object, struct wish *wish)
{
	struct ntmm_label label = { .kind = NTMM_DMA_LIST, .bytes = wish->cursor.left };
	struct adapter *adapter = adapter_of(object);
	PSCATTER_GATHER_LIST list;
	struct dma_request *request;
	unsigned long pages;
	NTSTATUS status = check_wish(call, adapter, wish, &pages);
	int err;

	if (status)
		return status;
	request = ntmm_dma_request_new(call, adapter, label, wish->device, pages,
				       wish->has_buffer ? 0 :
				       list_size(most_elements(adapter, pages)));
	if (!request)
		return STATUS_INSUFFICIENT_RESOURCES;
	err = ntmm_cursor_add(wish->cursor, transfer_of(request));
	if (err) {
		ntmm_dma_transfer_free(transfer_of(request), call->may_sleep);
		ntmm_map_failed(call, err, label.bytes);
		return ntmm_status_of(err);
	}

	list = wish->buffer ?: request + 1;
	request->waiter = (struct ntmm_dma_waiter){ .ops = &list_ops, .key = wish->key };
	request->list_control = wish->routine;
	request->context = wish->context;
	request->list = list;
	request->to_device = wish->to_device;
	trace_ntmm_map(call->routine, call->ip, list, label.bytes);
	/*
	 * A list with more pages than the adapter has map registers is tried once but never queued,
	 * because the bounce pages for it might never be found.
	 */
	status = ntmm_dma_request_submit(call, request,
					 !wish->at_once && pages <= adapter->map_registers);
	if (wish->result && wish->at_once)
		*wish->result = status ? NULL : list;
	return status;
}

NTSTATUS ntmm_get_list(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PMDL Mdl, PVOID CurrentVa,
		       ULONG Length, PDRIVER_LIST_CONTROL Routine, PVOID Context,
		       BOOLEAN WriteToDevice)
{
	struct wish wish = {
		Device, cursor_at(Mdl, CurrentVa, Length), Routine, Context, WriteToDevice
	};
	struct ntmm_call call = NTMM_CALL_AS("GetScatterGatherList");

	return get_list(&call, Adapter, &wish);
}

NTSTATUS ntmm_build_list(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PMDL Mdl, PVOID CurrentVa,
			 ULONG Length, PDRIVER_LIST_CONTROL Routine, PVOID Context,
			 BOOLEAN WriteToDevice, PVOID Buffer, ULONG BufferLength)
{
	struct wish wish = {
		Device, cursor_at(Mdl, CurrentVa, Length), Routine, Context, WriteToDevice,
		true, Buffer, BufferLength
	};
	struct ntmm_call call = NTMM_CALL_AS("BuildScatterGatherList");

	return get_list(&call, Adapter, &wish);
}

static NTSTATUS get_list_ex(const struct ntmm_call *call, PDMA_ADAPTER object, struct wish *wish,
			    ULONG flags, const void *completion)
{
	if (!ntmm_is_bus_masters(call, completion, 0))
		return STATUS_INVALID_PARAMETER;
	wish->at_once = flags & DMA_SYNCHRONOUS_CALLBACK;
	return ntmm_check_request(call, object, wish->key, flags, wish->routine, wish->result) ?:
	       get_list(call, object, wish);
}

NTSTATUS ntmm_get_list_ex(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PVOID TransferContext,
			  PMDL Mdl, ULONGLONG Offset, ULONG Length, ULONG Flags,
			  PDRIVER_LIST_CONTROL Routine, PVOID Context, BOOLEAN WriteToDevice,
			  PDMA_COMPLETION_ROUTINE Completion, PVOID CompletionContext,
			  PSCATTER_GATHER_LIST *List)
{
	struct wish wish = {
		Device, { Mdl, Offset, Length }, Routine, Context, WriteToDevice,
		.key = TransferContext, .result = List,
	};
	struct ntmm_call call = NTMM_CALL_AS("GetScatterGatherListEx");

	return get_list_ex(&call, Adapter, &wish, Flags, Completion);
}

NTSTATUS ntmm_build_list_ex(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PVOID TransferContext,
			    PMDL Mdl, ULONGLONG Offset, ULONG Length, ULONG Flags,
			    PDRIVER_LIST_CONTROL Routine, PVOID Context, BOOLEAN WriteToDevice,
			    PVOID Buffer, ULONG BufferLength, PDMA_COMPLETION_ROUTINE Completion,
			    PVOID CompletionContext, PVOID List)
{
	struct wish wish = {
		Device, { Mdl, Offset, Length }, Routine, Context, WriteToDevice,
		true, Buffer, BufferLength, .key = TransferContext, .result = List,
	};
	struct ntmm_call call = NTMM_CALL_AS("BuildScatterGatherListEx");

	return get_list_ex(&call, Adapter, &wish, Flags, Completion);
}

void ntmm_put_list(PDMA_ADAPTER Adapter, PSCATTER_GATHER_LIST List, BOOLEAN WriteToDevice)
{
	struct ntmm_call call = NTMM_CALL_AS("PutScatterGatherList");
	struct dma_request *request =
		ntmm_dma_request_check_out(&call, Adapter, NTMM_DMA_LIST, List);

	if (!request)
		return;
	if (!WriteToDevice == request->to_device) {
		ntmm_resource_check_in(&transfer_of(request)->resource);
		ntmm_misuse(&call, BUGCHECK_DMA_LIST, "the direction is not the list's");
		return;
	}
	trace_ntmm_unmap(call.routine, call.ip, List, request->label.bytes);
	if (request->copy)
		IoFreeMdl(request->copy);
	ntmm_dma_transfer_free(transfer_of(request), call.may_sleep);
	ntmm_dma_serve(&adapter_of(Adapter)->dma.queue);
}

/* Without an MDL, the transfer is measured as one buffer that starts at CurrentVa. */
NTSTATUS ntmm_measure_list(PDMA_ADAPTER Adapter, PMDL Mdl, PVOID CurrentVa, ULONG Length,
			   PULONG ListSize, PULONG NumberOfMapRegisters)
{
	struct ntmm_call call = NTMM_CALL_AS("CalculateScatterGatherList");
	unsigned long pages = ntmm_pages_spanned((unsigned long)CurrentVa, Length);
	struct cursor cursor = cursor_at(Mdl, CurrentVa, Length);
	struct adapter *adapter = adapter_of(Adapter);

	if (!ntmm_given(&call, "ScatterGatherListSize", ListSize))
		return STATUS_INVALID_PARAMETER;
	if (Mdl) {
		pages = ntmm_cursor_check(&call, &cursor);
		if (!pages)
			return STATUS_BUFFER_TOO_SMALL;
	}
	if (pages > adapter->map_registers)
		return STATUS_INSUFFICIENT_RESOURCES;
	*ListSize = list_size(most_elements(adapter, pages));
	if (NumberOfMapRegisters)
		*NumberOfMapRegisters = pages;
	return STATUS_SUCCESS;
}

/* A transfer needs the same resources in either direction, so WriteOnly changes nothing. */
NTSTATUS ntmm_measure_transfer(PDMA_ADAPTER Adapter, PMDL Mdl, ULONGLONG Offset, ULONG Length,
			       BOOLEAN WriteOnly, PDMA_TRANSFER_INFO Info)
{
	struct ntmm_call call = NTMM_CALL_AS("GetDmaTransferInfo");
	struct cursor cursor = { Mdl, Offset, Length };
	unsigned long pages, elements;

	if (!ntmm_given(&call, "TransferInfo", Info))
		return STATUS_INVALID_PARAMETER;
	if (!Info->Version || Info->Version > DMA_TRANSFER_INFO_VERSION2)
		return STATUS_NOT_SUPPORTED;
	pages = ntmm_cursor_check(&call, &cursor);
	if (!pages)
		return STATUS_INVALID_PARAMETER;
	elements = most_elements(adapter_of(Adapter), pages);
	Info->V1 = (DMA_TRANSFER_INFO_V1){ pages, elements, list_size(elements) };
	if (Info->Version == DMA_TRANSFER_INFO_VERSION2)
		Info->V2.LogicalPageCount = pages;
	return STATUS_SUCCESS;
}

static PMDL describe_copy(const struct ntmm_call *call, struct dma_request *request)
{
	struct ntmm_dma_transfer *transfer = transfer_of(request);
	void *copy = ntmm_frame_address(transfer->bounce) + transfer->entries->offset;
	PMDL mdl = ntmm_mdl_create(call, copy, request->label.bytes, false);

	if (mdl)
		MmBuildMdlForNonPagedPool(mdl);
	return mdl;
}

/*
 * Give an MDL for the memory that the device really uses.  Only this module's own bounce pages can
 * be described: Linux does not tell where it has bounced a transfer, so the original is given then.
 */
NTSTATUS ntmm_describe_list(PDMA_ADAPTER Adapter, PSCATTER_GATHER_LIST List, PMDL Original,
			    PMDL *Target)
{
	struct ntmm_call call = NTMM_CALL_AS("BuildMdlFromScatterGatherList");
	NTSTATUS status = STATUS_SUCCESS;
	struct dma_request *request;

	if (!ntmm_given(&call, "OriginalMdl", Original) || !ntmm_given(&call, "TargetMdl", Target))
		return STATUS_INVALID_PARAMETER;
	request = ntmm_dma_request_check_out(&call, Adapter, NTMM_DMA_LIST, List);
	if (!request)
		return STATUS_INVALID_PARAMETER;
	if (transfer_of(request)->stretches->how != NTMM_BOUNCED) {
		*Target = Original;
	} else if (request->copy) {
		status = STATUS_NONE_MAPPED;
	} else {
		request->copy = describe_copy(&call, request);
		*Target = request->copy;
		status = *Target ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
	}
	ntmm_resource_check_in(&transfer_of(request)->resource);
	return status;
}
