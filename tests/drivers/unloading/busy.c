// SPDX-License-Identifier: GPL-2.0
/* A driver whose DriverUnload returns while its code is still running. */
#include "load.h"

static PFILE_OBJECT File;

static VOID Unload(PDRIVER_OBJECT Driver)
{
	StopLoad();
	ObDereferenceObject(File);
	IoDeleteDevice(Own);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Key)
{
	NTSTATUS Status = IoGetDeviceObjectPointer(&LowerName, FILE_READ_DATA, &File, &Lower);

	if (!NT_SUCCESS(Status))
		return Status;
	Status = IoCreateDevice(Driver, 16, NULL, FILE_DEVICE_UNKNOWN, 0, FALSE, &Own);
	if (!NT_SUCCESS(Status)) {
		ObDereferenceObject(File);
		return Status;
	}
	Driver->DriverUnload = Unload;
	StartLoad(Setting(Key, L"Kinds"), Setting(Key, L"Seed"));
	return STATUS_SUCCESS;
}
