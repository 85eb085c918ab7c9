/* SPDX-License-Identifier: GPL-2.0 */
/* What can be waited for. */
#ifndef NTMM_NT_KE_DISPATCHER_H
#define NTMM_NT_KE_DISPATCHER_H

#include "nt/base/base.h"

/* DISPATCHER_HEADER.Type, beside NotificationEvent and SynchronizationEvent. */
#define NTMM_MUTEX			2
#define NTMM_SEMAPHORE			5
#define NTMM_NOTIFICATION_TIMER		8
#define NTMM_SYNCHRONIZATION_TIMER	9
/* A flag: the event is a struct ntmm_shared_event. */
#define NTMM_SHARED_EVENT		0x80

/* An event that a process sees too.  These are called without the lock, and @reset may be NULL. */
struct ntmm_shared_event {
	KEVENT event;
	void (*set)(struct ntmm_shared_event *shared);
	/* With @taken, a wait has reset it here, and it may have been set again since. */
	void (*reset)(struct ntmm_shared_event *shared, bool taken);
	/* Brings its state up to date, in any context.  It may be NULL too. */
	void (*refresh)(struct ntmm_shared_event *shared);
};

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

/* For all of them.  It is outside the objects, as a waiter may free one once it is released. */
extern raw_spinlock_t ntmm_dispatcher_lock;

struct ntmm_wait {
	PKWAIT_BLOCK blocks;		/* of which the caller fills in Object */
	unsigned int count;
	bool all;
	KPROCESSOR_MODE mode;
	bool alertable;
	bool may_stop;			/* a thread that has outlived its driver ends here */
	ktime_t deadline;		/* 0 does not sleep */
	struct task_struct *task;
	NTSTATUS status;
};

NTSTATUS ntmm_wait(struct ntmm_wait *wait);
bool ntmm_wait_for(DISPATCHER_HEADER *header, ktime_t deadline);
void ntmm_release_waiters(DISPATCHER_HEADER *header);
LONG ntmm_signal(DISPATCHER_HEADER *header);

#endif
