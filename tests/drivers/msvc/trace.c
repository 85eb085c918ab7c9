// SPDX-License-Identifier: GPL-2.0
/* WPP tracing, with no .tmh of the driver's.  The guest's script reads what this logs. */
#include "inc/msvc.h"
#include <wpprecorder.h>

#define WPP_CONTROL_GUIDS							\
	WPP_DEFINE_CONTROL_GUID(Tests, (1, 2, 3, 4, 5),				\
				WPP_DEFINE_BIT(TRACE_DRIVER) WPP_DEFINE_BIT(TRACE_RING))

#define WPP_LEVEL_FLAGS_ENABLED(Wanted, Flags) \
	(WPP_LEVEL_ENABLED(Flags) && WPP_CONTROL(WPP_BIT_##Flags).Level >= Wanted)
#define WPP_FLAG_EXP_PRE(Flag, Status)	{ if (!NT_SUCCESS(Status)) {
#define WPP_FLAG_EXP_POST(Flag, Status)	; return Status; } }

// begin_wpp config
// FUNC Trace{FLAG=TRACE_DRIVER}(LEVEL, MSG, ...);
// FUNC TraceEvents(LEVEL, FLAGS, MSG, ...);
// FUNC OldPrint((MSG, ...));
// FUNC Wrapped((LEVEL, FLAGS, MSG, ...));
// FUNC Record{LEVEL=TRACE_LEVEL_ERROR}(IFRLOG, MSG, ...);
// FUNC RETURN_IF_FAILED{FLAG=TRACE_DRIVER}(EXP);
// USEPREFIX(RETURN_IF_FAILED, "%!STDPREFIX!wpp %!FUNC!:");
// USESUFFIX(RETURN_IF_FAILED, " gives %!STATUS!", EXP);
// end_wpp
#include "trace.tmh"

static NTSTATUS Checked(NTSTATUS Status)
{
	RETURN_IF_FAILED(Status);
	return STATUS_PENDING;
}

static VOID TraceCallsAreMade(VOID)
{
	RECORDER_LOG_CREATE_PARAMS Wanted;
	RECORDER_LOG Log;

	WPP_INIT_TRACING(NULL, NULL);
	TraceEvents(TRACE_LEVEL_ERROR, TRACE_RING, "wpp %!FUNC! %!bool! %ws", TRUE, L"wide");
	Trace(TRACE_LEVEL_VERBOSE, "wpp bare");
	DoTraceMessage(TRACE_RING, "wpp default %d", 3);
	OldPrint(("wpp old %d\n", 4));
	Wrapped((TRACE_LEVEL_ERROR, TRACE_RING, "wpp wrapped %d", 5));
	RECORDER_LOG_CREATE_PARAMS_INIT(&Wanted, "a name that is too long");
	CHECK(strlen(Wanted.LogIdentifier) == RECORDER_LOG_IDENTIFIER_MAX_CHARS - 1);
	CHECK(NT_SUCCESS(WppRecorderLogCreate(&Wanted, &Log)) && Log);
	Record(Log, "wpp recorded %d", 6);
	WppRecorderLogDelete(Log);
	CHECK(WPP_LEVEL_FLAGS_ENABLED(TRACE_LEVEL_VERBOSE, TRACE_RING));
	CHECK(Checked(STATUS_SUCCESS) == STATUS_PENDING && Checked(STATUS_RETRY) == STATUS_RETRY);
	WPP_CLEANUP(NULL);
}

VOID TraceTests(VOID)
{
	RUN(TraceCallsAreMade);
}
