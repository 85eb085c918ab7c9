// SPDX-License-Identifier: GPL-2.0
#include <linux/mutex.h>
#include <linux/sched.h>

#include "defer.h"

struct workqueue_struct *ntmm_workqueue;

static LLIST_HEAD(jobs);
/* Held while jobs run, so that a flush also waits for those that others took. */
static DEFINE_MUTEX(running);

/* Run all that has been deferred so far.  Sleeps; not for use inside a job. */
void ntmm_flush_deferred(void)
{
	struct ntmm_job *job, *next;

	mutex_lock(&running);
	llist_for_each_entry_safe(job, next, llist_del_all(&jobs), node) {
		job->run(job);
		cond_resched();
	}
	mutex_unlock(&running);
}

static void job_work_fn(struct work_struct *work)
{
	ntmm_flush_deferred();
}

static DECLARE_WORK(job_work, job_work_fn);

void ntmm_run_or_defer(struct ntmm_job *job, void (*run)(struct ntmm_job *job), bool may_sleep)
{
	if (may_sleep) {
		run(job);
		return;
	}
	job->run = run;
	llist_add(&job->node, &jobs);
	queue_work(ntmm_workqueue, &job_work);
}

struct worker_call {
	struct work_struct work;
	long (*function)(void *data);
	void *data;
	long result;
};

static void worker_call_fn(struct work_struct *work)
{
	struct worker_call *call = container_of(work, struct worker_call, work);

	call->result = call->function(call->data);
}

/*
 * Run @function in a kernel thread, for a task whose own state is in the way, and return its
 * result.  Context: sleeps, and not even a fatal signal ends the wait.
 */
long ntmm_call_in_worker(long (*function)(void *data), void *data)
{
	struct worker_call call = { .function = function, .data = data };

	INIT_WORK_ONSTACK(&call.work, worker_call_fn);
	queue_work(ntmm_workqueue, &call.work);
	flush_work(&call.work);
	destroy_work_on_stack(&call.work);
	return call.result;
}

int ntmm_defer_init(void)
{
	ntmm_workqueue = alloc_workqueue(KBUILD_MODNAME, WQ_UNBOUND, 0);
	return ntmm_workqueue ? 0 : -ENOMEM;
}

void ntmm_defer_exit(void)
{
	destroy_workqueue(ntmm_workqueue);
}
