/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the core keeps for each task.  Linux gives a module no field in a task_struct, so this is at
 * the far end of the task's stack, where it needs no lock and goes when the task does.
 */
#ifndef NTMM_CORE_BASE_TASK_H
#define NTMM_CORE_BASE_TASK_H

#include <linux/sched/task_stack.h>

struct ntmm_task {
	u64 mark;		/* NTMM_TASK_MARK, unlike the zero or poison of an unused stack */
	struct mm_struct *mm;	/* the process that a task other than a kthread is attached to */
	/* A task of the process that this one is attached to, whose user is charged; or NULL. */
	struct task_struct *payer;
	unsigned long relayed_for;	/* the driver's return address, during a relayed call */
};

/* Tasks outlive the module, so a new layout needs a new mark. */
#define NTMM_TASK_MARK 0x6e746d6d74736b33ULL

/*
 * Return the current task's state, which is initialised at its first use.
 * Context: any.  An interrupt gets the state of the task that it has interrupted.
 */
static __always_inline struct ntmm_task *ntmm_task(void)
{
	struct ntmm_task *task = (struct ntmm_task *)(end_of_stack(current) + 1);

	if (unlikely(task->mark != NTMM_TASK_MARK))
		*task = (struct ntmm_task){ .mark = NTMM_TASK_MARK };
	return task;
}

/* As ntmm_task(), for a caller which knows that the state is initialised.  Context: any. */
static __always_inline struct ntmm_task *ntmm_task_in_use(void)
{
	return (struct ntmm_task *)(end_of_stack(current) + 1);
}

/*
 * Return the space after struct ntmm_task, where nt/ keeps its own state of the current task.  The
 * core does not initialise it.
 * Context: as for ntmm_task().
 */
static __always_inline void *ntmm_task_extension(void)
{
	return (struct ntmm_task *)(end_of_stack(current) + 1) + 1;
}

#endif
