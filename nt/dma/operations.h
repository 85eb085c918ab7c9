/* SPDX-License-Identifier: GPL-2.0 */
/* What the operations of a bus master's adapter share. */
#ifndef NTMM_NT_DMA_OPERATIONS_H
#define NTMM_NT_DMA_OPERATIONS_H

#include <linux/xarray.h>

#include "core/dma/dma.h"
#include "core/ownership/ownership.h"
#include "nt/base/base.h"

/*
 * An adapter; the driver sees only @object and @operations.  After it is opened, @free_registers,
 * @channel and @channel_user change, atomically and under no lock.
 */
struct adapter {
	struct ntmm_dma dma;		/* first, as core/dma/ frees the adapter by it */
	DMA_ADAPTER object;
	DMA_OPERATIONS operations;	/* a copy, as drivers may hook it */
	ULONG map_registers;
	ULONG wanted_registers;		/* for the description's MaximumLength */
	atomic_t free_registers;	/* counted only if registers are bounce pages */
	struct dma_request *channel;	/* the holder of the channel, or NULL */
	const void *channel_user;	/* who has got the channel without a routine, or NULL */
	spinlock_t lists_lock;		/* for the next two, and each request's @open_node */
	struct list_head open_lists;	/* those that expect FreeAdapterObject(), oldest first */
	unsigned long owed;		/* calls of it that are due for lists already put */
};

static inline struct adapter *adapter_of(PDMA_ADAPTER object)
{
	return container_of(object, struct adapter, object);
}

/* A request for a channel or a list.  It is the payload of its transfer. */
struct dma_request {
	struct ntmm_dma_waiter waiter;
	struct ntmm_label label;
	PDEVICE_OBJECT device;
	PIRP irp;
	union {
		PDRIVER_CONTROL control;
		PDRIVER_LIST_CONTROL list_control;
	};
	void *context;
	PSCATTER_GATHER_LIST list;
	PMDL copy;			/* from BuildMdlFromScatterGatherList() */
	struct list_head open_node;	/* in the adapter's @open_lists, or empty */
	const void *user;		/* who has got the list without a routine, or NULL */
	bool to_device;
};

/*
 * A value that tells the caller from all that run at the same time.  A DPC is not the thread that
 * it has interrupted, so it goes by its CPU.
 */
static inline const void *this_user(void)
{
	return in_task() ? current : xa_mk_value(raw_smp_processor_id());
}

static inline struct dma_request *request_in(struct ntmm_dma_transfer *transfer)
{
	return (struct dma_request *)transfer->payload;
}

static inline struct ntmm_dma_transfer *transfer_of(struct dma_request *request)
{
	return (void *)request - offsetof(struct ntmm_dma_transfer, payload);
}

static inline struct adapter *adapter_for(struct dma_request *request)
{
	return container_of(transfer_of(request)->dma, struct adapter, dma);
}

static inline size_t list_size(unsigned long elements)
{
	return sizeof(SCATTER_GATHER_LIST) + elements * sizeof(SCATTER_GATHER_ELEMENT);
}

/* cursor.c: a place in a chain of MDLs, and how much of a transfer is left. */
struct cursor {
	PMDL mdl;
	u64 offset;
	ULONG left;
};

/* What a transfer has of one page. */
struct piece {
	unsigned long pfn;
	unsigned int offset, bytes;
};

static inline struct cursor cursor_at(PMDL mdl, void *va, ULONG length)
{
	return (struct cursor){ mdl, mdl ? va - MmGetMdlVirtualAddress(mdl) : 0, length };
}

unsigned long ntmm_cursor_check(const struct ntmm_call *call, struct cursor *cursor);
bool ntmm_cursor_next(struct cursor *cursor, struct piece *piece);
int ntmm_cursor_add(struct cursor cursor, struct ntmm_dma_transfer *transfer);
void ntmm_add_element(void *list, dma_addr_t address, unsigned int bytes);

/* dma_request.c */
bool ntmm_is_bus_masters(const struct ntmm_call *call, const void *completion, ULONG device_offset);
NTSTATUS ntmm_check_request(const struct ntmm_call *call, PDMA_ADAPTER object, void *context,
			    ULONG flags, bool routine, bool result);
void ntmm_dma_request_withdraw(struct ntmm_dma_waiter *waiter);
struct dma_request *ntmm_dma_request_new(const struct ntmm_call *call, struct adapter *adapter,
				 struct ntmm_label label, PDEVICE_OBJECT device, ULONG pages,
				 size_t list_bytes);
struct dma_request *ntmm_dma_request_check_out(const struct ntmm_call *call, PDMA_ADAPTER object,
				       enum ntmm_kind kind, const void *key);
NTSTATUS ntmm_dma_request_submit(const struct ntmm_call *call, struct dma_request *request,
				 bool may_wait);

/* list.c */
bool ntmm_end_open_list(const struct ntmm_call *call, struct adapter *adapter, bool free);

#define TYPE_OF(name) typeof(*((PDMA_OPERATIONS)NULL)->name)

extern TYPE_OF(AllocateCommonBuffer) ntmm_alloc_common_plain;
extern TYPE_OF(AllocateCommonBufferEx) ntmm_alloc_common_ex;
extern TYPE_OF(AllocateCommonBufferWithBounds) ntmm_alloc_common_with_bounds;
extern TYPE_OF(FreeCommonBuffer) ntmm_free_common;
extern TYPE_OF(InitializeDmaTransferContext) ntmm_init_transfer_context;
extern TYPE_OF(CancelAdapterChannel) ntmm_cancel_request;
extern TYPE_OF(GetScatterGatherList) ntmm_get_list;
extern TYPE_OF(GetScatterGatherListEx) ntmm_get_list_ex;
extern TYPE_OF(BuildScatterGatherList) ntmm_build_list;
extern TYPE_OF(BuildScatterGatherListEx) ntmm_build_list_ex;
extern TYPE_OF(PutScatterGatherList) ntmm_put_list;
extern TYPE_OF(CalculateScatterGatherList) ntmm_measure_list;
extern TYPE_OF(GetDmaTransferInfo) ntmm_measure_transfer;
extern TYPE_OF(BuildMdlFromScatterGatherList) ntmm_describe_list;
extern TYPE_OF(AllocateAdapterChannel) ntmm_alloc_channel;
extern TYPE_OF(AllocateAdapterChannelEx) ntmm_alloc_channel_ex;
extern TYPE_OF(FreeAdapterChannel) ntmm_free_channel;
extern TYPE_OF(FreeAdapterObject) ntmm_free_object;
extern TYPE_OF(FreeMapRegisters) ntmm_free_registers;
extern TYPE_OF(MapTransfer) ntmm_map_transfer;
extern TYPE_OF(MapTransferEx) ntmm_map_transfer_ex;
extern TYPE_OF(FlushAdapterBuffers) ntmm_flush_transfer;
extern TYPE_OF(FlushAdapterBuffersEx) ntmm_flush_transfer_ex;

#endif
