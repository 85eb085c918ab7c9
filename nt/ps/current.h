/* SPDX-License-Identifier: GPL-2.0 */
/* The thread and the process that the calling code runs in. */
#ifndef NTMM_NT_PS_CURRENT_H
#define NTMM_NT_PS_CURRENT_H

#include "nt/base/base.h"
#include "task.h"

/* What ntmm_role_end() goes back to. */
struct ntmm_role {
	struct ntmm_thread_object *self;
	u64 program;
	struct ntmm_process *attached;
	struct mm_struct *mm;
	bool in_system;
};

struct ntmm_thread_object *ntmm_find_current_thread(void);
bool ntmm_has_called(void);
bool ntmm_in_system_process(void);
void ntmm_role_begin(struct ntmm_role *outer, struct ntmm_process *process);
void ntmm_role_end(const struct ntmm_role *outer);

/*
 * Returns the calling thread, which stays valid for as long as the caller runs in it.
 * Context: any.  A thread's first call may sleep, if the caller may.
 */
static inline struct ntmm_thread_object *ntmm_current_thread(void)
{
	struct ntmm_thread *state = ntmm_thread();

	if (likely(in_task() && state->self && state->program == current->self_exec_id))
		return state->self;
	return ntmm_find_current_thread();
}

/* Returns the process that the calling thread is attached to, or NULL.  Context: any. */
static inline struct ntmm_process *ntmm_attached_process(void)
{
	return in_task() ? ntmm_thread()->process : NULL;
}

/* Returns the process that the caller is attached to or runs in.  Context: as for the thread. */
static inline struct ntmm_process *ntmm_current_process(void)
{
	return ntmm_attached_process() ?: ntmm_current_thread()->process;
}

#endif
