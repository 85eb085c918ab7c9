// SPDX-License-Identifier: GPL-2.0
/* Running the tests that need no process. */
#include "services.h"

PDRIVER_OBJECT Self;
static BOOLEAN Failed;

VOID Fail(PCSTR File, ULONG Line)
{
	DbgPrint("%s:%lu: failed\n", File, Line);
	Failed = TRUE;
}

VOID Verdict(PCSTR Name)
{
	DbgPrint("%s services: %s\n", Failed ? "FAIL" : "PASS", Name);
	Failed = FALSE;
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	RemoveDevice(Driver);
	EndOrders();
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	NTSTATUS Status;

	Self = Driver;
	Status = PrepareForOrders();
	if (NT_SUCCESS(Status))
		Status = AddDevice();
	if (!NT_SUCCESS(Status))
		return Status;
	Driver->DriverUnload = Unload;
	FileTests();
	KeyTests(RegistryPath);
	MemoryTests();
	SystemTests();
	ValueTests();
	return STATUS_SUCCESS;
}
