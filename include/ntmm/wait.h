/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Mutexes, semaphores, timers, and waiting for several objects. */
#ifndef NTMM_WAIT_H
#define NTMM_WAIT_H

#include "ke.h"

#define THREAD_WAIT_OBJECTS	3
#define MAXIMUM_WAIT_OBJECTS	64
#define EVENT_INCREMENT		1
#define SEMAPHORE_INCREMENT	1
#define IO_DISK_INCREMENT	1
#define IO_NETWORK_INCREMENT	2
#define IO_SERIAL_INCREMENT	2
#define IO_SOUND_INCREMENT	8

typedef enum _WAIT_TYPE {
	WaitAll,
	WaitAny
} WAIT_TYPE;

typedef enum _TIMER_TYPE {
	NotificationTimer,
	SynchronizationTimer
} TIMER_TYPE;

typedef struct _KWAIT_BLOCK {
	LIST_ENTRY WaitListEntry;
	PVOID Thread;
	PVOID Object;
	PVOID Spare;
	BOOLEAN Shared;
} KWAIT_BLOCK, *PKWAIT_BLOCK, *PRKWAIT_BLOCK;

typedef struct _KMUTANT {
	DISPATCHER_HEADER Header;
	LIST_ENTRY MutantListEntry;
	PKTHREAD OwnerThread;
	BOOLEAN Abandoned;
	UCHAR ApcDisable;
} KMUTEX, *PKMUTEX, *PRKMUTEX;

typedef struct _KSEMAPHORE {
	DISPATCHER_HEADER Header;
	LONG Limit;
} KSEMAPHORE, *PKSEMAPHORE, *PRKSEMAPHORE;

typedef struct _KTIMER {
	DISPATCHER_HEADER Header;
	ULARGE_INTEGER DueTime;
	LIST_ENTRY TimerListEntry;
	PKDPC Dpc;
	ULONG Processor;
	ULONG Period;
} KTIMER, *PKTIMER, *PRKTIMER;

typedef enum _KWAIT_REASON {
	Executive = 0,
	FreePage,
	PageIn,
	PoolAllocation,
	DelayExecution,
	Suspended,
	UserRequest = 6
} KWAIT_REASON;

NTSTATUS KeWaitForSingleObject(NTMM_RESIDENT PVOID Object, KWAIT_REASON Reason,
			       KPROCESSOR_MODE WaitMode, BOOLEAN Alertable,
			       _In_opt_ PLARGE_INTEGER Timeout);
NTSTATUS KeWaitForMultipleObjects(ULONG Count, NTMM_RESIDENT PVOID Objects[], WAIT_TYPE Type,
				  KWAIT_REASON Reason, KPROCESSOR_MODE WaitMode, BOOLEAN Alertable,
				  _In_opt_ PLARGE_INTEGER Timeout, PKWAIT_BLOCK Blocks);
LONG KePulseEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait);
void KeInitializeMutex(PKMUTEX Mutex, ULONG Level);
LONG KeReadStateMutex(PKMUTEX Mutex);
LONG KeReleaseMutex(PKMUTEX Mutex, BOOLEAN Wait);
void KeInitializeSemaphore(PKSEMAPHORE Semaphore, LONG Count, LONG Limit);
LONG KeReadStateSemaphore(PKSEMAPHORE Semaphore);
LONG KeReleaseSemaphore(PKSEMAPHORE Semaphore, KPRIORITY Increment, LONG Adjustment, BOOLEAN Wait);
#define KeWaitForMutexObject KeWaitForSingleObject

void KeInitializeTimerEx(PKTIMER Timer, TIMER_TYPE Type);
void KeInitializeTimer(PKTIMER Timer);
BOOLEAN KeSetTimer(PKTIMER Timer, LARGE_INTEGER DueTime, PKDPC Dpc);
BOOLEAN KeSetTimerEx(PKTIMER Timer, LARGE_INTEGER DueTime, LONG Period, PKDPC Dpc);
BOOLEAN KeSetCoalescableTimer(PKTIMER Timer, LARGE_INTEGER DueTime, ULONG Period,
			      ULONG TolerableDelay, PKDPC Dpc);
BOOLEAN KeCancelTimer(PKTIMER Timer);
BOOLEAN KeReadStateTimer(PKTIMER Timer);

#define EX_TIMER_HIGH_RESOLUTION	0x4
#define EX_TIMER_NO_WAKE		0x8
#define EX_TIMER_NOTIFICATION		0x80000000
#define EX_TIMER_UNLIMITED_TOLERANCE	(-1LL)

typedef struct _EX_TIMER *PEX_TIMER;
typedef void EXT_CALLBACK(PEX_TIMER Timer, PVOID Context);
typedef EXT_CALLBACK *PEXT_CALLBACK;
typedef void EXT_DELETE_CALLBACK(PVOID Context);
typedef EXT_DELETE_CALLBACK *PEXT_DELETE_CALLBACK;

typedef struct _EXT_SET_PARAMETERS {
	ULONG Version;
	ULONG Reserved;
	LONGLONG NoWakeTolerance;
} EXT_SET_PARAMETERS, *PEXT_SET_PARAMETERS;

typedef struct _EXT_DELETE_PARAMETERS {
	ULONG Version;
	ULONG Reserved;
	PEXT_DELETE_CALLBACK DeleteCallback;
	PVOID DeleteContext;
} EXT_DELETE_PARAMETERS, *PEXT_DELETE_PARAMETERS;

#define ExInitializeSetTimerParameters(Result) __builtin_memset(Result, 0, sizeof(*(Result)))
#define ExInitializeDeleteTimerParameters(Result) ExInitializeSetTimerParameters(Result)

PEX_TIMER ExAllocateTimer(PEXT_CALLBACK Callback, PVOID Context, ULONG Attributes);
BOOLEAN ExSetTimer(PEX_TIMER Timer, LONGLONG DueTime, LONGLONG Period,
		   NTMM_OPAQUE PEXT_SET_PARAMETERS Parameters);
BOOLEAN ExCancelTimer(PEX_TIMER Timer, NTMM_OPAQUE PVOID Parameters);
BOOLEAN ExDeleteTimer(PEX_TIMER Timer, BOOLEAN Cancel, BOOLEAN Wait,
		      NTMM_RESIDENT PEXT_DELETE_PARAMETERS Parameters);

ULONGLONG KeQueryUnbiasedInterruptTime(void);
ULONG KeQueryTimeIncrement(void);
ULONG ExSetTimerResolution(ULONG DesiredTime, BOOLEAN SetResolution);
void ExQueryTimerResolution(_Out_ PULONG Maximum, _Out_ PULONG Minimum, _Out_ PULONG Current);
void KeQueryTickCount(_Out_ PLARGE_INTEGER Count);
#define KeQuerySystemTimePrecise KeQuerySystemTime

/* The interrupt time is always precise here, and is the performance counter too. */
static inline ULONG64 KeQueryInterruptTimePrecise(PULONG64 Counter)
{
	*Counter = KeQueryInterruptTime();
	return *Counter;
}

#endif
