// SPDX-License-Identifier: GPL-2.0
/* Running code in another process's address space, by way of a worker. */
#include <linux/kthread.h>

#include "attach.h"

struct visit {
	struct mm_struct *mm;
	long (*action)(void *data);
	void *data;
};

static long visit_mm(void *data)
{
	struct visit *visit = data;
	long result;

	kthread_use_mm(visit->mm);
	result = visit->action(visit->data);
	kthread_unuse_mm(visit->mm);
	return result;
}

/*
 * Run @action in a worker that has switched to @mm, and return its result.  The caller holds an
 * mmget() of @mm.  Returns -EFAULT if @mm is NTMM_NO_MM.
 * Context: sleeps.  A caller that cannot sleep gets -EFAULT.
 */
long ntmm_with_mm(struct mm_struct *mm, long (*action)(void *data), void *data)
{
	if (mm == NTMM_NO_MM || !ntmm_may_sleep())
		return -EFAULT;
	return ntmm_call_in_worker(visit_mm, &(struct visit){ mm, action, data });
}

struct query {
	const void *address;
	struct ntmm_translation *result;
};

static long translate(void *data)
{
	struct query *query = data;

	return ntmm_translate(query->address, query->result) ? 0 : -EFAULT;
}

/*
 * As ntmm_translate(), but a user address is looked up in the process that the task has attached
 * to, if any.
 * Context: as for ntmm_in_process().
 */
bool ntmm_translate_attached(const void *address, struct ntmm_translation *result)
{
	if (!ntmm_is_user_address(address))
		return ntmm_translate(address, result);
	return !ntmm_in_process(translate, &(struct query){ address, result });
}
