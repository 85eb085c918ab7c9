// SPDX-License-Identifier: GPL-2.0
/* Opening, describing and closing a bus master's DMA adapter, and its table of operations. */
#include <linux/sizes.h>

#include "nt/pool/pool.h"
#include "adapter.h"
#include "operations.h"

/* Drivers that have no limit ask for gigabytes, and the spare takes 89 bytes for each page. */
#define LARGEST_SPARE	(PFN_DOWN(SZ_64M) + 1)

static void put_adapter(PDMA_ADAPTER Adapter)
{
	struct ntmm_call call = NTMM_CALL_AS("PutDmaAdapter");
	int err;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_DMA_IRQL))
		return;
	err = ntmm_dma_close(&adapter_of(Adapter)->dma, call.may_sleep);
	if (err == -EBUSY)
		ntmm_misuse(&call, BUGCHECK_DMA_ADAPTER_IN_USE,
			    "the adapter still has common buffers, lists or map registers");
	else if (err)
		ntmm_misuse(&call, BUGCHECK_DMA_BAD_ADAPTER, "%p is not an adapter", Adapter);
}

static ULONG get_alignment(PDMA_ADAPTER Adapter)
{
	return 1;
}

static NTSTATUS get_info(PDMA_ADAPTER Adapter, PDMA_ADAPTER_INFO Info)
{
	struct ntmm_call call = NTMM_CALL_AS("GetDmaAdapterInfo");
	struct adapter *adapter = adapter_of(Adapter);
	bool bypass = adapter->dma.route == NTMM_DMA_DIRECT && !adapter->dma.bounces;

	if (!ntmm_given(&call, "AdapterInfo", Info))
		return STATUS_INVALID_PARAMETER;
	if (Info->Version != DMA_ADAPTER_INFO_VERSION1)
		return STATUS_NOT_SUPPORTED;
	Info->V1 = (DMA_ADAPTER_INFO_V1){
		.ScatterGatherLimit = adapter->dma.scatter ? adapter->map_registers : 1,
		.DmaAddressWidth = fls64(adapter->dma.limit),
		.Flags = ADAPTER_INFO_SYNCHRONOUS_CALLBACK | (bypass ? ADAPTER_INFO_API_BYPASS : 0),
		.MinimumTransferUnit = get_alignment(Adapter),
	};
	return STATUS_SUCCESS;
}

/* These three act on a system DMA controller, and a bus master's adapter has none. */
static ULONG read_counter(PDMA_ADAPTER Adapter)
{
	return 0;
}

static NTSTATUS configure_channel(PDMA_ADAPTER Adapter, ULONG Function, PVOID Context)
{
	return STATUS_NOT_IMPLEMENTED;
}

static NTSTATUS cancel_mapped_transfer(PDMA_ADAPTER Adapter, PVOID TransferContext)
{
	return STATUS_NOT_SUPPORTED;
}

static const DMA_OPERATIONS operations = {
	.Size = sizeof(DMA_OPERATIONS),
	.PutDmaAdapter = put_adapter,
	.GetDmaAlignment = get_alignment,
	.GetDmaAdapterInfo = get_info,
	.ReadDmaCounter = read_counter,
	.ConfigureAdapterChannel = configure_channel,
	.CancelMappedTransfer = cancel_mapped_transfer,
	.AllocateCommonBuffer = ntmm_alloc_common_plain,
	.AllocateCommonBufferEx = ntmm_alloc_common_ex,
	.AllocateCommonBufferWithBounds = ntmm_alloc_common_with_bounds,
	.FreeCommonBuffer = ntmm_free_common,
	.InitializeDmaTransferContext = ntmm_init_transfer_context,
	.CancelAdapterChannel = ntmm_cancel_request,
	.GetScatterGatherList = ntmm_get_list,
	.GetScatterGatherListEx = ntmm_get_list_ex,
	.BuildScatterGatherList = ntmm_build_list,
	.BuildScatterGatherListEx = ntmm_build_list_ex,
	.PutScatterGatherList = ntmm_put_list,
	.CalculateScatterGatherList = ntmm_measure_list,
	.GetDmaTransferInfo = ntmm_measure_transfer,
	.BuildMdlFromScatterGatherList = ntmm_describe_list,
	.AllocateAdapterChannel = ntmm_alloc_channel,
	.AllocateAdapterChannelEx = ntmm_alloc_channel_ex,
	.FreeAdapterChannel = ntmm_free_channel,
	.FreeAdapterObject = ntmm_free_object,
	.FreeMapRegisters = ntmm_free_registers,
	.MapTransfer = ntmm_map_transfer,
	.MapTransferEx = ntmm_map_transfer_ex,
	.FlushAdapterBuffers = ntmm_flush_transfer,
	.FlushAdapterBuffersEx = ntmm_flush_transfer_ex,
};

static unsigned int address_bits(const DEVICE_DESCRIPTION *description)
{
	if (description->Version >= DEVICE_DESCRIPTION_VERSION3 && description->DmaAddressWidth)
		return description->DmaAddressWidth;
	if (description->Dma64BitAddresses)
		return 64;
	if (description->Dma32BitAddresses ||
	    (description->ScatterGather && description->InterfaceType == PCIBus))
		return 32;
	return 24;
}

static const char *flaw_in(struct device *dev, const DEVICE_DESCRIPTION *description,
			   const ULONG *map_registers)
{
	if (!description || !map_registers)
		return "an argument is NULL";
	if (!dev)
		return "the device is no PDO with hardware, and not from ntmm_device_object()";
	if (description->Version > DEVICE_DESCRIPTION_VERSION3)
		return "the description's Version is unknown";
	if (!description->Master)
		return "the device is not a bus master, and system DMA is not supported";
	if (address_bits(description) > 64)
		return "DmaAddressWidth is above 64";
	return NULL;
}

/* The spare transfer is sized for map registers, whose records take more room than a list's. */
static void create_spare(struct adapter *adapter)
{
	unsigned int pages = min_t(ULONG, adapter->map_registers, LARGEST_SPARE);

	ntmm_dma_spare_create(&adapter->dma, pages, pages,
			      sizeof(struct dma_request) + list_size(1));
}

static PDMA_ADAPTER new_adapter(struct device *dev, const DEVICE_DESCRIPTION *description,
				const struct ntmm_label *label)
{
	struct adapter *adapter = kzalloc(sizeof(*adapter), ntmm_gfp(true));
	int err;

	if (!adapter)
		return ERR_PTR(-ENOMEM);
	adapter->operations = operations;
	adapter->object = (DMA_ADAPTER){ 1, sizeof(DMA_ADAPTER), &adapter->operations };
	spin_lock_init(&adapter->lists_lock);
	INIT_LIST_HEAD(&adapter->open_lists);
	adapter->wanted_registers = ntmm_pages_in(description->MaximumLength) + 1;
	adapter->dma.limit = GENMASK_ULL(address_bits(description) - 1, 0);
	adapter->dma.scatter = description->ScatterGather;
	err = ntmm_dma_open(&adapter->dma, dev, label);
	if (err) {
		kfree(adapter);
		return ERR_PTR(err);
	}
	/* At least one register is granted.  If memory is short now, a transfer waits for it. */
	adapter->map_registers =
		ntmm_dma_longest_transfer(&adapter->dma, adapter->wanted_registers) ?: 1;
	atomic_set(&adapter->free_registers, adapter->map_registers);
	create_spare(adapter);
	return &adapter->object;
}

/*
 * IoGetDmaAdapter() for a Linux device.  @dev is NULL if the driver's device object stands for
 * none, which is reported.
 *
 * Context: up to APC_LEVEL, which is checked here; sleeps.  Returns the adapter, which holds a
 * reference to @dev until the driver calls PutDmaAdapter(), or NULL.
 */
PDMA_ADAPTER ntmm_open_adapter(const struct ntmm_call *call, struct device *dev,
			       PDEVICE_DESCRIPTION description, PULONG map_registers)
{
	struct ntmm_label label = { .kind = NTMM_DMA_DEVICE, .bytes = sizeof(DMA_ADAPTER) };
	const char *flaw = flaw_in(dev, description, map_registers);
	PDMA_ADAPTER object;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_DMA_IRQL))
		return NULL;
	if (flaw) {
		ntmm_invalid(call, "%s", flaw);
		return NULL;
	}
	object = ERR_PTR(ntmm_admit(call, 0, NTMM_RW, &label)) ?:
		 new_adapter(dev, description, &label);
	if (!IS_ERR(object))
		*map_registers = adapter_of(object)->map_registers;
	return ntmm_allocated(call, object, label.bytes);
}

PDMA_ADAPTER IoGetDmaAdapter(PDEVICE_OBJECT Device, PDEVICE_DESCRIPTION Description,
			     PULONG NumberOfMapRegisters)
{
	struct ntmm_call call = NTMM_CALL_AS("IoGetDmaAdapter");

	return ntmm_open_adapter(&call, ntmm_linux_device(Device), Description,
				 NumberOfMapRegisters);
}
