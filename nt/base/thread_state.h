/* SPDX-License-Identifier: GPL-2.0 */
/* What Windows keeps for each thread.  Only the thread itself reads or writes it. */
#ifndef NTMM_NT_BASE_THREAD_STATE_H
#define NTMM_NT_BASE_THREAD_STATE_H

#include <linux/string.h>

#include "core/base/task.h"

struct ntmm_object;

/*
 * This lies at the far end of the task's stack (see core/base/task.h), so it needs no lock and no
 * freeing.  Nothing initialises it when a task starts: ntmm_thread() does so on first use.
 */
struct ntmm_thread {
	unsigned long handlers;		/* the innermost __try frame; see nt/seh/frames.c */
	u32 mark;			/* NTMM_THREAD_MARK, once the members below are valid */
	u16 critical_regions;		/* regions entered and not yet left */
	u16 guarded_regions;
	u16 mutexes;			/* acquisitions of a KMUTEX that are not yet released */
	bool left_first_region;		/* a driver's thread has left the one that it began in */
	bool at_apc_level;		/* the IRQL is APC_LEVEL whenever Linux allows sleep */
	bool in_system;			/* a driver's start or stop is running, for no process */
	u8 nested_opens;		/* IRP_MJ_CREATE requests now in progress */
	struct ntmm_object *process;	/* the process that the thread is attached to, or NULL */
	void *sole_attachment;		/* the KAPC_STATE of a KeAttachProcess(), or NULL */
	struct cpumask *affinity;	/* what KeRevertToUserAffinityThread() restores, or NULL */
	void (*stop)(void);		/* ends the thread, if a driver has created it */
	void (*when_lowered)(void);	/* runs once, when the IRQL drops below DISPATCH_LEVEL */
};

#define NTMM_THREAD_MARK 0x64726874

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

	if (unlikely(thread->mark != NTMM_THREAD_MARK)) {
		memset_after(thread, 0, mark);
		thread->mark = NTMM_THREAD_MARK;
	}
	return thread;
}

#endif
