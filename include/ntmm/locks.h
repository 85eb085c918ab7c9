/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The locks beyond plain spin locks and fast mutexes. */
#ifndef NTMM_LOCKS_H
#define NTMM_LOCKS_H

#include "ke.h"

typedef FAST_MUTEX KGUARDED_MUTEX, *PKGUARDED_MUTEX;
typedef ULONG_PTR EX_PUSH_LOCK, *PEX_PUSH_LOCK, ERESOURCE_THREAD, *PERESOURCE_THREAD;
typedef LONG EX_SPIN_LOCK, *PEX_SPIN_LOCK;

typedef struct _EX_RUNDOWN_REF {
	ULONG_PTR Count;
} EX_RUNDOWN_REF, *PEX_RUNDOWN_REF;

/* An ERESOURCE is opaque: only the routines below may touch it. */
typedef struct _ERESOURCE {
	ULONG_PTR State[13];
} ERESOURCE, *PERESOURCE;

BOOLEAN KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock);
BOOLEAN KeTestSpinLock(PKSPIN_LOCK Lock);
#define KeAcquireSpinLockForDpc	KeAcquireSpinLockRaiseToDpc
#define KeReleaseSpinLockForDpc	KeReleaseSpinLock
void ExAcquireSpinLockSharedAtDpcLevel(PEX_SPIN_LOCK Lock);
void ExAcquireSpinLockExclusiveAtDpcLevel(PEX_SPIN_LOCK Lock);
KIRQL ExAcquireSpinLockShared(PEX_SPIN_LOCK Lock);
void ExReleaseSpinLockSharedFromDpcLevel(PEX_SPIN_LOCK Lock);
void ExReleaseSpinLockShared(PEX_SPIN_LOCK Lock, KIRQL OldIrql);
KIRQL ExAcquireSpinLockExclusive(PEX_SPIN_LOCK Lock);
void ExReleaseSpinLockExclusiveFromDpcLevel(PEX_SPIN_LOCK Lock);
void ExReleaseSpinLockExclusive(PEX_SPIN_LOCK Lock, KIRQL OldIrql);
ULONG ExInterlockedAddUlong(NTMM_RESIDENT PULONG Addend, ULONG Increment, PKSPIN_LOCK Lock);
LARGE_INTEGER ExInterlockedAddLargeInteger(NTMM_RESIDENT PLARGE_INTEGER Addend,
					   LARGE_INTEGER Increment, PKSPIN_LOCK Lock);
void ExInterlockedAddLargeStatistic(NTMM_RESIDENT PLARGE_INTEGER Addend, ULONG Increment);

void KeEnterCriticalRegion(void);
void KeLeaveCriticalRegion(void);
void KeEnterGuardedRegion(void);
void KeLeaveGuardedRegion(void);
BOOLEAN KeAreApcsDisabled(void);
BOOLEAN KeAreAllApcsDisabled(void);
#define FsRtlEnterFileSystem	KeEnterCriticalRegion
#define FsRtlExitFileSystem	KeLeaveCriticalRegion

BOOLEAN ExTryToAcquireFastMutex(PFAST_MUTEX Mutex);
void ExAcquireFastMutexUnsafe(PFAST_MUTEX Mutex);
void ExReleaseFastMutexUnsafe(PFAST_MUTEX Mutex);
/* A guarded mutex is the same as a fast mutex, as it has been since Windows 8. */
#define KeInitializeGuardedMutex	ExInitializeFastMutex
#define KeAcquireGuardedMutex		ExAcquireFastMutex
#define KeTryToAcquireGuardedMutex	ExTryToAcquireFastMutex
#define KeReleaseGuardedMutex		ExReleaseFastMutex
#define KeAcquireGuardedMutexUnsafe	ExAcquireFastMutexUnsafe
#define KeReleaseGuardedMutexUnsafe	ExReleaseFastMutexUnsafe

NTSTATUS ExInitializeResourceLite(PERESOURCE Resource);
NTSTATUS ExDeleteResourceLite(PERESOURCE Resource);
NTSTATUS ExReinitializeResourceLite(PERESOURCE Resource);
BOOLEAN ExAcquireResourceExclusiveLite(PERESOURCE Resource, BOOLEAN Wait);
BOOLEAN ExAcquireResourceSharedLite(PERESOURCE Resource, BOOLEAN Wait);
BOOLEAN ExAcquireSharedStarveExclusive(PERESOURCE Resource, BOOLEAN Wait);
BOOLEAN ExAcquireSharedWaitForExclusive(PERESOURCE Resource, BOOLEAN Wait);
void ExReleaseResourceLite(PERESOURCE Resource);
void ExReleaseResourceForThreadLite(PERESOURCE Resource, ERESOURCE_THREAD Thread);
void ExConvertExclusiveToSharedLite(PERESOURCE Resource);
ULONG ExIsResourceAcquiredSharedLite(PERESOURCE Resource);
BOOLEAN ExIsResourceAcquiredExclusiveLite(PERESOURCE Resource);
ULONG ExGetExclusiveWaiterCount(PERESOURCE Resource);
ULONG ExGetSharedWaiterCount(PERESOURCE Resource);
PVOID ExEnterCriticalRegionAndAcquireResourceExclusive(PERESOURCE Resource);
PVOID ExEnterCriticalRegionAndAcquireResourceShared(PERESOURCE Resource);
void ExReleaseResourceAndLeaveCriticalRegion(PERESOURCE Resource);
#define ExGetCurrentResourceThread()	((ERESOURCE_THREAD)KeGetCurrentThread())
#define ExIsResourceAcquiredLite	ExIsResourceAcquiredSharedLite

void ExInitializePushLock(PEX_PUSH_LOCK Lock);
void ExAcquirePushLockExclusive(PEX_PUSH_LOCK Lock);
void ExAcquirePushLockShared(PEX_PUSH_LOCK Lock);
void ExReleasePushLockExclusive(PEX_PUSH_LOCK Lock);
void ExReleasePushLockShared(PEX_PUSH_LOCK Lock);

void ExInitializeRundownProtection(PEX_RUNDOWN_REF Rundown);
void ExReInitializeRundownProtection(PEX_RUNDOWN_REF Rundown);
BOOLEAN ExAcquireRundownProtectionEx(PEX_RUNDOWN_REF Rundown, ULONG Count);
BOOLEAN ExAcquireRundownProtection(PEX_RUNDOWN_REF Rundown);
void ExReleaseRundownProtectionEx(PEX_RUNDOWN_REF Rundown, ULONG Count);
void ExReleaseRundownProtection(PEX_RUNDOWN_REF Rundown);
void ExWaitForRundownProtectionRelease(PEX_RUNDOWN_REF Rundown);
void ExRundownCompleted(PEX_RUNDOWN_REF Rundown);

#endif
