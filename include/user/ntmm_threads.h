/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* For windows.h: threads, and waiting for several objects or for completion routines. */
#ifndef NTMM_USER_NTMM_THREADS_H
#define NTMM_USER_NTMM_THREADS_H

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/syscall.h>

#define MAXIMUM_WAIT_OBJECTS	64
#define WAIT_IO_COMPLETION	0xC0
#define STILL_ACTIVE		259
#define CREATE_SUSPENDED	0x4

typedef DWORD (*LPTHREAD_START_ROUTINE)(LPVOID Parameter);
typedef void (*LPOVERLAPPED_COMPLETION_ROUTINE)(DWORD Error, DWORD Bytes, LPOVERLAPPED Overlapped);

/* A request of this thread's that is to end in a routine. */
struct ntmm_apc {
	struct ntmm_apc *next;
	LPOVERLAPPED overlapped;
	LPOVERLAPPED_COMPLETION_ROUTINE routine;
};

/* A thread's handle is an event that its end sets.  The thread and the handle share this. */
struct ntmm_thread {
	struct ntmm_thread *next;	/* among those that have a handle */
	HANDLE handle;
	LPTHREAD_START_ROUTINE routine;
	LPVOID parameter;
	int ended, users, is_suspended;
	sem_t resumed;
	DWORD id, exit_code;
};

NTMM_SHARED pthread_mutex_t ntmm_threads_lock = PTHREAD_MUTEX_INITIALIZER;
NTMM_SHARED struct ntmm_thread *ntmm_threads;
NTMM_SHARED __thread struct ntmm_thread *ntmm_this_thread;
NTMM_SHARED __thread struct ntmm_apc *ntmm_apcs;
NTMM_SHARED __thread HANDLE ntmm_apc_event;

static inline DWORD GetCurrentThreadId(void)
{
	return (DWORD)syscall(SYS_gettid);
}

static inline void ntmm_thread_put(struct ntmm_thread *thread)
{
	if (!__atomic_sub_fetch(&thread->users, 1, __ATOMIC_ACQ_REL))
		free(thread);
}

/* The thread of a handle, or NULL.  If the handle is @closing, the caller has to put that. */
static inline struct ntmm_thread *ntmm_thread_of(HANDLE handle, BOOL closing)
{
	struct ntmm_thread **link = &ntmm_threads, *thread;

	pthread_mutex_lock(&ntmm_threads_lock);
	while (*link && (*link)->handle != handle)
		link = &(*link)->next;
	thread = *link;
	if (thread && closing)
		*link = thread->next;
	pthread_mutex_unlock(&ntmm_threads_lock);
	return thread;
}

static inline void ntmm_thread_end(DWORD code)
{
	struct ntmm_thread *thread = ntmm_this_thread;

	if (ntmm_apc_event)
		close(ntmm_descriptor(ntmm_apc_event));
	if (!thread)
		return;
	__atomic_store_n(&thread->exit_code, code, __ATOMIC_RELEASE);
	eventfd_write(thread->ended, 1);
	close(thread->ended);
	ntmm_thread_put(thread);
}

__attribute__((noreturn)) static inline void ExitThread(DWORD Code)
{
#ifdef NTMM_PROGRAM_CC
	/* Windows runs no __finally block for a thread that ends so. */
	ntmm_innermost_try = NULL;
#endif
	ntmm_thread_end(Code);
	pthread_exit(NULL);
}

static inline void *ntmm_thread_run(void *data)
{
	struct ntmm_thread *thread = (struct ntmm_thread *)data;

	ntmm_this_thread = thread;
	__atomic_store_n(&thread->id, GetCurrentThreadId(), __ATOMIC_RELEASE);
	while (sem_wait(&thread->resumed))
		continue;
	ntmm_thread_end(thread->routine(thread->parameter));
	return NULL;
}

/* Linux's default stack, of 8 MiB, is larger than Windows'. */
static inline int ntmm_thread_start(struct ntmm_thread *thread, SIZE_T stack)
{
	pthread_attr_t attributes;
	pthread_t started;
	int err;

	pthread_attr_init(&attributes);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	if (stack > 1 << 20)
		pthread_attr_setstacksize(&attributes, stack);
	err = pthread_create(&started, &attributes, ntmm_thread_run, thread);
	pthread_attr_destroy(&attributes);
	return err;
}

static inline HANDLE CreateThread(LPSECURITY_ATTRIBUTES Security, SIZE_T Stack,
				  LPTHREAD_START_ROUTINE Routine, LPVOID Parameter, DWORD Flags,
				  LPDWORD Id)
{
	HANDLE handle = CreateEventA(Security, TRUE, FALSE, NULL);
	struct ntmm_thread *thread = handle ? (struct ntmm_thread *)calloc(1, sizeof(*thread)) :
		NULL;

	if (thread) {
		thread->handle = handle;
		thread->routine = Routine;
		thread->parameter = Parameter;
		thread->ended = fcntl(ntmm_descriptor(handle), F_DUPFD_CLOEXEC, 3);
		thread->users = 2;
		thread->exit_code = STILL_ACTIVE;
		thread->is_suspended = !!(Flags & CREATE_SUSPENDED);
		sem_init(&thread->resumed, 0, !thread->is_suspended);
	}
	if (!thread || thread->ended < 0 || ntmm_thread_start(thread, Stack)) {
		close(thread ? thread->ended : -1);
		close(ntmm_descriptor(handle));
		free(thread);
		ntmm_fail(ENOMEM);
		return NULL;
	}
	pthread_mutex_lock(&ntmm_threads_lock);
	thread->next = ntmm_threads;
	ntmm_threads = thread;
	pthread_mutex_unlock(&ntmm_threads_lock);
	while (Id && !(*Id = __atomic_load_n(&thread->id, __ATOMIC_ACQUIRE)))
		sched_yield();
	return handle;
}

#define _beginthreadex(Security, Stack, Routine, Parameter, Flags, Id) \
	((ULONG_PTR)CreateThread((LPSECURITY_ATTRIBUTES)(Security), Stack, Routine, Parameter, \
				 Flags, Id))
#define _endthreadex ExitThread

static inline BOOL GetExitCodeThread(HANDLE Thread, LPDWORD Code)
{
	struct ntmm_thread *thread = ntmm_thread_of(Thread, FALSE);

	if (thread)
		*Code = __atomic_load_n(&thread->exit_code, __ATOMIC_ACQUIRE);
	return thread || ntmm_fail(EBADF);
}

/* Only CREATE_SUSPENDED suspends a thread. */
static inline DWORD ResumeThread(HANDLE Thread)
{
	struct ntmm_thread *thread = ntmm_thread_of(Thread, FALSE);

	if (!thread) {
		ntmm_fail(EBADF);
		return (DWORD)-1;
	}
	if (!__atomic_exchange_n(&thread->is_suspended, 0, __ATOMIC_RELAXED))
		return 0;
	sem_post(&thread->resumed);
	return 1;
}

/* Call the routines of this thread's requests that are complete.  Returns whether any were. */
static inline BOOL ntmm_run_apcs(void)
{
	BOOL any = FALSE;

	if (ntmm_apc_event)
		ResetEvent(ntmm_apc_event);
	for (struct ntmm_apc **link = &ntmm_apcs; *link;) {
		struct ntmm_apc apc = **link;
		DWORD bytes;

		if (!HasOverlappedIoCompleted(apc.overlapped)) {
			link = &(*link)->next;
			continue;
		}
		free(*link);
		*link = apc.next;
		any = TRUE;
		if (ntmm_outcome(apc.overlapped->Internal, apc.overlapped->InternalHigh, &bytes))
			SetLastError(ERROR_SUCCESS);
		if (NTMM_IS_ERROR(apc.overlapped->Internal))
			bytes = 0;
		apc.routine(GetLastError(), bytes, apc.overlapped);
		/* The routine may have changed the list. */
		link = &ntmm_apcs;
	}
	return any;
}

static inline BOOL ntmm_take_signal(HANDLE handle)
{
	eventfd_t count;

	return ((LONG_PTR)handle & NTMM_MANUAL_RESET) ||
		!eventfd_read(ntmm_descriptor(handle), &count);
}

/* Take all the signals or none.  Another waiter may have taken one since it was seen. */
static inline BOOL ntmm_take_signals(const HANDLE *handles, DWORD count)
{
	DWORD taken = 0;

	while (taken < count && ntmm_take_signal(handles[taken]))
		taken++;
	for (DWORD i = 0; taken < count && i < taken; i++)
		if (!((LONG_PTR)handles[i] & NTMM_MANUAL_RESET))
			SetEvent(handles[i]);
	return taken == count;
}

/* The result of a wait that can end now, or WAIT_TIMEOUT.  Leaves in @watch what to sleep on. */
static inline DWORD ntmm_try_wait(const HANDLE *handles, DWORD count, BOOL all,
				  struct pollfd *watch)
{
	DWORD set = 0;

	for (DWORD i = 0; i < count; i++) {
		watch[i].fd = ntmm_descriptor(handles[i]);
		watch[i].events = POLLIN;
		watch[i].revents = 0;
	}
	poll(watch, count, 0);
	for (DWORD i = 0; i < count; i++) {
		if (watch[i].fd < 0 || (watch[i].revents & ~POLLIN)) {
			ntmm_fail(EBADF);
			return WAIT_FAILED;
		}
		if (watch[i].revents && !all && ntmm_take_signal(handles[i]))
			return WAIT_OBJECT_0 + i;
		set += !!watch[i].revents;
	}
	if (all && set == count)
		return ntmm_take_signals(handles, count) ? WAIT_OBJECT_0 : WAIT_TIMEOUT;
	for (DWORD i = 0; all && i < count; i++)
		watch[i].fd = watch[i].revents ? -1 : watch[i].fd;
	return WAIT_TIMEOUT;
}

/* Returns a descriptor that takes NTMM_WAIT, or -1 if the program has no node open. */
static inline int ntmm_new_waiter(void)
{
	int waiter = -1;

	for (int i = 0; i < NTMM_KNOWN_NODES && waiter < 0; i++) {
		int node = __atomic_load_n(&ntmm_known_nodes[i], __ATOMIC_RELAXED);

		waiter = node ? ioctl(node, NTMM_NEW_WAITER) : -1;
		if (node && waiter < 0 && errno != EMFILE && errno != ENFILE && errno != ENOMEM)
			ntmm_forget_node(node);
	}
	return waiter;
}

static inline void ntmm_close_waiter(void *waiter)
{
	close(*(int *)waiter);
}

/* Waits, and closes @waiter.  Like poll(), and unlike ioctl(), it gives way to pthread_cancel(). */
static inline int ntmm_use_waiter(int waiter, struct ntmm_waiting *asked)
{
	volatile int index;
	int type;

	pthread_cleanup_push(ntmm_close_waiter, &waiter);
	pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, &type);
	index = ioctl(waiter, NTMM_WAIT, asked);
	index = index < 0 ? -errno : index;
	pthread_setcanceltype(type, &type);
	pthread_cleanup_pop(1);
	return index;
}

/*
 * Wait in the module, where Windows' rules hold exactly.  The event @alert, if there is one, ends
 * the wait like a time-out or a signal.  Returns FALSE if the module cannot do this wait.
 */
static inline BOOL ntmm_wait_exactly(DWORD count, const HANDLE *handles, BOOL all,
				     DWORD milliseconds, HANDLE alert, DWORD *result)
{
	int waiter = count ? ntmm_new_waiter() : -1, index, err;
	struct ntmm_waiting asked;

	if (waiter < 0)
		return FALSE;
	memset(&asked, 0, sizeof(asked));
	asked.milliseconds = milliseconds;
	asked.flags = (all ? NTMM_WAIT_ALL : 0) | (alert ? NTMM_WAIT_LAST_ALERTS : 0);
	asked.count = count + !!alert;
	for (DWORD i = 0; i < asked.count; i++)
		asked.handles[i] = (DWORD)(ULONG_PTR)(i < count ? handles[i] : alert);
	index = ntmm_use_waiter(waiter, &asked);
	err = index < 0 ? -index : 0;
	*result = index >= 0 && (DWORD)index < count ? WAIT_OBJECT_0 + index : WAIT_TIMEOUT;
	if (err == EINVAL && !ntmm_fail(err))
		*result = WAIT_FAILED;
	return !err || err == ETIMEDOUT || err == EINTR || err == EINVAL;
}

/* A wait that has to poll wakes this often, in case another thread has opened a node since. */
#define NTMM_POLL_MILLISECONDS 100

static inline DWORD ntmm_wait(DWORD count, const HANDLE *handles, BOOL all, DWORD milliseconds,
			      BOOL alertable)
{
	struct pollfd watch[MAXIMUM_WAIT_OBJECTS + 1];
	ULONGLONG start = GetTickCount64(), spent;
	DWORD left = milliseconds, result;

	for (;;) {
		HANDLE alert = alertable ? ntmm_apc_event : NULL;
		BOOL is_exact = ntmm_wait_exactly(count, handles, all, left, alert, &result);

		if (!is_exact)
			result = ntmm_try_wait(handles, count, all, watch);
		if (result != WAIT_TIMEOUT)
			return result;
		if (alertable && ntmm_run_apcs())
			return WAIT_IO_COMPLETION;
		if (!left)
			return WAIT_TIMEOUT;
		if (!is_exact) {
			watch[count].fd = ntmm_descriptor(alert);
			watch[count].events = POLLIN;
			poll(watch, count + 1,
			     left < NTMM_POLL_MILLISECONDS ? (int)left : NTMM_POLL_MILLISECONDS);
		}
		spent = GetTickCount64() - start;
		if (milliseconds != INFINITE)
			left = spent < milliseconds ? milliseconds - (DWORD)spent : 0;
	}
}

static inline DWORD WaitForMultipleObjectsEx(DWORD Count, const HANDLE *Handles, BOOL All,
					     DWORD Milliseconds, BOOL Alertable)
{
	if (Count && Count <= MAXIMUM_WAIT_OBJECTS)
		return ntmm_wait(Count, Handles, All, Milliseconds, Alertable);
	ntmm_fail(EINVAL);
	return WAIT_FAILED;
}

static inline DWORD WaitForMultipleObjects(DWORD Count, const HANDLE *Handles, BOOL All,
					   DWORD Milliseconds)
{
	return WaitForMultipleObjectsEx(Count, Handles, All, Milliseconds, FALSE);
}

static inline DWORD WaitForSingleObjectEx(HANDLE Handle, DWORD Milliseconds, BOOL Alertable)
{
	return ntmm_wait(1, &Handle, FALSE, Milliseconds, Alertable);
}

static inline DWORD WaitForSingleObject(HANDLE Handle, DWORD Milliseconds)
{
	return WaitForSingleObjectEx(Handle, Milliseconds, FALSE);
}

static inline DWORD SleepEx(DWORD Milliseconds, BOOL Alertable)
{
	if (ntmm_wait(0, NULL, FALSE, Milliseconds, Alertable) == WAIT_TIMEOUT)
		return 0;
	return WAIT_IO_COMPLETION;
}

typedef pthread_mutex_t CRITICAL_SECTION, *PCRITICAL_SECTION, *LPCRITICAL_SECTION;

static inline void InitializeCriticalSection(LPCRITICAL_SECTION Section)
{
	pthread_mutexattr_t attributes;

	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
	pthread_mutex_init(Section, &attributes);
}

#define EnterCriticalSection(Section)		((void)pthread_mutex_lock(Section))
#define TryEnterCriticalSection(Section)	(!pthread_mutex_trylock(Section))
#define LeaveCriticalSection(Section)		((void)pthread_mutex_unlock(Section))
#define DeleteCriticalSection(Section)		((void)pthread_mutex_destroy(Section))
#define InterlockedIncrement(Target)		__sync_add_and_fetch(Target, 1)
#define InterlockedDecrement(Target)		__sync_sub_and_fetch(Target, 1)
#define InterlockedExchangeAdd(Target, Value)	__sync_fetch_and_add(Target, Value)
#define InterlockedExchange(Target, Value)	__atomic_exchange_n(Target, Value, __ATOMIC_SEQ_CST)
#define InterlockedCompareExchange(Target, New, Old) __sync_val_compare_and_swap(Target, Old, New)
#define MemoryBarrier()				__sync_synchronize()

#endif
