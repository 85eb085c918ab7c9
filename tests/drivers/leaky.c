// SPDX-License-Identifier: GPL-2.0
/* Holds one of everything, gives nothing back, and makes some mistakes on the way. */
#include <ntddk.h>

static UCHAR Resident[100];

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	PHYSICAL_ADDRESS Zero = { 0 }, Low = { 300 << 20 }, High = { (300 << 20) + 0x2fff };
	PHYSICAL_ADDRESS Any = { .QuadPart = -1 };
	PMDL Pages, Locked;
	HANDLE Event;
	KIRQL Irql;
	int Round;

	MmAllocateContiguousMemorySpecifyCache(10000, Low, High, Zero, MmWriteCombined);
	ExAllocatePoolWithTag(NonPagedPoolNx, 123, 'kaeL');
	ExAllocatePoolWithTag(NonPagedPoolNx, 45, '\n\033s%');
	MmAllocateMappingAddress(PAGE_SIZE, 'vseR');
	Pages = MmAllocatePagesForMdl(Zero, Any, Zero, PAGE_SIZE);
	MmUnmapLockedPages(MmMapLockedPages(Pages, KernelMode), Pages);
	MmGetSystemAddressForMdlSafe(Pages, NormalPagePriority);
	Locked = IoAllocateMdl(Resident, sizeof(Resident), FALSE, FALSE, NULL);
	MmProbeAndLockPages(Locked, KernelMode, IoReadAccess);
	IoCreateNotificationEvent(NULL, &Event);
	ObReferenceObject(PsGetCurrentProcess());

	ExFreePool(ExAllocatePool(PagedPool, 77));
	MmAllocateContiguousMemorySpecifyCache(1, Low, High, Zero, MmCached);
	MmAllocateContiguousMemory(1, Zero);
	MmAllocateContiguousNodeMemory(1, Zero, High, Zero, PAGE_READWRITE, 1);
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	for (Round = 0; Round < 2; Round++)
		MmAllocateContiguousMemorySpecifyCache(32 << 20, Zero, Any, Zero, MmNonCached);
	KeLowerIrql(Irql);
	for (Round = 0; Round < 100; Round++)
		ExFreePool(Resident);
	return STATUS_SUCCESS;
}
