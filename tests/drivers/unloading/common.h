/* SPDX-License-Identifier: GPL-2.0 */
/* What the drivers of this folder share.  Each compiles its own copy. */
#ifndef UNLOADING_COMMON_H
#define UNLOADING_COMMON_H

#include <ntddk.h>

#include "codes.h"

#define TAG 'lnoU'

static UNICODE_STRING LowerName = RTL_CONSTANT_STRING(L"\\Device\\Lower");

static inline LARGE_INTEGER InMicroseconds(ULONG Microseconds)
{
	LARGE_INTEGER Due;

	Due.QuadPart = -10LL * Microseconds;
	return Due;
}

static inline VOID Pause(ULONG Microseconds)
{
	LARGE_INTEGER Due = InMicroseconds(Microseconds);

	KeDelayExecutionThread(KernelMode, FALSE, &Due);
}

static inline ULONG Roll(PULONG Dice, ULONG Sides)
{
	*Dice = *Dice * 1664525 + 1013904223;
	return (*Dice >> 8) % Sides;
}

/* A DWORD of the driver's key, or 0. */
static inline ULONG Setting(PUNICODE_STRING Key, PWSTR Name)
{
	RTL_QUERY_REGISTRY_TABLE Table[2] = { 0 };
	ULONG Value = 0;

	Table[0].Flags = RTL_QUERY_REGISTRY_DIRECT | RTL_QUERY_REGISTRY_TYPECHECK;
	Table[0].Name = Name;
	Table[0].EntryContext = &Value;
	Table[0].DefaultType = REG_DWORD << RTL_QUERY_REGISTRY_TYPECHECK_SHIFT;
	RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, Key->Buffer, Table, NULL, NULL);
	return Value;
}

#endif
