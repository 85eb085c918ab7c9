// SPDX-License-Identifier: GPL-2.0
/* __finally, filters and unwinding.  A trace gets a digit for each step. */
#define __attribute__(Anything)
#include "inc/msvc.h"

static ULONG64 Trace;

static int Step(int Digit)
{
	Trace = Trace * 10 + Digit;
	return Digit;
}

static BOOLEAN Traced(ULONG64 Expected)
{
	ULONG64 Steps = Trace;

	Trace = 0;
	if (Steps != Expected)
		DbgPrint("the steps were %I64u\n", Steps);
	return Steps == Expected;
}

static VOID Raise(VOID)
{
	ExRaiseStatus(STATUS_RETRY);
}

static ULONG OnlyReturns(VOID)
{
	ULONG Value = 1;

	try {
		return Value;
	} finally {
		Value = 2;
		Step(AbnormalTermination() ? 9 : 1);
	}
}

static VOID FinallyRunsOnEveryExit(VOID)
{
	for (ULONG Exit = 0; Exit < 4; Exit++) {
		__try {
			ULONG Inner = Exit;

			if (Inner == 1)
				__leave;
			if (Inner == 2)
				continue;
			if (Inner == 3)
				break;
		} __finally {
			Step(AbnormalTermination() ? 9 : 1);
		}
		Step(2);
	}
	CHECK(Traced(121299));
	__try {
		goto Out;
	} __finally {
		Step(AbnormalTermination() ? 9 : 1);
	}
Out:
	CHECK(OnlyReturns() == 1 && Traced(99));
}

static VOID RaiseUnderFinally(VOID)
{
	__try {
		glue_call(Raise);
	} __finally {
		Step(3);
	}
	Step(0);
}

static VOID FiltersRunFirst(VOID)
{
	ULONG Cleanups = 0, Local = 1;

	__try {
		__try {
			__try {
				Local = 2;
				RaiseUnderFinally();
			} __except(Step(1) == 0) {
				Step(0);
			}
		} __finally {
			Step(4);
		}
	} __except(Step(Local++)) {
		Step(2 + Local);
	}
	CHECK(Traced(12345));

	__try {
		RaiseElsewhere(STATUS_CANCELLED, &Cleanups);
	} __except(Step(1 + Cleanups)) {
		CHECK(GetExceptionCode() == STATUS_CANCELLED && Cleanups == 1 && Traced(1));
	}
}

static int Keep(PEXCEPTION_POINTERS Information, PEXCEPTION_RECORD Record)
{
	*Record = *Information->ExceptionRecord;
	return EXCEPTION_EXECUTE_HANDLER;
}

static VOID FiltersSeeTheRecord(VOID)
{
	EXCEPTION_RECORD Record = { 0 };

	__try {
		Raise();
	} __except(Keep(GetExceptionInformation(), &Record)) {
	}
	CHECK(Record.ExceptionCode == STATUS_RETRY && Record.ExceptionAddress);
	CHECK(Record.ExceptionFlags == EXCEPTION_NONCONTINUABLE && !Record.NumberParameters);

	__try {
		__try {
			Raise();
		} __except(GetExceptionCode() == STATUS_RETRY ? EXCEPTION_CONTINUE_EXECUTION : 0) {
		}
	} __except(Keep(GetExceptionInformation(), &Record)) {
	}
	CHECK(Record.ExceptionCode == STATUS_NONCONTINUABLE_EXCEPTION);
}

static int CatchOwn(int Digit)
{
	__try {
		ExRaiseStatus(STATUS_TIMEOUT);
	} __except(GetExceptionCode() == STATUS_TIMEOUT) {
		return Step(Digit);
	}
	return 0;
}

/* As on Windows, the filter is asked again about the exception that it has raised. */
static VOID RaiseInFilter(VOID)
{
	__try {
		__try {
			RaiseUnderFinally();
		} __except(Step(1), GetExceptionCode() == STATUS_RETRY ?
			   ExRaiseStatus(STATUS_CANCELLED), 1 : 0) {
			Step(0);
		}
	} __except(Step(2)) {
		Step(GetExceptionCode() == STATUS_CANCELLED ? 4 : 0);
	}
}

static VOID AFinallyHasLocalsOfItsOwn(VOID)
{
	ULONG Outer = 1, Seen = 0;

	__try {
	} __finally {
		ULONG Own = 2;

		__try {
			Raise();
		} __except(Own += Outer) {
		}
		__try {
		} __finally {
			Seen = Own * 10 + Outer;
			Own = 0;
		}
		CHECK(Own == 0);
	}
	CHECK(Seen == 31 && Outer == 1);
}

static DECLSPEC_NOINLINE UNICODE_STRING ChangeInHandlers(UNICODE_STRING Given, UNICODE_STRING Other)
{
	UNICODE_STRING Result = Given;

	__try {
		__try {
			Raise();
		} __except(Given.Length += Other.Length) {
		}
		Result.Length = Given.Length;
		return Result;
	} __finally {
		Step(Result.Length++);
	}
}

static VOID HandlersReachLargeParametersAndResults(VOID)
{
	UNICODE_STRING Text = RTL_CONSTANT_STRING(L"a");

	CHECK(ChangeInHandlers(Text, Text).Length == 4 && Traced(4) && Text.Length == 2);
}

static VOID ExceptionsNest(VOID)
{
	__try {
		__try {
			Raise();
		} __finally {
			CatchOwn(2);
		}
	} __except(CatchOwn(1)) {
		Step(GetExceptionCode() == STATUS_RETRY ? 3 : 0);
	}
	CHECK(Traced(123));

	/* One from a __finally block replaces the one that was on its way. */
	__try {
		__try {
			__try {
				Raise();
			} __finally {
				ExRaiseStatus(STATUS_CANCELLED);
			}
		} __except(Step(1) && GetExceptionCode() == STATUS_RETRY) {
			Step(0);
		}
	} __except(Step(2)) {
		Step(GetExceptionCode() == STATUS_CANCELLED ? 3 : 0);
	}
	CHECK(Traced(1123));

	RaiseInFilter();
	CHECK(Traced(11234));
}

static VOID BothKindsOfFrameMix(VOID)
{
	CHECK(CatchInLegacy(RaiseUnderFinally, STATUS_RETRY) == STATUS_RETRY && Traced(3));
	__try {
		CatchInLegacy(RaiseUnderFinally, STATUS_CANCELLED);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Step(4);
	}
	CHECK(Traced(34));
}

static VOID DieInTry(VOID)
{
	CatchOwn(1);
	__try {
		CatchInLegacy(glue_die, STATUS_RETRY);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Step(0);
	}
}

/* Later threads get the dead ones' stacks, and perhaps their task structures. */
static VOID OthersDieInTry(VOID)
{
	for (int Round = 0; Round < 100; Round++) {
		glue_in_thread(DieInTry);
		CHECK(CatchOwn(2) && Traced(12));
	}
}

VOID HandlerTests(VOID)
{
	RUN(FinallyRunsOnEveryExit);
	RUN(FiltersRunFirst);
	RUN(FiltersSeeTheRecord);
	RUN(ExceptionsNest);
	RUN(AFinallyHasLocalsOfItsOwn);
	RUN(HandlersReachLargeParametersAndResults);
	RUN(BothKindsOfFrameMix);
	RUN(OthersDieInTry);
}
