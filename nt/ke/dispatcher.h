/* SPDX-License-Identifier: GPL-2.0 */
/* The dispatcher: objects that can be waited for, and the waits for them. */
#ifndef NTMM_NT_KE_DISPATCHER_H
#define NTMM_NT_KE_DISPATCHER_H

#include "nt/base/base.h"

/* The values of DISPATCHER_HEADER.Type, besides NotificationEvent and SynchronizationEvent. */
#define NTMM_MUTEX			2
#define NTMM_SEMAPHORE			5
#define NTMM_NOTIFICATION_TIMER		8
#define NTMM_SYNCHRONIZATION_TIMER	9
/* This flag in the type says that the event is part of a struct ntmm_shared_event. */
#define NTMM_SHARED_EVENT		0x80

/*
 * An event whose state also shows outside the dispatcher, for example to a process.  Its functions
 * are called without ntmm_dispatcher_lock, and may not sleep.
 */
struct ntmm_shared_event {
	KEVENT event;
	/* Signals the event, in KeSetEvent()'s place. */
	void (*set)(struct ntmm_shared_event *shared);
	/*
	 * Passes on that the event was reset, and may be NULL.  With @taken it was a wait that
	 * reset the event, which may have been set again since.
	 */
	void (*reset)(struct ntmm_shared_event *shared, bool taken);
	/* Brings the event's state up to date before it is read, and may be NULL. */
	void (*refresh)(struct ntmm_shared_event *shared);
};

/* Returns the shared event that @header belongs to, or NULL for any other object. */
static inline struct ntmm_shared_event *ntmm_shared(DISPATCHER_HEADER *header)
{
	if (likely(!(header->Type & NTMM_SHARED_EVENT)))
		return NULL;
	return container_of(header, struct ntmm_shared_event, event.Header);
}

static inline void ntmm_header_init(DISPATCHER_HEADER *header, UCHAR type, LONG state)
{
	header->Type = type;
	header->SignalState = state;
	InitializeListHead(&header->WaitListHead);
}

/* A mutex is owned by a task.  Its OwnerThread is only for the driver to read. */
static inline struct task_struct **ntmm_owner_of(PKMUTEX mutex)
{
	return (struct task_struct **)&mutex->MutantListEntry.Flink;
}

/*
 * This lock covers the waiters of every object, and each change of state that can satisfy a wait.
 * It is outside the objects because a waiter may free an object as soon as the wait is over.
 */
extern raw_spinlock_t ntmm_dispatcher_lock;

/*
 * One thread's wait, on that thread's stack.  The caller of ntmm_wait() fills in the members up to
 * @deadline.  ntmm_dispatcher_lock covers @status and the blocks' links.
 */
struct ntmm_wait {
	PKWAIT_BLOCK blocks;		/* the caller sets only each block's Object */
	unsigned int count;
	bool all;			/* all objects have to be ready at once */
	KPROCESSOR_MODE mode;
	bool alertable;
	bool may_stop;			/* a thread that has outlived its driver ends here */
	bool last_alerts;		/* with @all: the last object alone ends the wait */
	void *thread;			/* what a mutex that is taken shows as its OwnerThread */
	ktime_t deadline;		/* by CLOCK_MONOTONIC; 0 only polls */
	struct task_struct *task;
	NTSTATUS status;		/* STATUS_PENDING until the wait is over */
};

NTSTATUS ntmm_wait(struct ntmm_wait *wait);
bool ntmm_wait_for(DISPATCHER_HEADER *header, ktime_t deadline);
void ntmm_release_waiters(DISPATCHER_HEADER *header);
LONG ntmm_signal(DISPATCHER_HEADER *header);

#endif
