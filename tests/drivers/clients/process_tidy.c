// SPDX-License-Identifier: GPL-2.0
/* A driver that holds the first process while it is loaded. */
#include <ntifs.h>

static PEPROCESS Process;

static VOID Unload(PDRIVER_OBJECT Driver)
{
	ObDereferenceObject(Process);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Key)
{
	Driver->DriverUnload = Unload;
	return PsLookupProcessByProcessId((HANDLE)1, &Process);
}
