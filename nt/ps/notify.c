// SPDX-License-Identifier: GPL-2.0
/*
 * Telling drivers of processes that start and end.  Linux tells a module only through tracepoints,
 * whose probes may not sleep or even allocate.  The probes therefore put events in a ring, and a
 * worker calls the drivers' routines a little later.
 */
#include <linux/kfifo.h>
#include <linux/tracepoint.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "notify.h"
#include "task.h"

/* Windows accepts this many routines too. */
#define MOST_ROUTINES	64
#define RING_EVENTS	4096

/* The start or the end of a process.  An event in the ring holds a reference to @task. */
struct event {
	struct task_struct *task;
	pid_t id, parent, creator;
	bool start;
	bool threaded;			/* the process had several threads */
};

/* Changing this table takes both hook_lock and routines_lock.  hook_lock covers @registered. */
static struct routine {
	void *code;
	bool extended;
} routines[MOST_ROUTINES];
static unsigned int registered;
/* The routines run under this lock, so a routine is not running once its removal has returned. */
static DEFINE_MUTEX(routines_lock);

/* Writers to the ring take ring_lock.  The worker is the only reader, and needs no lock. */
static DECLARE_KFIFO_PTR(ring, struct event);
static DEFINE_RAW_SPINLOCK(ring_lock);
static atomic_t missed;
/*
 * The IDs of processes that ended with several threads.  Two threads that exit together may each
 * find that the process has ended, and drivers should be told only once.
 */
static DEFINE_XARRAY(ended);

static void tell_extended(PCREATE_PROCESS_NOTIFY_ROUTINE_EX routine, struct ntmm_object *process,
			  const struct event *event)
{
	WCHAR text[TASK_COMM_LEN];
	UNICODE_STRING name = { 0, sizeof(text), text };
	PS_CREATE_NOTIFY_INFO info = {
		.Size = sizeof(info),
		.ParentProcessId = (HANDLE)(long)event->parent,
		.CreatingThreadId = { (HANDLE)(long)event->parent, (HANDLE)(long)event->creator },
		.ImageFileName = &name,
	};

	for (int i = 0; i < TASK_COMM_LEN && (text[i] = (u8)READ_ONCE(event->task->comm[i])); i++)
		name.Length += sizeof(WCHAR);
	routine(process->address, (HANDLE)(long)event->id, event->start ? &info : NULL);
	/* The process is running already, so a driver's refusal can only kill it. */
	if (!NT_SUCCESS(info.CreationStatus))
		kill_pid(ntmm_task_object(process)->pid, SIGKILL, 1);
}

static bool is_repeat(const struct event *event)
{
	void *mark = xa_mk_value(1);

	if (event->start) {
		xa_erase(&ended, event->id);
		return false;
	}
	return event->threaded && xa_store(&ended, event->id, mark, GFP_KERNEL) == mark;
}

static void tell(const struct event *event)
{
	struct ntmm_object *process = ntmm_task_object_of(event->task, PIDTYPE_TGID);

	if (!process) {
		atomic_inc(&missed);
		return;
	}
	/* On Windows the routine for an end runs in the process that ends, so make it current. */
	ntmm_thread()->process = event->start ? NULL : process;
	mutex_lock(&routines_lock);
	for (struct routine *routine = routines; routine < routines + MOST_ROUTINES; routine++) {
		PCREATE_PROCESS_NOTIFY_ROUTINE plain = routine->code;

		if (routine->code && routine->extended)
			tell_extended(routine->code, process, event);
		else if (routine->code)
			plain((HANDLE)(long)event->parent, (HANDLE)(long)event->id, event->start);
	}
	mutex_unlock(&routines_lock);
	ntmm_thread()->process = NULL;
	ntmm_object_put(process);
}

static void teller_fn(struct work_struct *work)
{
	struct event event;

	while (kfifo_get(&ring, &event)) {
		if (!is_repeat(&event))
			tell(&event);
		put_task_struct(event.task);
		cond_resched();
	}
	if (atomic_xchg(&missed, 0))
		pr_warn_ratelimited("drivers were too slow to be told of every process\n");
}

static DECLARE_WORK(teller, teller_fn);

static void record(struct task_struct *task, struct task_struct *parent, bool start)
{
	struct event event = {
		task, task->tgid, parent->tgid, parent->pid, start,
		get_nr_threads(task) > 1,
	};
	unsigned long flags;

	if (task->flags & PF_KTHREAD)
		return;
	raw_spin_lock_irqsave(&ring_lock, flags);
	if (kfifo_is_full(&ring)) {
		atomic_inc(&missed);
	} else {
		get_task_struct(task);
		kfifo_put(&ring, event);
	}
	raw_spin_unlock_irqrestore(&ring_lock, flags);
	queue_work(ntmm_workqueue, &teller);
}

static void __maybe_unused on_fork(void *unused, struct task_struct *parent,
				   struct task_struct *child)
{
	if (thread_group_leader(child))
		record(child, parent, true);
}

static __maybe_unused NTMM_EXIT_PROBE(on_exit, task)
{
	rcu_read_lock();
	if (!atomic_read(&task->signal->live))
		record(task, rcu_dereference(task->real_parent), false);
	rcu_read_unlock();
}

#ifdef CONFIG_TRACEPOINTS
static void hook(struct tracepoint *point, void *result)
{
	void *probe = !strcmp(point->name, "sched_process_fork") ? (void *)on_fork :
		      !strcmp(point->name, "sched_process_exit") ? on_exit : NULL;

	if (probe && result)
		*(int *)result += !tracepoint_probe_register(point, probe, NULL);
	else if (probe)
		tracepoint_probe_unregister(point, probe, NULL);
}

/* Registers the probes and counts the successes in *@count, or with NULL unregisters them. */
static void hook_all(int *count)
{
	for_each_kernel_tracepoint(hook, count);
	if (!count)
		tracepoint_synchronize_unregister();
}
#else
static void hook_all(int *count)
{
}
#endif

/* This lock orders registrations and removals, of which the first hooks and the last unhooks. */
static DEFINE_MUTEX(hook_lock);

static void stop_listening(void)
{
	hook_all(NULL);
	flush_work(&teller);
	kfifo_free(&ring);
	xa_destroy(&ended);
}

static NTSTATUS start_listening(void)
{
	int hooked = 0;

	if (kfifo_alloc(&ring, RING_EVENTS, ntmm_gfp(true)))
		return STATUS_INSUFFICIENT_RESOURCES;
	hook_all(&hooked);
	if (hooked == 2)
		return STATUS_SUCCESS;
	stop_listening();
	return STATUS_NOT_SUPPORTED;
}

static struct routine *slot_of(const void *code)
{
	for (int i = 0; i < MOST_ROUTINES; i++)
		if (routines[i].code == code)
			return &routines[i];
	return NULL;
}

static NTSTATUS add_or_remove(void *code, bool extended, bool remove)
{
	struct routine *slot = slot_of(remove ? code : NULL);
	NTSTATUS status;

	lockdep_assert_held(&hook_lock);
	if (!slot || (!remove && slot_of(code)))
		return remove ? STATUS_PROCEDURE_NOT_FOUND : STATUS_INVALID_PARAMETER;
	status = registered ? STATUS_SUCCESS : start_listening();
	if (status)
		return status;
	mutex_lock(&routines_lock);
	*slot = (struct routine){ remove ? NULL : code, extended };
	mutex_unlock(&routines_lock);
	registered += remove ? -1 : 1;
	if (!registered)
		stop_listening();
	return STATUS_SUCCESS;
}

static NTSTATUS set_routine(const struct ntmm_call *call, void *code, bool extended, bool remove)
{
	NTSTATUS status;

	if (!ntmm_irql_ok(call, PASSIVE_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(call, "NotifyRoutine", code))
		return STATUS_INVALID_PARAMETER;
	mutex_lock(&hook_lock);
	status = add_or_remove(code, extended, remove);
	mutex_unlock(&hook_lock);
	return status;
}

NTSTATUS PsSetCreateProcessNotifyRoutine(PCREATE_PROCESS_NOTIFY_ROUTINE Routine, BOOLEAN Remove)
{
	struct ntmm_call call = NTMM_CALL();

	return set_routine(&call, Routine, false, Remove);
}

NTSTATUS PsSetCreateProcessNotifyRoutineEx(PCREATE_PROCESS_NOTIFY_ROUTINE_EX Routine,
					   BOOLEAN Remove)
{
	struct ntmm_call call = NTMM_CALL();

	return set_routine(&call, Routine, true, Remove);
}

/*
 * Removes and reports the routines that an unloading @module has left registered, and returns
 * whether there were any.
 *
 * Context: sleeps.  Takes hook_lock and routines_lock.
 */
bool ntmm_notify_forget(const struct module *module)
{
	struct ntmm_call call = { "unloading" };
	bool any = false;

	mutex_lock(&hook_lock);
	for (int i = 0; i < MOST_ROUTINES; i++) {
		call.ip = (unsigned long)routines[i].code;
		if (!call.ip || !within_module(call.ip, module))
			continue;
		ntmm_misuse(&call, BUGCHECK_LEFT_AT_UNLOAD,
			    "a process notify routine is still set, and is removed");
		add_or_remove(routines[i].code, false, true);
		any = true;
	}
	mutex_unlock(&hook_lock);
	return any;
}
