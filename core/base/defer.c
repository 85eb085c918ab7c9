// SPDX-License-Identifier: GPL-2.0
#include <linux/delay.h>
#include <linux/mutex.h>

#include "defer.h"
#include "core/frames/release.h"

#define RETRY_DELAY	HZ
#define UNLOAD_RETRIES	50

struct workqueue_struct *ntmm_workqueue;

static LLIST_HEAD(jobs);
/* Held while jobs run, so that ntmm_flush_deferred() also waits for those that others took. */
static DEFINE_MUTEX(running);

static bool settle_once(void)
{
	struct ntmm_job *job, *next;

	mutex_lock(&running);
	llist_for_each_entry_safe(job, next, llist_del_all(&jobs), node) {
		job->run(job);
		cond_resched();
	}
	mutex_unlock(&running);
	return ntmm_release_drain();
}

static void settle_work_fn(struct work_struct *work)
{
	if (!settle_once())
		queue_delayed_work(ntmm_workqueue, to_delayed_work(work), RETRY_DELAY);
}

static DECLARE_DELAYED_WORK(settle_work, settle_work_fn);

void ntmm_settle_soon(void)
{
	queue_delayed_work(ntmm_workqueue, &settle_work, 0);
}

/* Finish all that has been deferred so far.  Sleeps; not for use inside a job. */
void ntmm_flush_deferred(void)
{
	if (!settle_once())
		ntmm_settle_soon();
}

void ntmm_run_or_defer(struct ntmm_job *job, void (*run)(struct ntmm_job *job), bool may_sleep)
{
	if (may_sleep) {
		run(job);
		return;
	}
	job->run = run;
	llist_add(&job->node, &jobs);
	ntmm_settle_soon();
}

/* Nothing more will be deferred. */
void ntmm_settle_for_good(void)
{
	int retries = UNLOAD_RETRIES;

	while (!settle_once() && --retries)
		msleep(100);
	if (!retries)
		pr_err("some pages could not be made write-back again, and are lost\n");
	cancel_delayed_work_sync(&settle_work);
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
