// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The memory and DMA code of a Windows driver for QEMU's edu device. */
#include "edu.h"

#define REGISTER_BYTES	PAGE_SIZE
#define DEVICE_BUFFER	0x40000
#define LARGEST_PIECE	2048
#define COMMAND_RUN	1
#define COMMAND_TO_RAM	2

/* Every buffer has two halves: data leaves the first and comes back into the second. */
#define HALF		(2 * PAGE_SIZE)
#define BUFFER_BYTES	(2 * HALF)
#define BUFFER_PAGES	(BUFFER_BYTES / PAGE_SIZE)

typedef struct _REGISTERS {
	UCHAR Unused[0x80];
	ULONG64 Source;
	ULONG64 Destination;
	ULONG64 Count;
	ULONG64 Command;
} REGISTERS, *PREGISTERS;

/* The device's address for each page of a buffer. */
typedef ULONG64 PAGE_LIST[BUFFER_PAGES];

static const PHYSICAL_ADDRESS Zero;
static const PHYSICAL_ADDRESS Limit = { (1 << EDU_ADDRESS_BITS) - 1 };

static VOID Transfer(PREGISTERS Registers, ULONG64 From, ULONG64 To, ULONG Direction)
{
	LARGE_INTEGER Millisecond = { .QuadPart = -10000 };

	WRITE_REGISTER_ULONG64(&Registers->Source, From);
	WRITE_REGISTER_ULONG64(&Registers->Destination, To);
	WRITE_REGISTER_ULONG64(&Registers->Count, LARGEST_PIECE);
	WRITE_REGISTER_ULONG64(&Registers->Command, COMMAND_RUN | Direction);
	while (READ_REGISTER_ULONG64(&Registers->Command) & COMMAND_RUN)
		KeDelayExecutionThread(KernelMode, FALSE, &Millisecond);
}

static VOID CopyThroughDevice(PREGISTERS Registers, const ULONG64 *Pages)
{
	ULONG From, To;

	for (From = 0, To = HALF; From < HALF; From += LARGEST_PIECE, To += LARGEST_PIECE) {
		Transfer(Registers, Pages[From / PAGE_SIZE] + BYTE_OFFSET(From), DEVICE_BUFFER, 0);
		Transfer(Registers, DEVICE_BUFFER, Pages[To / PAGE_SIZE] + BYTE_OFFSET(To),
			 COMMAND_TO_RAM);
	}
}

static UCHAR Pattern(ULONG Offset)
{
	return (UCHAR)(1 + Offset % 251);
}

static VOID Prepare(_Out_writes_bytes_(BUFFER_BYTES) PUCHAR Buffer)
{
	ULONG Offset;

	for (Offset = 0; Offset < HALF; Offset++)
		Buffer[Offset] = Pattern(Offset);
	RtlZeroMemory(Buffer + HALF, HALF);
}

static NTSTATUS Compare(PCSTR Route, _In_reads_bytes_(BUFFER_BYTES) const UCHAR *Buffer)
{
	ULONG Offset, Same = 0;

	for (Offset = 0; Offset < HALF; Offset++)
		Same += Buffer[HALF + Offset] == Pattern(Offset);
	DbgPrint("edu: %lu of %lu bytes came back through %s\n", Same, HALF, Route);
	return Same == HALF ? STATUS_SUCCESS : STATUS_DEVICE_DATA_ERROR;
}

static NTSTATUS TestBlock(PREGISTERS Registers, PCSTR Route, PUCHAR Block, PHYSICAL_ADDRESS Start)
{
	PAGE_LIST Pages;
	ULONG Page;

	for (Page = 0; Page < BUFFER_PAGES; Page++)
		Pages[Page] = Start.QuadPart + Page * PAGE_SIZE;
	Prepare(Block);
	CopyThroughDevice(Registers, Pages);
	return Compare(Route, Block);
}

static VOID FreeMdl(PMDL Mdl)
{
	MmFreePagesFromMdl(Mdl);
	ExFreePool(Mdl);
}

/* Mapped and prepared.  Ranges of one page, a MiB apart, keep the pages from being neighbours. */
static PMDL AllocateScattered(LONGLONG Start)
{
	PHYSICAL_ADDRESS Low = { .QuadPart = Start }, High = { .QuadPart = Start + PAGE_SIZE - 1 };
	PHYSICAL_ADDRESS Skip = { 1 << 20 };
	PMDL Mdl;

	Mdl = MmAllocatePagesForMdlEx(Low, High, Skip, BUFFER_BYTES, MmCached,
				      MM_ALLOCATE_FULLY_REQUIRED);
	if (!Mdl)
		return NULL;
	if (!MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority)) {
		FreeMdl(Mdl);
		return NULL;
	}
	Prepare(Mdl->MappedSystemVa);
	return Mdl;
}

static NTSTATUS TestContiguous(PREGISTERS Registers)
{
	PUCHAR Block = MmAllocateContiguousMemory(BUFFER_BYTES, Limit);
	NTSTATUS Status;

	if (!Block)
		return STATUS_INSUFFICIENT_RESOURCES;
	Status = TestBlock(Registers, "a contiguous block", Block, MmGetPhysicalAddress(Block));
	MmFreeContiguousMemory(Block);
	return Status;
}

static NTSTATUS TestFrames(PREGISTERS Registers)
{
	PMDL Mdl = MmAllocatePagesForMdl(Zero, Limit, Zero, 2 * BUFFER_BYTES), Alternate;
	NTSTATUS Status = STATUS_INSUFFICIENT_RESOURCES;
	PAGE_LIST Pages;
	ULONG Page;

	if (!Mdl)
		return Status;
	Alternate = IoAllocateMdl(NULL, BUFFER_BYTES, FALSE, FALSE, NULL);
	if (Alternate && MmGetMdlByteCount(Mdl) == 2 * BUFFER_BYTES) {
		/* Every second page, so that they are scattered for certain. */
		for (Page = 0; Page < BUFFER_PAGES; Page++) {
			MmGetMdlPfnArray(Alternate)[Page] = MmGetMdlPfnArray(Mdl)[2 * Page];
			Pages[Page] = (ULONG64)MmGetMdlPfnArray(Alternate)[Page] << PAGE_SHIFT;
		}
		Alternate->MdlFlags |= MDL_PAGES_LOCKED;
		if (MmGetSystemAddressForMdlSafe(Alternate, NormalPagePriority)) {
			Prepare(Alternate->MappedSystemVa);
			CopyThroughDevice(Registers, Pages);
			Status = Compare("the frames of an MDL", Alternate->MappedSystemVa);
			MmUnmapLockedPages(Alternate->MappedSystemVa, Alternate);
		}
	}
	if (Alternate)
		IoFreeMdl(Alternate);
	FreeMdl(Mdl);
	return Status;
}

static NTSTATUS TestCommonBuffer(PREGISTERS Registers, PDMA_ADAPTER Adapter)
{
	PDMA_OPERATIONS Operations = Adapter->DmaOperations;
	PHYSICAL_ADDRESS Logical;
	NTSTATUS Status;
	PUCHAR Buffer;

	Buffer = Operations->AllocateCommonBuffer(Adapter, BUFFER_BYTES, &Logical, TRUE);
	if (!Buffer)
		return STATUS_INSUFFICIENT_RESOURCES;
	Status = TestBlock(Registers, "a common buffer", Buffer, Logical);
	Operations->FreeCommonBuffer(Adapter, BUFFER_BYTES, Logical, Buffer, TRUE);
	return Status;
}

typedef struct _LIST_REQUEST {
	KEVENT Ready;
	PSCATTER_GATHER_LIST List;
} LIST_REQUEST;

static VOID ListReady(PDEVICE_OBJECT Device, PIRP Irp, PSCATTER_GATHER_LIST List, PVOID Context)
{
	LIST_REQUEST *Request = Context;

	Request->List = List;
	KeSetEvent(&Request->Ready, IO_NO_INCREMENT, FALSE);
}

/* Map one half of the MDL, and note its pages. */
static PSCATTER_GATHER_LIST MapHalf(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PMDL Mdl,
				    BOOLEAN ToDevice, ULONG64 *Pages)
{
	PUCHAR Start = (PUCHAR)MmGetMdlVirtualAddress(Mdl) + (ToDevice ? 0 : HALF);
	LIST_REQUEST Request;
	ULONG Index, Offset;
	NTSTATUS Status;
	KIRQL Irql;

	KeInitializeEvent(&Request.Ready, NotificationEvent, FALSE);
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	Status = Adapter->DmaOperations->GetScatterGatherList(Adapter, Device, Mdl, Start, HALF,
							      ListReady, &Request, ToDevice);
	KeLowerIrql(Irql);
	if (!NT_SUCCESS(Status))
		return NULL;
	KeWaitForSingleObject(&Request.Ready, Executive, KernelMode, FALSE, NULL);
	for (Index = 0; Index < Request.List->NumberOfElements; Index++)
		for (Offset = 0; Offset < Request.List->Elements[Index].Length; Offset += PAGE_SIZE)
			*Pages++ = Request.List->Elements[Index].Address.QuadPart + Offset;
	return Request.List;
}

static VOID UnmapHalf(PDMA_ADAPTER Adapter, PSCATTER_GATHER_LIST List, BOOLEAN ToDevice)
{
	KIRQL Irql = KeRaiseIrqlToDpcLevel();

	if (List)
		Adapter->DmaOperations->PutScatterGatherList(Adapter, List, ToDevice);
	KeLowerIrql(Irql);
}

static NTSTATUS TestScatterGather(PREGISTERS Registers, PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device)
{
	/* Out of the device's reach, which is for the adapter to deal with. */
	PMDL Mdl = AllocateScattered(Limit.QuadPart + 1);
	PSCATTER_GATHER_LIST Out, In;
	NTSTATUS Status;
	PAGE_LIST Pages;

	if (!Mdl)
		return STATUS_INSUFFICIENT_RESOURCES;
	Out = MapHalf(Adapter, Device, Mdl, TRUE, Pages);
	In = MapHalf(Adapter, Device, Mdl, FALSE, Pages + BUFFER_PAGES / 2);
	if (Out && In)
		CopyThroughDevice(Registers, Pages);
	UnmapHalf(Adapter, Out, TRUE);
	UnmapHalf(Adapter, In, FALSE);
	Status = Compare("a scatter-gather list", Mdl->MappedSystemVa);
	FreeMdl(Mdl);
	return Status;
}

NTSTATUS EduTestAdapter(PHYSICAL_ADDRESS Bar, PDEVICE_OBJECT Device)
{
	PREGISTERS Registers = MmMapIoSpace(Bar, REGISTER_BYTES, MmNonCached);
	DEVICE_DESCRIPTION Description = { DEVICE_DESCRIPTION_VERSION2 };
	NTSTATUS Status = STATUS_INSUFFICIENT_RESOURCES;
	PDMA_ADAPTER Adapter;
	ULONG MapRegisters;

	if (!Registers)
		return Status;
	Description.Master = TRUE;
	Description.ScatterGather = TRUE;
	Description.Dma32BitAddresses = TRUE;
	Description.InterfaceType = PCIBus;
	Description.MaximumLength = BUFFER_BYTES;
	Adapter = IoGetDmaAdapter(Device, &Description, &MapRegisters);
	if (Adapter) {
		Status = TestCommonBuffer(Registers, Adapter);
		if (NT_SUCCESS(Status))
			Status = TestScatterGather(Registers, Adapter, Device);
		Adapter->DmaOperations->PutDmaAdapter(Adapter);
	}
	MmUnmapIoSpace(Registers, REGISTER_BYTES);
	return Status;
}

NTSTATUS EduTestPhysical(PHYSICAL_ADDRESS Bar)
{
	PREGISTERS Registers = MmMapIoSpace(Bar, REGISTER_BYTES, MmNonCached);
	NTSTATUS Status;

	if (!Registers)
		return STATUS_INSUFFICIENT_RESOURCES;
	Status = TestContiguous(Registers);
	if (NT_SUCCESS(Status))
		Status = TestFrames(Registers);
	MmUnmapIoSpace(Registers, REGISTER_BYTES);
	return Status;
}
