/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The machine as a whole, and a process's virtual memory. */
#ifndef NTMM_SYSTEM_H
#define NTMM_SYSTEM_H

#include "object.h"

#define MEM_COMMIT	0x00001000
#define MEM_RESERVE	0x00002000
#define MEM_DECOMMIT	0x00004000
#define MEM_RELEASE	0x00008000
#define MEM_FREE	0x00010000
#define MEM_PRIVATE	0x00020000
#define MEM_MAPPED	0x00040000

typedef enum _MEMORY_INFORMATION_CLASS {
	MemoryBasicInformation
} MEMORY_INFORMATION_CLASS;

typedef struct _MEMORY_BASIC_INFORMATION {
	PVOID BaseAddress;
	PVOID AllocationBase;
	ULONG AllocationProtect;
	USHORT PartitionId;
	SIZE_T RegionSize;
	ULONG State;
	ULONG Protect;
	ULONG Type;
} MEMORY_BASIC_INFORMATION, *PMEMORY_BASIC_INFORMATION;

NTSTATUS ZwAllocateVirtualMemory(HANDLE Process, _Inout_ PVOID *Base, ULONG_PTR ZeroBits,
				 _Inout_ PSIZE_T Size, ULONG AllocationType, ULONG Protect);
NTSTATUS ZwFreeVirtualMemory(HANDLE Process, _Inout_ PVOID *Base, _Inout_ PSIZE_T Size,
			     ULONG FreeType);
NTSTATUS ZwQueryVirtualMemory(HANDLE Process, NTMM_OPAQUE PVOID Base,
			      MEMORY_INFORMATION_CLASS Class, NTMM_GUARDED PVOID Information,
			      SIZE_T Length, _Out_opt_ PSIZE_T ResultLength);

/*
 * The WDK declares neither this routine nor its classes, so each driver that calls it brings its
 * own types.
 */
NTSTATUS ZwQuerySystemInformation(ULONG Class, NTMM_GUARDED PVOID Information, ULONG Length,
				  _Out_opt_ PULONG ResultLength);

/*
 * Windows exports these variables as values, and a declaration without dllimport gets a pointer to
 * the value.  Drivers declare them either way, so both forms are exported here.  ntmm-msvc-y
 * redirects a declaration that is not a pointer to the ntmm_value_of_ form.
 */
extern USHORT *NtBuildNumber;
extern ULONG *InitSafeBootMode;
extern BOOLEAN *KdDebuggerEnabled, *KdDebuggerNotPresent, *Mm64BitPhysicalAddress;
extern ULONG ntmm_value_of_NtBuildNumber, ntmm_value_of_InitSafeBootMode;
extern BOOLEAN ntmm_value_of_KdDebuggerEnabled, ntmm_value_of_KdDebuggerNotPresent;
extern BOOLEAN ntmm_value_of_Mm64BitPhysicalAddress;

#define KD_DEBUGGER_ENABLED	(*KdDebuggerEnabled)
#define KD_DEBUGGER_NOT_PRESENT	(*KdDebuggerNotPresent)
#define KeNumberProcessors	((CCHAR)KeQueryActiveProcessorCount(NULL))

static inline BOOLEAN KdRefreshDebuggerNotPresent(void)
{
	return KD_DEBUGGER_NOT_PRESENT;
}

BOOLEAN PsGetVersion(_Out_opt_ PULONG Major, _Out_opt_ PULONG Minor, _Out_opt_ PULONG Build,
		     _Out_opt_ PUNICODE_STRING ServicePack);
USHORT RtlCaptureStackBackTrace(ULONG Skip, ULONG Count, _Out_writes_(Count) PVOID *BackTrace,
				_Out_opt_ PULONG Hash);

#endif
