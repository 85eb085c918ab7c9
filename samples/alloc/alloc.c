// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A Windows driver that calls the four allocation routines, and says what it asked and got. */
#include <ntddk.h>

#define MB(n) ((LONGLONG)(n) << 20)

typedef struct _WISH {
	SIZE_T Bytes;
	PHYSICAL_ADDRESS Low;
	PHYSICAL_ADDRESS High;
} WISH;

DRIVER_INITIALIZE DriverEntry;

static const PHYSICAL_ADDRESS None;

static WISH Ask(PCSTR Routine, SIZE_T Bytes, LONGLONG Low, LONGLONG High, PCSTR Details)
{
	WISH Wish = { Bytes };

	Wish.Low.QuadPart = Low;
	Wish.High.QuadPart = High;
	DbgPrint("%s\n", Routine);
	DbgPrint("  asked %6Iu KiB in %#011I64x-%#011I64x, %s\n", Bytes / 1024, Low, High, Details);
	return Wish;
}

static BOOLEAN Got(const WISH *Wish, SIZE_T Bytes, ULONG64 First, ULONG64 Last, PCSTR Form)
{
	DbgPrint("  got   %6Iu KiB in %#011I64x-%#011I64x, %s\n", Bytes / 1024, First, Last, Form);
	return Bytes == Wish->Bytes && First >= (ULONG64)Wish->Low.QuadPart &&
	       Last <= (ULONG64)Wish->High.QuadPart;
}

static BOOLEAN GotBlock(const WISH *Wish, _In_opt_ PUCHAR Block)
{
	ULONG64 First, Last;

	if (!Block)
		return FALSE;
	First = MmGetPhysicalAddress(Block).QuadPart;
	Last = MmGetPhysicalAddress(Block + Wish->Bytes - 1).QuadPart;
	MmFreeContiguousMemory(Block);
	return Got(Wish, Last - First + 1, First, Last, "one block");
}

static BOOLEAN GotPages(const WISH *Wish, _In_opt_ PMDL Mdl)
{
	PFN_NUMBER Lowest = MAXULONG_PTR, Highest = 0;
	ULONG Bytes, Page;

	if (!Mdl)
		return FALSE;
	Bytes = MmGetMdlByteCount(Mdl);
	for (Page = 0; Page < BYTES_TO_PAGES(Bytes); Page++) {
		Lowest = min(Lowest, MmGetMdlPfnArray(Mdl)[Page]);
		Highest = max(Highest, MmGetMdlPfnArray(Mdl)[Page]);
	}
	MmFreePagesFromMdl(Mdl);
	ExFreePool(Mdl);
	return Got(Wish, Bytes, Lowest << PAGE_SHIFT, ((Highest + 1) << PAGE_SHIFT) - 1, "an MDL");
}

NTSTATUS DriverEntry(_In_ PDRIVER_OBJECT Driver, _In_ PUNICODE_STRING RegistryPath)
{
	ULONG LastNode = KeQueryHighestNodeNumber();
	PHYSICAL_ADDRESS Boundary = { 0x10000 };
	BOOLEAN Good = TRUE;
	PVOID Block;
	WISH Wish;
	PMDL Mdl;

	UNREFERENCED_PARAMETER(Driver);
	UNREFERENCED_PARAMETER(RegistryPath);

	Wish = Ask("MmAllocateContiguousMemorySpecifyCacheNode", 48 * 1024, MB(8), MB(16) - 1,
		   "uncached, crossing no 64 KiB line");
	Block = MmAllocateContiguousMemorySpecifyCacheNode(Wish.Bytes, Wish.Low, Wish.High,
							   Boundary, MmNonCached, MM_ANY_NODE_OK);
	Good &= GotBlock(&Wish, Block);

	Wish = Ask("MmAllocateContiguousNodeMemory", MB(64), MB(16), MB(65536) - 1,
		   "on the last node");
	Block = MmAllocateContiguousNodeMemory(Wish.Bytes, Wish.Low, Wish.High, None,
					       PAGE_READWRITE, LastNode);
	Good &= GotBlock(&Wish, Block);

	Wish = Ask("MmAllocatePagesForMdlEx", MB(8), MB(256), MB(512) - 1, "write-combined");
	Mdl = MmAllocatePagesForMdlEx(Wish.Low, Wish.High, None, Wish.Bytes, MmWriteCombined,
				      MM_ALLOCATE_FULLY_REQUIRED);
	Good &= GotPages(&Wish, Mdl);

	Wish = Ask("MmAllocateNodePagesForMdlEx", MB(16), MB(16), MB(65536) - 1, "on node 0 only");
	Mdl = MmAllocateNodePagesForMdlEx(Wish.Low, Wish.High, None, Wish.Bytes, MmCached, 0,
					  MM_ALLOCATE_FROM_LOCAL_NODE_ONLY);
	Good &= GotPages(&Wish, Mdl);

	return Good ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}
