/* SPDX-License-Identifier: GPL-2.0 */
/* What Windows keeps for each thread.  Only the thread itself reads or writes it. */
#ifndef NTMM_NT_BASE_THREAD_STATE_H
#define NTMM_NT_BASE_THREAD_STATE_H

#include <linux/string.h>

#include "core/base/task.h"

struct ntmm_object;

struct ntmm_thread {
	unsigned long handlers;		/* the innermost __try frame; see nt/seh/frames.c */
	u32 mark;			/* NTMM_THREAD_MARK, once the members below are valid */
	u16 critical_regions;		/* how many it has entered and not left */
	u16 guarded_regions;
	bool at_apc_level;		/* its IRQL, whenever Linux would let it sleep */
	bool in_system;			/* it runs a driver's start or stop, for no process */
	u8 nested_opens;		/* IRP_MJ_CREATE requests that it is in the middle of */
	struct ntmm_object *process;	/* the one that it has attached to, or NULL */
	void *sole_attachment;		/* the KAPC_STATE of a KeAttachProcess(), or NULL */
	struct cpumask *affinity;	/* what KeRevertToUserAffinityThread() restores, or NULL */
	void (*stop)(void);		/* ends the thread, if a driver has created it */
};

#define NTMM_THREAD_MARK 0x64726874

/* A link in the chain shows by its own low bits whether it is valid, so this needs no mark. */
static __always_inline unsigned long *ntmm_thread_handlers(void)
{
	return &((struct ntmm_thread *)ntmm_task_extension())->handlers;
}

/* The state of the current thread.  In an interrupt it is that of the thread interrupted. */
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
