/* SPDX-License-Identifier: GPL-2.0 */
/* What the operations of a bus master's adapter share. */
#ifndef NTMM_NT_IO_DMA_OPERATIONS_H
#define NTMM_NT_IO_DMA_OPERATIONS_H

#include "core/dma/dma.h"
#include "nt/mm/mm.h"

struct adapter {
	struct ntmm_dma dma;		/* first: it stands for the allocation */
	DMA_ADAPTER object;
	DMA_OPERATIONS operations;	/* a copy, as drivers may hook it */
	ULONG map_registers;
	ULONG wanted_registers;		/* for the description's MaximumLength */
	atomic_t free_registers;	/* for channels, if they stand for bounce pages */
	struct request *channel;	/* the request that holds it */
	atomic_t owed;			/* calls of FreeAdapterObject() that lists expect */
};

static inline struct adapter *adapter_of(PDMA_ADAPTER object)
{
	return container_of(object, struct adapter, object);
}

/* A request for a channel or a list.  It is the payload of its transfer. */
struct request {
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
	bool to_device;
};

static inline struct request *request_in(struct ntmm_dma_transfer *transfer)
{
	return (struct request *)transfer->payload;
}

static inline struct ntmm_dma_transfer *transfer_of(struct request *request)
{
	return (void *)request - offsetof(struct ntmm_dma_transfer, payload);
}

static inline struct adapter *adapter_for(struct request *request)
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

/* request.c */
bool ntmm_is_bus_masters(const struct ntmm_call *call, const void *completion, ULONG device_offset);
NTSTATUS ntmm_check_request(const struct ntmm_call *call, PDMA_ADAPTER object, void *context,
			    ULONG flags, bool routine, bool result);
struct request *ntmm_request_new(const struct ntmm_call *call, struct adapter *adapter,
				 struct ntmm_label label, PDEVICE_OBJECT device, ULONG pages,
				 size_t list_bytes);
struct request *ntmm_request_check_out(const struct ntmm_call *call, PDMA_ADAPTER object,
				       enum ntmm_kind kind, const void *key);
NTSTATUS ntmm_request_submit(const struct ntmm_call *call, struct request *request, bool may_wait);

#define OPERATION(function, name) typeof(*((PDMA_OPERATIONS)NULL)->name) function

OPERATION(ntmm_alloc_common_plain, AllocateCommonBuffer);
OPERATION(ntmm_alloc_common_ex, AllocateCommonBufferEx);
OPERATION(ntmm_alloc_common_with_bounds, AllocateCommonBufferWithBounds);
OPERATION(ntmm_free_common, FreeCommonBuffer);
OPERATION(ntmm_init_transfer_context, InitializeDmaTransferContext);
OPERATION(ntmm_cancel_request, CancelAdapterChannel);
OPERATION(ntmm_get_list, GetScatterGatherList);
OPERATION(ntmm_get_list_ex, GetScatterGatherListEx);
OPERATION(ntmm_build_list, BuildScatterGatherList);
OPERATION(ntmm_build_list_ex, BuildScatterGatherListEx);
OPERATION(ntmm_put_list, PutScatterGatherList);
OPERATION(ntmm_measure_list, CalculateScatterGatherList);
OPERATION(ntmm_measure_transfer, GetDmaTransferInfo);
OPERATION(ntmm_describe_list, BuildMdlFromScatterGatherList);
OPERATION(ntmm_alloc_channel, AllocateAdapterChannel);
OPERATION(ntmm_alloc_channel_ex, AllocateAdapterChannelEx);
OPERATION(ntmm_free_channel, FreeAdapterChannel);
OPERATION(ntmm_free_object, FreeAdapterObject);
OPERATION(ntmm_free_registers, FreeMapRegisters);
OPERATION(ntmm_map_transfer, MapTransfer);
OPERATION(ntmm_map_transfer_ex, MapTransferEx);
OPERATION(ntmm_flush_transfer, FlushAdapterBuffers);
OPERATION(ntmm_flush_transfer_ex, FlushAdapterBuffersEx);

#endif
