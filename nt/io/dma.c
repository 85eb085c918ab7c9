// SPDX-License-Identifier: GPL-2.0
/* DMA adapters, for bus-master devices. */
#include <linux/sizes.h>

#include "core/dma/dma.h"
#include "nt/mm/mm.h"

struct adapter {
	struct ntmm_dma dma;		/* first: it stands for the allocation */
	DMA_ADAPTER object;
	DMA_OPERATIONS operations;	/* a copy, as drivers may hook it */
	ULONG map_registers;
};

static struct adapter *adapter_of(PDMA_ADAPTER object)
{
	return container_of(object, struct adapter, object);
}

static void put_adapter(PDMA_ADAPTER Adapter)
{
	struct ntmm_call call = NTMM_CALL_AS("PutDmaAdapter");
	int err;

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xE6/0x13"))
		return;
	err = ntmm_dma_close(&adapter_of(Adapter)->dma);
	if (err == -EBUSY)
		ntmm_misuse(&call, "0xE6/0x07", "the adapter still has common buffers or lists");
	else if (err)
		ntmm_misuse(&call, "0xE6/0x18", "%p is not an adapter", Adapter);
}

static void *alloc_common(const struct ntmm_call *call, PDMA_ADAPTER object,
			  struct ntmm_dma_bounds *bounds, ULONG length, ULONG node,
			  PPHYSICAL_ADDRESS logical)
{
	struct ntmm_label label = { .kind = NTMM_DMA_BUFFER, .bytes = length };
	struct ntmm_range unused;
	dma_addr_t handle = 0;
	void *address;

	if (!ntmm_irql_ok(call, APC_LEVEL, "0xE6/0x13") || !ntmm_size_ok(call, "Length", length) ||
	    !ntmm_parse_range(call, bounds->low, bounds->high, &unused) ||
	    !ntmm_parse_node(call, "PreferredNode", node, &bounds->nid))
		return NULL;
	if (!logical) {
		ntmm_invalid(call, "LogicalAddress is NULL");
		return NULL;
	}
	address = ERR_PTR(ntmm_admit(call, 0, NTMM_RW, &label)) ?:
		  ntmm_dma_alloc(&adapter_of(object)->dma, bounds, &label, &handle);
	logical->QuadPart = handle;
	return ntmm_allocated(call, address, length);
}

/* Windows ignores CacheEnabled here, and gives cached memory on x64. */
static PVOID alloc_common_plain(PDMA_ADAPTER Adapter, ULONG Length, PPHYSICAL_ADDRESS Logical,
				BOOLEAN CacheEnabled)
{
	struct ntmm_call call = NTMM_CALL_AS("AllocateCommonBuffer");
	struct ntmm_dma_bounds bounds = { .high = U64_MAX };

	return alloc_common(&call, Adapter, &bounds, Length, MM_ANY_NODE_OK, Logical);
}

static PVOID alloc_common_ex(PDMA_ADAPTER Adapter, PPHYSICAL_ADDRESS Maximum, ULONG Length,
			     PPHYSICAL_ADDRESS Logical, BOOLEAN CacheEnabled,
			     NODE_REQUIREMENT PreferredNode)
{
	struct ntmm_call call = NTMM_CALL_AS("AllocateCommonBufferEx");
	struct ntmm_dma_bounds bounds = {
		.high = Maximum ? Maximum->QuadPart : U64_MAX,
		.cache = CacheEnabled ? NTMM_WB : NTMM_UC,
	};

	return alloc_common(&call, Adapter, &bounds, Length, PreferredNode, Logical);
}

static PVOID alloc_common_with_bounds(PDMA_ADAPTER Adapter, PPHYSICAL_ADDRESS Minimum,
				      PPHYSICAL_ADDRESS Maximum, ULONG Length, ULONG Flags,
				      MEMORY_CACHING_TYPE *CacheType,
				      NODE_REQUIREMENT PreferredNode, PPHYSICAL_ADDRESS Logical)
{
	struct ntmm_call call = NTMM_CALL_AS("AllocateCommonBufferWithBounds");
	struct ntmm_dma_bounds bounds = {
		.low = Minimum ? Minimum->QuadPart : 0,
		.high = Maximum ? Maximum->QuadPart : U64_MAX,
		.align = Flags & DOMAIN_COMMON_BUFFER_LARGE_PAGE ? PFN_DOWN(SZ_2M) : 0,
	};

	if (!ntmm_flags_ok(&call, Flags, DOMAIN_COMMON_BUFFER_LARGE_PAGE) ||
	    (CacheType && !ntmm_parse_cache(&call, *CacheType, &bounds.cache)))
		return NULL;
	return alloc_common(&call, Adapter, &bounds, Length, PreferredNode, Logical);
}

/* The buffer knows its own cache type, which CacheEnabled need not have decided. */
static void free_common(PDMA_ADAPTER Adapter, ULONG Length, PHYSICAL_ADDRESS Logical, PVOID Va,
			BOOLEAN CacheEnabled)
{
	struct ntmm_call call = NTMM_CALL_AS("FreeCommonBuffer");
	int err;

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xE6/0x13"))
		return;
	err = ntmm_dma_free(&adapter_of(Adapter)->dma, Va, Length, Logical.QuadPart);
	if (!err)
		trace_ntmm_free(call.routine, call.ip, Va, Length);
	else if (err == -ENOENT)
		ntmm_misuse(&call, "0xE6/0x03", "%p is no common buffer, or is freed already", Va);
	else if (err == -EINVAL)
		ntmm_misuse(&call, "0xE6/0x03",
			    "the adapter, length or address is not the buffer's");
	else
		ntmm_misuse(&call, "0x4E/0x9A", "the buffer is still mapped or locked");
}

/* A place in a chain of MDLs, and how much of a transfer is left. */
struct cursor {
	PMDL mdl;
	unsigned long offset;
	ULONG left;
};

/* Step over the part of the transfer that is in one MDL.  Returns its length. */
static ULONG step(struct cursor *cursor, unsigned long **pfns, unsigned int *offset)
{
	unsigned long start = cursor->mdl->ByteOffset + cursor->offset;
	ULONG bytes = min_t(ULONG, cursor->left, cursor->mdl->ByteCount - cursor->offset);

	*pfns = ntmm_mdl_pfns(cursor->mdl) + PFN_DOWN(start);
	*offset = offset_in_page(start);
	*cursor = (struct cursor){ cursor->mdl->Next, 0, cursor->left - bytes };
	return bytes;
}

/* The pages of a transfer, or 0 after a report. */
static unsigned long count_pages(const struct ntmm_call *call, struct cursor cursor)
{
	unsigned long pages = 0, *pfns;
	unsigned int offset;

	while (cursor.left) {
		ULONG bytes;

		if (cursor.mdl && !ntmm_mdl_pages(call, cursor.mdl))
			return 0;
		if (!cursor.mdl || cursor.offset >= cursor.mdl->ByteCount) {
			ntmm_misuse(call, "0xE6/0x1B", "the transfer is outside the MDL");
			return 0;
		}
		if (!ntmm_mdl_has_frames(cursor.mdl)) {
			ntmm_misuse(call, "0xE6/0x0E", "the MDL is not locked");
			return 0;
		}
		bytes = step(&cursor, &pfns, &offset);
		pages += ntmm_pages_spanned(offset, bytes);
	}
	return pages;
}

static int fill_list(struct ntmm_dma_list *list, struct cursor cursor)
{
	unsigned int offset, piece;
	unsigned long *pfns;
	int err = 0;

	while (cursor.left && !err) {
		for (ULONG bytes = step(&cursor, &pfns, &offset); bytes && !err; bytes -= piece) {
			piece = min_t(ULONG, bytes, PAGE_SIZE - offset);
			err = ntmm_dma_list_add(list, *pfns++, offset, piece);
			offset = 0;
		}
	}
	return err;
}

static void add_element(void *payload, dma_addr_t address, unsigned int bytes)
{
	PSCATTER_GATHER_LIST list = payload;

	list->Elements[list->NumberOfElements++] =
		(SCATTER_GATHER_ELEMENT){ .Address.QuadPart = address, .Length = bytes };
}

static PSCATTER_GATHER_LIST build_list(const struct ntmm_call *call, struct adapter *adapter,
				       struct cursor cursor, unsigned long pages, bool to_device)
{
	struct ntmm_label label = { .kind = NTMM_DMA_LIST, .bytes = cursor.left };
	struct ntmm_dma_list *list;
	PSCATTER_GATHER_LIST result;
	int err = ntmm_admit(call, 0, NTMM_RW, &label);

	if (err)
		return ERR_PTR(err);
	list = ntmm_dma_list_new(&adapter->dma, pages, struct_size(result, Elements, pages), &label,
				 call->may_sleep);
	if (!list)
		return ERR_PTR(-ENOMEM);
	err = fill_list(list, cursor) ?:
	      ntmm_dma_list_map(list, to_device, add_element, call->may_sleep);
	if (!err)
		return (PSCATTER_GATHER_LIST)list->payload;
	ntmm_dma_list_free(list, call->may_sleep);
	/* Another device's memory is a valid thing to describe, but not to transfer. */
	return ERR_PTR(err == -ENXIO ? -EOPNOTSUPP : err);
}

static NTSTATUS get_list(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PMDL Mdl, PVOID CurrentVa,
			 ULONG Length, PDRIVER_LIST_CONTROL Routine, PVOID Context,
			 BOOLEAN WriteToDevice)
{
	struct ntmm_call call = NTMM_CALL_AS("GetScatterGatherList");
	struct adapter *adapter = adapter_of(Adapter);
	PSCATTER_GATHER_LIST list;
	struct cursor cursor;
	unsigned long pages;
	KIRQL irql;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, "0xE6/0x13") || !ntmm_mdl_present(&call, Mdl) ||
	    !ntmm_size_ok(&call, "Length", Length))
		return STATUS_INVALID_PARAMETER;
	if (!Routine) {
		ntmm_invalid(&call, "ExecutionRoutine is NULL");
		return STATUS_INVALID_PARAMETER;
	}
	cursor = (struct cursor){ Mdl, CurrentVa - MmGetMdlVirtualAddress(Mdl), Length };
	pages = count_pages(&call, cursor);
	if (!pages)
		return STATUS_BUFFER_TOO_SMALL;
	if (pages > adapter->map_registers) {
		ntmm_invalid(&call, "Length spans %lu pages, and the adapter has %u map registers",
			     pages, adapter->map_registers);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	list = build_list(&call, adapter, cursor, pages, WriteToDevice);
	if (IS_ERR(list)) {
		ntmm_map_failed(&call, PTR_ERR(list), Length);
		return ntmm_status_of(PTR_ERR(list));
	}

	trace_ntmm_map(call.routine, call.ip, list, Length);
	irql = KeRaiseIrqlToDpcLevel();
	Routine(Device, NULL, list, Context);
	KeLowerIrql(irql);
	return STATUS_SUCCESS;
}

static void put_list(PDMA_ADAPTER Adapter, PSCATTER_GATHER_LIST List, BOOLEAN WriteToDevice)
{
	struct ntmm_call call = NTMM_CALL_AS("PutScatterGatherList");
	struct ntmm_resource *resource;
	struct ntmm_dma_list *list;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, "0xE6/0x13"))
		return;
	resource = ntmm_resource_check_out(NTMM_DMA_LIST, List);
	if (!resource) {
		ntmm_misuse(&call, "0xE6/0x06", "%p is no list, or is freed already", List);
		return;
	}
	list = container_of(resource, struct ntmm_dma_list, resource);
	if (list->dma != &adapter_of(Adapter)->dma ||
	    !WriteToDevice != (list->direction == DMA_FROM_DEVICE)) {
		ntmm_resource_check_in(resource);
		ntmm_misuse(&call, "0xE6/0x06", "the adapter or the direction is not the list's");
		return;
	}
	trace_ntmm_unmap(call.routine, call.ip, List, resource->label.bytes);
	ntmm_dma_list_free(list, call.may_sleep);
}

static const DMA_OPERATIONS operations = {
	.Size = sizeof(DMA_OPERATIONS),
	.PutDmaAdapter = put_adapter,
	.AllocateCommonBuffer = alloc_common_plain,
	.FreeCommonBuffer = free_common,
	.GetScatterGatherList = get_list,
	.PutScatterGatherList = put_list,
	.AllocateCommonBufferEx = alloc_common_ex,
	.AllocateCommonBufferWithBounds = alloc_common_with_bounds,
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

static const char *flaw_in(PDEVICE_OBJECT device, const DEVICE_DESCRIPTION *description,
			   const ULONG *map_registers)
{
	if (!device || !description || !map_registers)
		return "an argument is NULL";
	if (description->Version > DEVICE_DESCRIPTION_VERSION3)
		return "the description's Version is unknown";
	if (!description->Master)
		return "the device is not a bus master, and system DMA is not supported";
	if (address_bits(description) > 64)
		return "DmaAddressWidth is above 64";
	return NULL;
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
	adapter->map_registers = ntmm_pages_in(description->MaximumLength) + 1;
	adapter->dma.limit = GENMASK_ULL(address_bits(description) - 1, 0);
	adapter->dma.scatter = description->ScatterGather;
	err = ntmm_dma_open(&adapter->dma, dev, label);
	if (!err)
		return &adapter->object;
	kfree(adapter);
	return ERR_PTR(err);
}

PDMA_ADAPTER IoGetDmaAdapter(PDEVICE_OBJECT Device, PDEVICE_DESCRIPTION Description,
			     PULONG NumberOfMapRegisters)
{
	struct ntmm_label label = { .kind = NTMM_DMA_DEVICE, .bytes = sizeof(DMA_ADAPTER) };
	const char *flaw = flaw_in(Device, Description, NumberOfMapRegisters);
	struct ntmm_call call = NTMM_CALL();
	PDMA_ADAPTER object;

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xE6/0x13"))
		return NULL;
	if (flaw) {
		ntmm_invalid(&call, "%s", flaw);
		return NULL;
	}
	object = ERR_PTR(ntmm_admit(&call, 0, NTMM_RW, &label)) ?:
		 new_adapter(ntmm_linux_device(Device), Description, &label);
	if (!IS_ERR(object))
		*NumberOfMapRegisters = adapter_of(object)->map_registers;
	return ntmm_allocated(&call, object, label.bytes);
}
EXPORT_SYMBOL_GPL(IoGetDmaAdapter);
