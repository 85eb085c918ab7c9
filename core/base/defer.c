// SPDX-License-Identifier: GPL-2.0
/* The module's workqueue, and the jobs that atomic callers leave to it. */
#include <linux/mutex.h>
#include <linux/sched.h>

#include "defer.h"

struct workqueue_struct *ntmm_workqueue;

static LLIST_HEAD(jobs);
/* Held while jobs run, so that a flush also waits for the jobs that another flush has taken. */
static DEFINE_MUTEX(running);

/*
 * Run every job that has been deferred so far.
 * Context: may sleep.  Takes the mutex that jobs run under, so a job must not call this.
 */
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

/*
 * Call @run(@job) now if the caller @may_sleep, and otherwise later in a task.  @run may free @job,
 * so the caller must not touch it again.
 * Context: sleeps only if @may_sleep.
 */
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
 * Run @function in a kernel thread, and return its result.  This is for a task whose own state,
 * such as its address space or a pending signal, is in the way.
 * Context: sleeps, and not even a fatal signal ends the wait.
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

/*
 * Run @function, which may create a kernel thread, and return its result.  Linux makes no thread
 * for a task that is killed, as one that loads a driver or binds a device may be.  If @function
 * returns -EINTR for that reason, a worker runs it again.  Context: may sleep.
 */
long ntmm_call_even_if_killed(long (*function)(void *data), void *data)
{
	long result = function(data);

	return result == -EINTR ? ntmm_call_in_worker(function, data) : result;
}

/* Create ntmm_workqueue.  Context: may sleep. */
int ntmm_defer_init(void)
{
	ntmm_workqueue = alloc_workqueue(KBUILD_MODNAME, WQ_UNBOUND, 0);
	return ntmm_workqueue ? 0 : -ENOMEM;
}

/* Finish the queued work, and destroy ntmm_workqueue.  Context: may sleep. */
void ntmm_defer_exit(void)
{
	destroy_workqueue(ntmm_workqueue);
}
