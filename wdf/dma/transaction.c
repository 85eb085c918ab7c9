// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Making a transaction, giving it its data and its settings, and asking about it. */
#include "wdf/buffers.h"
#include "transaction.h"

static void stop(struct wdf_object *object)
{
	wdf_transfers_abandon(wdf_as(transaction, object));
}

const struct wdf_class wdf_transaction_class = {
	.name = "WDFDMATRANSACTION",
	.size = sizeof(struct wdf_transaction),
	.flags = CLASS_FIXED_PARENT | CLASS_OF_DEVICE,
	.stop = stop,
};

/* Returns false, after a report, unless @transaction is in that @state. */
bool wdf_transaction_is(const struct wdf_call *call, const struct wdf_transaction *transaction,
			enum wdf_transaction_state state)
{
	static const char *const names[] = {
		[TRANSACTION_IDLE] = "is not initialized",
		[TRANSACTION_INITIALIZED] = "is initialized, and not executed",
		[TRANSACTION_RUNNING] = "is executing",
		[TRANSACTION_CANCELLED] = "is cancelled, and not released",
		[TRANSACTION_ENDED] = "has ended, and is not released",
	};

	if (likely(transaction->state == state))
		return true;
	wdf_misuse(call, VIOLATION_DMA, "the transaction %s", names[transaction->state]);
	return false;
}

/* Returns false, after a report, unless the enabler has asked for DMA version 3. */
bool wdf_needs_version3(const struct wdf_call *call, const struct wdf_transaction *transaction)
{
	if (wdf_is_version3(&transaction->enabler->config))
		return true;
	wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
		   "the enabler's WdmDmaVersionOverride is not 3");
	return false;
}

void wdf_transaction_reset(struct wdf_transaction *transaction)
{
	ULONG flags = transaction->enabler->config.Flags;

	transaction->job = (struct wdf_job){
		.single = flags & WDF_DMA_ENABLER_CONFIG_REQUIRE_SINGLE_TRANSFER,
	};
	transaction->state = TRANSACTION_IDLE;
}

NTSTATUS WdfDmaTransactionCreate(WDFDMAENABLER DmaEnabler, PWDF_OBJECT_ATTRIBUTES Attributes,
				 WDFDMATRANSACTION *DmaTransaction)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_enabler *enabler = wdf_expect(call, DmaEnabler, enabler);
	struct wdf_transaction *transaction;
	NTSTATUS status;

	if (!enabler || !wdf_given(call, DmaTransaction))
		return STATUS_INVALID_PARAMETER;
	*DmaTransaction = NULL;
	transaction = wdf_new(call, transaction, Attributes, &enabler->object, &status);
	if (!transaction)
		return status;
	transaction->enabler = enabler;
	transaction->adapter = &enabler->adapters[0];
	wdf_transaction_reset(transaction);
	return wdf_object_publish(&transaction->object, DmaTransaction);
}

/* How many runs of physical memory @chain has. */
static size_t count_runs(struct wdf_chain chain)
{
	size_t runs = 0, pages;
	u64 end = U64_MAX;

	while (chain.bytes) {
		size_t bytes = wdf_chain_measure(chain, SIZE_MAX, 1, &pages);
		size_t start = chain.mdl->ByteOffset + chain.offset;
		u64 address = PFN_PHYS(MmGetMdlPfnArray(chain.mdl)[PFN_DOWN(start)]) +
			      offset_in_page(start);

		runs += address != end;
		end = address + bytes;
		wdf_chain_advance(&chain, bytes);
	}
	return runs;
}

/* Whether every transfer would keep to the limits, if none fell short. */
static NTSTATUS check_transfers(const struct wdf_transaction *transaction)
{
	const struct wdf_enabler *enabler = transaction->enabler;
	ULONG registers = wdf_transaction_registers(transaction);
	const struct wdf_job *job = &transaction->job;
	struct wdf_chain left = job->left;
	size_t pages;

	if (job->single && left.bytes > enabler->config.MaximumLength)
		return STATUS_WDF_TOO_MANY_TRANSFERS;
	if (job->single && (left.bytes > job->fragment_bytes || job->pages > registers))
		return STATUS_WDF_NOT_ENOUGH_MAP_REGISTERS;
	if (wdf_is_packet(enabler) || job->pages <= enabler->most_elements)
		return STATUS_SUCCESS;
	/* Microsoft's remedy for a single transfer that is too fragmented is a contiguous copy. */
	if (job->single && count_runs(left) <= enabler->most_elements)
		return STATUS_SUCCESS;
	/* As on Windows, pages count even if they happen to be neighbours. */
	while (left.bytes) {
		wdf_chain_advance(&left, wdf_chain_measure(left, job->fragment_bytes, registers,
							   &pages));
		if (pages > enabler->most_elements)
			return STATUS_WDF_TOO_FRAGMENTED;
	}
	return STATUS_SUCCESS;
}

/* Return the transaction of @handle if it can be initialized so, and otherwise report. */
static struct wdf_transaction *expect_idle(const struct wdf_call *call, WDFDMATRANSACTION handle,
					   PFN_WDF_PROGRAM_DMA EvtProgramDmaFunction,
					   WDF_DMA_DIRECTION direction)
{
	struct wdf_transaction *transaction = wdf_expect(call, handle, transaction);

	if (transaction && wdf_transaction_is(call, transaction, TRANSACTION_IDLE) &&
	    wdf_given(call, EvtProgramDmaFunction) && wdf_direction_ok(call, direction))
		return transaction;
	return NULL;
}

static NTSTATUS initialize(const struct wdf_call *call, struct wdf_transaction *transaction,
			   PFN_WDF_PROGRAM_DMA program, WDF_DMA_DIRECTION direction,
			   struct wdf_chain data)
{
	struct wdf_job *job = &transaction->job;
	NTSTATUS status;

	wdf_chain_settle(&data);
	if (!data.bytes || wdf_chain_measure(data, SIZE_MAX, U32_MAX, &job->pages) < data.bytes)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "Length is 0, or goes past the end of the MDL");
	transaction->adapter = wdf_adapter_for(transaction->enabler, direction);
	job->left = data;
	job->fragment_bytes = transaction->adapter->fragment_bytes;
	job->direction = direction;
	job->program = program;
	status = check_transfers(transaction);
	/* The driver may try again with other memory, and still needs a single transfer then. */
	if (status)
		*job = (struct wdf_job){ .single = job->single };
	else
		transaction->state = TRANSACTION_INITIALIZED;
	return status;
}

NTSTATUS WdfDmaTransactionInitialize(WDFDMATRANSACTION DmaTransaction,
				     PFN_WDF_PROGRAM_DMA EvtProgramDmaFunction,
				     WDF_DMA_DIRECTION DmaDirection, PMDL Mdl, PVOID VirtualAddress,
				     size_t Length)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction =
		expect_idle(call, DmaTransaction, EvtProgramDmaFunction, DmaDirection);
	size_t offset;

	if (!transaction || !wdf_given(call, Mdl))
		return STATUS_INVALID_PARAMETER;
	offset = (unsigned long)VirtualAddress - (unsigned long)MmGetMdlVirtualAddress(Mdl);
	if (offset >= Mdl->ByteCount)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "VirtualAddress is not in the MDL");
	return initialize(call, transaction, EvtProgramDmaFunction, DmaDirection,
			  (struct wdf_chain){ Mdl, offset, Length });
}

NTSTATUS WdfDmaTransactionInitializeUsingOffset(WDFDMATRANSACTION DmaTransaction,
						PFN_WDF_PROGRAM_DMA EvtProgramDmaFunction,
						WDF_DMA_DIRECTION DmaDirection, PMDL Mdl,
						size_t Offset, size_t Length)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction =
		expect_idle(call, DmaTransaction, EvtProgramDmaFunction, DmaDirection);

	if (!transaction || !wdf_given(call, Mdl))
		return STATUS_INVALID_PARAMETER;
	return initialize(call, transaction, EvtProgramDmaFunction, DmaDirection,
			  (struct wdf_chain){ Mdl, Offset, Length });
}

/*
 * Find how many bytes of a request go in this direction, and whether those are its input.  Returns
 * false if it has no buffer for that direction.
 */
static bool choose_buffer(const IO_STACK_LOCATION *stack, bool to_device, bool *input,
			  size_t *bytes)
{
	ULONG method = wdf_method_of(stack->Parameters.DeviceIoControl.IoControlCode);

	switch (stack->MajorFunction) {
	case IRP_MJ_READ:
	case IRP_MJ_WRITE:
		*input = stack->MajorFunction == IRP_MJ_WRITE;
		*bytes = stack->Parameters.Read.Length;
		return *input == to_device;
	case IRP_MJ_DEVICE_CONTROL:
	case IRP_MJ_INTERNAL_DEVICE_CONTROL:
		*input = method == METHOD_BUFFERED && to_device;
		*bytes = *input ? stack->Parameters.DeviceIoControl.InputBufferLength :
				  stack->Parameters.DeviceIoControl.OutputBufferLength;
		return method == METHOD_BUFFERED ||
		       method == (to_device ? METHOD_IN_DIRECT : METHOD_OUT_DIRECT);
	default:
		return false;
	}
}

NTSTATUS WdfDmaTransactionInitializeUsingRequest(WDFDMATRANSACTION DmaTransaction,
						 WDFREQUEST Request,
						 PFN_WDF_PROGRAM_DMA EvtProgramDmaFunction,
						 WDF_DMA_DIRECTION DmaDirection)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction =
		expect_idle(call, DmaTransaction, EvtProgramDmaFunction, DmaDirection);
	struct wdf_chain data = {};
	struct wdf_request *request;
	NTSTATUS status;
	bool input;

	request = transaction ? wdf_expect_received_request(call, Request) : NULL;
	if (!request)
		return STATUS_INVALID_PARAMETER;
	if (!choose_buffer(wdf_request_stack(request), DmaDirection == WdfDmaDirectionWriteToDevice,
			   &input, &data.bytes))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "the request has no buffer for DMA in that direction");
	status = wdf_request_mdl(request, input ? DIRECTION_INPUT : DIRECTION_OUTPUT, &data.mdl);
	status = status ?: initialize(call, transaction, EvtProgramDmaFunction, DmaDirection, data);
	if (!status)
		transaction->job.request = Request;
	return status;
}

void WdfDmaTransactionSetMaximumLength(WDFDMATRANSACTION DmaTransaction, size_t MaximumLength)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = wdf_expect(call, DmaTransaction, transaction);

	/* A call before the initialization does nothing, as the length is still 0 then. */
	if (transaction && !MaximumLength)
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "MaximumLength is 0");
	else if (transaction && MaximumLength < transaction->job.fragment_bytes)
		transaction->job.fragment_bytes = MaximumLength;
}

void WdfDmaTransactionSetSingleTransferRequirement(WDFDMATRANSACTION DmaTransaction,
						   BOOLEAN RequireSingleTransfer)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = wdf_expect(call, DmaTransaction, transaction);

	if (transaction && (!RequireSingleTransfer || wdf_needs_version3(call, transaction)) &&
	    wdf_transaction_is(call, transaction, TRANSACTION_IDLE))
		transaction->job.single = RequireSingleTransfer;
}

void WdfDmaTransactionSetImmediateExecution(WDFDMATRANSACTION DmaTransaction,
					    BOOLEAN UseImmediateExecution)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = wdf_expect(call, DmaTransaction, transaction);

	if (transaction && wdf_needs_version3(call, transaction))
		transaction->job.immediate = UseImmediateExecution;
}

size_t WdfDmaTransactionGetBytesTransferred(WDFDMATRANSACTION DmaTransaction)
{
	struct wdf_transaction *transaction =
		wdf_expect(WDF_CALL(HIGH_LEVEL), DmaTransaction, transaction);

	return transaction ? transaction->job.transferred : 0;
}

size_t WdfDmaTransactionGetCurrentDmaTransferLength(WDFDMATRANSACTION DmaTransaction)
{
	struct wdf_transaction *transaction =
		wdf_expect(WDF_CALL(HIGH_LEVEL), DmaTransaction, transaction);

	return transaction ? transaction->job.current_bytes : 0;
}

WDFDEVICE WdfDmaTransactionGetDevice(WDFDMATRANSACTION DmaTransaction)
{
	struct wdf_transaction *transaction =
		wdf_expect(WDF_CALL(HIGH_LEVEL), DmaTransaction, transaction);

	return transaction ? transaction->object.device->handle : NULL;
}

WDFREQUEST WdfDmaTransactionGetRequest(WDFDMATRANSACTION DmaTransaction)
{
	struct wdf_transaction *transaction =
		wdf_expect(WDF_CALL(HIGH_LEVEL), DmaTransaction, transaction);

	return transaction ? transaction->job.request : NULL;
}

void WdfDmaTransactionGetTransferInfo(WDFDMATRANSACTION DmaTransaction, PULONG MapRegisterCount,
				      PULONG ScatterGatherElementCount)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = wdf_expect(call, DmaTransaction, transaction);
	ULONG pages = transaction ? transaction->job.pages : 0;

	if (transaction && transaction->state == TRANSACTION_IDLE)
		wdf_transaction_is(call, transaction, TRANSACTION_INITIALIZED);
	if (MapRegisterCount)
		*MapRegisterCount = pages;
	if (ScatterGatherElementCount)
		*ScatterGatherElementCount =
			pages && wdf_is_packet(transaction->enabler) ? 1 : pages;
}

PVOID WdfDmaTransactionWdmGetTransferContext(WDFDMATRANSACTION DmaTransaction)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = wdf_expect(call, DmaTransaction, transaction);
	PDMA_ADAPTER adapter;

	if (!transaction || !wdf_needs_version3(call, transaction))
		return NULL;
	adapter = transaction->adapter->wdm;
	/* Otherwise the context is in use, and has been initialized for that. */
	if (transaction->state <= TRANSACTION_INITIALIZED && !transaction->reserved)
		adapter->DmaOperations->InitializeDmaTransferContext(adapter,
								     transaction->transfer_context);
	return transaction->transfer_context;
}
