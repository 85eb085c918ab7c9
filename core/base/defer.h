/* SPDX-License-Identifier: GPL-2.0 */
/* Finishing, in a task, what an atomic caller could only begin. */
#ifndef NTMM_CORE_BASE_DEFER_H
#define NTMM_CORE_BASE_DEFER_H

#include <linux/llist.h>
#include <linux/workqueue.h>

/* A piece of deferred work.  It is embedded in what is being freed, so deferring cannot fail. */
struct ntmm_job {
	struct llist_node node;
	void (*run)(struct ntmm_job *job);
};

extern struct workqueue_struct *ntmm_workqueue;

void ntmm_run_or_defer(struct ntmm_job *job, void (*run)(struct ntmm_job *job), bool may_sleep);
long ntmm_call_in_worker(long (*function)(void *data), void *data);
long ntmm_call_even_if_killed(long (*function)(void *data), void *data);
void ntmm_flush_deferred(void);
int ntmm_defer_init(void);
void ntmm_defer_exit(void);

#endif
