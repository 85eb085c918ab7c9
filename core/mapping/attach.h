/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The process that a task's user addresses refer to.  A driver can attach a task to another
 * process, but only a kernel thread can really switch address spaces.  For any other task, a worker
 * does each thing that depends on the address space.
 */
#ifndef NTMM_CORE_MAPPING_ATTACH_H
#define NTMM_CORE_MAPPING_ATTACH_H

#include "core/arch/arch.h"

/* Stands for the address space of a process that has ended. */
#define NTMM_NO_MM ((struct mm_struct *)ERR_PTR(-ESRCH))

/* The address space that the task has attached to without switching, or NULL.  Context: any. */
static inline struct mm_struct *ntmm_attached_mm(void)
{
	return in_task() ? ntmm_task()->mm : NULL;
}

/*
 * The address space that the caller's user addresses refer to, or NULL if there is none.  No
 * reference is taken.
 * Context: a task.
 */
static inline struct mm_struct *ntmm_current_mm(void)
{
	return ntmm_attached_mm() == NTMM_NO_MM ? NULL : ntmm_attached_mm() ?: current->mm;
}

long ntmm_with_mm(struct mm_struct *mm, long (*action)(void *data), void *data);

/*
 * Whether the lower half of this CPU's page tables is the process that the caller means.  A task
 * with no address space, such as a worker or a thread that is exiting, runs on the tables of
 * whichever process had the CPU last.  An interrupt runs on those of whichever it interrupted.
 */
static inline bool ntmm_process_is_loaded(void)
{
	return in_task() && current->mm && !ntmm_task()->mm;
}

/*
 * Run @action where current->mm is ntmm_current_mm(), and return its result.  Every path to a
 * process's memory goes through here.  Returns -EFAULT if there is no process, or if reaching it
 * needs a worker and the caller cannot sleep.
 * Context: any that suits @action.  It sleeps if the task is attached and can sleep.
 */
static inline long ntmm_in_process(long (*action)(void *data), void *data)
{
	if (likely(ntmm_process_is_loaded()))
		return action(data);
	return ntmm_attached_mm() ? ntmm_with_mm(ntmm_attached_mm(), action, data) : -EFAULT;
}

bool ntmm_translate_attached(const void *address, struct ntmm_translation *result);

#endif
