// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Buffers that the device can reach, one from each allocation routine and one from the adapter.
 * The first four are given to the device by their physical addresses.
 */
#include "device.h"

static const PHYSICAL_ADDRESS Zero;

static BOOLEAN TakeBlock(PEDU_BUFFER Buffer, PVOID Block, const PHYSICAL_ADDRESS *Logical)
{
	if (!Block)
		return FALSE;
	Buffer->Data = Block;
	Buffer->Pages[0] = Logical ? *Logical : MmGetPhysicalAddress(Block);
	Buffer->Pages[1].QuadPart = Buffer->Pages[0].QuadPart + PAGE_SIZE;
	return TRUE;
}

static BOOLEAN TakePages(PEDU_BUFFER Buffer, PMDL Mdl)
{
	if (!Mdl)
		return FALSE;
	Buffer->Mdl = Mdl;
	Buffer->Pages[0].QuadPart = (LONGLONG)MmGetMdlPfnArray(Mdl)[0] << PAGE_SHIFT;
	Buffer->Pages[1].QuadPart = (LONGLONG)MmGetMdlPfnArray(Mdl)[1] << PAGE_SHIFT;
	Buffer->Data = MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority | MdlMappingNoExecute);
	return Buffer->Data != NULL;
}

static BOOLEAN Allocate(PEDU_DEVICE Device, EDU_BUFFER_KIND Kind)
{
	PEDU_BUFFER Buffer = &Device->Buffers[Kind];
	ULONG Node = KeGetCurrentNodeNumber();
	PHYSICAL_ADDRESS Limit, Logical;
	PVOID Block;

	Limit.QuadPart = ~0ULL >> (64 - Device->AddressBits);
	switch (Kind) {
	case EduContiguous:
		Block = MmAllocateContiguousMemorySpecifyCacheNode(EDU_BUFFER_BYTES, Zero, Limit,
								   Zero, MmCached, MM_ANY_NODE_OK);
		return TakeBlock(Buffer, Block, NULL);
	case EduContiguousOnNode:
		Block = MmAllocateContiguousNodeMemory(EDU_BUFFER_BYTES, Zero, Limit, Zero,
						       PAGE_READWRITE, MM_ANY_NODE_OK);
		return TakeBlock(Buffer, Block, NULL);
	case EduPages:
		return TakePages(Buffer, MmAllocatePagesForMdlEx(Zero, Limit, Zero,
								 EDU_BUFFER_BYTES, MmCached,
								 MM_ALLOCATE_FULLY_REQUIRED));
	case EduPagesOnNode:
		return TakePages(Buffer, MmAllocateNodePagesForMdlEx(Zero, Limit, Zero,
								     EDU_BUFFER_BYTES, MmCached,
								     Node,
								     MM_ALLOCATE_FULLY_REQUIRED));
	default:
		Block = Device->Adapter->DmaOperations->AllocateCommonBuffer(Device->Adapter,
									     EDU_BUFFER_BYTES,
									     &Logical, TRUE);
		return TakeBlock(Buffer, Block, &Logical);
	}
}

/* After a failure too, the caller frees the buffers. */
NTSTATUS EduAllocateBuffers(PEDU_DEVICE Device)
{
	EDU_BUFFER_KIND Kind;

	for (Kind = 0; Kind < EduBufferKinds; Kind++)
		if (!Allocate(Device, Kind))
			return STATUS_INSUFFICIENT_RESOURCES;
	return STATUS_SUCCESS;
}

VOID EduFreeBuffers(PEDU_DEVICE Device)
{
	PDMA_ADAPTER Adapter = Device->Adapter;
	EDU_BUFFER_KIND Kind;

	for (Kind = 0; Kind < EduBufferKinds; Kind++) {
		PEDU_BUFFER Buffer = &Device->Buffers[Kind];

		if (Buffer->Mdl) {
			if (Buffer->Data)
				MmUnmapLockedPages(Buffer->Data, Buffer->Mdl);
			MmFreePagesFromMdl(Buffer->Mdl);
			ExFreePool(Buffer->Mdl);
		} else if (Buffer->Data && Kind == EduCommon) {
			Adapter->DmaOperations->FreeCommonBuffer(Adapter, EDU_BUFFER_BYTES,
								 Buffer->Pages[0], Buffer->Data,
								 TRUE);
		} else if (Buffer->Data) {
			MmFreeContiguousMemory(Buffer->Data);
		}
	}
	RtlZeroMemory(Device->Buffers, sizeof(Device->Buffers));
}
