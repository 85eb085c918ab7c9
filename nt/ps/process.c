// SPDX-License-Identifier: GPL-2.0
/* Processes: which is the current one, finding others, and attaching to them. */
#include <linux/kthread.h>
#include <linux/sched/mm.h>

#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "process.h"
#include "task.h"

/*
 * What a driver's KAPC_STATE holds while the thread is attached.  It has a reference to @process
 * and to @mm.  The outer members are what detaching goes back to.
 */
struct attachment {
	struct ntmm_object *process;
	struct mm_struct *mm;		/* NULL if the process has no address space */
	struct ntmm_object *outer_process;
	struct mm_struct *outer_mm;
};

static_assert(sizeof(struct attachment) <= sizeof(KAPC_STATE));

static struct ntmm_object *attached(void)
{
	return in_task() ? ntmm_thread()->process : NULL;
}

PEPROCESS IoGetCurrentProcess(void)
{
	return attached() ? attached()->address : (void *)current->signal;
}

HANDLE PsGetCurrentProcessId(void)
{
	return (HANDLE)(long)(attached() ? ntmm_task_object(attached())->id :
					   task_tgid_nr(current));
}

HANDLE PsGetProcessId(PEPROCESS Process)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object = ntmm_task_object_expect(&call, Process, *PsProcessType);
	long id = object ? ntmm_task_object(object)->id : 0;

	if (object)
		ntmm_object_put(object);
	return (HANDLE)id;
}

NTSTATUS PsLookupProcessByProcessId(HANDLE Id, PEPROCESS *Process)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_PARAMETER;
	object = ntmm_task_object_by_id(Id, PIDTYPE_TGID);
	if (!object)
		return STATUS_INVALID_CID;
	*Process = ntmm_object_lend(&call, object);
	return STATUS_SUCCESS;
}

KPROCESSOR_MODE ExGetPreviousMode(void)
{
	return (current->flags & PF_KTHREAD) || ntmm_thread()->in_system ? KernelMode : UserMode;
}

/*
 * Returns whether the caller acts for no user process: it is attached to a kernel thread's process,
 * or is unattached and is a kernel thread or in a driver's start or stop.
 *
 * Context: a task.  Does not sleep.
 */
bool ntmm_in_system_process(void)
{
	if (attached())
		return ntmm_task_object(attached())->task->flags & PF_KTHREAD;
	return ExGetPreviousMode() == KernelMode;
}

/*
 * Returns the address space of @process with a reference, or NULL.  Every thread is tried, because
 * the first thread may have ended before the others.
 */
static struct mm_struct *memory_of(struct ntmm_task_object *process)
{
	struct task_struct *first, *thread;
	struct mm_struct *mm = NULL;

	rcu_read_lock();
	first = pid_task(process->pid, PIDTYPE_TGID);
	if (first)
		for_each_thread(first, thread)
			mm = mm ?: get_task_mm(thread);
	rcu_read_unlock();
	return mm;
}

/*
 * Makes @mm the address space that user addresses refer to, and returns the previous setting.  Only
 * a kernel thread can really adopt another address space.  For a user's thread @mm is noted in the
 * task's state, where the core's routines for user memory look for it.
 */
static struct mm_struct *switch_to_memory(struct mm_struct *mm)
{
	struct mm_struct *old = ntmm_task()->mm;

	if (!(current->flags & PF_KTHREAD)) {
		ntmm_task()->mm = mm;
		return old;
	}
	old = current->mm;
	if (old)
		kthread_unuse_mm(old);
	if (mm)
		kthread_use_mm(mm);
	return old;
}

/*
 * Returns what to give switch_to_memory() for a process whose address space is @mm.  For a user's
 * thread NULL means its own, and NTMM_NO_MM makes every user address bad.
 */
static struct mm_struct *way_into(struct mm_struct *mm)
{
	if (current->flags & PF_KTHREAD)
		return mm;
	return !mm ? NTMM_NO_MM : mm == current->mm ? NULL : mm;
}

/*
 * Attaches the calling thread to @process, or returns false after a report.  @state keeps the
 * process and its address space until the same thread passes it to ntmm_detach().
 *
 * Context: up to APC_LEVEL, which is checked.  May sleep.
 */
bool ntmm_attach(const struct ntmm_call *call, PEPROCESS process, PKAPC_STATE state)
{
	struct attachment *attachment = (struct attachment *)state;

	*attachment = (struct attachment){};
	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_ATTACH))
		return false;
	attachment->process = ntmm_task_object_expect(call, process, *PsProcessType);
	if (!attachment->process)
		return false;
	attachment->mm = memory_of(ntmm_task_object(attachment->process));
	attachment->outer_mm = switch_to_memory(way_into(attachment->mm));
	attachment->outer_process = attached();
	ntmm_thread()->process = attachment->process;
	return true;
}

/*
 * Undoes the thread's latest ntmm_attach(), and does nothing if that call failed.
 *
 * Context: up to APC_LEVEL, which is checked.  May sleep.
 */
void ntmm_detach(const struct ntmm_call *call, PKAPC_STATE state)
{
	struct attachment *attachment = (struct attachment *)state;

	if (!attachment->process || !ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_DETACH))
		return;
	if (attachment->process != attached()) {
		ntmm_misuse(call, BUGCHECK_DETACH, "this is not the thread's last attachment");
		return;
	}
	ntmm_thread()->process = attachment->outer_process;
	switch_to_memory(attachment->outer_mm);
	if (attachment->mm)
		mmput(attachment->mm);
	ntmm_object_put(attachment->process);
	attachment->process = NULL;
}

void KeStackAttachProcess(PEPROCESS Process, PKAPC_STATE State)
{
	struct ntmm_call call = NTMM_CALL();

	ntmm_attach(&call, Process, State);
}

void KeUnstackDetachProcess(PKAPC_STATE State)
{
	struct ntmm_call call = NTMM_CALL();

	ntmm_detach(&call, State);
}

/* This routine cannot return a failure, so its allocation must not fail. */
void KeAttachProcess(PEPROCESS Process)
{
	struct ntmm_call call = NTMM_CALL();
	PKAPC_STATE state;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_ATTACH) || Process == IoGetCurrentProcess())
		return;
	if (attached()) {
		ntmm_misuse(&call, BUGCHECK_ATTACH, "the thread is attached already");
		return;
	}
	state = kmalloc(sizeof(*state), GFP_KERNEL | __GFP_NOFAIL);
	if (ntmm_attach(&call, Process, state))
		ntmm_thread()->sole_attachment = state;
	else
		kfree(state);
}

void KeDetachProcess(void)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_DETACH) || !ntmm_thread()->sole_attachment)
		return;
	ntmm_detach(&call, ntmm_thread()->sole_attachment);
	if (attached())
		return;
	kfree(ntmm_thread()->sole_attachment);
	ntmm_thread()->sole_attachment = NULL;
}

/*
 * Attaches to the process that a driver's @handle names, unless it is NtCurrentProcess().  After a
 * success the caller passes the same arguments to ntmm_detach_by_handle().
 *
 * Context: up to APC_LEVEL.  May sleep.
 */
NTSTATUS ntmm_attach_by_handle(HANDLE handle, PKAPC_STATE state)
{
	struct ntmm_object *process;
	NTSTATUS status;

	if (handle == NtCurrentProcess())
		return STATUS_SUCCESS;
	status = ntmm_handle_expect(handle, *PsProcessType, &process);
	if (!status) {
		KeStackAttachProcess(process->address, state);
		ntmm_object_put(process);
	}
	return status;
}

/* Undoes a successful ntmm_attach_by_handle().  Context: up to APC_LEVEL.  May sleep. */
void ntmm_detach_by_handle(HANDLE handle, PKAPC_STATE state)
{
	if (handle != NtCurrentProcess())
		KeUnstackDetachProcess(state);
}

NTSTATUS ZwOpenProcess(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		       struct _CLIENT_ID *Client)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *process;
	NTSTATUS status;

	if (!ntmm_attributes_ok(&call, Attributes) || !ntmm_given(&call, "ClientId", Client))
		return STATUS_INVALID_PARAMETER;
	process = ntmm_task_object_by_id(Client->UniqueProcess, PIDTYPE_TGID);
	if (!process)
		return STATUS_INVALID_CID;
	status = ntmm_handle_open(&call, process, DesiredAccess, Handle);
	ntmm_object_put(process);
	return status;
}
