/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* IRQL, locks, waits, DPCs, processors and time. */
#ifndef NTMM_KE_H
#define NTMM_KE_H

#include "list.h"

typedef UCHAR KIRQL, *PKIRQL;

#define PASSIVE_LEVEL	0
#define LOW_LEVEL	0
#define APC_LEVEL	1
#define DISPATCH_LEVEL	2
#define CLOCK_LEVEL	13
#define IPI_LEVEL	14
#define HIGH_LEVEL	15

KIRQL KeGetCurrentIrql(void);
KIRQL KfRaiseIrql(KIRQL NewIrql);
KIRQL KeRaiseIrqlToDpcLevel(void);
void KeLowerIrql(KIRQL NewIrql);

static inline void KeRaiseIrql(KIRQL NewIrql, PKIRQL OldIrql)
{
	*OldIrql = KfRaiseIrql(NewIrql);
}

typedef ULONG_PTR KSPIN_LOCK, *PKSPIN_LOCK;

typedef struct _KLOCK_QUEUE_HANDLE {
	struct {
		PVOID Next;
		PKSPIN_LOCK Lock;
	} LockQueue;
	KIRQL OldIrql;
} KLOCK_QUEUE_HANDLE, *PKLOCK_QUEUE_HANDLE;

KIRQL KeAcquireSpinLockRaiseToDpc(PKSPIN_LOCK Lock);
void KeReleaseSpinLock(PKSPIN_LOCK Lock, KIRQL NewIrql);
void KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock);
void KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK Lock);
void KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle);
void KeReleaseInStackQueuedSpinLock(PKLOCK_QUEUE_HANDLE Handle);
void KeAcquireInStackQueuedSpinLockAtDpcLevel(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle);
void KeReleaseInStackQueuedSpinLockFromDpcLevel(PKLOCK_QUEUE_HANDLE Handle);

PLIST_ENTRY ExInterlockedInsertHeadList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock);
PLIST_ENTRY ExInterlockedInsertTailList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock);
PLIST_ENTRY ExInterlockedRemoveHeadList(PLIST_ENTRY Head, PKSPIN_LOCK Lock);
PSINGLE_LIST_ENTRY ExInterlockedPushEntryList(PSINGLE_LIST_ENTRY Head, PSINGLE_LIST_ENTRY Entry,
					      PKSPIN_LOCK Lock);
PSINGLE_LIST_ENTRY ExInterlockedPopEntryList(PSINGLE_LIST_ENTRY Head, PKSPIN_LOCK Lock);

static inline void KeInitializeSpinLock(PKSPIN_LOCK Lock)
{
	*Lock = 0;
}

static inline void KeAcquireSpinLock(PKSPIN_LOCK Lock, PKIRQL OldIrql)
{
	*OldIrql = KeAcquireSpinLockRaiseToDpc(Lock);
}

typedef LONG KPRIORITY;
#define IO_NO_INCREMENT	0

typedef enum _EVENT_TYPE {
	NotificationEvent,
	SynchronizationEvent
} EVENT_TYPE;

typedef struct _DISPATCHER_HEADER {
	UCHAR Type;
	LONG SignalState;
	LIST_ENTRY WaitListHead;
} DISPATCHER_HEADER;

typedef struct _KEVENT {
	DISPATCHER_HEADER Header;
} KEVENT, *PKEVENT, *PRKEVENT;

typedef struct _FAST_MUTEX {
	KEVENT Event;
	KIRQL OldIrql;
	ULONG_PTR Spare[3];
} FAST_MUTEX, *PFAST_MUTEX;

void KeInitializeEvent(PKEVENT Event, EVENT_TYPE Type, BOOLEAN State);
LONG KeSetEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait);
LONG KeResetEvent(PKEVENT Event);
void KeClearEvent(PKEVENT Event);
LONG KeReadStateEvent(PKEVENT Event);
NTSTATUS KeDelayExecutionThread(KPROCESSOR_MODE WaitMode, BOOLEAN Alertable,
				_In_ PLARGE_INTEGER Interval);
void ExInitializeFastMutex(PFAST_MUTEX Mutex);
void ExAcquireFastMutex(PFAST_MUTEX Mutex);
void ExReleaseFastMutex(PFAST_MUTEX Mutex);

typedef ULONG_PTR KAFFINITY, *PKAFFINITY;

typedef struct _PROCESSOR_NUMBER {
	USHORT Group;
	UCHAR Number;
	UCHAR Reserved;
} PROCESSOR_NUMBER, *PPROCESSOR_NUMBER;

#define ALL_PROCESSOR_GROUPS	0xffff
#define INVALID_PROCESSOR_INDEX	0xffffffff
#define MAXIMUM_PROC_PER_GROUP	64
#define MAXIMUM_PROCESSORS	64

USHORT KeQueryHighestNodeNumber(void);
USHORT KeGetCurrentNodeNumber(void);
ULONG KeGetCurrentProcessorNumber(void);
ULONG KeGetCurrentProcessorNumberEx(_Out_opt_ PPROCESSOR_NUMBER Number);
ULONG KeQueryActiveProcessorCount(_Out_opt_ PKAFFINITY ActiveProcessors);
ULONG KeQueryActiveProcessorCountEx(USHORT Group);
ULONG KeQueryMaximumProcessorCountEx(USHORT Group);
NTSTATUS KeGetProcessorNumberFromIndex(ULONG Index, _Out_ PPROCESSOR_NUMBER Number);
ULONG KeGetProcessorIndexFromNumber(_In_ PPROCESSOR_NUMBER Number);
PKTHREAD KeGetCurrentThread(void);
PEPROCESS IoGetCurrentProcess(void);
HANDLE PsGetCurrentProcessId(void);
#define PsGetCurrentProcess IoGetCurrentProcess

void KeStallExecutionProcessor(ULONG Microseconds);
LARGE_INTEGER KeQueryPerformanceCounter(_Out_opt_ PLARGE_INTEGER Frequency);
void KeQuerySystemTime(_Out_ PLARGE_INTEGER Time);
ULONGLONG KeQueryInterruptTime(void);

typedef struct _KDPC *PKDPC, *PRKDPC;
typedef void KDEFERRED_ROUTINE(PKDPC Dpc, PVOID Context, PVOID Argument1, PVOID Argument2);
typedef KDEFERRED_ROUTINE *PKDEFERRED_ROUTINE;

typedef enum _KDPC_IMPORTANCE {
	LowImportance,
	MediumImportance,
	HighImportance,
	MediumHighImportance
} KDPC_IMPORTANCE;

typedef struct _KDPC {
	UCHAR Importance;
	ULONG Processor;
	LIST_ENTRY DpcListEntry;
	PKDEFERRED_ROUTINE DeferredRoutine;
	PVOID DeferredContext;
	PVOID SystemArgument1;
	PVOID SystemArgument2;
	PVOID DpcData;
} KDPC;

void KeInitializeDpc(PKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context);
void KeSetImportanceDpc(PKDPC Dpc, KDPC_IMPORTANCE Importance);
void KeSetTargetProcessorDpc(PKDPC Dpc, CCHAR Number);
NTSTATUS KeSetTargetProcessorDpcEx(PKDPC Dpc, _In_ PPROCESSOR_NUMBER Number);
BOOLEAN KeInsertQueueDpc(PKDPC Dpc, PVOID Argument1, PVOID Argument2);
BOOLEAN KeRemoveQueueDpc(PKDPC Dpc);
void KeFlushQueuedDpcs(void);
void KeGenericCallDpc(PKDEFERRED_ROUTINE Routine, PVOID Context);
void KeSignalCallDpcDone(NTMM_RESIDENT PVOID Argument1);
LOGICAL KeSignalCallDpcSynchronize(NTMM_RESIDENT PVOID Argument2);

#endif
