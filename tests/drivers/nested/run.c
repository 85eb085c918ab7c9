// SPDX-License-Identifier: GPL-2.0
/* Runs the programs that nested.py writes, and compares what they do with its model. */
#include "programs.h"
#include "seed.h"

#define WORDS 8

static const struct {
	PROGRAM *Program;
	PCSTR Name;
	ULONG Argument, Hash;
} Cases[] = {
#include "cases.h"
};

PULONG Memory[3];
static ULONG Kernels[WORDS], Hash, RaisesLeft;

VOID Log(ULONG Value)
{
	Hash = Hash * 31 + Value;
}

/* For a filter.  Each such exception lies on the stack of the last, so a run has few. */
VOID RaiseIf(BOOLEAN Wanted)
{
	if (Wanted && RaisesLeft) {
		RaisesLeft--;
		ExRaiseStatus(0xE0001000);
	}
}

PROGRAM *Hide(PROGRAM *Program)
{
	return Program;
}

ULONG Relay(int Unused, ...)
{
	va_list Arguments;
	PROGRAM *Program;

	va_start(Arguments, Unused);
	Program = va_arg(Arguments, PROGRAM *);
	return Program(va_arg(Arguments, ULONG));
}

/* @Shared is the kernel's view of the process's memory. */
static ULONG Run(PROGRAM *Program, ULONG Argument, PULONG Shared)
{
	Hash = 0;
	RaisesLeft = 2;
	for (ULONG At = 0; At < WORDS; At++) {
		Kernels[At] = At;
		Shared[At] = WORDS + At;
	}
	__try {
		Log(Program(Argument));
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Log(GetExceptionCode());
	}
	for (ULONG At = 0; At < 2 * WORDS; At++)
		Log(At < WORDS ? Kernels[At] : Shared[At - WORDS]);
	return Hash;
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	PHYSICAL_ADDRESS Zero = { 0 }, Any = { .QuadPart = -1 };
	PMDL Mdl = MmAllocatePagesForMdl(Zero, Any, Zero, PAGE_SIZE);
	PULONG Shared = MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority);
	ULONG Wrong = 0;

	DbgPrint("seed " SEED ", %u cases\n", (ULONG)ARRAYSIZE(Cases));
	Memory[0] = Kernels;
	Memory[1] = MmMapLockedPagesSpecifyCache(Mdl, UserMode, MmCached, NULL, FALSE,
						 NormalPagePriority);
	Memory[2] = (PULONG)64;
	for (ULONG At = 0; At < ARRAYSIZE(Cases); At++)
		if (Run(Cases[At].Program, Cases[At].Argument, Shared) != Cases[At].Hash &&
		    Wrong++ < 20)
			DbgPrint("%s(%lu): failed\n", Cases[At].Name, Cases[At].Argument);
	MmUnmapLockedPages(Memory[1], Mdl);
	MmFreePagesFromMdl(Mdl);
	ExFreePool(Mdl);
	return Wrong ? STATUS_UNSUCCESSFUL : STATUS_SUCCESS;
}
