// SPDX-License-Identifier: GPL-2.0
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

/* Run @action in a worker that has switched to @mm, of which the caller holds an mmget(). */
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

/* As ntmm_translate(), in the process that the task has attached to. */
bool ntmm_translate_attached(const void *address, struct ntmm_translation *result)
{
	if (!ntmm_is_user_address(address))
		return ntmm_translate(address, result);
	return !ntmm_in_process(translate, &(struct query){ address, result });
}
