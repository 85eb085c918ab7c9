// SPDX-License-Identifier: GPL-2.0
/* Filters that ask for what cannot be.  Each gets a report, and an outer handler takes over. */
#include <ntddk.h>

static NTSTATUS RaiseForever(VOID)
{
	__try {
		__try {
			ExRaiseStatus(STATUS_RETRY);
		} __except(ExRaiseStatus(STATUS_CANCELLED), 1) {
		}
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return GetExceptionCode();
	}
	return STATUS_SUCCESS;
}

static int SkipInstruction(PEXCEPTION_POINTERS Information)
{
	if (Information->ExceptionRecord->ExceptionCode != STATUS_ACCESS_VIOLATION)
		return EXCEPTION_EXECUTE_HANDLER;
	Information->ContextRecord->Rip += 2;
	return EXCEPTION_CONTINUE_EXECUTION;
}

static NTSTATUS ContinueElsewhere(VOID)
{
	__try {
		*(volatile ULONG *)64 = 0;
	} __except(SkipInstruction(GetExceptionInformation())) {
		return GetExceptionCode();
	}
	return STATUS_SUCCESS;
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	if (RaiseForever() != STATUS_CANCELLED ||
	    ContinueElsewhere() != STATUS_NONCONTINUABLE_EXCEPTION)
		return STATUS_UNSUCCESSFUL;
	return STATUS_SUCCESS;
}
