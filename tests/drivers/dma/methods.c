// SPDX-License-Identifier: GPL-2.0
/* Each transfer crosses from one page to another that is not its neighbour. */
#include <stdio.h>

#include "dma.h"

#define START (PAGE_SIZE - EDU_BYTES / 4)

static PDMA_ADAPTER Adapter;
static PDMA_OPERATIONS Call;
static PDEVICE_OBJECT Device;
static KEVENT Granted;
static PVOID Result;
static ULONG64 Context[DMA_TRANSFER_CONTEXT_SIZE_V1 / 8], Room[16];

static VOID ListReady(PDEVICE_OBJECT Object, PIRP Irp, PSCATTER_GATHER_LIST List, PVOID Event)
{
	Result = List;
	KeSetEvent(Event, 0, FALSE);
}

static IO_ALLOCATION_ACTION ChannelReady(PDEVICE_OBJECT Object, PIRP Irp, PVOID Base, PVOID Event)
{
	ListReady(Object, Irp, Base, Event);
	return DeallocateObjectKeepRegisters;
}

static PVOID Await(NTSTATUS Status)
{
	if (Status)
		ExRaiseStatus(Status);
	KeWaitForSingleObject(&Granted, Executive, KernelMode, FALSE, NULL);
	return Result;
}

static VOID MoveList(PSCATTER_GATHER_LIST List, BOOLEAN ToDevice)
{
	for (ULONG i = 0, Place = 0; i < List->NumberOfElements;
	     Place += List->Elements[i++].Length)
		Move(List->Elements[i].Address.QuadPart, Place, List->Elements[i].Length, ToDevice);
}

static VOID MoveAndPut(PSCATTER_GATHER_LIST List, BOOLEAN ToDevice)
{
	MoveList(List, ToDevice);
	Call->PutScatterGatherList(Adapter, List, ToDevice);
}

static PUCHAR StartOf(PMDL Mdl)
{
	return (PUCHAR)MmGetMdlVirtualAddress(Mdl) + START;
}

static VOID GetScatterGatherList(PMDL Mdl, BOOLEAN ToDevice)
{
	MoveAndPut(Await(Call->GetScatterGatherList(Adapter, Device, Mdl, StartOf(Mdl), EDU_BYTES,
						    ListReady, &Granted, ToDevice)), ToDevice);
}

static VOID BuildScatterGatherList(PMDL Mdl, BOOLEAN ToDevice)
{
	ULONG Size = 0;

	Call->CalculateScatterGatherList(Adapter, Mdl, StartOf(Mdl), EDU_BYTES, &Size, NULL);
	Await(Call->BuildScatterGatherList(Adapter, Device, Mdl, StartOf(Mdl), EDU_BYTES, ListReady,
					   &Granted, ToDevice, Room, Size));
	MoveAndPut((PSCATTER_GATHER_LIST)Room, ToDevice);
}

static VOID GetScatterGatherListEx(PMDL Mdl, BOOLEAN ToDevice)
{
	PSCATTER_GATHER_LIST List;

	if (Call->GetScatterGatherListEx(Adapter, Device, Context, Mdl, START, EDU_BYTES,
					 DMA_SYNCHRONOUS_CALLBACK, NULL, NULL, ToDevice, NULL, NULL,
					 &List))
		return;
	Call->FreeAdapterObject(Adapter, DeallocateObjectKeepRegisters);
	MoveAndPut(List, ToDevice);
}

static VOID BuildScatterGatherListEx(PMDL Mdl, BOOLEAN ToDevice)
{
	DMA_TRANSFER_INFO Info = { DMA_TRANSFER_INFO_VERSION1 };

	Call->GetDmaTransferInfo(Adapter, Mdl, START, EDU_BYTES, ToDevice, &Info);
	MoveAndPut(Await(Call->BuildScatterGatherListEx(Adapter, Device, Context, Mdl, START,
							EDU_BYTES, 0, ListReady, &Granted, ToDevice,
							Room, Info.V1.ScatterGatherListSize, NULL,
							NULL, NULL)), ToDevice);
}

static VOID MapTransfer(PMDL Mdl, BOOLEAN ToDevice)
{
	PVOID Base =
		Await(Call->AllocateAdapterChannel(Adapter, Device, 2, ChannelReady, &Granted));

	KeFlushIoBuffers(Mdl, !ToDevice, TRUE);
	for (ULONG Done = 0, Length = 1; Done < EDU_BYTES && Length; Done += Length) {
		PHYSICAL_ADDRESS Address;

		Length = EDU_BYTES - Done;
		Address = Call->MapTransfer(Adapter, Mdl, Base, StartOf(Mdl) + Done, &Length,
					    ToDevice);
		Move(Address.QuadPart, Done, Length, ToDevice);
	}
	Call->FlushAdapterBuffers(Adapter, Mdl, Base, StartOf(Mdl), EDU_BYTES, ToDevice);
	Call->FreeMapRegisters(Adapter, Base, 2);
}

static VOID MapTransferEx(PMDL Mdl, BOOLEAN ToDevice)
{
	ULONG Length = EDU_BYTES;
	PVOID Base;

	if (Call->AllocateAdapterChannelEx(Adapter, Device, Context, 2, DMA_SYNCHRONOUS_CALLBACK,
					   NULL, NULL, &Base))
		return;
	Call->MapTransferEx(Adapter, Mdl, Base, START, 0, &Length, ToDevice,
			    (PSCATTER_GATHER_LIST)Room, sizeof(Room), NULL, NULL);
	MoveList((PSCATTER_GATHER_LIST)Room, ToDevice);
	Call->FlushAdapterBuffersEx(Adapter, Mdl, Base, START, Length, ToDevice);
	Call->FreeAdapterChannel(Adapter);
}

static VOID AllocateCommonBuffer(PMDL Mdl, BOOLEAN ToDevice)
{
	PUCHAR Data = (PUCHAR)Mdl->MappedSystemVa + START, Buffer;
	PHYSICAL_ADDRESS Address;

	Buffer = Call->AllocateCommonBuffer(Adapter, EDU_BYTES, &Address, TRUE);
	RtlCopyMemory(Buffer, Data, EDU_BYTES);
	Move(Address.QuadPart, 0, EDU_BYTES, ToDevice);
	RtlCopyMemory(Data, Buffer, EDU_BYTES);
	Call->FreeCommonBuffer(Adapter, EDU_BYTES, Address, Buffer, TRUE);
}

static BOOLEAN RoundTrip(VOID (*Method)(PMDL Mdl, BOOLEAN ToDevice))
{
	PHYSICAL_ADDRESS Low = { 0, 1 }, High = { PAGE_SIZE - 1, 1 }, Skip = { 1 << 20 };
	PMDL Mdl = MmAllocatePagesForMdlEx(Low, High, Skip, 2 * PAGE_SIZE, MmCached,
					   MM_ALLOCATE_FULLY_REQUIRED);
	PUCHAR Data = (PUCHAR)MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority) + START;
	static UCHAR Salt;
	ULONG Same = 0;

	Salt++;
	for (ULONG i = 0; i < EDU_BYTES; i++)
		Data[i] = i % 251 + Salt;
	for (int ToDevice = 1; ToDevice >= 0; ToDevice--) {
		Call->InitializeDmaTransferContext(Adapter, Context);
		Method(Mdl, ToDevice);
		if (ToDevice)
			RtlZeroMemory(Data, EDU_BYTES);
	}
	for (ULONG i = 0; i < EDU_BYTES; i++)
		Same += Data[i] == (UCHAR)(i % 251 + Salt);
	Same -= Data[-1] || Data[EDU_BYTES];
	MmFreePagesFromMdl(Mdl);
	ExFreePool(Mdl);
	return Same == EDU_BYTES;
}

#define TRY(Method) Verdict(RoundTrip(Method), #Method, Detail)

VOID TestMethods(PDEVICE_OBJECT Object, ULONG AddressBits, BOOLEAN Scatter)
{
	DEVICE_DESCRIPTION Description = { DEVICE_DESCRIPTION_VERSION3, TRUE, Scatter };
	CHAR Detail[40];
	ULONG Count;

	Description.MaximumLength = EDU_BYTES;
	Description.DmaAddressWidth = AddressBits;
	Device = Object;
	Adapter = IoGetDmaAdapter(Device, &Description, &Count);
	Call = Adapter->DmaOperations;
	KeInitializeEvent(&Granted, SynchronizationEvent, FALSE);
	sprintf(Detail, " moves data, with %lu bits", AddressBits);
	TRY(AllocateCommonBuffer);
	TRY(GetScatterGatherList);
	TRY(GetScatterGatherListEx);
	TRY(BuildScatterGatherList);
	TRY(BuildScatterGatherListEx);
	TRY(MapTransfer);
	TRY(MapTransferEx);
	Call->PutDmaAdapter(Adapter);
}
