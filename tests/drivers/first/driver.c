// SPDX-License-Identifier: GPL-2.0
/* What only ntmm-windows-y reaches: the first release's driver object, lists and adapters. */
#include <ntddk.h>

#include "first.h"

static BOOLEAN ListsKeepTheirOrder(VOID)
{
	SLIST_ENTRY Entries[2];
	SLIST_HEADER Head;

	InitializeSListHead(&Head);
	InterlockedPushEntrySList(&Head, &Entries[0]);
	InterlockedPushEntrySList(&Head, &Entries[1]);
	return InterlockedPopEntrySList(&Head) == &Entries[1] &&
	       InterlockedFlushSList(&Head) == &Entries[0] && !InterlockedPopEntrySList(&Head);
}

/* The operations are in the first release's order, and a device object is a Linux device. */
static BOOLEAN OnlyADeviceHasAnAdapter(PDRIVER_OBJECT NoDevice)
{
	DEVICE_DESCRIPTION Description = { 0 };
	PDMA_ADAPTER Adapter;
	ULONG Registers;

	Description.Master = TRUE;
	Description.Dma64BitAddresses = TRUE;
	Description.MaximumLength = PAGE_SIZE;
	Adapter = IoGetDmaAdapter(EduDevice(), &Description, &Registers);
	if (!Adapter)
		return FALSE;
	Adapter->DmaOperations->PutDmaAdapter(Adapter);
	return Registers == 2 && !IoGetDmaAdapter((PVOID)NoDevice, &Description, &Registers);
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	DbgPrint("first unloads\n");
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	Driver->DriverUnload = Unload;
	if (ListsKeepTheirOrder() && OnlyADeviceHasAnAdapter(Driver))
		return STATUS_SUCCESS;
	return STATUS_UNSUCCESSFUL;
}
