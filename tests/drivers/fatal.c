// SPDX-License-Identifier: GPL-2.0
/* Stops the machine on purpose. */
#include <ntddk.h>

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	KeBugCheckEx(0xE2, 1, 2, 3, 4);
}
