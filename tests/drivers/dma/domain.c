// SPDX-License-Identifier: GPL-2.0
/* What a device with a domain of its own can write to, by physical address. */
#include "dma.h"

#define BYTES	16
#define MARK	0x6b

static const PHYSICAL_ADDRESS Zero, Any = { .QuadPart = -1 };
static DECLSPEC_ALIGN(PAGE_SIZE) UCHAR Static[2][PAGE_SIZE];
static PUCHAR Early;
static PMDL EarlyLock;

static PMDL Lock(PVOID Address, LOCK_OPERATION Operation)
{
	PMDL Mdl = IoAllocateMdl(Address, BYTES, FALSE, FALSE, NULL);

	MmProbeAndLockPages(Mdl, KernelMode, Operation);
	return Mdl;
}

static VOID Unlock(PMDL Mdl)
{
	MmUnlockPages(Mdl);
	IoFreeMdl(Mdl);
}

VOID AllocateEarly(VOID)
{
	Early = MmAllocateContiguousMemory(PAGE_SIZE, Any);
	EarlyLock = Lock(Static[1], IoWriteAccess);
}

/* The device's own memory holds the mark. */
static BOOLEAN IsReached(PUCHAR Address)
{
	RtlZeroMemory(Address, BYTES);
	Move(MmGetPhysicalAddress(Address).QuadPart, 0, BYTES, FALSE);
	return Address[0] == MARK && Address[BYTES - 1] == MARK;
}

/* The IOMMU gives zeroes for what it refuses, or leaves the device's memory as it was. */
static BOOLEAN CanRead(ULONG64 Address)
{
	RtlFillMemory(Early, BYTES, 1);
	Move(MmGetPhysicalAddress(Early).QuadPart, 0, BYTES, TRUE);
	Move(Address, 0, BYTES, TRUE);
	return IsReached(Early);
}

static VOID TestFreed(PCSTR Name, PUCHAR Block, VOID (*Free)(PVOID Block))
{
	ULONG64 Address = MmGetPhysicalAddress(Block).QuadPart;

	RtlFillMemory(Block, BYTES, MARK);
	Verdict(CanRead(Address), Name, " is in the domain");
	Free(Block);
	Verdict(!CanRead(Address), Name, " leaves the domain when it is freed");
}

static PMDL Pages;

static VOID FreePages(PVOID Block)
{
	MmFreePagesFromMdl(Pages);
	ExFreePool(Pages);
}

static VOID TestLocks(VOID)
{
	PMDL Mdl;

	Verdict(IsReached(Static[1]), "what was locked before", " is in the domain");
	Unlock(EarlyLock);
	Verdict(!IsReached(Static[1]), "what is unlocked", " leaves the domain");
	Verdict(!IsReached(Static[0]), "a page that was never owned", " faults");
	Mdl = Lock(Static[0], IoReadAccess);
	Verdict(!IsReached(Static[0]), "a page that is locked for reading", " cannot be written");
	RtlFillMemory(Static[0], BYTES, MARK);
	Verdict(CanRead(MmGetPhysicalAddress(Static[0]).QuadPart), "that page", " can be read");
	Unlock(Mdl);
}

VOID TestDomain(VOID)
{
	PUCHAR Raised;
	KIRQL Irql;

	RtlFillMemory(Early, BYTES, MARK);
	Move(MmGetPhysicalAddress(Early).QuadPart, 0, BYTES, TRUE);
	Verdict(IsReached(Early), "what was allocated before", " is in the domain");
	TestLocks();

	Irql = KeRaiseIrqlToDpcLevel();
	Raised = MmAllocateContiguousMemorySpecifyCache(BYTES, Zero, Any, Zero, MmNonCached);
	KeLowerIrql(Irql);
	TestFreed("a block from DISPATCH_LEVEL", Raised, MmFreeContiguousMemory);
	TestFreed("a single page", MmAllocateContiguousMemory(PAGE_SIZE, Any),
		  MmFreeContiguousMemory);
	TestFreed("small pool", ExAllocatePool2(POOL_FLAG_NON_PAGED, BYTES, 'amD'), ExFreePool);
	Pages = MmAllocatePagesForMdl(Zero, Any, Zero, 4 << 20);
	TestFreed("an MDL's last page",
		  (PUCHAR)MmGetSystemAddressForMdlSafe(Pages, NormalPagePriority) +
		  Pages->ByteCount - PAGE_SIZE, FreePages);
	MmFreeContiguousMemory(Early);
}
