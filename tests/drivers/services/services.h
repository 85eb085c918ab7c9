/* SPDX-License-Identifier: GPL-2.0 */
/* A driver that uses the system's services, and gives its own verdicts as it starts. */
#pragma once
#include <ntifs.h>

#define CHECK(Condition) ((Condition) ? (void)0 : Fail(__FILE__, __LINE__))
#define RUN(Test) (Test(), Verdict(#Test))
#define TEXT_OF(Literal) (&(UNICODE_STRING)RTL_CONSTANT_STRING(Literal))
#define NAMED(Literal, Root) \
	(&(OBJECT_ATTRIBUTES){ sizeof(OBJECT_ATTRIBUTES), Root, TEXT_OF(Literal), \
			       OBJ_KERNEL_HANDLE | OBJ_CASE_INSENSITIVE })

extern PDRIVER_OBJECT Self;

VOID Fail(PCSTR File, ULONG Line);
VOID Verdict(PCSTR Name);

NTSTATUS AddDevice(VOID);
VOID RemoveDevice(PDRIVER_OBJECT Driver);
NTSTATUS NoteCleanup(VOID);
NTSTATUS ServeVirtualMemory(ULONG Code, PVOID Buffer);
NTSTATUS PrepareForOrders(VOID);
NTSTATUS ServeOrder(PVOID Buffer);
VOID EndOrders(VOID);

VOID FileTests(VOID);
VOID KeyTests(PUNICODE_STRING Path);
VOID MemoryTests(VOID);
VOID SystemTests(VOID);
VOID ValueTests(VOID);
