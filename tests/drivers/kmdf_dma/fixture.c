// SPDX-License-Identifier: GPL-2.0
/* Verdicts, buffers and transactions, and the device's engine, which the tests poll. */
#include "tests.h"

#define DEVICE_MEMORY 0x40000

static ULONG Failures;

BOOLEAN Check(BOOLEAN Holds, PCSTR File, int Line)
{
	if (!Holds)
		DbgPrint("%s:%d: failed\n", File, Line);
	Failures += !Holds;
	return Holds;
}

VOID Verdict(PCSTR Name, PCSTR Detail)
{
	DbgPrint("%s kmdf_dma: %s%s\n", Failures ? "FAIL" : "PASS", Name, Detail);
	Failures = 0;
}

/* Between an address of the device's, and a place in its own memory. */
VOID Move(ULONG64 Address, ULONG Place, ULONG Bytes, BOOLEAN ToDevice)
{
	LARGE_INTEGER Pause = { .QuadPart = WDF_REL_TIMEOUT_IN_MS(5) };
	PULONG64 Engine = (PULONG64)(Registers + 0x80);

	WRITE_REGISTER_ULONG64(&Engine[!ToDevice], Address);
	WRITE_REGISTER_ULONG64(&Engine[ToDevice], DEVICE_MEMORY + Place);
	WRITE_REGISTER_ULONG64(&Engine[2], Bytes);
	WRITE_REGISTER_ULONG64(&Engine[3], ToDevice ? 1 : 3);
	while (READ_REGISTER_ULONG64(&Engine[3]) & 1)
		KeDelayExecutionThread(KernelMode, FALSE, &Pause);
}

/* No two calls give the same bytes, so what an earlier test has left in the device cannot pass. */
VOID Fill(PUCHAR Data, ULONG Bytes)
{
	static ULONG Calls;
	ULONG Index;

	Calls++;
	for (Index = 0; Index < Bytes; Index++)
		Data[Index] = (UCHAR)(1 + (Index + Calls) % 251);
}

/* The buffer has every other page of a block, from the top down. */
VOID GetBuffer(PBUFFER Buffer, ULONG Offset, ULONG Bytes)
{
	PHYSICAL_ADDRESS Zero = { 0 }, Top = { .QuadPart = -1 };
	ULONG Count = BYTES_TO_PAGES(Offset + Bytes), Index;

	Buffer->Pages = MmAllocatePagesForMdlEx(Zero, Top, Zero, 2 * Count * PAGE_SIZE, MmCached,
						MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS |
						MM_ALLOCATE_FULLY_REQUIRED);
	Buffer->Mdl = IoAllocateMdl((PVOID)(ULONG_PTR)(PAGE_SIZE + Offset), Bytes, FALSE, FALSE,
				    NULL);
	for (Index = 0; Index < Count; Index++)
		MmGetMdlPfnArray(Buffer->Mdl)[Index] =
			MmGetMdlPfnArray(Buffer->Pages)[2 * (Count - 1 - Index)];
	Buffer->Mdl->MdlFlags |= MDL_PAGES_LOCKED;
	Buffer->Data = MmGetSystemAddressForMdlSafe(Buffer->Mdl,
						    NormalPagePriority | MdlMappingNoExecute);
	Fill(Buffer->Data, Bytes);
}

VOID PutBuffer(PBUFFER Buffer)
{
	MmUnmapLockedPages(Buffer->Data, Buffer->Mdl);
	Buffer->Mdl->MdlFlags &= ~MDL_PAGES_LOCKED;
	IoFreeMdl(Buffer->Mdl);
	MmFreePagesFromMdl(Buffer->Pages);
	ExFreePool(Buffer->Pages);
}

WDFDMAENABLER NewEnabler(WDF_DMA_PROFILE Profile, size_t Longest, ULONG Version)
{
	WDF_DMA_ENABLER_CONFIG Config;
	WDFDMAENABLER Enabler;

	WDF_DMA_ENABLER_CONFIG_INIT(&Config, Profile, Longest);
	Config.WdmDmaVersionOverride = Version;
	CHECK(!WdfDmaEnablerCreate(Device, &Config, WDF_NO_OBJECT_ATTRIBUTES, &Enabler));
	return Enabler;
}

typedef struct _OWNER {
	PJOB Job;
} OWNER;

WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(OWNER, OwnerOf)

static VOID Destroyed(WDFOBJECT Transaction)
{
	OwnerOf(Transaction)->Job->Destroyed++;
}

/* The job has to last until its enabler is deleted. */
VOID NewJob(PJOB Job, WDFDMAENABLER Enabler)
{
	WDF_OBJECT_ATTRIBUTES Attributes;

	RtlZeroMemory(Job, sizeof(*Job));
	WDF_OBJECT_ATTRIBUTES_INIT_CONTEXT_TYPE(&Attributes, OWNER);
	Attributes.EvtDestroyCallback = Destroyed;
	if (CHECK(!WdfDmaTransactionCreate(Enabler, &Attributes, &Job->Transaction)))
		OwnerOf(Job->Transaction)->Job = Job;
}

BOOLEAN ProgramDma(WDFDMATRANSACTION Transaction, WDFDEVICE Owner, WDFCONTEXT Context,
		   WDF_DMA_DIRECTION Direction, PSCATTER_GATHER_LIST List)
{
	PJOB Job = Context;
	NTSTATUS Status;

	CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL);
	CHECK(Transaction == Job->Transaction && Owner == Device);
	CHECK(BytesIn(List) == WdfDmaTransactionGetCurrentDmaTransferLength(Transaction));
	Job->Calls++;
	Job->List = List;
	Job->Direction = Direction;
	if (Job->GivesUp) {
		CHECK(WdfDmaTransactionDmaCompletedFinal(Transaction, 0, &Status) && !Status);
		WdfObjectDelete(Transaction);
	}
	return FALSE;
}

NTSTATUS Initialize(PJOB Job, PBUFFER Buffer, WDF_DMA_DIRECTION Direction)
{
	Job->Calls = 0;
	return WdfDmaTransactionInitialize(Job->Transaction, ProgramDma, Direction, Buffer->Mdl,
					   MmGetMdlVirtualAddress(Buffer->Mdl),
					   MmGetMdlByteCount(Buffer->Mdl));
}

NTSTATUS Start(PJOB Job, PBUFFER Buffer, WDF_DMA_DIRECTION Direction)
{
	CHECK(!Initialize(Job, Buffer, Direction));
	return WdfDmaTransactionExecute(Job->Transaction, Job);
}

ULONG BytesIn(PSCATTER_GATHER_LIST List)
{
	ULONG Index, Bytes = 0;

	for (Index = 0; Index < List->NumberOfElements; Index++)
		Bytes += List->Elements[Index].Length;
	return Bytes;
}

/* Have the device move the first bytes of the current transfer. */
VOID MoveTransfer(PJOB Job, ULONG Bytes)
{
	ULONG Place = (ULONG)WdfDmaTransactionGetBytesTransferred(Job->Transaction);
	PSCATTER_GATHER_ELEMENT Element;

	for (Element = Job->List->Elements; Bytes; Element++) {
		ULONG Count = min(Bytes, Element->Length);

		Move(Element->Address.QuadPart, Place, Count, Job->Direction == TO_DEVICE);
		Place += Count;
		Bytes -= Count;
	}
}

/* Make all transfers of a transaction that is executing.  It is left to be released. */
NTSTATUS RunToEnd(PJOB Job, ULONG AddressBits)
{
	NTSTATUS Status;
	ULONG Index;

	do {
		for (Index = 0; Index < Job->List->NumberOfElements; Index++) {
			PSCATTER_GATHER_ELEMENT Element = &Job->List->Elements[Index];

			CHECK((ULONG64)Element->Address.QuadPart + Element->Length - 1 <=
			      ~0ULL >> (64 - AddressBits));
		}
		MoveTransfer(Job, BytesIn(Job->List));
	} while (!WdfDmaTransactionDmaCompleted(Job->Transaction, &Status) &&
		 CHECK(Status == STATUS_MORE_PROCESSING_REQUIRED));
	return Status;
}

/* Whether a transfer of a high page has that page's own address, and so is not bounced. */
BOOLEAN GetsPhysicalAddresses(WDFDMAENABLER Enabler)
{
	BOOLEAN Physical;
	BUFFER Buffer;
	JOB Job;

	GetBuffer(&Buffer, 0, 100);
	NewJob(&Job, Enabler);
	Physical = CHECK(!Start(&Job, &Buffer, TO_DEVICE) && Job.Calls) &&
		   Job.List->Elements[0].Address.QuadPart ==
		   MmGetPhysicalAddress(Buffer.Data).QuadPart;
	WdfObjectDelete(Job.Transaction);
	CHECK(Job.Destroyed == 1);
	PutBuffer(&Buffer);
	return Physical;
}
