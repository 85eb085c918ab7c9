/* SPDX-License-Identifier: GPL-2.0 */
/* Threads and processes.  Drivers know a thread by its task, and a process by its signal_struct. */
#ifndef NTMM_NT_PS_H
#define NTMM_NT_PS_H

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

/* task.c.  These give a reference, or NULL. */
struct ntmm_object *ntmm_task_object_of(struct task_struct *task, enum pid_type type);
struct ntmm_object *ntmm_task_object_at(const void *address);
struct ntmm_object *ntmm_task_object_by_id(HANDLE id, enum pid_type type);
struct ntmm_object *ntmm_task_object_expect(const struct ntmm_call *call, const void *address,
					    POBJECT_TYPE type);

/* process.c */
bool ntmm_in_system_process(void);
bool ntmm_attach(const struct ntmm_call *call, PEPROCESS process, PKAPC_STATE state);
void ntmm_detach(const struct ntmm_call *call, PKAPC_STATE state);
NTSTATUS ntmm_attach_by_handle(HANDLE handle, PKAPC_STATE state);
void ntmm_detach_by_handle(HANDLE handle, PKAPC_STATE state);

/* thread.c */
bool ntmm_has_threads(const struct module *module);
bool ntmm_threads_await(const struct module *module);

/* notify.c */
void ntmm_notify_forget(const struct module *module);

#endif
