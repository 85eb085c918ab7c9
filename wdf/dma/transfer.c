// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Mapping a transaction's transfers, one after the other.  With a scatter-gather profile each gets
 * a list from the adapter.  With a packet profile the transaction holds the adapter's channel, and
 * maps each through the same registers.
 *
 * EvtProgramDma may complete, release and reuse the transaction, so nothing here touches its state
 * after that call.
 */
#include "transaction.h"

static PDMA_OPERATIONS operations(const struct wdf_transaction *transaction)
{
	return transaction->adapter->wdm->DmaOperations;
}

static bool is_to_device(const struct wdf_transaction *transaction)
{
	return transaction->job.direction == WdfDmaDirectionWriteToDevice;
}

/* Context: DISPATCH_LEVEL. */
static void program(struct wdf_transaction *transaction)
{
	struct wdf_job *job = &transaction->job;

	job->program(transaction->object.handle, transaction->object.device->handle, job->context,
		     job->direction, transaction->list);
}

/* Give back the mapping of the current transfer, which copies what was bounced. */
static void unmap(struct wdf_transaction *transaction)
{
	PSCATTER_GATHER_LIST list = transaction->list;
	PDMA_ADAPTER adapter = transaction->adapter->wdm;
	struct wdf_job *job = &transaction->job;

	transaction->list = NULL;
	if (wdf_is_packet(transaction->enabler)) {
		operations(transaction)->FlushAdapterBuffersEx(adapter, job->left.mdl,
							       transaction->register_base,
							       job->left.offset, job->current_bytes,
							       is_to_device(transaction));
		return;
	}
	atomic_set(&transaction->claim, CLAIM_NONE);
	operations(transaction)->PutScatterGatherList(adapter, list, is_to_device(transaction));
}

static void leave_enabler(struct wdf_enabler *enabler)
{
	if (wdf_is_packet(enabler) && !wdf_is_version3(&enabler->config))
		atomic_set_release(&enabler->in_use, 0);
}

/* Give back the channel, if the transaction has it.  Another's callback may run in this call. */
void wdf_channel_free(struct wdf_transaction *transaction)
{
	transaction->reserved = NULL;
	if (!transaction->register_base)
		return;
	transaction->register_base = NULL;
	atomic_set(&transaction->claim, CLAIM_NONE);
	leave_enabler(transaction->enabler);
	operations(transaction)->FreeAdapterChannel(transaction->adapter->wdm);
}

/* End a job that waits for nothing.  A reserved channel stays. */
void wdf_transfers_end(struct wdf_transaction *transaction)
{
	transaction->state = TRANSACTION_ENDED;
	/*
	 * Freeing the channel ends a packet's mapping too.  Unlike a flush it does not read the
	 * MDL, which may be gone if the driver has given the transfer up.
	 */
	if (transaction->register_base && !transaction->reserved)
		transaction->list = NULL;
	if (transaction->list)
		unmap(transaction);
	if (!transaction->reserved)
		wdf_channel_free(transaction);
}

/*
 * Record a grant, and return whether the driver is to hear of it.  It is not if the transaction is
 * being deleted, which then gives the grant back, unless it is past that.
 */
static bool accept_grant(struct wdf_transaction *transaction)
{
	if (atomic_xchg(&transaction->claim, CLAIM_GRANTED) != CLAIM_ABANDONED)
		return !READ_ONCE(transaction->object.deleting);
	transaction->reserved = NULL;
	wdf_transfers_end(transaction);
	return false;
}

static void list_granted(PDEVICE_OBJECT device, PIRP irp, PSCATTER_GATHER_LIST list, void *context)
{
	struct wdf_transaction *transaction = context;

	transaction->list = list;
	if (accept_grant(transaction))
		program(transaction);
	wdf_object_put(&transaction->object);
}

/* Map the current transfer through the channel's registers, and hand it to the driver. */
static NTSTATUS start_packet(struct wdf_transaction *transaction)
{
	PSCATTER_GATHER_LIST list = (void *)transaction->one_element;
	struct wdf_job *job = &transaction->job;
	NTSTATUS status;
	KIRQL irql;

	status = operations(transaction)->MapTransferEx(transaction->adapter->wdm, job->left.mdl,
							transaction->register_base,
							job->left.offset, 0, &job->current_bytes,
							is_to_device(transaction), list,
							sizeof(transaction->one_element), NULL,
							NULL);
	if (status)
		return status;
	transaction->list = list;
	irql = KeRaiseIrqlToDpcLevel();
	program(transaction);
	KeLowerIrql(irql);
	return STATUS_SUCCESS;
}

static IO_ALLOCATION_ACTION channel_granted(PDEVICE_OBJECT device, PIRP irp, void *register_base,
					    void *context)
{
	struct wdf_transaction *transaction = context;
	NTSTATUS status = STATUS_SUCCESS;

	transaction->register_base = register_base;
	if (accept_grant(transaction)) {
		if (transaction->reserved)
			transaction->reserved(transaction->object.handle,
					      transaction->reserved_context);
		else
			status = start_packet(transaction);
	}
	if (status) {
		transaction->failure = status;
		/* This publishes the failure to claim_channel(). */
		smp_store_release(&transaction->failed_turn, transaction->turn);
		wdf_transfers_end(transaction);
	}
	wdf_object_put(&transaction->object);
	return KeepObject;
}

struct trial {
	struct wdf_transaction *transaction;
	PSCATTER_GATHER_LIST rejected;
};

static void list_offered(PDEVICE_OBJECT device, PIRP irp, PSCATTER_GATHER_LIST list, void *context)
{
	struct trial *trial = context;

	if (list->NumberOfElements > trial->transaction->enabler->most_elements)
		trial->rejected = list;
	else
		list_granted(device, irp, list, trial->transaction);
}

static NTSTATUS ask_for_list(struct wdf_transaction *transaction, ULONG flags,
			     PDRIVER_LIST_CONTROL routine, void *context)
{
	struct wdf_job *job = &transaction->job;

	return operations(transaction)->GetScatterGatherListEx(transaction->adapter->wdm,
		transaction->enabler->wdm_device, transaction->transfer_context, job->left.mdl,
		job->left.offset, job->current_bytes, flags, routine, context,
		is_to_device(transaction), NULL, NULL, NULL);
}

/*
 * This is for a transfer that keeps to the limit on elements only because its pages are neighbours.
 * Bouncing may part them.  The request does not wait, as nobody could be told of that later.
 */
static NTSTATUS try_for_list(struct wdf_transaction *transaction)
{
	struct trial trial = { transaction };
	NTSTATUS status = ask_for_list(transaction, DMA_SYNCHRONOUS_CALLBACK, list_offered, &trial);

	if (!trial.rejected)
		return status;
	operations(transaction)->PutScatterGatherList(transaction->adapter->wdm, trial.rejected,
						      is_to_device(transaction));
	return STATUS_WDF_TOO_FRAGMENTED;
}

static NTSTATUS ask_adapter(struct wdf_transaction *transaction)
{
	PDEVICE_OBJECT device = transaction->enabler->wdm_device;
	PDMA_ADAPTER adapter = transaction->adapter->wdm;
	struct wdf_job *job = &transaction->job;
	ULONG flags = job->immediate ? DMA_SYNCHRONOUS_CALLBACK : 0;

	if (wdf_is_packet(transaction->enabler))
		return operations(transaction)->AllocateAdapterChannelEx(adapter, device,
			transaction->transfer_context, transaction->registers, flags,
			channel_granted, transaction, NULL);
	if (job->single && job->pages > transaction->enabler->most_elements)
		return try_for_list(transaction);
	return ask_for_list(transaction, flags, list_granted, transaction);
}

/*
 * Ask the adapter for a list or for the channel, which it grants in this call unless it is short of
 * something.  Only a request that waits can be withdrawn: the driver may reuse a cancelled
 * transaction at once, and an earlier withdrawal would let it do so under this call.
 * Context: the caller has a reference.
 */
static NTSTATUS claim(struct wdf_transaction *transaction)
{
	NTSTATUS status;

	wdf_object_get(&transaction->object);
	ntmm_framework_init_transfer(transaction->adapter->wdm, transaction->transfer_context);
	atomic_set_release(&transaction->claim, CLAIM_AWAITED);
	status = ask_adapter(transaction);
	if (status) {
		atomic_set(&transaction->claim, CLAIM_NONE);
		leave_enabler(transaction->enabler);
		wdf_object_put(&transaction->object);
	}
	return status;
}

/* Take back a request that waits in the adapter's queue.  Returns whether there was one. */
bool wdf_claim_withdraw(struct wdf_transaction *transaction)
{
	if (atomic_read_acquire(&transaction->claim) != CLAIM_AWAITED ||
	    !operations(transaction)->CancelAdapterChannel(transaction->adapter->wdm,
							   transaction->enabler->wdm_device,
							   transaction->transfer_context))
		return false;
	atomic_set(&transaction->claim, CLAIM_NONE);
	transaction->reserved = NULL;
	if (transaction->state == TRANSACTION_RUNNING)
		transaction->state = TRANSACTION_CANCELLED;
	leave_enabler(transaction->enabler);
	wdf_object_put(&transaction->object);
	return true;
}

/* Give back whatever a transaction has that is being deleted.  The driver is not called again. */
void wdf_transfers_abandon(struct wdf_transaction *transaction)
{
	if (wdf_claim_withdraw(transaction) ||
	    atomic_cmpxchg(&transaction->claim, CLAIM_AWAITED, CLAIM_ABANDONED) == CLAIM_AWAITED)
		return;
	transaction->reserved = NULL;
	wdf_transfers_end(transaction);
}

/* Ask for the channel, with @transaction->registers, for all jobs until wdf_channel_free(). */
NTSTATUS wdf_channel_reserve(struct wdf_transaction *transaction)
{
	NTSTATUS status;

	wdf_object_get(&transaction->object);
	status = claim(transaction);
	if (status)
		transaction->reserved = NULL;
	wdf_object_put(&transaction->object);
	return status;
}

static NTSTATUS claim_channel(struct wdf_transaction *transaction)
{
	struct wdf_enabler *enabler = transaction->enabler;
	u64 turn = ++transaction->turn;
	NTSTATUS status;

	if (!wdf_is_version3(&enabler->config) && atomic_xchg(&enabler->in_use, 1))
		return STATUS_WDF_BUSY;
	transaction->registers = min_t(size_t, transaction->job.pages,
				       transaction->adapter->map_registers);
	status = claim(transaction);
	/* The driver may have reused the transaction by now, and a later job may have failed. */
	if (!status && smp_load_acquire(&transaction->failed_turn) == turn)
		return transaction->failure;
	return status;
}

static NTSTATUS start_transfer(struct wdf_transaction *transaction)
{
	struct wdf_job *job = &transaction->job;
	size_t pages;

	job->current_bytes = wdf_chain_measure(job->left, job->fragment_bytes,
					       wdf_transaction_registers(transaction), &pages);
	if (job->single && (job->transferred || job->current_bytes < job->left.bytes))
		return STATUS_WDF_TOO_MANY_TRANSFERS;
	if (transaction->register_base)
		return start_packet(transaction);
	if (wdf_is_packet(transaction->enabler))
		return claim_channel(transaction);
	/* After a short transfer the next ones start elsewhere in a page than was foreseen. */
	if (!job->single && pages > transaction->enabler->most_elements)
		return STATUS_WDF_TOO_FRAGMENTED;
	return claim(transaction);
}

/* Start on what is left of the job.  After an error the job has ended. */
NTSTATUS wdf_transfers_start(struct wdf_transaction *transaction)
{
	NTSTATUS status;

	wdf_object_get(&transaction->object);
	status = start_transfer(transaction);
	if (status)
		wdf_transfers_end(transaction);
	wdf_object_put(&transaction->object);
	return status;
}

/*
 * The device has moved @bytes of the current transfer.  Returns STATUS_MORE_PROCESSING_REQUIRED if
 * another follows, and otherwise the status with which the job has ended.
 */
NTSTATUS wdf_transfer_completed(struct wdf_transaction *transaction, size_t bytes, bool last)
{
	struct wdf_job *job = &transaction->job;
	NTSTATUS status = STATUS_SUCCESS;

	unmap(transaction);
	if (bytes > job->current_bytes) {
		wdf_transfers_end(transaction);
		return STATUS_INVALID_PARAMETER;
	}
	job->transferred += bytes;
	wdf_chain_advance(&job->left, bytes);
	last |= !job->left.bytes;
	if (!last && READ_ONCE(job->cancel_asked))
		status = STATUS_CANCELLED;
	if (last || status) {
		wdf_transfers_end(transaction);
		return status;
	}
	/* Only the first transfer has a caller who could be told to try again. */
	job->immediate = false;
	return wdf_transfers_start(transaction) ?: STATUS_MORE_PROCESSING_REQUIRED;
}
