// SPDX-License-Identifier: GPL-2.0
/* Attaching a thread to another process. */
#include <linux/kthread.h>
#include <linux/sched/mm.h>

#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "current.h"
#include "process.h"

/*
 * What a driver's KAPC_STATE holds while the thread is attached.  It has a reference to @process
 * and to @mm.  The outer members are what detaching goes back to.
 */
struct attachment {
	struct ntmm_process *process;
	struct mm_struct *mm;		/* NULL if there is no address space */
	struct ntmm_process *outer_process;
	struct mm_struct *outer_mm;	/* as noted in the task's state */
	struct mm_struct *outer_loaded;	/* as loaded in a kernel thread */
};

static_assert(sizeof(struct attachment) <= sizeof(KAPC_STATE));

/* Returns the address space of the program that is @process, with a reference, or NULL. */
static struct mm_struct *memory_of(struct ntmm_process *process)
{
	ntmm_process_tie(process);
	/* A child of vfork() that has ended still names its parent's address space. */
	if (!process->mm || ntmm_has_ended(&process->common) || !mmget_not_zero(process->mm))
		return NULL;
	return process->mm;
}

/* Loads @mm, or with NULL no address space, in a kernel thread.  Returns the previous one. */
static struct mm_struct *load(struct mm_struct *mm)
{
	struct mm_struct *old = current->mm;

	if (old)
		kthread_unuse_mm(old);
	if (mm)
		kthread_use_mm(mm);
	return old;
}

static void set_attached(struct ntmm_process *process)
{
	ntmm_thread()->process = process;
	ntmm_task()->payer = process ? process->common.task : NULL;
}

/*
 * Attaches to @process and takes over the caller's reference to it.  Only a kernel thread can
 * really adopt another address space.  For a user's thread it is noted in the task's state, where
 * the core's routines for user memory look for it.  NTMM_NO_MM makes every user address bad.
 */
static void attach(struct attachment *attachment, struct ntmm_process *process)
{
	struct mm_struct *mm = memory_of(process);

	*attachment = (struct attachment){ process, mm, ntmm_attached_process(), ntmm_task()->mm };
	if (mm && (current->flags & PF_KTHREAD))
		attachment->outer_loaded = load(mm);
	ntmm_task()->mm = !mm ? NTMM_NO_MM : mm == current->mm ? NULL : mm;
	set_attached(process);
}

/*
 * The routines that attach cannot fail, so a driver goes on to use the addresses of the process
 * that it meant.  They must not reach whichever process happens to be current.
 */
static void attach_to_nothing(struct attachment *attachment)
{
	*attachment = (struct attachment){};
	if (in_task())
		attach(attachment, ntmm_process_in(ntmm_task_get(ntmm_system_process)));
}

/*
 * Attaches the calling thread to @process.  After a report it returns false, and the thread has no
 * user addresses.  Either way the same thread has to pass @state to ntmm_detach().
 *
 * Context: up to APC_LEVEL, which is checked.  May sleep.
 */
bool ntmm_attach(const struct ntmm_call *call, PEPROCESS process, PKAPC_STATE state)
{
	struct ntmm_object *object = NULL;

	if (ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_ATTACH))
		object = ntmm_object_expect(call, process, *PsProcessType);
	if (object)
		attach((struct attachment *)state, ntmm_process_in(object));
	else
		attach_to_nothing((struct attachment *)state);
	return object;
}

/*
 * Undoes the thread's latest ntmm_attach().
 *
 * Context: up to APC_LEVEL if the process had an address space, which is checked.  May sleep then.
 */
void ntmm_detach(const struct ntmm_call *call, PKAPC_STATE state)
{
	struct attachment *attachment = (struct attachment *)state;

	if (!attachment->process ||
	    (attachment->mm && !ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_DETACH)))
		return;
	if (attachment->process != ntmm_attached_process()) {
		ntmm_misuse(call, BUGCHECK_DETACH, "this is not the thread's last attachment");
		return;
	}
	set_attached(attachment->outer_process);
	ntmm_task()->mm = attachment->outer_mm;
	if (attachment->mm && (current->flags & PF_KTHREAD))
		load(attachment->outer_loaded);
	if (attachment->mm)
		mmput(attachment->mm);
	ntmm_task_put(attachment->process);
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

/* What KeAttachProcess() keeps for the thread.  There is an @outer one only after a mistake. */
struct plain_attachment {
	KAPC_STATE state;
	struct plain_attachment *outer;
};

void KeAttachProcess(PEPROCESS Process)
{
	struct ntmm_call call = NTMM_CALL();
	struct plain_attachment *plain;

	if (!in_task() || !ntmm_may_allocate()) {
		ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_ATTACH);
		return;
	}
	if (Process == IoGetCurrentProcess())
		return;
	plain = kmalloc(sizeof(*plain), call.may_sleep ? GFP_KERNEL | __GFP_NOFAIL : GFP_ATOMIC);
	if (!plain)
		return;
	if (ntmm_attached_process()) {
		ntmm_misuse(&call, BUGCHECK_ATTACH, "the thread is attached already");
		attach_to_nothing((struct attachment *)&plain->state);
	} else {
		ntmm_attach(&call, Process, &plain->state);
	}
	plain->outer = ntmm_thread()->sole_attachment;
	ntmm_thread()->sole_attachment = plain;
}

void KeDetachProcess(void)
{
	struct plain_attachment *plain = in_task() ? ntmm_thread()->sole_attachment : NULL;
	struct ntmm_call call = NTMM_CALL();

	if (!plain)
		return;
	ntmm_detach(&call, &plain->state);
	if (((struct attachment *)&plain->state)->process)
		return;
	ntmm_thread()->sole_attachment = plain->outer;
	kfree(plain);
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
