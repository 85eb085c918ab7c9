// SPDX-License-Identifier: GPL-2.0
/*
 * The DMA adapters of drivers that were built before DMA_OPERATIONS had Windows' order.  Those
 * drivers call the export IoGetDmaAdapter.  Today's header turns that name into
 * ntmm_get_dma_adapter, so newer drivers never come here.
 */
#include <linux/platform_device.h>
#include <linux/uaccess.h>

#include "nt/base/base.h"
#include "nt/dma/dma.h"

#undef IoGetDmaAdapter
PDMA_ADAPTER IoGetDmaAdapter(PDEVICE_OBJECT Device, PDEVICE_DESCRIPTION Description,
			     PULONG NumberOfMapRegisters);

/* Rearrange an adapter's own table of operations into the order that was released. */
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

/*
 * Return the Linux device that @object stands for, or NULL.  In the first release
 * ntmm_device_object() was a cast, so @object may be a Linux device itself.  It may also be a
 * device object that has been deleted, and then has to be refused.  Every struct device has the
 * same type of kobject, which tells the two apart.
 */
static struct device *linux_device_of(PDEVICE_OBJECT object)
{
	struct device *dev = ntmm_linux_device(object), *cast = (struct device *)object;
	const struct kobj_type *type;

	if (dev || !cast || copy_from_kernel_nofault(&type, &cast->kobj.ktype, sizeof(type)))
		return dev;
	return type == platform_bus.kobj.ktype ? cast : NULL;
}

PDMA_ADAPTER IoGetDmaAdapter(PDEVICE_OBJECT Device, PDEVICE_DESCRIPTION Description,
			     PULONG NumberOfMapRegisters)
{
	struct ntmm_call call = NTMM_CALL();
	PDMA_ADAPTER adapter = ntmm_open_adapter(&call, linux_device_of(Device), Description,
						 NumberOfMapRegisters);

	if (adapter)
		reorder(adapter->DmaOperations);
	return adapter;
}
