/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WDFDMATRANSACTION: data that goes to or from the device in one or more transfers. */
#ifndef WDF_DMA_TRANSACTION_H
#define WDF_DMA_TRANSACTION_H

#include "enabler.h"
#include "chain.h"

enum wdf_transaction_state {
	TRANSACTION_IDLE,		/* created or released */
	TRANSACTION_INITIALIZED,
	TRANSACTION_RUNNING,
	TRANSACTION_CANCELLED,		/* while it waited for its adapter */
	TRANSACTION_ENDED,
};

/* Its request to the adapter: for one transfer's list, or with a packet profile for the channel. */
enum wdf_claim {
	CLAIM_NONE,
	CLAIM_AWAITED,
	CLAIM_GRANTED,
	CLAIM_ABANDONED,		/* the transaction was deleted, so a grant has to go back */
};

/* What WdfDmaTransactionRelease() forgets. */
struct wdf_job {
	struct wdf_chain left;		/* the current transfer, and all after it */
	size_t transferred;
	size_t pages;			/* of all of its data */
	ULONG fragment_bytes;
	ULONG current_bytes;
	WDF_DMA_DIRECTION direction;
	PFN_WDF_PROGRAM_DMA program;
	WDFCONTEXT context;
	WDFREQUEST request;
	bool single;			/* it must not need a second transfer */
	bool immediate;			/* it fails rather than wait for its adapter */
	bool cancel_asked;		/* too late for the current transfer */
};

struct wdf_transaction {
	struct wdf_object object;
	struct wdf_enabler *enabler;
	struct wdf_adapter *adapter;
	enum wdf_transaction_state state;
	struct wdf_job job;
	atomic_t claim;
	PSCATTER_GATHER_LIST list;	/* while a transfer is mapped */
	u64 transfer_context[DMA_TRANSFER_CONTEXT_SIZE_V1 / sizeof(u64)];

	/* The rest is for a packet profile. */
	void *register_base;		/* while it has the channel */
	ULONG registers;
	u64 turn;			/* counts the jobs that have asked for the channel */
	u64 failed_turn;		/* the last whose mapping has failed at the grant */
	NTSTATUS failure;		/* and why */
	PFN_WDF_RESERVE_DMA reserved;	/* set while the channel is to outlast a job */
	void *reserved_context;
	u64 one_element[(sizeof(SCATTER_GATHER_LIST) + sizeof(SCATTER_GATHER_ELEMENT)) /
			sizeof(u64)];
};

/* The most map registers that one transfer can have. */
static inline ULONG wdf_transaction_registers(const struct wdf_transaction *transaction)
{
	return transaction->reserved || transaction->register_base ?
		       transaction->registers : transaction->adapter->map_registers;
}

/* transfer.c */
NTSTATUS wdf_transfers_start(struct wdf_transaction *transaction);
NTSTATUS wdf_transfer_completed(struct wdf_transaction *transaction, size_t bytes, bool last);
NTSTATUS wdf_channel_reserve(struct wdf_transaction *transaction);
void wdf_channel_free(struct wdf_transaction *transaction);
bool wdf_claim_withdraw(struct wdf_transaction *transaction);
void wdf_transfers_end(struct wdf_transaction *transaction);
void wdf_transfers_abandon(struct wdf_transaction *transaction);

/* transaction.c */
extern const struct wdf_class wdf_transaction_class;
bool wdf_transaction_is(const struct wdf_call *call, const struct wdf_transaction *transaction,
			enum wdf_transaction_state state);
bool wdf_needs_version3(const struct wdf_call *call, const struct wdf_transaction *transaction);
void wdf_transaction_reset(struct wdf_transaction *transaction);

#endif
