/* SPDX-License-Identifier: GPL-2.0 */
/* What Windows keeps for each thread.  Only the thread itself reads or writes it. */
#ifndef NTMM_NT_BASE_THREAD_STATE_H
#define NTMM_NT_BASE_THREAD_STATE_H

#include <linux/string.h>

#include "core/base/task.h"

struct ntmm_process;
struct ntmm_segment;
struct ntmm_thread_object;

/*
 * This lies at the far end of the task's stack (see core/base/task.h), so it needs no lock and no
 * freeing.  Nothing initialises it when a task starts: ntmm_thread() does so on first use.
 */
struct ntmm_thread {
	unsigned long handlers;		/* the innermost __try frame; see nt/seh/frames.c */
	u32 mark;			/* ntmm_thread_mark, once the members below are valid */
	u16 critical_regions;		/* regions entered and not yet left */
	u16 guarded_regions;
	u16 mutexes;			/* acquisitions of a KMUTEX that are not yet released */
	bool left_first_region;		/* a driver's thread has left the one that it began in */
	bool at_apc_level;		/* the IRQL is APC_LEVEL whenever Linux allows sleep */
	bool in_system;			/* a driver's start or stop is running, for no process */
	u8 nested_opens;		/* IRP_MJ_CREATE requests now in progress */
	u16 system_group;
	u64 system_cpus;		/* the affinity that a driver has set in that group, or 0 */
	struct ntmm_thread_object *self; /* valid only while the task still runs @program */
	u64 program;
	struct ntmm_process *process;	/* the process that the thread is attached to, or NULL */
	void *sole_attachment;		/* what KeAttachProcess() keeps, or NULL */
	struct cpumask *affinity;	/* what KeRevertToUserAffinityThread() restores, or NULL */
	struct ntmm_segment *segment;	/* the stack of the innermost callout, or NULL */
	void (*stop)(void);		/* ends the thread, if a driver has created it */
	void (*when_lowered)(void);	/* runs once, when the IRQL drops below DISPATCH_LEVEL */
};

extern u32 ntmm_thread_mark;

void ntmm_thread_states_init(void);

/*
 * Return the head of the thread's chain of __try frames.  The low bits of a link show whether it is
 * valid, so entering a __try need not check the mark or initialise the state.
 */
static __always_inline unsigned long *ntmm_thread_handlers(void)
{
	return &((struct ntmm_thread *)ntmm_task_extension())->handlers;
}

/* Return the current thread's state, or in an interrupt the interrupted thread's. */
static inline struct ntmm_thread *ntmm_thread(void)
{
	struct ntmm_thread *thread = ntmm_task_extension();

	if (unlikely(thread->mark != ntmm_thread_mark)) {
		memset_after(thread, 0, mark);
		thread->mark = ntmm_thread_mark;
	}
	return thread;
}

#endif
