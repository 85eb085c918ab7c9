// SPDX-License-Identifier: GPL-2.0
/* The thread and the process that the calling code runs in, and acting in another's name. */
#include "core/mapping/mapping.h"
#include "nt/ke/ke.h"
#include "current.h"

/*
 * The slow half of ntmm_current_thread().  A DPC or an interrupt is in no thread in particular, as
 * on Windows.  So is a task that first calls where it cannot get the memory for its object.
 */
struct ntmm_thread_object *ntmm_find_current_thread(void)
{
	struct ntmm_thread_object *thread;

	if (!in_task() || !ntmm_may_allocate())
		return this_cpu_read(ntmm_idle_thread);
	thread = ntmm_thread_of(current, ntmm_may_sleep() && task_is_running(current));
	if (!thread)
		return this_cpu_read(ntmm_idle_thread);
	ntmm_process_tie(thread->process);
	ntmm_thread()->self = thread;
	ntmm_thread()->program = thread->common.program;
	/* The watcher's reference lasts until this task can no longer run the same program. */
	ntmm_task_put(thread);
	return thread;
}

/*
 * Makes the calling task a new thread of @process, until ntmm_role_end().  In the system process it
 * keeps its user addresses, which a driver's Linux front may have given it.  In any other it has
 * none, since that process has ended or no longer expects the driver to touch its memory.
 *
 * Context: sleeps.
 */
void ntmm_role_begin(struct ntmm_role *outer, struct ntmm_process *process)
{
	struct ntmm_thread_object *thread =
		ntmm_thread_new(current, process, GFP_KERNEL | __GFP_NOFAIL);
	struct ntmm_thread *state = ntmm_thread();

	*outer = (struct ntmm_role){
		state->self, state->program, state->process, ntmm_task()->mm, state->in_system
	};
	state->self = thread;
	state->program = thread->common.program;
	state->process = NULL;
	state->in_system = process == ntmm_system_process;
	if (!state->in_system)
		ntmm_task()->mm = NTMM_NO_MM;
}

/* Ends the thread that ntmm_role_begin() has made.  Context: sleeps. */
void ntmm_role_end(const struct ntmm_role *outer)
{
	struct ntmm_thread *state = ntmm_thread();
	struct ntmm_thread_object *thread = state->self;

	state->self = outer->self;
	state->program = outer->program;
	state->process = outer->attached;
	state->in_system = outer->in_system;
	ntmm_task()->mm = outer->mm;
	ntmm_signal(&thread->common.ended);
	ntmm_task_put(thread);
}

/*
 * Returns whether any thread of the calling task's process has called a driver, in the program that
 * it runs now.  Unlike the other functions here, this does not count as such a call.
 *
 * Context: a task.  May sleep.
 */
bool ntmm_has_called(void)
{
	struct ntmm_task_object *process = ntmm_task_find(current->signal, current->self_exec_id);
	bool has_called = process && READ_ONCE(process->program) == current->self_exec_id;

	if (process)
		ntmm_object_put(&process->object);
	return has_called;
}

/* Returns whether the caller acts for no user process.  Context: as for ntmm_current_thread(). */
bool ntmm_in_system_process(void)
{
	return ntmm_current_process() == ntmm_system_process;
}

PKTHREAD KeGetCurrentThread(void)
{
	return ntmm_task_address(ntmm_current_thread());
}

HANDLE PsGetCurrentThreadId(void)
{
	return (HANDLE)(long)(in_task() ? task_pid_nr(current) : 0);
}

PEPROCESS IoGetCurrentProcess(void)
{
	return ntmm_task_address(ntmm_current_process());
}

HANDLE PsGetCurrentProcessId(void)
{
	return (HANDLE)(long)ntmm_current_process()->common.id;
}

KPROCESSOR_MODE ExGetPreviousMode(void)
{
	return (current->flags & PF_KTHREAD) || ntmm_thread()->in_system ? KernelMode : UserMode;
}
