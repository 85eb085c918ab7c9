// SPDX-License-Identifier: GPL-2.0
/*
 * Windows gives a process the results of its requests in kernel APCs, which run before the thread
 * goes on.  Linux lets no module interrupt a thread so.  Each process therefore has a queue, which
 * a worker empties soon, and which the process empties itself whenever it calls this module.
 */
#include <linux/kthread.h>
#include <linux/sched/mm.h>

#include "apc.h"

/* ntmm_workqueue would not do: it gets flushed, and a process can make a page fault last long. */
static struct workqueue_struct *workqueue;

/* Takes the queue, delivers it if the process @is_at_hand, and returns it for finish_all(). */
static struct llist_node *deliver_all(struct ntmm_apcs *apcs, bool is_at_hand)
{
	struct llist_node *taken = llist_reverse_order(llist_del_all(&apcs->queued));
	struct ntmm_apc *apc;

	lockdep_assert_held(&apcs->lock);
	llist_for_each_entry(apc, taken, node) {
		if (is_at_hand)
			apc->deliver(apc);
		atomic_dec_return_release(&apcs->owed);
		cond_resched();
	}
	return taken;
}

static void finish_all(struct llist_node *taken)
{
	struct ntmm_apc *apc, *next;

	llist_for_each_entry_safe(apc, next, taken, node)
		apc->finish(apc);
}

static void worker_fn(struct work_struct *work)
{
	struct ntmm_apcs *apcs = container_of(work, struct ntmm_apcs, work);
	struct mm_struct *mm = apcs->mm;
	bool has_ended = READ_ONCE(apcs->process->signal->SignalState);
	bool is_at_hand = mm && !has_ended && mmget_not_zero(mm);
	struct llist_node *taken;

	if (is_at_hand)
		kthread_use_mm(mm);
	mutex_lock(&apcs->lock);
	taken = deliver_all(apcs, is_at_hand);
	mutex_unlock(&apcs->lock);
	if (is_at_hand) {
		kthread_unuse_mm(mm);
		mmput(mm);
	}
	finish_all(taken);
	ntmm_object_put(apcs->process);
}

/* Sets up the queue of a new process. */
void ntmm_apcs_prepare(struct ntmm_apcs *apcs, struct ntmm_object *process)
{
	apcs->process = process;
	mutex_init(&apcs->lock);
	INIT_WORK(&apcs->work, worker_fn);
}

/* Queues @apc, which may be finished before this returns.  Context: up to DISPATCH_LEVEL. */
void ntmm_apc_queue(struct ntmm_apcs *apcs, struct ntmm_apc *apc)
{
	ntmm_object_get(apcs->process);
	atomic_inc(&apcs->owed);
	llist_add(&apc->node, &apcs->queued);
	if (!queue_work(workqueue, &apcs->work))
		ntmm_object_put_later(apcs->process);
}

/* The slow half of ntmm_apcs_deliver().  In an exit or an exec, it is left to the worker. */
void ntmm_apcs_run(struct ntmm_apcs *apcs)
{
	struct llist_node *taken;

	if (!current->mm || current->mm != apcs->mm || ntmm_task()->mm ||
	    mutex_lock_killable(&apcs->lock))
		return;
	taken = deliver_all(apcs, true);
	mutex_unlock(&apcs->lock);
	finish_all(taken);
}

/* Waits for the workers of all processes.  Context: sleeps. */
void ntmm_apcs_flush(void)
{
	flush_workqueue(workqueue);
}

/* Creates the workqueue as the module loads.  Returns 0 or -ENOMEM. */
int ntmm_apcs_init(void)
{
	workqueue = alloc_workqueue("ntmm_apcs", WQ_UNBOUND, 0);
	return workqueue ? 0 : -ENOMEM;
}

/* Waits for the workers, and destroys the workqueue. */
void ntmm_apcs_exit(void)
{
	destroy_workqueue(workqueue);
}
