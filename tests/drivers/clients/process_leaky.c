// SPDX-License-Identifier: GPL-2.0
/* A driver that holds the first process, and never lets go. */
#include <ntifs.h>

static VOID Unload(PDRIVER_OBJECT Driver)
{
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Key)
{
	PEPROCESS Process;

	Driver->DriverUnload = Unload;
	return PsLookupProcessByProcessId((HANDLE)1, &Process);
}
