/* SPDX-License-Identifier: GPL-2.0 */
/* Threads and processes.  Drivers know a thread by its task, and a process by its signal_struct. */
#ifndef NTMM_NT_PS_TASK_H
#define NTMM_NT_PS_TASK_H

#include <linux/sched/signal.h>

#include "nt/ob/ob.h"

/*
 * The object for a thread or a process, with references to @task and @pid.  Only @object and @ended
 * change after its creation, and ntmm_dispatcher_lock covers @ended.
 */
struct ntmm_task_object {
	struct ntmm_object object;
	struct task_struct *task;	/* for a process, any thread: it keeps the signal_struct */
	struct pid *pid;
	pid_t id;
	DISPATCHER_HEADER ended;	/* signalled for a process or a driver's thread */
	wait_queue_entry_t watch;	/* on @pid's wait queue, to learn of a process's end */
};

static inline struct ntmm_task_object *ntmm_task_object(struct ntmm_object *object)
{
	return container_of(object, struct ntmm_task_object, object);
}

/* Each of these functions returns an object with a reference for the caller to put, or NULL. */
struct ntmm_object *ntmm_task_object_of(struct task_struct *task, enum pid_type type);
struct ntmm_object *ntmm_task_object_at(const void *address);
struct ntmm_object *ntmm_task_object_by_id(HANDLE id, enum pid_type type);
struct ntmm_object *ntmm_task_object_expect(const struct ntmm_call *call, const void *address,
					    POBJECT_TYPE type);

#endif
