/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Threads on several processors.  As on Windows, a mask has one group of them: the first 64. */
#ifndef NTMM_USER_WIN32_PROCESSORS_H
#define NTMM_USER_WIN32_PROCESSORS_H

#include <sched.h>

#define GetCurrentThread()		((HANDLE)(LONG_PTR)-2)
#define GetCurrentProcessorNumber()	((DWORD)sched_getcpu())
#define SwitchToThread()		(!sched_yield())
#define YieldProcessor()		__builtin_ia32_pause()

/* Returns 0 if there is no such task. */
static inline DWORD_PTR ntmm_affinity_of(pid_t task)
{
	DWORD_PTR mask = 0;
	cpu_set_t cpus;

	if (!sched_getaffinity(task, sizeof(cpus), &cpus))
		memcpy(&mask, &cpus, sizeof(mask));
	return mask;
}

/* Linux has no mask for a process, so this is the one that the program was started with. */
NTMM_SHARED DWORD_PTR ntmm_process_affinity;

__attribute__((constructor)) static void ntmm_note_affinity(void)
{
	ntmm_process_affinity = ntmm_process_affinity ?: ntmm_affinity_of(0);
}

static inline BOOL GetProcessAffinityMask(HANDLE Process, DWORD_PTR *Own, DWORD_PTR *System)
{
	SYSTEM_INFO machine;

	if (Process != GetCurrentProcess())
		return ntmm_fail(EBADF);
	GetSystemInfo(&machine);
	*Own = ntmm_process_affinity;
	*System = machine.dwActiveProcessorMask;
	return TRUE;
}

/* Returns 0 if @Thread is none. */
static inline DWORD GetThreadId(HANDLE Thread)
{
	struct ntmm_thread *thread = ntmm_thread_of(Thread, FALSE);
	DWORD id;

	if (!thread)
		return Thread == GetCurrentThread() ? GetCurrentThreadId() : ntmm_fail(EBADF);
	while (!(id = __atomic_load_n(&thread->id, __ATOMIC_ACQUIRE)))
		sched_yield();
	return id;
}

/* Returns the mask that the thread had, or 0. */
static inline DWORD_PTR SetThreadAffinityMask(HANDLE Thread, DWORD_PTR Mask)
{
	pid_t task = GetThreadId(Thread);
	DWORD_PTR before;
	cpu_set_t cpus;

	if (!task)
		return 0;
	if (!Mask || (Mask & ~ntmm_process_affinity))
		return ntmm_fail(EINVAL);
	/* The ID of a thread that has ended may be another program's by now. */
	if (syscall(SYS_tgkill, getpid(), task, 0))
		return ntmm_process_affinity;
	before = ntmm_affinity_of(task);
	CPU_ZERO(&cpus);
	memcpy(&cpus, &Mask, sizeof(Mask));
	if (sched_setaffinity(task, sizeof(cpus), &cpus) && errno != ESRCH)
		return ntmm_fail(errno);
	return before ?: ntmm_process_affinity;
}

/* A count of spins is a hint for speed, which Linux's mutexes do not take. */
static inline BOOL InitializeCriticalSectionAndSpinCount(LPCRITICAL_SECTION Section, DWORD Spins)
{
	(void)Spins;
	InitializeCriticalSection(Section);
	return TRUE;
}

/* All zeros is an unlocked one, as on Windows. */
typedef pthread_rwlock_t SRWLOCK, *PSRWLOCK;

#define SRWLOCK_INIT				PTHREAD_RWLOCK_INITIALIZER
#define InitializeSRWLock(Lock)			((void)pthread_rwlock_init(Lock, NULL))
#define AcquireSRWLockShared(Lock)		((void)pthread_rwlock_rdlock(Lock))
#define AcquireSRWLockExclusive(Lock)		((void)pthread_rwlock_wrlock(Lock))
#define TryAcquireSRWLockShared(Lock)		(!pthread_rwlock_tryrdlock(Lock))
#define TryAcquireSRWLockExclusive(Lock)	(!pthread_rwlock_trywrlock(Lock))
#define ReleaseSRWLockShared(Lock)		((void)pthread_rwlock_unlock(Lock))
#define ReleaseSRWLockExclusive(Lock)		((void)pthread_rwlock_unlock(Lock))

#define InterlockedIncrement64			InterlockedIncrement
#define InterlockedDecrement64			InterlockedDecrement
#define InterlockedExchange64			InterlockedExchange
#define InterlockedExchangeAdd64		InterlockedExchangeAdd
#define InterlockedCompareExchange64		InterlockedCompareExchange
#define InterlockedExchangePointer		InterlockedExchange
#define InterlockedCompareExchangePointer	InterlockedCompareExchange
#define InterlockedAdd(Target, Value)		__sync_add_and_fetch(Target, Value)
#define InterlockedAnd(Target, Value)		__sync_fetch_and_and(Target, Value)
#define InterlockedOr(Target, Value)		__sync_fetch_and_or(Target, Value)

#endif
