// SPDX-License-Identifier: GPL-2.0
#include <linux/kthread.h>

#include "attach.h"

struct proxy {
	struct work_struct work;
	struct mm_struct *mm;
	long (*action)(void *data);
	void *data;
	long result;
};

static void proxy_fn(struct work_struct *work)
{
	struct proxy *proxy = container_of(work, struct proxy, work);

	kthread_use_mm(proxy->mm);
	proxy->result = proxy->action(proxy->data);
	kthread_unuse_mm(proxy->mm);
}

/* The caller has a user's reference to @mm. */
long ntmm_with_mm(struct mm_struct *mm, long (*action)(void *data), void *data)
{
	struct proxy proxy = { .mm = mm, .action = action, .data = data };

	if (mm == NTMM_NO_MM || !ntmm_may_sleep())
		return -EFAULT;
	INIT_WORK_ONSTACK(&proxy.work, proxy_fn);
	queue_work(ntmm_workqueue, &proxy.work);
	flush_work(&proxy.work);
	destroy_work_on_stack(&proxy.work);
	return proxy.result;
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
