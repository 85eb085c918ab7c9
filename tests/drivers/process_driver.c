// SPDX-License-Identifier: GPL-2.0
/* A Windows driver that works on a process's memory: idioms 23, 24, 27, 30 and 31. */
#include <ntifs.h>

#include "process.h"

static PMDL Locked, Pages;
static PVOID Pool;

static NTSTATUS Lock(PVOID Address, ULONG Length, KPROCESSOR_MODE Mode, LOCK_OPERATION Operation)
{
	PMDL Mdl = IoAllocateMdl(Address, Length, FALSE, FALSE, NULL);

	if (!Mdl)
		return STATUS_INSUFFICIENT_RESOURCES;
	try {
		MmProbeAndLockPages(Mdl, Mode, Operation);
		Locked = Mdl;
	} except(EXCEPTION_EXECUTE_HANDLER) {
		IoFreeMdl(Mdl);
		return GetExceptionCode();
	}
	return Mdl->Process == PsGetCurrentProcess() ? STATUS_SUCCESS : STATUS_UNSUCCESSFUL;
}

static VOID Unlock(BOOLEAN Raised)
{
	KIRQL Irql;

	KeRaiseIrql(Raised ? DISPATCH_LEVEL : PASSIVE_LEVEL, &Irql);
	MmUnlockPages(Locked);
	IoFreeMdl(Locked);
	KeLowerIrql(Irql);
	Locked = NULL;
}

static PFN_NUMBER Describe(PVOID Address)
{
	PMDL Mdl = IoAllocateMdl(Address, 1, FALSE, FALSE, NULL);
	PFN_NUMBER Frame;

	MmBuildMdlForNonPagedPool(Mdl);
	Frame = MmGetMdlPfnArray(Mdl)[0];
	IoFreeMdl(Mdl);
	return Frame == MmGetPhysicalAddress(Address).QuadPart >> PAGE_SHIFT ? Frame : 0;
}

static VOID Allocate(ULONG Length, MEMORY_CACHING_TYPE CacheType)
{
	PHYSICAL_ADDRESS Zero = { 0 }, Any = { .QuadPart = -1 };

	Pages = MmAllocatePagesForMdlEx(Zero, Any, Zero, Length, CacheType, 0);
}

static VOID Free(VOID)
{
	if (Pool)
		ExFreePool(Pool);
	else
		MmFreePagesFromMdl(Pages);
	Pool = NULL;
}

static PUCHAR LastByte(VOID)
{
	PMDL Mdl = Locked ? Locked : Pages;

	return (PUCHAR)MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority) + Mdl->ByteCount - 1;
}

static VOID Perform(enum operation Operation, struct request *Request)
{
	PVOID Address = (PVOID)Request->address, Code;
	ULONG Length = (ULONG)Request->length;
	ULONG64 Argument = Request->argument;
	UCHAR Bounce[64];

	switch (Operation) {
	case OP_UNLOCK:
		Unlock(Argument != 0);
		break;
	case OP_DESCRIBE:
		Request->result = Describe(Address);
		break;
	case OP_PROBE_READ:
		ProbeForRead(Address, Request->length, (ULONG)Argument);
		break;
	case OP_PROBE_WRITE:
		ProbeForWrite(Address, Request->length, (ULONG)Argument);
		break;
	case OP_COPY:
		RtlMoveMemory(Address, (PVOID)Argument, Length);
		break;
	case OP_COPY_VIA_KERNEL:
		RtlCopyMemory(Bounce, (PVOID)Argument, min(Length, sizeof(Bounce)));
		RtlCopyMemory(Address, Bounce, min(Length, sizeof(Bounce)));
		break;
	case OP_FILL:
		RtlFillMemory(Address, Length, (UCHAR)Argument);
		break;
	case OP_ALLOCATE:
		Allocate(Length, (MEMORY_CACHING_TYPE)Argument);
		break;
	case OP_ALLOCATE_POOL:
		Pool = ExAllocatePoolZero(NonPagedPoolNx, Length, 'corP');
		Pages = IoAllocateMdl(Pool, Length, FALSE, FALSE, NULL);
		MmBuildMdlForNonPagedPool(Pages);
		break;
	case OP_FREE:
		/* With an argument, the header stays for a later OP_UNMAP. */
		if (Pages->MdlFlags & (MDL_PAGES_LOCKED | MDL_SOURCE_IS_NONPAGED_POOL))
			Free();
		if (!Argument)
			IoFreeMdl(Pages);
		break;
	case OP_UNMAP:
		MmUnmapLockedPages(Address, Locked ? Locked : Pages);
		break;
	case OP_POKE:
		*LastByte() = (UCHAR)Argument;
		break;
	case OP_PEEK:
		Request->result = *LastByte();
		break;
	case OP_WAIT:
		KeDelayExecutionThread(UserMode, FALSE,
				       &(LARGE_INTEGER){ .QuadPart = Argument * -10000000 });
		break;
	case OP_EXECUTABLE:
		Code = ExAllocatePool2(POOL_FLAG_NON_PAGED_EXECUTE | POOL_FLAG_RAISE_ON_FAILURE, 1,
				       'x');
		ExFreePool(Code);
		break;
	default:
		Request->result = (ULONG_PTR)MmMapLockedPagesSpecifyCache(
			Locked ? Locked : Pages, UserMode, MmCached, Address, FALSE,
			NormalPagePriority | (ULONG)Argument);
	}
}

int Dispatch(enum operation Operation, struct request *Request)
{
	if (Operation == OP_LOCK || Operation == OP_LOCK_AS_KERNEL)
		return Lock((PVOID)Request->address, (ULONG)Request->length,
			    Operation == OP_LOCK ? UserMode : KernelMode, Request->argument);
	if (Operation == OP_MAP_UNGUARDED) {
		Perform(Operation, Request);
		return STATUS_SUCCESS;
	}
	__try {
		Perform(Operation, Request);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return GetExceptionCode();
	}
	return STATUS_SUCCESS;
}
