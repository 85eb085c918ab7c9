/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The process whose addresses a task means.  Only a kernel thread can switch to another's memory,
 * so for any other task that attaches, a worker does each thing that depends on it.
 */
#ifndef NTMM_CORE_MAPPING_ATTACH_H
#define NTMM_CORE_MAPPING_ATTACH_H

#include "core/arch/arch.h"

/* That of a process which has ended. */
#define NTMM_NO_MM ((struct mm_struct *)ERR_PTR(-ESRCH))

static inline struct mm_struct *ntmm_attached_mm(void)
{
	return in_task() ? ntmm_task()->mm : NULL;
}

/* NULL if there is no process. */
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
 * Run @action where current->mm is ntmm_current_mm().  Every path to a process's memory goes
 * through here.  Returns -EFAULT if there is no process, or if reaching it needs a forbidden sleep.
 */
static inline long ntmm_in_process(long (*action)(void *data), void *data)
{
	if (likely(ntmm_process_is_loaded()))
		return action(data);
	return ntmm_attached_mm() ? ntmm_with_mm(ntmm_attached_mm(), action, data) : -EFAULT;
}

bool ntmm_translate_attached(const void *address, struct ntmm_translation *result);

#endif
