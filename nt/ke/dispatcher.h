/* SPDX-License-Identifier: GPL-2.0 */
/* The dispatcher: objects that can be waited for, and the waits for them. */
#ifndef NTMM_NT_KE_DISPATCHER_H
#define NTMM_NT_KE_DISPATCHER_H

#include "header.h"
#include "stripe.h"

/*
 * One thread's wait, on that thread's stack.  The caller of ntmm_wait() fills in the members up to
 * @deadline.  @mutexes and @status change only while all of @stripes are locked.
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
	u64 stripes;			/* those of all the objects */
	unsigned int mutexes;		/* how many the wait has acquired */
	NTSTATUS status;		/* STATUS_PENDING until the wait is over */
};

NTSTATUS ntmm_wait(struct ntmm_wait *wait);
bool ntmm_wait_for(DISPATCHER_HEADER *header, ktime_t deadline);
void ntmm_lock_to_signal(struct ntmm_hold *hold, const DISPATCHER_HEADER *header);
void ntmm_release_waiters(DISPATCHER_HEADER *header);
LONG ntmm_signal(DISPATCHER_HEADER *header);
LONG ntmm_unsignal(DISPATCHER_HEADER *header);

#endif
