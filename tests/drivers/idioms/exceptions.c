// SPDX-License-Identifier: GPL-2.0
#include "../Idioms/INC/check.h"

static DECLSPEC_NOINLINE VOID FailToLock(VOID)
{
	struct {
		MDL Header;
		PFN_NUMBER Frame;
	} Mdl;

	MmInitializeMdl(&Mdl.Header, &Mdl, 1);
	MmProbeAndLockPages(&Mdl.Header, UserMode, IoWriteAccess | IoModifyAccess);
	CHECK(!"reached");
}

static VOID ControlIsTransferred(VOID)
{
	register ULONG Steps = 0;
	NTSTATUS Status = STATUS_SUCCESS;
	BOOLEAN Locked = FALSE;
	ULONG Sum = 1;

	__try {
		for (; Steps < 5; Steps++)
			Sum *= 3;
		FailToLock();
		Locked = TRUE;
		Sum = 0;
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Status = GetExceptionCode();
	}
	CHECK(Status == STATUS_ACCESS_VIOLATION && !Locked && Steps == 5 && Sum == 243);
}

static ULONG ReturnFromBlock(VOID)
{
	try {
		return 1;
	} except(EXCEPTION_EXECUTE_HANDLER) {
		return 2;
	}
}

static VOID JumpsKeepTheirMeaning(VOID)
{
	ULONG Round, Trace = 0;

	__try {
		for (Round = 0; Round < 9; Round++) {
			__try {
				if (Round == 0)
					continue;
				if (Round == 1)
					__leave;
				if (Round == 2)
					ExRaiseStatus(STATUS_RETRY);
				break;
			} __except(EXCEPTION_EXECUTE_HANDLER) {
				Trace = Trace * 10 + 9;
				continue;
			}
			Trace = Trace * 10 + Round;
		}
		if (ReturnFromBlock() == 1)
			__try {
				goto Out;
			} __except(EXCEPTION_EXECUTE_HANDLER) {
				Trace = 0;
			}
		else
			Trace = 0;
Out:
		/* No frame that was left above may catch this. */
		FailToLock();
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Trace = Trace * 10 + Round;
	}
	CHECK(Trace == 193);
}

static VOID FiltersAndNesting(VOID)
{
	ULONG Trace = 0;

	__try {
		__try {
			__try {
				ExAllocatePool2(POOL_FLAG_PAGED | POOL_FLAG_RAISE_ON_FAILURE,
						1ULL << 50, 'x');
			} __except(GetExceptionCode() == STATUS_ACCESS_VIOLATION) {
				Trace += 100;
			}
		} __except(EXCEPTION_EXECUTE_HANDLER) {
			Trace += GetExceptionCode() == STATUS_INSUFFICIENT_RESOURCES;
			ExRaiseStatus(STATUS_CANCELLED);
		}
	} __except(GetExceptionCode() == STATUS_CANCELLED ? EXCEPTION_EXECUTE_HANDLER :
							    EXCEPTION_CONTINUE_SEARCH) {
		Trace += 10;
	}
	CHECK(Trace == 11);
}

static VOID RaiseInDpc(PKDPC Dpc, PVOID Caught, PVOID Done, PVOID Barrier)
{
	NTSTATUS Own = STATUS_UNSUCCESSFUL + KeGetCurrentProcessorNumber();
	ULONG Round;

	KeSignalCallDpcSynchronize(Barrier);
	for (Round = 0; Round < 1000; Round++) {
		__try {
			ExRaiseStatus(Own);
		} __except(GetExceptionCode() == Own) {
			InterlockedIncrement(Caught);
		}
	}
	KeSignalCallDpcDone(Done);
}

static VOID AllProcessorsAtOnce(VOID)
{
	LONG Caught = 0;

	__try {
		KeGenericCallDpc(RaiseInDpc, &Caught);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Caught = 0;
	}
	CHECK(Caught == 1000 * KeQueryActiveProcessorCountEx(ALL_PROCESSOR_GROUPS));
}

VOID ExceptionIdioms(VOID)
{
	RUN("30, 31", ControlIsTransferred);
	RUN("30", JumpsKeepTheirMeaning);
	RUN("30", FiltersAndNesting);
	RUN("30", AllProcessorsAtOnce);
}
