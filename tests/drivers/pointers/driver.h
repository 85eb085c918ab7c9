/* SPDX-License-Identifier: GPL-2.0 */
/* A driver that gives the routines a process's addresses, and that asks for larger stacks. */
#pragma once
#include <ntifs.h>

#include "codes.h"

#define CHECK(Condition) Check(!!(Condition), __FILE__, __LINE__)
#define TEXT_OF(Literal) (&(UNICODE_STRING)RTL_CONSTANT_STRING(Literal))
#define DEVICE_NAME	L"\\Device\\Pointers"
#define TAG		'srtP'

extern PDRIVER_OBJECT Self;
extern PDEVICE_OBJECT Device, Pdo;
extern HANDLE Event, Key;
extern LONG OpenFiles;
/* The next IRP_MJ_CREATE frees this memory of the current process. */
extern PVOID FreeAtCreate;

NTSTATUS ZwQuerySystemInformation(ULONG Class, PVOID Information, ULONG Length, PULONG Needed);

HANDLE OpenOwnDevice(VOID);
BOOLEAN Check(BOOLEAN Holds, PCSTR Where, ULONG Line);
VOID RunCase(ORDER *Order);
VOID FindUncovered(ORDER *Order);
VOID PassBadAddresses(ORDER *Order);
VOID PassBadBuffers(ORDER *Order);
VOID PassTooMuch(ORDER *Order);
VOID CheckCleaningUp(ORDER *Order);
VOID PassForResident(ORDER *Order);
VOID PassForOpaque(ORDER *Order);
VOID Misuse(ORDER *Order);
VOID Race(ORDER *Order);
VOID CheckStackLimits(VOID);
VOID CheckCallouts(VOID);
