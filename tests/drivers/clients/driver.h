/* SPDX-License-Identifier: GPL-2.0 */
#pragma once
#include <ntifs.h>

#include "codes.h"

/* A file's FsContext.  Lock covers the members that the storm sets. */
typedef struct {
	ULONG64 TouchedInCleanup;
	PEPROCESS Client;
	ULONG64 Address, Value;
} FILE_STATE;

typedef ULONG64 ERRAND(PVOID Context);

extern PDEVICE_OBJECT MainDevice;
extern KSPIN_LOCK Lock;

/* entry.c */
NTSTATUS Complete(PIRP Irp, NTSTATUS Status, ULONG_PTR Information);
PETHREAD StartThread(PKSTART_ROUTINE Routine, PVOID Context);
VOID JoinThread(PETHREAD Thread);

/* calls.c */
NTSTATUS Hold(PIRP Irp, ULONG64 Ticket, ULONG64 Manner);
VOID CleanUpCalls(PFILE_OBJECT File);
VOID ForgetCalls(void);
ULONG64 AskOfCalls(ULONG Function, const ULONG64 *Arguments);

/* processes.c */
BOOLEAN WaitsOnSelfTimeOut(void);
ULONG64 SystemTraits(PVOID Unused);
ULONG64 TouchProcess(PEPROCESS Process, ULONG64 Address, ULONG64 Place);
VOID Keep(ULONG Slot, PVOID Object);
VOID TouchInCleanup(FILE_STATE *File);
VOID StartProcesses(void);
VOID ForgetProcesses(void);
ULONG64 AskOfProcesses(ULONG Function, const ULONG64 *Arguments, FILE_STATE *File);

/* notify.c */
VOID StopListening(void);
ULONG64 AskOfNotify(ULONG Function, const ULONG64 *Arguments);

/* events.c */
VOID StartEvents(void);
VOID ForgetEvents(void);
VOID StopEvents(void);
ULONG64 AskOfEvents(ULONG Function, const ULONG64 *Arguments);

/* storm.c */
VOID StartStorm(void);
VOID StopStorm(void);
NTSTATUS StormCall(PIRP Irp, FILE_STATE *File);
VOID CleanUpStorm(FILE_STATE *File);
ULONG64 AskOfStorm(ULONG Function);
