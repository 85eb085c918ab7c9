/* SPDX-License-Identifier: GPL-2.0 */
#pragma once
#include <ntifs.h>

#include "codes.h"

extern HANDLE Section;
extern PKEVENT NamedEvent;
extern ULONG Setting;
extern LONG Files, Held;

NTSTATUS Complete(PIRP Irp, NTSTATUS Status, ULONG_PTR Information);
NTSTATUS Perform(ULONG Function, PULONG64 Value, KPROCESSOR_MODE Mode);
VOID ProcessChanged(HANDLE Parent, HANDLE Id, BOOLEAN Created);
