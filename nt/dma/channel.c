// SPDX-License-Identifier: GPL-2.0
/*
 * The adapter's one channel, and map registers.  Where a transfer may have to be copied, each
 * register is a bounce page, which is set aside with the grant: MapTransfer() has no way to fail.
 */
#include "operations.h"

/*
 * An adapter that needed no bouncing when it was opened keeps no count of free map registers.  If
 * memory has since been added beyond its reach, it needs bounce pages all the same.
 */
static int reserve_uncounted(struct ntmm_dma_transfer *transfer, bool may_sleep)
{
	struct ntmm_dma *dma = transfer->dma;

	if (!ntmm_dma_is_outgrown(dma) || transfer->room > ntmm_dma_longest_bounce(dma))
		return 0;
	return ntmm_dma_reserve_bounce(transfer, may_sleep);
}

static int take_registers(struct adapter *adapter, struct ntmm_dma_transfer *transfer,
			  bool may_sleep)
{
	int err;

	if (!adapter->dma.bounces)
		return reserve_uncounted(transfer, may_sleep);
	/* Only the channel's holder takes registers, so the count cannot fall after this test. */
	if (atomic_read(&adapter->free_registers) < transfer->room)
		return -EBUSY;
	err = ntmm_dma_reserve_bounce(transfer, may_sleep);
	if (!err)
		atomic_sub(transfer->room, &adapter->free_registers);
	return err;
}

/* Try to take the channel, and the bounce pages if any are needed.  A failure takes neither. */
static int attempt(struct ntmm_dma_waiter *waiter, bool may_sleep)
{
	struct dma_request *request = container_of(waiter, struct dma_request, waiter);
	struct adapter *adapter = adapter_for(request);
	int err;

	if (cmpxchg(&adapter->channel, NULL, request))
		return -EBUSY;
	err = take_registers(adapter, transfer_of(request), may_sleep);
	if (err)
		WRITE_ONCE(adapter->channel, NULL);
	return err;
}

static void free_registers(struct dma_request *request, bool may_sleep)
{
	struct adapter *adapter = adapter_for(request);
	unsigned int count = transfer_of(request)->room;

	ntmm_dma_transfer_free(transfer_of(request), may_sleep);
	if (adapter->dma.bounces)
		atomic_add(count, &adapter->free_registers);
}

/*
 * Give up the channel, and its holder's map registers too if @action says so.  The registers may
 * have been freed already, as a transfer can end before the AdapterControl routine returns.
 */
static void release(const struct ntmm_call *call, struct adapter *adapter,
		    IO_ALLOCATION_ACTION action)
{
	struct dma_request *holder;

	if (action == KeepObject)
		return;
	if (action != DeallocateObject && action != DeallocateObjectKeepRegisters) {
		ntmm_invalid(call, "the allocation action %d is unknown", action);
		return;
	}
	ntmm_dma_queue_enter(&adapter->dma.queue);
	WRITE_ONCE(adapter->channel_user, NULL);
	holder = xchg(&adapter->channel, NULL);
	if (!holder)
		ntmm_misuse(call, BUGCHECK_DMA_CHANNEL, "the channel is not allocated");
	else if (action == DeallocateObject && ntmm_resource_check_out(NTMM_DMA_REGISTERS, holder))
		free_registers(holder, call->may_sleep);
	ntmm_dma_serve(&adapter->dma.queue);
	ntmm_dma_queue_leave(&adapter->dma.queue);
}

/* Call the driver's AdapterControl routine.  The request's address is its MapRegisterBase. */
static void granted(struct ntmm_dma_waiter *waiter)
{
	struct dma_request *request = container_of(waiter, struct dma_request, waiter);
	struct ntmm_call call = { "AdapterControl", (unsigned long)request->control };
	struct adapter *adapter = adapter_for(request);
	KIRQL irql;

	ntmm_dma_transfer_publish(transfer_of(request), request, &request->label);
	if (!request->control) {
		WRITE_ONCE(adapter->channel_user, this_user());
		return;
	}
	irql = KeRaiseIrqlToDpcLevel();
	release(&call, adapter,
		request->control(request->device, request->irp, request, request->context));
	KeLowerIrql(irql);
}

/* @succeeded says that attempt() had got the channel and registers, which have to go back. */
static void cancelled(struct ntmm_dma_waiter *waiter, bool succeeded)
{
	struct dma_request *request = container_of(waiter, struct dma_request, waiter);

	if (!succeeded) {
		ntmm_dma_transfer_free(transfer_of(request), false);
		return;
	}
	WRITE_ONCE(adapter_for(request)->channel, NULL);
	free_registers(request, false);
}

static const struct ntmm_dma_waiter_ops channel_ops = {
	attempt, ntmm_dma_request_withdraw, granted, cancelled
};

static NTSTATUS alloc_channel(const struct ntmm_call *call, struct adapter *adapter,
			      PDEVICE_OBJECT device, ULONG count, PDRIVER_CONTROL routine,
			      void *context, void *key, bool at_once, void **base)
{
	struct ntmm_label label = { .kind = NTMM_DMA_REGISTERS, .bytes = PFN_PHYS(count) };
	struct dma_request *request;
	NTSTATUS status;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_DMA_IRQL))
		return STATUS_INVALID_PARAMETER;
	if (count > adapter->map_registers)
		return STATUS_INSUFFICIENT_RESOURCES;
	request = ntmm_dma_request_new(call, adapter, label, device, count, 0);
	if (!request)
		return STATUS_INSUFFICIENT_RESOURCES;
	request->waiter = (struct ntmm_dma_waiter){
		.ops = &channel_ops, .key = key, .code = (unsigned long)routine,
	};
	request->control = routine;
	request->context = context;
	/* The routine may look for the base there, or free the place that it is stored in. */
	if (base)
		*base = request;
	status = ntmm_dma_request_submit(call, request, !at_once);
	if (base && status)
		*base = NULL;
	return status;
}

NTSTATUS ntmm_alloc_channel(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device,
			    ULONG NumberOfMapRegisters, PDRIVER_CONTROL Routine, PVOID Context)
{
	struct ntmm_call call = NTMM_CALL_AS("AllocateAdapterChannel");

	if (!ntmm_given(&call, "ExecutionRoutine", Routine))
		return STATUS_INVALID_PARAMETER;
	return alloc_channel(&call, adapter_of(Adapter), Device, NumberOfMapRegisters, Routine,
			     Context, NULL, false, NULL);
}

NTSTATUS ntmm_alloc_channel_ex(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PVOID TransferContext,
			       ULONG NumberOfMapRegisters, ULONG Flags, PDRIVER_CONTROL Routine,
			       PVOID Context, PVOID *MapRegisterBase)
{
	struct ntmm_call call = NTMM_CALL_AS("AllocateAdapterChannelEx");

	if (MapRegisterBase && !Flags) {
		ntmm_invalid(&call, "MapRegisterBase is given, and the call is not synchronous");
		return STATUS_INVALID_PARAMETER;
	}
	return ntmm_check_request(&call, Adapter, TransferContext, Flags, Routine,
				  MapRegisterBase) ?:
	       alloc_channel(&call, adapter_of(Adapter), Device, NumberOfMapRegisters, Routine,
			     Context, TransferContext, Flags, MapRegisterBase);
}

void ntmm_free_channel(PDMA_ADAPTER Adapter)
{
	struct ntmm_call call = NTMM_CALL_AS("FreeAdapterChannel");

	if (ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_DMA_IRQL))
		release(&call, adapter_of(Adapter), DeallocateObject);
}

/* This ends the driver's use of the channel, or of a list that it has got without a routine. */
void ntmm_free_object(PDMA_ADAPTER Adapter, IO_ALLOCATION_ACTION Action)
{
	bool frees = Action == DeallocateObject || Action == DeallocateObjectKeepRegisters;
	struct ntmm_call call = NTMM_CALL_AS("FreeAdapterObject");
	struct adapter *adapter = adapter_of(Adapter);

	if (ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_DMA_IRQL) &&
	    !(frees && ntmm_end_open_list(&call, adapter, Action == DeallocateObject)))
		release(&call, adapter, Action);
}

void ntmm_free_registers(PDMA_ADAPTER Adapter, PVOID MapRegisterBase, ULONG NumberOfMapRegisters)
{
	struct ntmm_call call = NTMM_CALL_AS("FreeMapRegisters");
	struct dma_request *request =
		ntmm_dma_request_check_out(&call, Adapter, NTMM_DMA_REGISTERS, MapRegisterBase);
	struct ntmm_dma_queue *queue = &adapter_of(Adapter)->dma.queue;
	struct ntmm_dma_transfer *transfer;

	if (!request)
		return;
	transfer = transfer_of(request);
	if (ntmm_strict() && (transfer->live || NumberOfMapRegisters != transfer->room)) {
		ntmm_misuse(&call, BUGCHECK_DMA_REGISTERS, "%s",
			    transfer->live ? "a transfer is not flushed" :
			    "NumberOfMapRegisters is not the number allocated");
		ntmm_resource_check_in(&transfer->resource);
		return;
	}
	ntmm_dma_queue_enter(queue);
	free_registers(request, call.may_sleep);
	ntmm_dma_serve(queue);
	ntmm_dma_queue_leave(queue);
}
