/* SPDX-License-Identifier: GPL-2.0 */
/* The objects that stand for Linux's threads and processes. */
#ifndef NTMM_NT_PS_TASK_H
#define NTMM_NT_PS_TASK_H

#include <linux/sched/signal.h>

#include "core/base/base.h"
#include "nt/ob/ob.h"
#include "apc.h"

/*
 * What threads and processes have in common.  Drivers know each by the address of @ended, so they
 * can wait for it as for any other dispatcher object.
 *
 * Windows has no exec, so a task that executes another program becomes another thread, in another
 * process.  @program tells these apart.  It is the task's self_exec_id, which each exec increases.
 */
struct ntmm_task_object {
	struct ntmm_object object;
	DISPATCHER_HEADER ended;
	/* With a reference.  For a process it is any thread, which keeps the signal_struct. */
	struct task_struct *task;
	u64 program;
	pid_t id;
	const void *key;		/* the task or the signal_struct, in the table of tasks */
	struct hlist_node in_table;
	struct llist_node in_living;	/* belongs to watch.c */
};

/*
 * A process.  It is not tied to a program until it first calls a driver, or a driver attaches to
 * it.  So a fork and the exec that follows it make one process, as CreateProcess() would.
 * tasks_lock covers the one change of @is_tied, @mm and @common.program.
 */
struct ntmm_process {
	struct ntmm_task_object common;
	bool is_tied;
	struct mm_struct *mm;		/* kept by mmgrab(), or NULL */
	struct pid *pid;
	wait_queue_entry_t end_watch;	/* on @pid's wait queue */
	/* These belong to watch.c and notify.c. */
	bool is_over, end_is_told;
	unsigned int last_notice;
	struct ntmm_apcs apcs;
};

struct ntmm_thread_object {
	struct ntmm_task_object common;
	struct ntmm_process *process;	/* with a reference */
	/* These belong to scheduling.c. */
	KPRIORITY wanted_priority;
	int priority_job_is_queued;
	struct ntmm_job priority_job;
	/*
	 * nt/file/ keeps the requests that outlast their system calls here, under @requests_lock.
	 * It sets @cancel_requests, which a worker calls once the thread has begun to end.
	 */
	spinlock_t requests_lock;
	struct list_head overlapped, parked;
	void (*cancel_requests)(struct ntmm_thread_object *thread);
};

/* The process of all kernel threads.  It and the idle threads have no task, and never end. */
extern struct ntmm_process *ntmm_system_process;
/* The thread that DPCs and interrupts find themselves in.  Two CPUs are never in one thread. */
DECLARE_PER_CPU(struct ntmm_thread_object *, ntmm_idle_thread);
/* The objects that watch.c has yet to see, each with a reference that lasts as long as its task. */
extern struct llist_head ntmm_new_tasks;

static inline struct ntmm_process *ntmm_process_in(struct ntmm_object *object)
{
	return object ? container_of(object, struct ntmm_process, common.object) : NULL;
}

static inline struct ntmm_thread_object *ntmm_thread_in(struct ntmm_object *object)
{
	return object ? container_of(object, struct ntmm_thread_object, common.object) : NULL;
}

static inline bool ntmm_has_ended(const struct ntmm_task_object *common)
{
	return READ_ONCE(common->ended.SignalState);
}

static inline bool ntmm_process_is_32_bits(const struct ntmm_process *process)
{
	return process->mm && process->mm->task_size <= U32_MAX;
}

/* These work on either a thread or a process. */
#define ntmm_task_get(which)		ntmm_object_get(&(which)->common.object)
#define ntmm_task_put(which)		ntmm_object_put(&(which)->common.object)
#define ntmm_task_address(which)	((void *)&(which)->common.ended)

struct ntmm_process *ntmm_process_of(struct task_struct *task, u64 program, bool may_sleep);
struct ntmm_thread_object *ntmm_thread_of(struct task_struct *task, bool may_sleep);
struct ntmm_thread_object *ntmm_thread_new(struct task_struct *task, struct ntmm_process *process,
					   gfp_t gfp);
void ntmm_process_tie(struct ntmm_process *process);
struct ntmm_task_object *ntmm_task_find(const void *key, u64 program);
struct task_struct *ntmm_task_by_id(HANDLE id, enum pid_type type);
int ntmm_tasks_init(void (*wake_watcher)(void));
void ntmm_tasks_exit(void);

#endif
