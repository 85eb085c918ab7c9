// SPDX-License-Identifier: GPL-2.0
/* Holds four kinds of pool block: of each, 5 MiB that are charged to the caller and 10 not. */
#include <ntddk.h>

static SINGLE_LIST_ENTRY Held;

static VOID Unload(PDRIVER_OBJECT Driver)
{
	while (Held.Next)
		ExFreePool(PopEntryList(&Held));
}

/* Returns only if all is granted. */
static VOID Hold(SIZE_T Bytes, ULONG Count)
{
	const POOL_FLAGS Flags = POOL_FLAG_NON_PAGED | POOL_FLAG_RAISE_ON_FAILURE;

	while (Count--) {
		PushEntryList(&Held, ExAllocatePool2(Flags, Bytes, 'touQ'));
		PushEntryList(&Held, ExAllocatePoolWithTag(NonPagedPoolNx |
				POOL_RAISE_IF_ALLOCATION_FAILURE, Bytes, 'touQ'));
		PushEntryList(&Held, Count % 2 ?
			      ExAllocatePool2(Flags | POOL_FLAG_USE_QUOTA, Bytes, 'touQ') :
			      ExAllocatePoolWithQuotaTag(NonPagedPoolNx, Bytes, 'touQ'));
	}
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	Driver->DriverUnload = Unload;
	__try {
		Hold(2048, 2560);
		Hold(1 << 20, 5);
		Hold(5 * PAGE_SIZE, 256);
		Hold(5 << 20, 1);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		DbgPrint("quota ran out with status %lx\n", GetExceptionCode());
		Unload(Driver);
		return GetExceptionCode();
	}
	return STATUS_SUCCESS;
}
