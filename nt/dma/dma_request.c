// SPDX-License-Identifier: GPL-2.0
/* Requests for a channel or a list: checking, queuing and cancelling them. */
#include <linux/delay.h>

#include "nt/io/io.h"
#include "nt/pool/pool.h"
#include "dma_request.h"
#include "operations.h"

/*
 * What this module keeps in a driver's DmaTransferContext.  A request and its cancellation may
 * race, so they change @state atomically.
 */
struct transfer_context {
	PDMA_ADAPTER adapter;
	enum { FRESH, USED, CANCELLED } state;
};

NTSTATUS ntmm_init_transfer_context(PDMA_ADAPTER Adapter, PVOID TransferContext)
{
	struct ntmm_call call = NTMM_CALL_AS("InitializeDmaTransferContext");

	if (!ntmm_given(&call, "DmaTransferContext", TransferContext))
		return STATUS_INVALID_PARAMETER;
	*(struct transfer_context *)TransferContext = (struct transfer_context){ Adapter, FRESH };
	return STATUS_SUCCESS;
}

void ntmm_framework_init_transfer(PVOID adapter, PVOID transfer_context)
{
	*(struct transfer_context *)transfer_context = (struct transfer_context){ adapter, USED };
}

static bool context_ok(const struct ntmm_call *call, PDMA_ADAPTER object,
		       const struct transfer_context *context)
{
	if (context && context->adapter == object)
		return true;
	ntmm_invalid(call, "DmaTransferContext was not initialised for this adapter");
	return false;
}

/* Returns false, after a report, if an argument that only system DMA uses was given. */
bool ntmm_is_bus_masters(const struct ntmm_call *call, const void *completion, ULONG device_offset)
{
	if (completion || device_offset)
		ntmm_invalid(call, "%s is for system DMA, and not for a bus master",
			     completion ? "DmaCompletionRoutine" : "DeviceOffset");
	return !completion && !device_offset;
}

/*
 * Check a request made by an operation of version 3, and mark its transfer context @data as used.
 * @routine and @result say whether the driver gave a callback and a place for the result; without a
 * callback the request has to be synchronous.
 */
NTSTATUS ntmm_check_request(const struct ntmm_call *call, PDMA_ADAPTER object, void *data,
			    ULONG flags, bool routine, bool result)
{
	struct transfer_context *context = data;

	if (!context_ok(call, object, context) ||
	    !ntmm_flags_ok(call, flags, DMA_SYNCHRONOUS_CALLBACK))
		return STATUS_INVALID_PARAMETER;
	if (!routine && !(flags && result)) {
		ntmm_invalid(call, "ExecutionRoutine is NULL, and the call cannot give its result");
		return STATUS_INVALID_PARAMETER;
	}
	return xchg(&context->state, USED) == CANCELLED ? STATUS_CANCELLED : STATUS_SUCCESS;
}

/* If the context has not been used yet, it is marked, and the request fails when it is made. */
BOOLEAN ntmm_cancel_request(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PVOID TransferContext)
{
	struct ntmm_call call = NTMM_CALL_AS("CancelAdapterChannel");
	struct transfer_context *context = TransferContext;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_DMA_IRQL) ||
	    !context_ok(&call, Adapter, context))
		return FALSE;
	return cmpxchg(&context->state, FRESH, CANCELLED) == FRESH ||
	       ntmm_dma_cancel(&adapter_of(Adapter)->dma.queue, context);
}

void ntmm_dma_request_withdraw(struct ntmm_dma_waiter *waiter)
{
	ntmm_dma_transfer_withdraw(transfer_of(container_of(waiter, struct dma_request, waiter)));
}

/*
 * The IRP for the driver's callback.  @object is looked up before it is read, as a driver may pass
 * NULL, and a driver of the first release passes a Linux device.
 */
static PIRP current_irp(PDEVICE_OBJECT object)
{
	struct ntmm_device *device = ntmm_device_find(object);
	PIRP irp = device ? object->CurrentIrp : NULL;

	if (device)
		ntmm_object_put(&device->header);
	return irp;
}

/*
 * Allocate a request and its transfer, with @list_bytes of room behind the request.  A list is
 * mapped in one stretch, while map registers may be mapped page by page.  Returns NULL after a
 * failure.
 */
struct dma_request *ntmm_dma_request_new(const struct ntmm_call *call, struct adapter *adapter,
					 struct ntmm_label label, PDEVICE_OBJECT device,
					 ULONG pages, size_t list_bytes)
{
	unsigned int stretches = label.kind == NTMM_DMA_LIST ? 1 : pages;
	int err = ntmm_admit(call, 0, NTMM_RW, &label);
	struct ntmm_dma_transfer *transfer = NULL;

	if (!err)
		transfer = ntmm_dma_transfer_new(&adapter->dma, pages, stretches,
						 sizeof(struct dma_request) + list_bytes,
						 call->may_sleep);
	if (!transfer) {
		ntmm_failed(call, err ?: -ENOMEM, label.bytes);
		return NULL;
	}
	*request_in(transfer) = (struct dma_request){
		.label = label, .device = device, .irp = current_irp(device),
	};
	return request_in(transfer);
}

/*
 * Check out the granted request whose list or MapRegisterBase is @key, or return NULL after a
 * report.  The caller checks its transfer in again, or frees it.
 */
struct dma_request *ntmm_dma_request_check_out(const struct ntmm_call *call, PDMA_ADAPTER object,
					       enum ntmm_kind kind, const void *key)
{
	const char *code = kind == NTMM_DMA_LIST ? BUGCHECK_DMA_LIST : BUGCHECK_DMA_REGISTERS;
	struct ntmm_dma_transfer *transfer;
	struct ntmm_resource *resource;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_DMA_IRQL))
		return NULL;
	resource = ntmm_resource_check_out(kind, key);
	if (!resource) {
		ntmm_misuse(call, code, "%p is no %s, or is freed already", key,
			    kind == NTMM_DMA_LIST ? "list" : "MapRegisterBase");
		return NULL;
	}
	transfer = container_of(resource, struct ntmm_dma_transfer, resource);
	if (transfer->dma == &adapter_of(object)->dma)
		return request_in(transfer);
	ntmm_resource_check_in(resource);
	ntmm_misuse(call, code, "%p is another adapter's", key);
	return NULL;
}

/*
 * Grant @request now, or queue it if it @may_wait, or else free it.  The caller must not touch it
 * afterwards, as the driver's callback may have freed it.
 */
NTSTATUS ntmm_dma_request_submit(const struct ntmm_call *call, struct dma_request *request,
				 bool may_wait)
{
	struct ntmm_dma_queue *queue = &adapter_for(request)->dma.queue;
	int err;

	ntmm_dma_queue_enter(queue);
	err = ntmm_dma_try(queue, &request->waiter, call->may_sleep);
	/* A module that is unloading has to look for its requests once more. */
	may_wait = err && may_wait && ntmm_way_opens(request->waiter.code);
	if (may_wait) {
		ntmm_dma_wait(queue, &request->waiter);
	} else if (err) {
		ntmm_failed(call, err, request->label.bytes);
		ntmm_dma_transfer_free(transfer_of(request), call->may_sleep);
		/* A failed attempt holds the channel briefly, and may have made others wait. */
		ntmm_dma_serve(queue);
	}
	ntmm_dma_queue_leave(queue);
	return err && !may_wait ? STATUS_INSUFFICIENT_RESOURCES : STATUS_SUCCESS;
}

/*
 * Cancel and report the requests whose routines are in the unloading @module, and wait for any of
 * those routines that has been granted its request already.  Returns whether there were any.
 *
 * Context: may sleep.  The caller holds no lock.
 */
bool ntmm_dma_requests_forget(const struct module *module)
{
	struct ntmm_call call = { "unloading" };
	bool any = false;

	while (ntmm_dma_cancel_module(module, &call.ip)) {
		any = true;
		usleep_range(100, 200);
	}
	if (call.ip)
		ntmm_misuse(&call, BUGCHECK_LEFT_AT_UNLOAD,
			    "a DMA request is still waiting, and is cancelled");
	return any || call.ip;
}
