// SPDX-License-Identifier: GPL-2.0
/* The objects that stand for Linux's threads and processes, made when a driver first needs them. */
#include <linux/pid_namespace.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "task.h"

static void release(struct ntmm_object *object)
{
	struct ntmm_task_object *task = ntmm_task_object(object);

	if (task->watch.func)
		remove_wait_queue(&task->pid->wait_pidfd, &task->watch);
	put_pid(task->pid);
	put_task_struct(task->task);
}

static struct _OBJECT_TYPE process_type = { "process", release };
static struct _OBJECT_TYPE thread_type = { "thread", release };
NTMM_EXPORT_TYPE(PsProcessType, process_type);
NTMM_EXPORT_TYPE(PsThreadType, thread_type);

/*
 * Linux calls this function when it wakes the pollers of a pidfd, as it does when a process ends.
 */
static int check_for_end(wait_queue_entry_t *watch, unsigned int mode, int sync, void *key)
{
	struct ntmm_task_object *process = container_of(watch, typeof(*process), watch);

	if (!atomic_read(&process->task->signal->live))
		ntmm_signal(&process->ended);
	return 0;
}

/*
 * Finds or makes the object for @task (PIDTYPE_PID) or for its process (PIDTYPE_TGID).  The caller
 * keeps @task alive during the call.  Returns NULL if there is no memory.
 *
 * Context: up to DISPATCH_LEVEL.  Sleeps only if the caller may.
 */
struct ntmm_object *ntmm_task_object_of(struct task_struct *task, enum pid_type type)
{
	bool process = type == PIDTYPE_TGID;
	void *address = process ? (void *)task->signal : task;
	struct ntmm_object *object = ntmm_object_find(address, NULL);
	struct ntmm_task_object *new;

	if (object)
		return object;
	new = kzalloc(sizeof(*new), ntmm_gfp(ntmm_may_sleep()));
	if (!new)
		return NULL;
	ntmm_object_init(&new->object, process ? &process_type : &thread_type, address);
	new->task = get_task_struct(task);
	new->pid = get_task_pid(task, type);
	new->id = process ? task->tgid : task->pid;
	ntmm_header_init(&new->ended, NotificationEvent, 0);
	if (process) {
		new->object.signal = &new->ended;
		if (new->pid) {
			init_waitqueue_func_entry(&new->watch, check_for_end);
			add_wait_queue(&new->pid->wait_pidfd, &new->watch);
		}
		check_for_end(&new->watch, 0, 0, NULL);
	}
	/* If another thread has added an object for this address meanwhile, use that object. */
	object = ntmm_object_add(&new->object);
	if (object != &new->object) {
		release(&new->object);
		kfree(new);
	}
	return object;
}

static struct ntmm_object *object_and_put(struct task_struct *task, enum pid_type type)
{
	struct ntmm_object *object = task ? ntmm_task_object_of(task, type) : NULL;

	if (task)
		put_task_struct(task);
	return object;
}

/*
 * Finds or makes the object for the thread or process that a driver knows as @address.  The address
 * may be anything, so it is only compared with Linux's tasks, and never followed.
 *
 * Context: as for ntmm_task_object_of().
 */
struct ntmm_object *ntmm_task_object_at(const void *address)
{
	struct task_struct *process, *thread, *found = NULL;
	struct ntmm_object *object = ntmm_object_find(address, &process_type) ?:
				     ntmm_object_find(address, &thread_type);

	if (object)
		return object;
	if (address == current || address == current->signal)
		return ntmm_task_object_of(current,
					   address == current ? PIDTYPE_PID : PIDTYPE_TGID);
	rcu_read_lock();
	for_each_process_thread(process, thread)
		if (!found && (address == thread || address == thread->signal))
			found = get_task_struct(thread);
	rcu_read_unlock();
	return object_and_put(found, address == found ? PIDTYPE_PID : PIDTYPE_TGID);
}

/* Like ntmm_task_object_at(), but reports an @address that is no object of @type. */
struct ntmm_object *ntmm_task_object_expect(const struct ntmm_call *call, const void *address,
					    POBJECT_TYPE type)
{
	struct ntmm_object *object = ntmm_task_object_at(address);

	if (object && object->type == type)
		return object;
	if (object)
		ntmm_object_put(object);
	ntmm_misuse(call, BUGCHECK_REFERENCE, "%p is no %s, or is gone", address, type->name);
	return NULL;
}

/*
 * Finds or makes the object for the thread or process whose number is @id in the initial PID
 * namespace, which is where PsGetCurrentProcessId() takes numbers from.
 *
 * Context: as for ntmm_task_object_of().
 */
struct ntmm_object *ntmm_task_object_by_id(HANDLE id, enum pid_type type)
{
	struct task_struct *task = NULL;

	rcu_read_lock();
	if ((unsigned long)id <= INT_MAX)
		task = get_pid_task(find_pid_ns((unsigned long)id, &init_pid_ns), type);
	rcu_read_unlock();
	return object_and_put(task, type);
}
