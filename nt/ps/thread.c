// SPDX-License-Identifier: GPL-2.0
/* The threads that drivers create. */
#include <linux/kthread.h>

#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "current.h"
#include "thread.h"

/* How long a thread has to end, once its driver has stopped. */
#define GRACE (5 * HZ)

/*
 * A thread that a driver has created.  It holds a reference to @object, and @reaper frees it.
 * threads_lock covers @node and @reaping.
 */
struct system_thread {
	struct list_head node;
	struct ntmm_thread_object *object;
	PKSTART_ROUTINE routine;
	void *context;
	struct work_struct reaper;
	bool reaping;			/* only one caller may wait in kthread_stop() */
};

static LIST_HEAD(threads);
static DEFINE_MUTEX(threads_lock);
static DECLARE_WAIT_QUEUE_HEAD(endings);

/*
 * Unloading this module waits for its workers, and this worker waits for the thread to exit.  The
 * module's code therefore stays for as long as the thread can run it.
 */
static void reap(struct work_struct *work)
{
	struct system_thread *thread = container_of(work, struct system_thread, reaper);

	kthread_stop(thread->object->common.task);
	ntmm_task_put(thread->object);
	kfree(thread);
}

/* Queues the reaper once.  Its kthread_stop() also asks a thread that is still running to end. */
static void start_reaping(struct system_thread *thread)
{
	lockdep_assert_held(&threads_lock);
	if (!thread->reaping)
		queue_work(ntmm_workqueue, &thread->reaper);
	thread->reaping = true;
}

/*
 * Ends the calling thread, and does not return.  It is only called through a pointer, because
 * objtool would need to be told of a function that never returns.
 */
static void end_thread(void)
{
	struct system_thread *thread = kthread_data(current);
	struct ntmm_call call = { "a thread's end", (unsigned long)thread->routine };
	struct ntmm_thread *state = ntmm_thread();

	if (ntmm_irql() || state->process) {
		ntmm_misuse(&call, BUGCHECK_THREAD_EXIT,
			    "it is at a raised IRQL, or attached to a process");
		ntmm_irql_lower(PASSIVE_LEVEL);
		if (current->mm)
			kthread_unuse_mm(current->mm);
	}
	kfree(state->affinity);
	state->stop = NULL;
	mutex_lock(&threads_lock);
	list_del(&thread->node);
	/* A DriverEntry that has seen the thread end must not be kept loaded on its account. */
	ntmm_signal(&thread->object->common.ended);
	start_reaping(thread);
	mutex_unlock(&threads_lock);
	wake_up_all(&endings);
	kthread_complete_and_exit(NULL, 0);
}

static int thread_fn(void *data)
{
	struct system_thread *thread = data;

	ntmm_thread()->stop = end_thread;
	thread->routine(thread->context);
	ntmm_thread()->stop();
	return 0;
}

/* Returns the task or an ERR_PTR(), as a number. */
static long create_task(void *data)
{
	struct system_thread *thread = data;

	return (long)kthread_create(thread_fn, thread, "ntmm/%ps", thread->routine);
}

static NTSTATUS start(const struct ntmm_call *call, struct system_thread *thread, ULONG access,
		      HANDLE *handle, CLIENT_ID *client)
{
	struct task_struct *task = (void *)ntmm_call_even_if_killed(create_task, thread);

	if (IS_ERR(task))
		return STATUS_INSUFFICIENT_RESOURCES;
	thread->object = ntmm_thread_of(task, true);
	if (ntmm_handle_open(call, &thread->object->common.object, access, handle)) {
		kthread_stop(task);
		ntmm_task_put(thread->object);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	if (client)
		*client = (CLIENT_ID){ (HANDLE)(long)ntmm_system_process->common.id,
				       (HANDLE)(long)task->pid };
	INIT_WORK(&thread->reaper, reap);
	mutex_lock(&threads_lock);
	ntmm_way_opens_for_task((unsigned long)thread->routine);
	list_add(&thread->node, &threads);
	mutex_unlock(&threads_lock);
	wake_up_process(task);
	return STATUS_SUCCESS;
}

/* Returns whether a driver's handle, which may be NULL, means the system process. */
static bool means_system(HANDLE handle)
{
	struct ntmm_object *process;
	bool is_system;

	if (!handle || handle == NtCurrentProcess())
		return !handle || ntmm_in_system_process();
	if (ntmm_handle_expect(handle, *PsProcessType, &process))
		return false;
	is_system = ntmm_process_in(process) == ntmm_system_process;
	ntmm_object_put(process);
	return is_system;
}

NTSTATUS PsCreateSystemThread(PHANDLE Handle, ULONG DesiredAccess, POBJECT_ATTRIBUTES Attributes,
			      HANDLE Process, PCLIENT_ID Client, PKSTART_ROUTINE Routine,
			      PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();
	struct system_thread *thread;
	NTSTATUS status;

	if (!ntmm_attributes_ok(&call, Attributes) || !ntmm_given(&call, "ThreadHandle", Handle) ||
	    !ntmm_given(&call, "StartRoutine", Routine))
		return STATUS_INVALID_PARAMETER;
	if (!means_system(Process)) {
		ntmm_invalid(&call, "a thread cannot be part of a process; have it attach to one");
		return STATUS_NOT_SUPPORTED;
	}
	thread = ntmm_failure_injected() ? NULL : kzalloc(sizeof(*thread), ntmm_gfp(true));
	if (!thread)
		return STATUS_INSUFFICIENT_RESOURCES;
	thread->routine = Routine;
	thread->context = Context;
	status = start(&call, thread, DesiredAccess, Handle, Client);
	if (status)
		kfree(thread);
	return status;
}

/*
 * No routine here asks for a thread's exit status, so Status is not kept.  The call returns only if
 * the caller is not a thread that a driver has created.
 */
NTSTATUS PsTerminateSystemThread(NTSTATUS Status)
{
	struct ntmm_call call = NTMM_CALL();

	if (in_task() && ntmm_thread()->segment)
		ntmm_misuse(&call, BUGCHECK_THREAD_EXIT, "the thread is in a callout");
	else if (in_task() && ntmm_thread()->stop)
		ntmm_thread()->stop();
	return STATUS_INVALID_PARAMETER;
}

/* Returns whether @module has threads.  With @stop, each is reported and asked to end. */
static bool find_threads(const struct module *module, bool stop)
{
	struct system_thread *thread;
	bool any = false;

	mutex_lock(&threads_lock);
	list_for_each_entry(thread, &threads, node) {
		struct ntmm_call call = { "unloading", (unsigned long)thread->routine };

		if (!within_module(call.ip, module))
			continue;
		any = true;
		if (stop && !thread->reaping) {
			ntmm_misuse(&call, BUGCHECK_LEFT_AT_UNLOAD,
				    "a thread still runs, and is ended at its next wait");
			start_reaping(thread);
		}
	}
	mutex_unlock(&threads_lock);
	return any;
}

/* Returns whether a thread that started in @module's code still runs.  Context: sleeps. */
bool ntmm_has_threads(const struct module *module)
{
	return find_threads(module, false);
}

/*
 * Waits for the threads of an unloading @module, and returns whether it had any.  Linux cannot
 * refuse the unloading by now, so a thread that outlasts GRACE is ended at its next wait.
 *
 * Context: sleeps.  Takes threads_lock.
 */
bool ntmm_threads_await(const struct module *module)
{
	DEFINE_WAIT_FUNC(wait, woken_wake_function);
	long left = GRACE;

	if (!ntmm_has_threads(module))
		return false;
	add_wait_queue(&endings, &wait);
	while (find_threads(module, !left))
		left = wait_woken(&wait, TASK_IDLE, left ?: GRACE);
	remove_wait_queue(&endings, &wait);
	return true;
}
