// SPDX-License-Identifier: GPL-2.0
/*
 * The DMA adapters of drivers that were built before DMA_OPERATIONS had Windows' order.  They call
 * the export IoGetDmaAdapter, for which today's header substitutes another.
 */
#include "nt/base/base.h"
#include "nt/dma/dma.h"

#undef IoGetDmaAdapter
PDMA_ADAPTER IoGetDmaAdapter(PDEVICE_OBJECT Device, PDEVICE_DESCRIPTION Description,
			     PULONG NumberOfMapRegisters);

static void reorder(PDMA_OPERATIONS table)
{
	void *released[] = {
		table->PutDmaAdapter, table->AllocateCommonBuffer, table->FreeCommonBuffer,
		table->GetScatterGatherList, table->PutScatterGatherList,
		table->AllocateCommonBufferEx, table->AllocateCommonBufferWithBounds,
		table->AllocateAdapterChannel, table->FlushAdapterBuffers,
		table->FreeAdapterChannel, table->FreeMapRegisters, table->MapTransfer,
		table->GetDmaAlignment, table->CalculateScatterGatherList,
		table->BuildScatterGatherList, table->BuildMdlFromScatterGatherList,
		table->GetDmaAdapterInfo, table->GetDmaTransferInfo,
		table->InitializeDmaTransferContext, table->AllocateAdapterChannelEx,
		table->CancelAdapterChannel, table->MapTransferEx, table->GetScatterGatherListEx,
		table->BuildScatterGatherListEx, table->FlushAdapterBuffersEx,
		table->FreeAdapterObject,
	};
	size_t start = offsetof(DMA_OPERATIONS, PutDmaAdapter);

	memcpy((void *)table + start, released, sizeof(released));
	table->Size = start + sizeof(released);
}

PDMA_ADAPTER IoGetDmaAdapter(PDEVICE_OBJECT Device, PDEVICE_DESCRIPTION Description,
			     PULONG NumberOfMapRegisters)
{
	struct ntmm_call call = NTMM_CALL();
	PDMA_ADAPTER adapter = ntmm_open_adapter(&call, Device, Description, NumberOfMapRegisters);

	if (adapter)
		reorder(adapter->DmaOperations);
	return adapter;
}
