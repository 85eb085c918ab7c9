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
	unsigned int most = most_elements(adapter_for(request), UINT_MAX);

	return PTR_ERR_OR_ZERO(ntmm_dma_map(transfer_of(request), request->to_device, most,
					    may_sleep));
}

/* A list that was got without a routine is "open" until the driver calls FreeAdapterObject(). */
static void open_list(struct dma_request *request)
{
	struct adapter *adapter = adapter_for(request);
	unsigned long flags;

	request->user = this_user();
	spin_lock_irqsave(&adapter->lists_lock, flags);
	list_add_tail(&request->open_node, &adapter->open_lists);
	spin_unlock_irqrestore(&adapter->lists_lock, flags);
}

/* The driver's routine may put the list, so the request is not touched after that call. */
static void granted(struct ntmm_dma_waiter *waiter)
{
	struct dma_request *request = container_of(waiter, struct dma_request, waiter);
	struct ntmm_dma_transfer *transfer = transfer_of(request);
	KIRQL irql;

	*request->list = (SCATTER_GATHER_LIST){};
	ntmm_dma_segments(transfer, transfer->stretches, ntmm_add_element, request->list);
	ntmm_dma_transfer_publish(transfer, request->list, &request->label);
	if (!request->list_control) {
		open_list(request);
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

static const struct ntmm_dma_waiter_ops list_ops = {
	attempt, ntmm_dma_request_withdraw, granted, cancelled
};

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

/* A list whose bounce pages might never be found is tried once, and is not queued. */
static bool may_wait(const struct adapter *adapter, unsigned long pages)
{
	if (ntmm_dma_is_outgrown(&adapter->dma) && pages > ntmm_dma_longest_bounce(&adapter->dma))
		return false;
	return pages <= adapter->map_registers;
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
	request->waiter = (struct ntmm_dma_waiter){
		.ops = &list_ops, .key = wish->key, .code = (unsigned long)wish->routine,
	};
	request->list_control = wish->routine;
	request->context = wish->context;
	request->list = list;
	request->to_device = wish->to_device;
	trace_ntmm_map(call->routine, call->ip, list, label.bytes);
	/* The routine may look for the list there, or free the place that it is stored in. */
	if (wish->result)
		*wish->result = list;
	status = ntmm_dma_request_submit(call, request, !wish->at_once && may_wait(adapter, pages));
	if (wish->result && status)
		*wish->result = NULL;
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

/* Free a list that the caller has checked out. */
static void free_list(const struct ntmm_call *call, struct dma_request *request)
{
	struct adapter *adapter = adapter_for(request);
	unsigned long flags;

	if (request->user) {
		spin_lock_irqsave(&adapter->lists_lock, flags);
		adapter->owed += !list_empty(&request->open_node);
		list_del(&request->open_node);
		spin_unlock_irqrestore(&adapter->lists_lock, flags);
	}
	trace_ntmm_unmap(call->routine, call->ip, request->list, request->label.bytes);
	if (request->copy)
		IoFreeMdl(request->copy);
	ntmm_dma_queue_enter(&adapter->dma.queue);
	ntmm_dma_transfer_free(transfer_of(request), call->may_sleep);
	ntmm_dma_serve(&adapter->dma.queue);
	ntmm_dma_queue_leave(&adapter->dma.queue);
}

static struct dma_request *open_list_of(struct adapter *adapter, const void *user)
{
	struct dma_request *request;

	lockdep_assert_held(&adapter->lists_lock);
	list_for_each_entry(request, &adapter->open_lists, open_node)
		if (request->user == user)
			return request;
	return NULL;
}

/*
 * Find the list that a call of FreeAdapterObject() is for, and free it if @free says so.  Returns
 * false if the call is for the channel.
 *
 * The call names no list, because on Windows a list holds the channel until then, and so only one
 * is open.  Here several can be.  What the caller has got itself comes first.  Another's list comes
 * last, since a device may still be using it.
 */
bool ntmm_end_open_list(const struct ntmm_call *call, struct adapter *adapter, bool free)
{
	PSCATTER_GATHER_LIST list = NULL;
	struct dma_request *request;
	bool was_put = false;
	unsigned long flags;

	spin_lock_irqsave(&adapter->lists_lock, flags);
	request = open_list_of(adapter, this_user());
	if (!request && READ_ONCE(adapter->channel_user) != this_user()) {
		was_put = adapter->owed;
		adapter->owed -= was_put;
		if (!was_put && !READ_ONCE(adapter->channel))
			request = list_first_entry_or_null(&adapter->open_lists, typeof(*request),
							   open_node);
	}
	if (request) {
		list_del_init(&request->open_node);
		list = request->list;
	}
	spin_unlock_irqrestore(&adapter->lists_lock, flags);

	if (list && free) {
		request = ntmm_dma_request_check_out(call, &adapter->object, NTMM_DMA_LIST, list);
		if (request)
			free_list(call, request);
	}
	return list || was_put;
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
	free_list(&call, request);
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
