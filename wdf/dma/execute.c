// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The methods that execute, complete, cancel and release a transaction, or reserve its channel. */
#include "transaction.h"

/* Returns false, after a report, if the adapter has yet to grant @transaction's request. */
static bool is_not_waiting(const struct wdf_call *call, const struct wdf_transaction *transaction)
{
	if (likely(atomic_read_acquire(&transaction->claim) != CLAIM_AWAITED))
		return true;
	wdf_misuse(call, VIOLATION_DMA, "the transaction is still waiting for map registers");
	return false;
}

NTSTATUS WdfDmaTransactionExecute(WDFDMATRANSACTION DmaTransaction, WDFCONTEXT Context)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = wdf_expect(call, DmaTransaction, transaction);

	if (!transaction)
		return STATUS_INVALID_PARAMETER;
	if (!wdf_transaction_is(call, transaction, TRANSACTION_INITIALIZED) ||
	    !is_not_waiting(call, transaction))
		return STATUS_INVALID_DEVICE_REQUEST;
	transaction->job.context = Context;
	transaction->state = TRANSACTION_RUNNING;
	return wdf_transfers_start(transaction);
}

/* @bytes is NULL if the whole transfer was made.  Returns whether the transaction has ended. */
static bool completed(const struct wdf_call *call, WDFDMATRANSACTION handle, const size_t *bytes,
		      bool last, NTSTATUS *Status)
{
	struct wdf_transaction *transaction = wdf_expect(call, handle, transaction);
	NTSTATUS status;

	if (!wdf_given(call, Status))
		return false;
	*Status = STATUS_INVALID_DEVICE_REQUEST;
	if (!transaction)
		return false;
	/* Microsoft's pages tell a driver to complete the transaction that it has cancelled. */
	if (transaction->state == TRANSACTION_CANCELLED) {
		transaction->state = TRANSACTION_ENDED;
		*Status = STATUS_CANCELLED;
		return true;
	}
	if (!wdf_transaction_is(call, transaction, TRANSACTION_RUNNING) ||
	    !is_not_waiting(call, transaction))
		return false;
	if (bytes && *bytes > transaction->job.current_bytes)
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "the transfer has %u bytes, and not %zu",
			   transaction->job.current_bytes, *bytes);
	status = wdf_transfer_completed(transaction,
					bytes ? *bytes : transaction->job.current_bytes, last);
	*Status = status;
	return status != STATUS_MORE_PROCESSING_REQUIRED;
}

BOOLEAN WdfDmaTransactionDmaCompleted(WDFDMATRANSACTION DmaTransaction, NTSTATUS *Status)
{
	return completed(WDF_CALL(DISPATCH_LEVEL), DmaTransaction, NULL, false, Status);
}

BOOLEAN WdfDmaTransactionDmaCompletedWithLength(WDFDMATRANSACTION DmaTransaction,
						size_t TransferredLength, NTSTATUS *Status)
{
	return completed(WDF_CALL(DISPATCH_LEVEL), DmaTransaction, &TransferredLength, false,
			 Status);
}

BOOLEAN WdfDmaTransactionDmaCompletedFinal(WDFDMATRANSACTION DmaTransaction,
					   size_t FinalTransferredLength, NTSTATUS *Status)
{
	return completed(WDF_CALL(DISPATCH_LEVEL), DmaTransaction, &FinalTransferredLength, true,
			 Status);
}

BOOLEAN WdfDmaTransactionCancel(WDFDMATRANSACTION DmaTransaction)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = wdf_expect(call, DmaTransaction, transaction);

	if (!transaction || !wdf_needs_version3(call, transaction))
		return FALSE;
	if (READ_ONCE(transaction->state) == TRANSACTION_RUNNING)
		WRITE_ONCE(transaction->job.cancel_asked, true);
	return wdf_claim_withdraw(transaction);
}

/* Retail Windows lets a driver release a transaction in the middle of a transfer. */
NTSTATUS WdfDmaTransactionRelease(WDFDMATRANSACTION DmaTransaction)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = wdf_expect(call, DmaTransaction, transaction);

	if (!transaction)
		return STATUS_INVALID_PARAMETER;
	if (transaction->state == TRANSACTION_RUNNING && !wdf_claim_withdraw(transaction)) {
		if (!is_not_waiting(call, transaction))
			return STATUS_INVALID_DEVICE_STATE;
		wdf_transfers_end(transaction);
	}
	wdf_transaction_reset(transaction);
	return STATUS_SUCCESS;
}

static struct wdf_transaction *expect_reserving(const struct wdf_call *call,
						WDFDMATRANSACTION handle)
{
	struct wdf_transaction *transaction = wdf_expect(call, handle, transaction);

	if (!transaction || !wdf_needs_version3(call, transaction))
		return NULL;
	if (!wdf_is_packet(transaction->enabler)) {
		wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "it needs a packet profile");
		return NULL;
	}
	if (transaction->state == TRANSACTION_RUNNING) {
		wdf_misuse(call, VIOLATION_DMA, "the transaction is executing");
		return NULL;
	}
	return transaction;
}

NTSTATUS WdfDmaTransactionAllocateResources(WDFDMATRANSACTION DmaTransaction,
					    WDF_DMA_DIRECTION DmaDirection,
					    ULONG RequiredMapRegisters,
					    PFN_WDF_RESERVE_DMA EvtReserveDmaFunction,
					    PVOID EvtReserveDmaContext)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = expect_reserving(call, DmaTransaction);
	ULONG most;

	if (!transaction)
		return STATUS_INVALID_DEVICE_REQUEST;
	if (!wdf_direction_ok(call, DmaDirection) || !wdf_given(call, EvtReserveDmaFunction))
		return STATUS_INVALID_PARAMETER;
	if (transaction->reserved)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "it is reserved already");
	if (!RequiredMapRegisters &&
	    !wdf_transaction_is(call, transaction, TRANSACTION_INITIALIZED))
		return STATUS_INVALID_DEVICE_REQUEST;
	most = transaction->adapter->map_registers;
	if (RequiredMapRegisters > most)
		return STATUS_INSUFFICIENT_RESOURCES;
	transaction->registers = RequiredMapRegisters ?:
				 min_t(size_t, transaction->job.pages, most);
	transaction->reserved = EvtReserveDmaFunction;
	transaction->reserved_context = EvtReserveDmaContext;
	return wdf_channel_reserve(transaction);
}

void WdfDmaTransactionFreeResources(WDFDMATRANSACTION DmaTransaction)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_transaction *transaction = expect_reserving(call, DmaTransaction);

	if (!transaction)
		return;
	if (!transaction->reserved)
		wdf_misuse(call, VIOLATION_DMA, "the transaction has no reservation");
	else if (!wdf_claim_withdraw(transaction) && is_not_waiting(call, transaction))
		wdf_channel_free(transaction);
}
