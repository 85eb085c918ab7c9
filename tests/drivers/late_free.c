// SPDX-License-Identifier: GPL-2.0
/* Frees 10 MiB of uncached memory under a lock, as the last thing that it does. */
#include <ntddk.h>

static PVOID Block;

static VOID Unload(PDRIVER_OBJECT Driver)
{
	KSPIN_LOCK Lock = 0;
	KIRQL Irql;

	KeAcquireSpinLock(&Lock, &Irql);
	MmFreeContiguousMemory(Block);
	KeReleaseSpinLock(&Lock, Irql);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	PHYSICAL_ADDRESS Zero = { 0 }, Any = { .QuadPart = -1 };

	Block = MmAllocateContiguousMemorySpecifyCache(10 << 20, Zero, Any, Zero, MmNonCached);
	Driver->DriverUnload = Unload;
	return Block ? STATUS_SUCCESS : STATUS_NO_MEMORY;
}
