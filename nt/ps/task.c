// SPDX-License-Identifier: GPL-2.0
/* Making the objects for Linux's threads and processes, and finding them by their tasks. */
#include <linux/hashtable.h>
#include <linux/pid_namespace.h>
#include <linux/sched/mm.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "task.h"

/* Drivers test for this number.  In Linux it belongs to one of the first kernel threads. */
#define SYSTEM_PROCESS_ID 4

struct ntmm_process *ntmm_system_process;
DEFINE_PER_CPU(struct ntmm_thread_object *, ntmm_idle_thread);
PEPROCESS PsInitialSystemProcess;
LLIST_HEAD(ntmm_new_tasks);

/* The objects by their keys.  The table holds no references. */
static DEFINE_HASHTABLE(tasks, 10);
static DEFINE_RAW_SPINLOCK(tasks_lock);
static void (*wake_watcher)(void);

static void release_common(struct ntmm_task_object *common)
{
	raw_spin_lock_irq(&tasks_lock);
	hash_del(&common->in_table);
	raw_spin_unlock_irq(&tasks_lock);
	/* A driver that waits on the stale address must not find a dispatcher object there. */
	ntmm_header_retire(&common->ended);
	if (common->task)
		put_task_struct(common->task);
}

static void release_process(struct ntmm_object *object)
{
	struct ntmm_process *process = ntmm_process_in(object);

	if (process->pid)
		remove_wait_queue(&process->pid->wait_pidfd, &process->end_watch);
	put_pid(process->pid);
	if (process->mm)
		mmdrop(process->mm);
	release_common(&process->common);
}

static void release_thread_object(struct ntmm_object *object)
{
	release_common(&ntmm_thread_in(object)->common);
	ntmm_task_put(ntmm_thread_in(object)->process);
}

static struct _OBJECT_TYPE process_type = { "process", release_process };
static struct _OBJECT_TYPE thread_type = { "thread", release_thread_object };
NTMM_EXPORT_TYPE(PsProcessType, process_type);
NTMM_EXPORT_TYPE(PsThreadType, thread_type);

static void start_object(struct ntmm_task_object *common, POBJECT_TYPE type,
			 struct task_struct *task)
{
	common->task = task ? get_task_struct(task) : NULL;
	ntmm_header_init(&common->ended, NotificationEvent, 0);
	ntmm_object_init(&common->object, type, &common->ended);
	common->object.signal = &common->ended;
	ntmm_object_add(&common->object);
}

/*
 * Returns whether @common is the one for @program, or would be if no earlier one is.  A process
 * that is tied to a later program counts, as it may have run the earlier one before it was tied.
 */
static bool may_stand_for(struct ntmm_task_object *common, u64 program)
{
	if (common->object.type == &thread_type)
		return common->program == program;
	return !ntmm_process_in(&common->object)->is_tied || common->program >= program;
}

static struct ntmm_task_object *find(const void *key, u64 program)
{
	struct ntmm_task_object *common, *found = NULL;

	lockdep_assert_held(&tasks_lock);
	hash_for_each_possible(tasks, common, in_table, (unsigned long)key)
		if (common->key == key && may_stand_for(common, program) &&
		    refcount_read(&common->object.references) &&
		    (!found || common->program < found->program))
			found = common;
	return found && refcount_inc_not_zero(&found->object.references) ? found : NULL;
}

/*
 * Returns the object that a task or a signal_struct has while it runs @program, with a reference,
 * or NULL if it has none.
 *
 * Context: any.  Takes tasks_lock.
 */
struct ntmm_task_object *ntmm_task_find(const void *key, u64 program)
{
	struct ntmm_task_object *found;
	unsigned long flags;

	raw_spin_lock_irqsave(&tasks_lock, flags);
	found = find(key, program);
	raw_spin_unlock_irqrestore(&tasks_lock, flags);
	return found;
}

/* Puts @new in the table and returns it, unless another CPU has just made the same object. */
static struct ntmm_object *publish(struct ntmm_task_object *new, const void *key, u64 program)
{
	struct ntmm_task_object *other;
	unsigned long flags;

	new->key = key;
	raw_spin_lock_irqsave(&tasks_lock, flags);
	other = find(key, program);
	if (!other)
		hash_add(tasks, &new->in_table, (unsigned long)key);
	raw_spin_unlock_irqrestore(&tasks_lock, flags);
	if (other) {
		ntmm_object_put(&new->object);
		return &other->object;
	}
	ntmm_object_get(&new->object);
	llist_add(&new->in_living, &ntmm_new_tasks);
	/* The task may have begun to end before it could be found in the table. */
	wake_watcher();
	return &new->object;
}

/* Linux calls this function as it wakes the pollers of a pidfd, before it wakes the parent. */
static int check_for_end(wait_queue_entry_t *watch, unsigned int mode, int sync, void *key)
{
	struct ntmm_process *process = container_of(watch, struct ntmm_process, end_watch);

	if (!atomic_read(&process->common.task->signal->live)) {
		ntmm_signal(&process->common.ended);
		wake_watcher();
	}
	return 0;
}

static struct ntmm_process *new_process(struct task_struct *task, gfp_t gfp)
{
	struct ntmm_process *process = kzalloc(sizeof(*process), gfp);

	if (!process)
		return NULL;
	process->common.id = task ? task->tgid : SYSTEM_PROCESS_ID;
	process->common.program = U64_MAX;
	ntmm_apcs_prepare(&process->apcs, &process->common.object);
	start_object(&process->common, &process_type, task);
	if (!task)
		return process;
	process->pid = get_task_pid(task, PIDTYPE_TGID);
	init_waitqueue_func_entry(&process->end_watch, check_for_end);
	if (process->pid)
		add_wait_queue(&process->pid->wait_pidfd, &process->end_watch);
	/* The process's first thread is a zombie once the whole process has ended. */
	if (!process->pid || READ_ONCE(task->exit_state))
		check_for_end(&process->end_watch, 0, 0, NULL);
	return process;
}

/* Most of the routines that need an object cannot return a failure, so they insist if they can. */
static gfp_t gfp_for(bool may_sleep)
{
	return may_sleep ? GFP_KERNEL | __GFP_NOFAIL : ntmm_gfp(false);
}

/*
 * Finds or makes the process of @task as it runs @program, and returns it with a reference.  The
 * result is NULL only if memory is short and the caller may not sleep.
 *
 * Context: up to DISPATCH_LEVEL.  Takes tasks_lock.
 */
struct ntmm_process *ntmm_process_of(struct task_struct *task, u64 program, bool may_sleep)
{
	struct ntmm_task_object *found;
	struct ntmm_process *new;

	if (task->flags & PF_KTHREAD)
		return ntmm_process_in(ntmm_task_get(ntmm_system_process));
	found = ntmm_task_find(task->signal, program);
	if (found)
		return ntmm_process_in(&found->object);
	new = new_process(task, gfp_for(may_sleep));
	return new ? ntmm_process_in(publish(&new->common, task->signal, program)) : NULL;
}

/*
 * Makes a thread of @process that runs on @task, and returns it with a reference, or NULL.  It is
 * not in the table of tasks, so its end is the caller's to signal.
 *
 * Context: as @gfp needs.
 */
struct ntmm_thread_object *ntmm_thread_new(struct task_struct *task, struct ntmm_process *process,
					   gfp_t gfp)
{
	struct ntmm_thread_object *thread = kzalloc(sizeof(*thread), gfp);

	if (!thread)
		return NULL;
	thread->process = ntmm_process_in(ntmm_task_get(process));
	thread->common.id = task ? task->pid : 0;
	thread->common.program = task ? READ_ONCE(task->self_exec_id) : 0;
	spin_lock_init(&thread->requests_lock);
	INIT_LIST_HEAD(&thread->overlapped);
	INIT_LIST_HEAD(&thread->parked);
	start_object(&thread->common, &thread_type, task);
	return thread;
}

/* Finds or makes the thread that @task is now.  The rest is as for ntmm_process_of(). */
struct ntmm_thread_object *ntmm_thread_of(struct task_struct *task, bool may_sleep)
{
	u64 program = READ_ONCE(task->self_exec_id);
	struct ntmm_task_object *found = ntmm_task_find(task, program);
	struct ntmm_thread_object *new;
	struct ntmm_process *process;

	if (found)
		return ntmm_thread_in(&found->object);
	process = ntmm_process_of(task, program, may_sleep);
	if (!process)
		return NULL;
	new = ntmm_thread_new(task, process, gfp_for(may_sleep));
	ntmm_task_put(process);
	if (!new)
		return NULL;
	/* If the task has just executed another program, this is still the thread from before. */
	new->common.program = program;
	return ntmm_thread_in(publish(&new->common, task, program));
}

/*
 * Ties @process to the program that it runs now, unless it is tied already.  Every thread is tried
 * for the address space, because the first may have ended before the others.
 *
 * Context: a task, up to DISPATCH_LEVEL.  Takes Linux's task_lock(), and tasks_lock under it.
 */
void ntmm_process_tie(struct ntmm_process *process)
{
	struct task_struct *thread;
	unsigned long flags;

	if (!process->common.task)
		return;
	rcu_read_lock();
	__for_each_thread(process->common.task->signal, thread) {
		/* This pairs with the store below, and orders the reading of @process->mm. */
		if (smp_load_acquire(&process->is_tied))
			break;
		task_lock(thread);
		raw_spin_lock_irqsave(&tasks_lock, flags);
		if (thread->mm && !process->is_tied) {
			mmgrab(thread->mm);
			process->mm = thread->mm;
			process->apcs.mm = thread->mm;
			/* on_exec() takes tasks_lock too, so it misses no earlier program. */
			process->common.program = READ_ONCE(thread->self_exec_id);
			/* This pairs with the load above. */
			smp_store_release(&process->is_tied, true);
		}
		raw_spin_unlock_irqrestore(&tasks_lock, flags);
		task_unlock(thread);
	}
	rcu_read_unlock();
}

/*
 * Returns the task whose number is @id in the initial PID namespace, with a reference, or NULL.
 * Context: any.
 */
struct task_struct *ntmm_task_by_id(HANDLE id, enum pid_type type)
{
	struct task_struct *task = NULL;

	rcu_read_lock();
	if ((unsigned long)id <= INT_MAX)
		task = get_pid_task(find_pid_ns((unsigned long)id, &init_pid_ns), type);
	rcu_read_unlock();
	return task;
}

/*
 * Makes the system process and the idle threads as the module loads.  @wake is called, in any
 * context, whenever a task that has an object may have ended.  Returns 0 or -ENOMEM.
 */
int ntmm_tasks_init(void (*wake)(void))
{
	int cpu;

	wake_watcher = wake;
	ntmm_system_process = new_process(NULL, GFP_KERNEL);
	if (!ntmm_system_process)
		return -ENOMEM;
	PsInitialSystemProcess = ntmm_task_address(ntmm_system_process);
	for_each_possible_cpu(cpu)
		per_cpu(ntmm_idle_thread, cpu) =
			ntmm_thread_new(NULL, ntmm_system_process, gfp_for(true));
	/* The idle threads' references keep the process. */
	ntmm_task_put(ntmm_system_process);
	return 0;
}

/* Undoes ntmm_tasks_init().  Context: sleeps. */
void ntmm_tasks_exit(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		ntmm_task_put(per_cpu(ntmm_idle_thread, cpu));
}
