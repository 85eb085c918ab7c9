// SPDX-License-Identifier: GPL-2.0
/* A log of what a process notify routine is told. */
#include "driver.h"

/* Lock covers the log. */
static struct {
	PEPROCESS Process;
	HANDLE Id;
	ULONG What;
} Log[1024];
static ULONG Logged;

static BOOLEAN Listening;

static VOID Told(PEPROCESS Process, HANDLE Id, PPS_CREATE_NOTIFY_INFO Info)
{
	KIRQL Irql;

	KeAcquireSpinLock(&Lock, &Irql);
	if (Logged < ARRAYSIZE(Log)) {
		Log[Logged].Process = Process;
		Log[Logged].Id = Id;
		Log[Logged++].What = Info ? STARTED : ENDED;
	}
	KeReleaseSpinLock(&Lock, Irql);
}

VOID StopListening(void)
{
	if (Listening)
		PsSetCreateProcessNotifyRoutineEx(Told, TRUE);
	Listening = FALSE;
	Logged = 0;
}

ULONG64 AskOfNotify(ULONG Function, const ULONG64 *Arguments)
{
	ULONG64 Answer = 0, Index = 0;
	NTSTATUS Status;
	KIRQL Irql;

	if (Function == LISTEN) {
		Status = PsSetCreateProcessNotifyRoutineEx(Told, FALSE);
		Listening |= NT_SUCCESS(Status);
		return Status != STATUS_NOT_SUPPORTED;
	}
	KeAcquireSpinLock(&Lock, &Irql);
	for (ULONG i = 0; i < Logged; i++) {
		if (Log[i].Id != (HANDLE)Arguments[0])
			continue;
		if (Function == HISTORY)
			Answer = Answer * 10 + Log[i].What;
		else if (Index++ == Arguments[1])
			Answer = (ULONG64)Log[i].Process;
	}
	KeReleaseSpinLock(&Lock, Irql);
	return Answer;
}
