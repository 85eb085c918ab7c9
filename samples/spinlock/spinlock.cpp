// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A driver in C++ that allocates, maps and frees under a spin lock, in a task and in DPCs. */
extern "C" {
#include <ntddk.h>
}

#define BLOCK_BYTES	(64 * 1024)
#define MDL_BYTES	(1024 * 1024)

extern "C" DRIVER_INITIALIZE DriverEntry;
static KDEFERRED_ROUTINE WorkInDpc;

static const PHYSICAL_ADDRESS Zero = {}, Below1Gb = { 0x3fffffff }, Anywhere = { MAXULONG, -1 };

static KSPIN_LOCK Lock;
static KEVENT DpcDone;
static volatile LONG Failures;

class Holding {
public:
	explicit Holding(KSPIN_LOCK &Lock) : Held(Lock) { KeAcquireSpinLock(&Held, &Irql); }
	~Holding() { KeReleaseSpinLock(&Held, Irql); }

private:
	KSPIN_LOCK &Held;
	KIRQL Irql;
};

/* Frees what it is given, as it goes out of scope. */
template <class Pointer, VOID Free(Pointer)> struct Owner {
	~Owner()
	{
		if (Object)
			Free(Object);
	}

	Pointer Object;
};

static VOID FreeMdl(PMDL Mdl)
{
	MmFreePagesFromMdl(Mdl);
	ExFreePool(Mdl);
}

_IRQL_requires_(DISPATCH_LEVEL)
static bool Work()
{
	Owner<PVOID, MmFreeContiguousMemory> Block = {
		MmAllocateContiguousMemorySpecifyCache(BLOCK_BYTES, Zero, Below1Gb, Zero,
						       MmNonCached)
	};
	Owner<PMDL, FreeMdl> Mdl = {
		MmAllocatePagesForMdlEx(Zero, Anywhere, Zero, MDL_BYTES, MmCached,
					MM_ALLOCATE_FULLY_REQUIRED)
	};

	if (!Block.Object || !Mdl.Object)
		return false;
	auto View = static_cast<PUCHAR>(
		MmGetSystemAddressForMdlSafe(Mdl.Object, NormalPagePriority | MdlMappingNoExecute));
	if (!View)
		return false;
	RtlFillMemory(Block.Object, BLOCK_BYTES, 0x5a);
	RtlCopyMemory(View + MDL_BYTES - BLOCK_BYTES, Block.Object, BLOCK_BYTES);
	return View[0] == 0 && View[MDL_BYTES - 1] == 0x5a &&
	       MmGetPhysicalAddress(Block.Object).QuadPart < Below1Gb.QuadPart &&
	       KeGetCurrentIrql() == DISPATCH_LEVEL;
}

static VOID WorkUnderLock()
{
	Holding Guard(Lock);

	if (!Work())
		InterlockedIncrement(&Failures);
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
