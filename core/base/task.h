/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What is kept for each task.  A task has no field to spare, so this is at the bottom of its stack,
 * which needs no lock and goes when the task does.
 */
#ifndef NTMM_CORE_BASE_TASK_H
#define NTMM_CORE_BASE_TASK_H

#include <linux/sched/task_stack.h>

struct ntmm_task {
	unsigned long handlers;		/* the chain of exception frames, which has its own marks */
	u32 mark; /* tells the rest from the zero or poison of an unused stack */
	u16 critical, guarded;		/* regions that it is in */
	bool in_system;			/* it runs a driver's start or stop, for no process */
	u8 nested_opens;		/* IRP_MJ_CREATE requests that it is in the middle of */
	void *process;			/* the one that it has attached to, or NULL */
	void *sole_attachment;		/* of the kind that does not nest, or NULL */
	struct mm_struct *mm;		/* of that, if the task cannot switch to it */
	struct cpumask *affinity;	/* to go back to, or NULL */
	void (*stop)(void);		/* ends a driver's own thread */
};

#define NTMM_TASK_MARK 0x6b73746e

/* Only @handlers is valid. */
static __always_inline struct ntmm_task *ntmm_raw_task(void)
{
	return (struct ntmm_task *)(end_of_stack(current) + 1);
}

static __always_inline struct ntmm_task *ntmm_task(void)
{
	struct ntmm_task *task = ntmm_raw_task();

	if (unlikely(task->mark != NTMM_TASK_MARK)) {
		memset_after(task, 0, mark);
		task->mark = NTMM_TASK_MARK;
	}
	return task;
}

#endif
