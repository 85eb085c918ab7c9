// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A Windows driver that allocates, maps and frees under a spin lock, in a task and in DPCs. */
#include <ntddk.h>

#define BLOCK_BYTES	(64 * 1024)
#define MDL_BYTES	(1024 * 1024)

DRIVER_INITIALIZE DriverEntry;
static KDEFERRED_ROUTINE WorkInDpc;

static KSPIN_LOCK Lock;
static KEVENT DpcDone;
static volatile LONG Failures;

_IRQL_requires_(DISPATCH_LEVEL)
static BOOLEAN Work(VOID)
{
	PHYSICAL_ADDRESS Zero = { 0 }, Below1Gb = { 0x3fffffff }, Anywhere = { MAXULONG, -1 };
	PUCHAR Block, View = NULL;
	BOOLEAN Good = FALSE;
	PMDL Mdl;

	Block = MmAllocateContiguousMemorySpecifyCache(BLOCK_BYTES, Zero, Below1Gb, Zero,
						       MmNonCached);
	Mdl = MmAllocatePagesForMdlEx(Zero, Anywhere, Zero, MDL_BYTES, MmCached,
				      MM_ALLOCATE_FULLY_REQUIRED);
	if (Mdl)
		View = MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority | MdlMappingNoExecute);
	if (Block && View) {
		RtlFillMemory(Block, BLOCK_BYTES, 0x5a);
		RtlCopyMemory(View + MDL_BYTES - BLOCK_BYTES, Block, BLOCK_BYTES);
		Good = View[0] == 0 && View[MDL_BYTES - 1] == 0x5a &&
		       MmGetPhysicalAddress(Block).QuadPart < Below1Gb.QuadPart &&
		       KeGetCurrentIrql() == DISPATCH_LEVEL;
	}
	if (Mdl) {
		MmFreePagesFromMdl(Mdl);
		ExFreePool(Mdl);
	}
	if (Block)
		MmFreeContiguousMemory(Block);
	return Good;
}

static VOID WorkUnderLock(VOID)
{
	KIRQL Irql;

	KeAcquireSpinLock(&Lock, &Irql);
	if (!Work())
		InterlockedIncrement(&Failures);
	KeReleaseSpinLock(&Lock, Irql);
}

static VOID WorkInDpc(PKDPC Dpc, PVOID Context, PVOID Argument1, PVOID Argument2)
{
	WorkUnderLock();
	KeSetEvent(&DpcDone, IO_NO_INCREMENT, FALSE);
}

NTSTATUS DriverEntry(_In_ PDRIVER_OBJECT Driver, _In_ PUNICODE_STRING RegistryPath)
{
	ULONG Index, Count = KeQueryActiveProcessorCountEx(ALL_PROCESSOR_GROUPS);
	PROCESSOR_NUMBER Processor;
	KDPC Dpc;

	KeInitializeSpinLock(&Lock);
	KeInitializeEvent(&DpcDone, SynchronizationEvent, FALSE);
	for (Index = 0; Index < Count; Index++) {
		KeGetProcessorNumberFromIndex(Index, &Processor);
		KeInitializeDpc(&Dpc, WorkInDpc, NULL);
		KeSetTargetProcessorDpcEx(&Dpc, &Processor);
		KeInsertQueueDpc(&Dpc, NULL, NULL);
		WorkUnderLock();
		KeWaitForSingleObject(&DpcDone, Executive, KernelMode, FALSE, NULL);
	}
	DbgPrint("Under a spin lock, on %lu processors: block, MDL and mapping, %ld failures\n",
		 Count, Failures);
	return Failures ? STATUS_UNSUCCESSFUL : STATUS_SUCCESS;
}
