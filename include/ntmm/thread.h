/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Threads, processes and work items. */
#ifndef NTMM_THREAD_H
#define NTMM_THREAD_H

#include "object.h"

typedef PEPROCESS PKPROCESS, PRKPROCESS;
typedef PKTHREAD PRKTHREAD;
typedef void KSTART_ROUTINE(PVOID Context);
typedef KSTART_ROUTINE *PKSTART_ROUTINE;
typedef ULONG_PTR KIPI_BROADCAST_WORKER(ULONG_PTR Argument);
typedef KIPI_BROADCAST_WORKER *PKIPI_BROADCAST_WORKER;

#define LOW_PRIORITY		0
#define LOW_REALTIME_PRIORITY	16
#define HIGH_PRIORITY		31
#define MAXIMUM_PRIORITY	32

typedef struct _CLIENT_ID {
	HANDLE UniqueProcess;
	HANDLE UniqueThread;
} CLIENT_ID, *PCLIENT_ID;

typedef struct _GROUP_AFFINITY {
	KAFFINITY Mask;
	USHORT Group;
	USHORT Reserved[3];
} GROUP_AFFINITY, *PGROUP_AFFINITY;

/* A KAPC_STATE is opaque: only the routines that attach and detach may touch it. */
typedef struct _KAPC_STATE {
	PVOID State[6];
} KAPC_STATE, *PKAPC_STATE, *PRKAPC_STATE;

NTSTATUS PsCreateSystemThread(_Out_ PHANDLE Handle, ULONG DesiredAccess,
			      _In_opt_ POBJECT_ATTRIBUTES Attributes, HANDLE Process,
			      _Out_opt_ PCLIENT_ID Client, PKSTART_ROUTINE Routine, PVOID Context);
NTSTATUS PsTerminateSystemThread(NTSTATUS Status);
PKTHREAD KeGetCurrentThread(void);
HANDLE PsGetCurrentThreadId(void);
HANDLE PsGetThreadId(PETHREAD Thread);
HANDLE PsGetThreadProcessId(PETHREAD Thread);
PEPROCESS IoThreadToProcess(PETHREAD Thread);
BOOLEAN PsIsSystemThread(PETHREAD Thread);
BOOLEAN PsIsThreadTerminating(PETHREAD Thread);
NTSTATUS PsLookupThreadByThreadId(HANDLE Id,
				  _Out_ NTMM_UNDO(ObfDereferenceObject) PETHREAD *Thread);
#define PsGetCurrentThread KeGetCurrentThread
KPRIORITY KeQueryPriorityThread(PKTHREAD Thread);
KPRIORITY KeSetPriorityThread(PKTHREAD Thread, KPRIORITY Priority);
LONG KeSetBasePriorityThread(PKTHREAD Thread, LONG Increment);
void KeSetSystemGroupAffinityThread(_In_ PGROUP_AFFINITY Affinity,
				    _Out_opt_ PGROUP_AFFINITY Previous);
void KeRevertToUserGroupAffinityThread(_In_ PGROUP_AFFINITY Previous);
KAFFINITY KeSetSystemAffinityThreadEx(KAFFINITY Affinity);
void KeRevertToUserAffinityThreadEx(KAFFINITY Affinity);
void KeSetSystemAffinityThread(KAFFINITY Affinity);
void KeRevertToUserAffinityThread(void);
ULONG KeQueryMaximumProcessorCount(void);
USHORT KeQueryActiveGroupCount(void);
KAFFINITY KeQueryGroupAffinity(USHORT Group);
KAFFINITY KeQueryActiveProcessors(void);
void KeQueryNodeActiveAffinity(USHORT Node, _Out_opt_ PGROUP_AFFINITY Affinity,
			       _Out_opt_ PUSHORT Count);
ULONG KeGetRecommendedSharedDataAlignment(void);
ULONG_PTR KeIpiGenericCall(PKIPI_BROADCAST_WORKER Routine, ULONG_PTR Argument);

extern PEPROCESS PsInitialSystemProcess;

HANDLE PsGetProcessId(PEPROCESS Process);
NTSTATUS PsLookupProcessByProcessId(HANDLE Id,
				    _Out_ NTMM_UNDO(ObfDereferenceObject) PEPROCESS *Process);
KPROCESSOR_MODE ExGetPreviousMode(void);
void KeStackAttachProcess(PEPROCESS Process, PKAPC_STATE State);
void KeUnstackDetachProcess(PKAPC_STATE State);
void KeAttachProcess(PEPROCESS Process);
void KeDetachProcess(void);

typedef struct _PS_CREATE_NOTIFY_INFO {
	SIZE_T Size;
	union {
		ULONG Flags;
		struct {
			ULONG FileOpenNameAvailable:1;
			ULONG Reserved:31;
		};
	};
	HANDLE ParentProcessId;
	CLIENT_ID CreatingThreadId;
	struct _FILE_OBJECT *FileObject;
	PCUNICODE_STRING ImageFileName;
	PCUNICODE_STRING CommandLine;
	NTSTATUS CreationStatus;
} PS_CREATE_NOTIFY_INFO, *PPS_CREATE_NOTIFY_INFO;

typedef void (*PCREATE_PROCESS_NOTIFY_ROUTINE)(HANDLE ParentId, HANDLE ProcessId, BOOLEAN Create);
typedef void (*PCREATE_PROCESS_NOTIFY_ROUTINE_EX)(PEPROCESS Process, HANDLE ProcessId,
						  PPS_CREATE_NOTIFY_INFO Information);

NTSTATUS PsSetCreateProcessNotifyRoutine(PCREATE_PROCESS_NOTIFY_ROUTINE Routine, BOOLEAN Remove);
NTSTATUS PsSetCreateProcessNotifyRoutineEx(PCREATE_PROCESS_NOTIFY_ROUTINE_EX Routine,
					   BOOLEAN Remove);

typedef enum _WORK_QUEUE_TYPE {
	CriticalWorkQueue,
	DelayedWorkQueue,
	HyperCriticalWorkQueue,
	NormalWorkQueue,
	BackgroundWorkQueue,
	RealTimeWorkQueue,
	SuperCriticalWorkQueue,
	MaximumWorkQueue,
	CustomPriorityWorkQueue = 32
} WORK_QUEUE_TYPE;

typedef void WORKER_THREAD_ROUTINE(PVOID Parameter);
typedef WORKER_THREAD_ROUTINE *PWORKER_THREAD_ROUTINE;

typedef struct _WORK_QUEUE_ITEM {
	LIST_ENTRY List;
	PWORKER_THREAD_ROUTINE WorkerRoutine;
	PVOID Parameter;
} WORK_QUEUE_ITEM, *PWORK_QUEUE_ITEM;

static inline void ExInitializeWorkItem(PWORK_QUEUE_ITEM Item, PWORKER_THREAD_ROUTINE Routine,
					PVOID Parameter)
{
	Item->List.Flink = NULL;
	Item->WorkerRoutine = Routine;
	Item->Parameter = Parameter;
}

void ExQueueWorkItem(PWORK_QUEUE_ITEM Item, WORK_QUEUE_TYPE Type);

#endif
