// SPDX-License-Identifier: GPL-2.0
/*
 * Telling drivers of processes that start and end.  Linux tells a module only through tracepoints,
 * whose probes may not sleep or even allocate.  The probes of watch.c therefore put events in
 * a ring, and a worker calls the drivers' routines a little later.
 */
#include <linux/kfifo.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "current.h"
#include "notify.h"
#include "task.h"

/* Windows accepts this many routines too. */
#define MOST_ROUTINES	64
#define RING_EVENTS	4096

/* The start or the end of a process.  An event in the ring holds a reference to @task. */
struct event {
	struct task_struct *task;
	u64 program;
	pid_t id, parent, creator;
	bool start;
};

/* Changing this table takes both hook_lock and routines_lock.  hook_lock covers @registered. */
static struct routine {
	void *code;
	bool extended;
} routines[MOST_ROUTINES];
static unsigned int registered;
/* The routines run under this lock, so a routine is not running once its removal has returned. */
static DEFINE_MUTEX(routines_lock);

/* ring_lock covers writing to the ring, @is_listening and @recorded.  Only the worker reads. */
static DECLARE_KFIFO_PTR(ring, struct event);
static DEFINE_RAW_SPINLOCK(ring_lock);
static atomic_t missed;
static bool is_listening;
/* How many events have gone into the ring, and how many of those have been dealt with. */
static unsigned int recorded, told;

static void tell_extended(PCREATE_PROCESS_NOTIFY_ROUTINE_EX routine, struct ntmm_process *process,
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
	routine(ntmm_task_address(process), (HANDLE)(long)event->id, event->start ? &info : NULL);
	/* The process is running already, so a driver's refusal can only kill it. */
	if (!NT_SUCCESS(info.CreationStatus))
		kill_pid(process->pid, SIGKILL, 1);
}

static void tell(const struct event *event, struct ntmm_process *process)
{
	mutex_lock(&routines_lock);
	for (struct routine *routine = routines; routine < routines + MOST_ROUTINES; routine++) {
		PCREATE_PROCESS_NOTIFY_ROUTINE plain = routine->code;

		if (routine->code && routine->extended)
			tell_extended(routine->code, process, event);
		else if (routine->code)
			plain((HANDLE)(long)event->parent, (HANDLE)(long)event->id, event->start);
	}
	mutex_unlock(&routines_lock);
}

/* Threads that exit together may each find that their process has ended, but it is told once. */
static void deal_with(const struct event *event)
{
	struct ntmm_process *process = ntmm_process_of(event->task, event->program, true);
	struct ntmm_role role;

	if (event->start) {
		tell(event, process);
	} else if (!process->end_is_told) {
		process->end_is_told = true;
		/* On Windows the routine for an end runs in the process that ends. */
		ntmm_role_begin(&role, process);
		tell(event, process);
		ntmm_role_end(&role);
	}
	ntmm_task_put(process);
}

static void teller_fn(struct work_struct *work)
{
	struct event event;

	while (kfifo_get(&ring, &event)) {
		deal_with(&event);
		put_task_struct(event.task);
		WRITE_ONCE(told, told + 1);
		cond_resched();
	}
	if (atomic_xchg(&missed, 0))
		pr_warn_ratelimited("drivers were too slow to be told of every process\n");
}

static DECLARE_WORK(teller, teller_fn);

/*
 * Notes the @start or the end of the process in which @task runs @program.  A NULL @creator stands
 * for the task's parent.
 *
 * Context: any.  Takes ring_lock.
 */
void ntmm_notice_record(struct task_struct *task, u64 program, struct task_struct *creator,
			bool start)
{
	struct event event = { task, program, task->tgid, .start = start };
	unsigned long flags;

	if (!READ_ONCE(is_listening) || (task->flags & PF_KTHREAD))
		return;
	rcu_read_lock();
	creator = creator ?: rcu_dereference(task->real_parent);
	event.parent = creator->tgid;
	event.creator = creator->pid;
	rcu_read_unlock();

	raw_spin_lock_irqsave(&ring_lock, flags);
	if (is_listening && kfifo_is_full(&ring)) {
		atomic_inc(&missed);
	} else if (is_listening) {
		get_task_struct(task);
		kfifo_put(&ring, event);
		WRITE_ONCE(recorded, recorded + 1);
		queue_work(ntmm_workqueue, &teller);
	}
	raw_spin_unlock_irqrestore(&ring_lock, flags);
}

/* Returns a number that stands for all notices so far, for ntmm_notices_are_told(). */
unsigned int ntmm_notices_recorded(void)
{
	return READ_ONCE(recorded);
}

/* Returns whether drivers have had all the notices that @number stands for.  Context: any. */
bool ntmm_notices_are_told(unsigned int number)
{
	return (int)(READ_ONCE(told) - number) >= 0;
}

/* This lock orders registrations and removals, of which the first starts the listening. */
static DEFINE_MUTEX(hook_lock);

static void set_listening(bool value)
{
	raw_spin_lock_irq(&ring_lock);
	WRITE_ONCE(is_listening, value);
	raw_spin_unlock_irq(&ring_lock);
}

static void stop_listening(void)
{
	set_listening(false);
	flush_work(&teller);
	kfifo_free(&ring);
}

static NTSTATUS start_listening(void)
{
	if (!IS_ENABLED(CONFIG_TRACEPOINTS))
		return STATUS_NOT_SUPPORTED;
	if (kfifo_alloc(&ring, RING_EVENTS, ntmm_gfp(true)))
		return STATUS_INSUFFICIENT_RESOURCES;
	set_listening(true);
	return STATUS_SUCCESS;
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
