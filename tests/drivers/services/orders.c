// SPDX-License-Identifier: GPL-2.0
/* Locking a process's memory, and mapping memory into it, as it orders. */
#include "services.h"
#include "orders.h"

static HANDLE Section;
static PMDL Page;

static NTSTATUS LockBuffer(ORDER *Order)
{
	PMDL Mdl = IoAllocateMdl((PVOID)Order->Address, (ULONG)Order->Bytes, FALSE, FALSE, NULL);

	if (!Mdl)
		return STATUS_INSUFFICIENT_RESOURCES;
	__try {
		MmProbeAndLockPages(Mdl, UserMode, IoWriteAccess);
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		IoFreeMdl(Mdl);
		return GetExceptionCode();
	}
	Order->Address = (ULONG64)Mdl;
	return STATUS_SUCCESS;
}

static NTSTATUS UnlockMdl(PMDL Mdl)
{
	KIRQL Irql;

	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	MmUnlockPages(Mdl);
	KeLowerIrql(Irql);
	IoFreeMdl(Mdl);
	return STATUS_SUCCESS;
}

static NTSTATUS MapPage(PVOID *Address)
{
	__try {
		*Address = MmMapLockedPagesSpecifyCache(Page, UserMode, MmCached, *Address, FALSE,
							NormalPagePriority);
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		return GetExceptionCode();
	}
	return STATUS_SUCCESS;
}

static NTSTATUS Obey(ORDER *Order)
{
	PVOID *Address = (PVOID *)&Order->Address;
	HANDLE Process = ZwCurrentProcess();

	switch (Order->Action) {
	case LOCK_BUFFER:
		return LockBuffer(Order);
	case ADVANCE_MDL:
		return MmAdvanceMdl(*Address, (ULONG)Order->Bytes);
	case UNLOCK_MDL:
		return UnlockMdl(*Address);
	case MAP_PAGE:
		return MapPage(Address);
	case UNMAP_PAGE:
		MmUnmapLockedPages(*Address, Page);
		return STATUS_SUCCESS;
	case MAP_VIEW:
		return ZwMapViewOfSection(Section, Process, Address, Order->ZeroBits, 0,
					  (PLARGE_INTEGER)&Order->Offset, &Order->Bytes, ViewUnmap,
					  0, Order->Protect);
	case UNMAP_VIEW:
		return ZwUnmapViewOfSection(Process, *Address);
	case ALLOCATE_MEMORY:
		return ZwAllocateVirtualMemory(Process, Address, Order->ZeroBits, &Order->Bytes,
					       MEM_RESERVE | MEM_COMMIT, Order->Protect);
	}
	return STATUS_INVALID_DEVICE_REQUEST;
}

typedef struct {
	PEPROCESS Process;
	ORDER *Order;
} ERRAND;

static VOID ObeyAttached(PVOID Context)
{
	ERRAND *Errand = Context;
	KAPC_STATE State;

	KeStackAttachProcess(Errand->Process, &State);
	Errand->Order->Status = Obey(Errand->Order);
	KeUnstackDetachProcess(&State);
}

NTSTATUS ServeOrder(PVOID Buffer)
{
	ERRAND Errand = { PsGetCurrentProcess(), Buffer };
	NTSTATUS Status;
	HANDLE Thread;

	if (!Errand.Order->Attached) {
		Errand.Order->Status = Obey(Errand.Order);
		return STATUS_SUCCESS;
	}
	Status = PsCreateSystemThread(&Thread, THREAD_ALL_ACCESS, NULL, NULL, NULL, ObeyAttached,
				      &Errand);
	if (!NT_SUCCESS(Status))
		return Status;
	ZwWaitForSingleObject(Thread, FALSE, NULL);
	return ZwClose(Thread);
}

NTSTATUS PrepareForOrders(VOID)
{
	PHYSICAL_ADDRESS Zero = { 0 }, Top = { .QuadPart = -1 };
	LARGE_INTEGER Size = { SECTION_BYTES };

	Page = MmAllocatePagesForMdl(Zero, Top, Zero, PAGE_SIZE);
	if (!Page)
		return STATUS_INSUFFICIENT_RESOURCES;
	return ZwCreateSection(&Section, SECTION_ALL_ACCESS, NULL, &Size, PAGE_READWRITE,
			       SEC_COMMIT, NULL);
}

VOID EndOrders(VOID)
{
	ZwClose(Section);
	MmFreePagesFromMdl(Page);
	ExFreePool(Page);
}
