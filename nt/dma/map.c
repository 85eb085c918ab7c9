// SPDX-License-Identifier: GPL-2.0
/* Mapping and flushing transfers through map registers. */
#include "nt/mm/mm.h"
#include "operations.h"

static dma_addr_t address_of(const struct piece *piece)
{
	return PFN_PHYS(piece->pfn) + piece->offset;
}

/*
 * Shorten @cursor to at most @most runs of physical memory and @pages pages.  Returns whether the
 * device can use the physical addresses of all that is left, with no mapping or copy.
 */
static bool cut(const struct ntmm_dma *dma, struct cursor *cursor, unsigned int most,
		unsigned long pages)
{
	struct cursor at = *cursor;
	dma_addr_t end = DMA_MAPPING_ERROR;
	bool as_it_lies = true;
	struct piece piece;

	for (cursor->left = 0; pages-- && ntmm_cursor_next(&at, &piece);) {
		if (address_of(&piece) != end && !most--)
			break;
		as_it_lies &= ntmm_dma_needs_no_mapping(dma, piece.pfn);
		end = address_of(&piece) + piece.bytes;
		cursor->left += piece.bytes;
	}
	return as_it_lies;
}

/* Map as much as the registers and @most elements allow, and leave that length in @cursor. */
static int map_some(const struct ntmm_call *call, struct ntmm_dma_transfer *transfer,
		    struct cursor *cursor, bool to_device, PSCATTER_GATHER_LIST list,
		    unsigned int most)
{
	const struct ntmm_dma *dma = transfer->dma;
	unsigned int segments = dma->scatter ? most : 1;
	struct cursor plain = *cursor;
	struct ntmm_dma_stretch *stretch;
	struct piece piece;
	int err;

	/*
	 * Pages that the device can reach directly use no map register.  That is so on Windows too,
	 * and some drivers allocate too few registers because of it.
	 */
	if (cut(dma, &plain, segments, ULONG_MAX) && (dma->scatter || plain.left == cursor->left)) {
		cursor->left = plain.left;
		while (ntmm_cursor_next(&plain, &piece))
			ntmm_add_element(list, address_of(&piece), piece.bytes);
		return 0;
	}
	cut(dma, cursor, dma->scatter ? most : UINT_MAX, transfer->room - transfer->filled);
	err = cursor->left ? ntmm_cursor_add(*cursor, transfer) : -E2BIG;
	if (err)
		return err;
	stretch = ntmm_dma_map(transfer, to_device, segments, call->may_sleep);
	if (IS_ERR(stretch)) {
		ntmm_dma_drop_added(transfer);
		return PTR_ERR(stretch);
	}
	ntmm_dma_segments(transfer, stretch, ntmm_add_element, list);
	stretch->owner = cursor->mdl;
	stretch->position = (unsigned long)MmGetMdlVirtualAddress(cursor->mdl) + cursor->offset;
	return 0;
}

static NTSTATUS map_part(const struct ntmm_call *call, PDMA_ADAPTER object, void *base,
			 struct cursor cursor, ULONG *length, bool to_device,
			 PSCATTER_GATHER_LIST list, unsigned int most)
{
	struct dma_request *request;
	int err;

	*length = 0;
	*list = (SCATTER_GATHER_LIST){};
	if (!ntmm_cursor_check(call, &cursor))
		return STATUS_INVALID_PARAMETER;
	request = ntmm_dma_request_check_out(call, object, NTMM_DMA_REGISTERS, base);
	if (!request)
		return STATUS_INVALID_PARAMETER;
	err = map_some(call, transfer_of(request), &cursor, to_device, list, most);
	ntmm_resource_check_in(&transfer_of(request)->resource);

	if (err == -E2BIG)
		ntmm_misuse(call, BUGCHECK_DMA_NO_REGISTERS,
			    "the map registers are used up; flush them first");
	else if (err)
		ntmm_map_failed(call, err, cursor.left);
	else
		*length = cursor.left;
	return ntmm_status_of(err);
}

PHYSICAL_ADDRESS ntmm_map_transfer(PDMA_ADAPTER Adapter, PMDL Mdl, PVOID MapRegisterBase,
				   PVOID CurrentVa, PULONG Length, BOOLEAN WriteToDevice)
{
	u64 room[(sizeof(SCATTER_GATHER_LIST) + sizeof(SCATTER_GATHER_ELEMENT)) / sizeof(u64)];
	struct ntmm_call call = NTMM_CALL_AS("MapTransfer");
	PSCATTER_GATHER_LIST list = (void *)room;

	/* MapTransfer() cannot fail, so after an error it gives an address with no memory. */
	if (!ntmm_given(&call, "Length", Length) ||
	    map_part(&call, Adapter, MapRegisterBase, cursor_at(Mdl, CurrentVa, *Length), Length,
		     WriteToDevice, list, 1))
		return (PHYSICAL_ADDRESS){ .QuadPart = -1 };
	return list->Elements[0].Address;
}

NTSTATUS ntmm_map_transfer_ex(PDMA_ADAPTER Adapter, PMDL Mdl, PVOID MapRegisterBase,
			      ULONGLONG Offset, ULONG DeviceOffset, PULONG Length,
			      BOOLEAN WriteToDevice, PSCATTER_GATHER_LIST Buffer,
			      ULONG BufferLength, PDMA_COMPLETION_ROUTINE Completion,
			      PVOID CompletionContext)
{
	struct ntmm_call call = NTMM_CALL_AS("MapTransferEx");

	if (!ntmm_given(&call, "Length", Length) ||
	    !ntmm_given(&call, "ScatterGatherBuffer", Buffer) ||
	    !ntmm_is_bus_masters(&call, Completion, DeviceOffset))
		return STATUS_INVALID_PARAMETER;
	if (BufferLength < list_size(1))
		return STATUS_BUFFER_TOO_SMALL;
	return map_part(&call, Adapter, MapRegisterBase, (struct cursor){ Mdl, Offset, *Length },
			Length, WriteToDevice, Buffer,
			(BufferLength - list_size(0)) / sizeof(SCATTER_GATHER_ELEMENT));
}

/*
 * End the mapped stretches that overlap @bytes at the virtual address @start, and that were mapped
 * through the MDL @owner, or through any if @owner is NULL.  Returns whether there were any.
 */
static bool end_stretches(struct ntmm_dma_transfer *transfer, const void *owner,
			  unsigned long start, ULONG bytes, bool to_device)
{
	bool any = false;

	for (unsigned int i = 0; i < transfer->begun; i++) {
		struct ntmm_dma_stretch *stretch = &transfer->stretches[i];

		if (stretch->how == NTMM_ENDED || (owner && stretch->owner != owner) ||
		    to_device != (stretch->direction == DMA_TO_DEVICE) ||
		    stretch->position >= start + bytes ||
		    stretch->position + stretch->bytes <= start)
			continue;
		ntmm_dma_end(transfer, stretch);
		any = true;
	}
	return any;
}

static bool flush(const struct ntmm_call *call, PDMA_ADAPTER object, void *base,
		  struct cursor cursor, bool to_device)
{
	struct dma_request *request;

	/* After a device error a driver flushes 0 bytes, and the mapping there still has to end. */
	cursor.left = cursor.left ?: 1;
	if (!ntmm_cursor_check(call, &cursor))
		return false;
	request = ntmm_dma_request_check_out(call, object, NTMM_DMA_REGISTERS, base);
	if (!request)
		return false;
	while (cursor.left) {
		unsigned long start =
			(unsigned long)MmGetMdlVirtualAddress(cursor.mdl) + cursor.offset;
		ULONG bytes = min_t(ULONG, cursor.left, cursor.mdl->ByteCount - cursor.offset);

		/*
		 * The range may have been mapped through another MDL, a partial one, at these
		 * addresses.
		 */
		if (!end_stretches(transfer_of(request), cursor.mdl, start, bytes, to_device) &&
		    cursor.mdl->StartVa)
			end_stretches(transfer_of(request), NULL, start, bytes, to_device);
		cursor = (struct cursor){ cursor.mdl->Next, 0, cursor.left - bytes };
	}
	ntmm_resource_check_in(&transfer_of(request)->resource);
	return true;
}

BOOLEAN ntmm_flush_transfer(PDMA_ADAPTER Adapter, PMDL Mdl, PVOID MapRegisterBase, PVOID CurrentVa,
			    ULONG Length, BOOLEAN WriteToDevice)
{
	struct ntmm_call call = NTMM_CALL_AS("FlushAdapterBuffers");

	return flush(&call, Adapter, MapRegisterBase, cursor_at(Mdl, CurrentVa, Length),
		     WriteToDevice);
}

NTSTATUS ntmm_flush_transfer_ex(PDMA_ADAPTER Adapter, PMDL Mdl, PVOID MapRegisterBase,
				ULONGLONG Offset, ULONG Length, BOOLEAN WriteToDevice)
{
	struct ntmm_call call = NTMM_CALL_AS("FlushAdapterBuffersEx");

	return flush(&call, Adapter, MapRegisterBase, (struct cursor){ Mdl, Offset, Length },
		     WriteToDevice) ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
}

/* On x86, caches are coherent with devices, so only write-combined stores need flushing. */
void KeFlushIoBuffers(PMDL Mdl, BOOLEAN ReadOperation, BOOLEAN DmaOperation)
{
	/* The stores must reach memory before the driver tells its device about the buffer. */
	wmb();
}
