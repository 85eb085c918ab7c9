// SPDX-License-Identifier: GPL-2.0
/* Finding threads and processes by their numbers, and asking about them. */
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "current.h"

/* What can be asked of a thread.  It is a copy, so that no reference is needed to read it. */
struct thread_facts {
	pid_t id, process_id;
	PEPROCESS process;
	bool is_terminating;
};

/* After a report of a bad pointer the facts are those of no thread, in no process. */
static struct thread_facts facts_of(const struct ntmm_call *call, PETHREAD address)
{
	struct ntmm_thread_object *thread =
		ntmm_thread_in(ntmm_object_expect(call, address, *PsThreadType));
	struct task_struct *task = thread ? thread->common.task : NULL;
	struct thread_facts facts = { .is_terminating = true };

	if (!thread)
		return facts;
	facts.id = thread->common.id;
	facts.process_id = thread->process->common.id;
	facts.process = ntmm_task_address(thread->process);
	facts.is_terminating = ntmm_has_ended(&thread->common) ||
			       (task && ((task->flags & PF_EXITING) || fatal_signal_pending(task) ||
					 READ_ONCE(task->self_exec_id) != thread->common.program));
	ntmm_task_put(thread);
	return facts;
}

HANDLE PsGetThreadId(PETHREAD Thread)
{
	struct ntmm_call call = NTMM_CALL();

	return (HANDLE)(long)facts_of(&call, Thread).id;
}

HANDLE PsGetThreadProcessId(PETHREAD Thread)
{
	struct ntmm_call call = NTMM_CALL();

	return (HANDLE)(long)facts_of(&call, Thread).process_id;
}

PEPROCESS IoThreadToProcess(PETHREAD Thread)
{
	struct ntmm_call call = NTMM_CALL();

	return facts_of(&call, Thread).process;
}

BOOLEAN PsIsSystemThread(PETHREAD Thread)
{
	struct ntmm_call call = NTMM_CALL();

	return facts_of(&call, Thread).process == PsInitialSystemProcess;
}

BOOLEAN PsIsThreadTerminating(PETHREAD Thread)
{
	struct ntmm_call call = NTMM_CALL();

	return facts_of(&call, Thread).is_terminating;
}

HANDLE PsGetProcessId(PEPROCESS Process)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object = ntmm_object_expect(&call, Process, *PsProcessType);
	long id = object ? ntmm_process_in(object)->common.id : 0;

	if (object)
		ntmm_object_put(object);
	return (HANDLE)id;
}

/* Returns the thread with a reference, or NULL.  The caller's own number means its present role. */
static struct ntmm_thread_object *thread_by_id(HANDLE id)
{
	struct ntmm_thread_object *thread;
	struct task_struct *task;

	if (id == PsGetCurrentThreadId())
		return ntmm_thread_in(ntmm_task_get(ntmm_current_thread()));
	task = ntmm_task_by_id(id, PIDTYPE_PID);
	if (!task)
		return NULL;
	thread = ntmm_thread_of(task, true);
	put_task_struct(task);
	return thread;
}

/*
 * Returns the process with a reference, or NULL.  The current process is found even if it has just
 * ended, as a routine that is told of that end expects.
 */
static struct ntmm_process *process_by_id(HANDLE id)
{
	struct ntmm_process *process = NULL;
	struct task_struct *task;

	if (id == PsGetCurrentProcessId())
		return ntmm_process_in(ntmm_task_get(ntmm_current_process()));
	if ((long)id == ntmm_system_process->common.id)
		return ntmm_process_in(ntmm_task_get(ntmm_system_process));
	task = ntmm_task_by_id(id, PIDTYPE_TGID);
	if (!task)
		return NULL;
	if (!(task->flags & PF_KTHREAD))
		process = ntmm_process_of(task, READ_ONCE(task->self_exec_id), true);
	put_task_struct(task);
	return process;
}

NTSTATUS PsLookupThreadByThreadId(HANDLE Id, PETHREAD *Thread)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_thread_object *thread;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_PARAMETER;
	thread = thread_by_id(Id);
	if (!thread)
		return STATUS_INVALID_CID;
	*Thread = ntmm_object_lend(&call, &thread->common.object);
	return STATUS_SUCCESS;
}

NTSTATUS PsLookupProcessByProcessId(HANDLE Id, PEPROCESS *Process)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_process *process;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_PARAMETER;
	process = process_by_id(Id);
	if (!process)
		return STATUS_INVALID_CID;
	*Process = ntmm_object_lend(&call, &process->common.object);
	return STATUS_SUCCESS;
}

NTSTATUS ZwOpenProcess(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		       struct _CLIENT_ID *Client)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_process *process;
	NTSTATUS status;

	if (!ntmm_attributes_ok(&call, Attributes) || !ntmm_given(&call, "ClientId", Client))
		return STATUS_INVALID_PARAMETER;
	process = process_by_id(Client->UniqueProcess);
	if (!process)
		return STATUS_INVALID_CID;
	status = ntmm_handle_open(&call, &process->common.object, DesiredAccess, Handle);
	ntmm_task_put(process);
	return status;
}
