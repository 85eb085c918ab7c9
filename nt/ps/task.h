/* SPDX-License-Identifier: GPL-2.0 */
/* Threads and processes.  Drivers know a thread by its task, and a process by its signal_struct. */
#ifndef NTMM_NT_PS_TASK_H
#define NTMM_NT_PS_TASK_H

#include <linux/sched/signal.h>

#include "nt/ob/ob.h"

struct ntmm_task_object {
	struct ntmm_object object;
	struct task_struct *task;	/* of a process, one that keeps its signal_struct */
	struct pid *pid;
	pid_t id;
	DISPATCHER_HEADER ended;
	wait_queue_entry_t watch;	/* for the end of a process */
};

static inline struct ntmm_task_object *ntmm_task_object(struct ntmm_object *object)
{
	return container_of(object, struct ntmm_task_object, object);
}

/* These give a reference, or NULL. */
struct ntmm_object *ntmm_task_object_of(struct task_struct *task, enum pid_type type);
struct ntmm_object *ntmm_task_object_at(const void *address);
struct ntmm_object *ntmm_task_object_by_id(HANDLE id, enum pid_type type);
struct ntmm_object *ntmm_task_object_expect(const struct ntmm_call *call, const void *address,
					    POBJECT_TYPE type);

#endif
