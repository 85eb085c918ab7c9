// SPDX-License-Identifier: GPL-2.0
/* Fails to start, and so must never be told to unload. */
#include <ntddk.h>

static VOID Unload(PDRIVER_OBJECT Driver)
{
	DbgPrint("refuser was unloaded\n");
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	DbgPrint("%wZ has the key %wZ\n", &Driver->DriverName, RegistryPath);
	Driver->DriverUnload = Unload;
	return STATUS_NO_SUCH_DEVICE;
}
