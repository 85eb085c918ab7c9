// SPDX-License-Identifier: GPL-2.0
/*
 * Work items.  A WORK_QUEUE_ITEM has no room for a work_struct, and queuing it cannot fail, so
 * nothing can be allocated for it.  Items therefore wait on this file's queues, and a fixed set of
 * work_structs takes them off.  work_lock covers the queues, @busy and each worker's @running.
 */
#include <linux/module.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "nt/base/base.h"
#include "work.h"

/* This many items can be running, or blocked, at the same time. */
#define WORKERS 128

static struct worker {
	struct work_struct work;
	unsigned long running;		/* the code that its item belongs to, or 0 */
} workers[WORKERS];

/*
 * Queue 0 has the urgent items, and is emptied first.  A queued item's Flink is the next item or
 * LAST, and any other item's Flink is NULL.  Blink is an address in the driver that owns the item.
 */
static struct queue {
	PWORK_QUEUE_ITEM first, last;
} queues[2];

#define LAST ((PLIST_ENTRY)queues)

/* ntmm_workqueue would not do: it gets flushed, and an item may block for as long as it likes. */
static struct workqueue_struct *workqueue;
static DECLARE_BITMAP(busy, WORKERS);
static DEFINE_SPINLOCK(work_lock);
static DECLARE_WAIT_QUEUE_HEAD(progress);

static PWORK_QUEUE_ITEM next_of(PWORK_QUEUE_ITEM item)
{
	return item->List.Flink == LAST ? NULL :
					  container_of(item->List.Flink, typeof(*item), List);
}

/* A routine may free or requeue its item, so the caller gets a copy. */
static bool take_next(struct worker *worker, WORK_QUEUE_ITEM *copy)
{
	PWORK_QUEUE_ITEM item;
	struct queue *queue;

	spin_lock_irq(&work_lock);
	queue = &queues[!queues[0].first];
	item = queue->first;
	if (item) {
		*copy = *item;
		queue->first = next_of(item);
		item->List.Flink = NULL;
	} else {
		__clear_bit(worker - workers, busy);
	}
	worker->running = item ? (unsigned long)copy->List.Blink : 0;
	spin_unlock_irq(&work_lock);
	wake_up_all(&progress);
	return item;
}

static void worker_fn(struct work_struct *work)
{
	WORK_QUEUE_ITEM item;

	while (take_next(container_of(work, struct worker, work), &item)) {
		item.WorkerRoutine(item.Parameter);
		if (unlikely(ntmm_irql())) {
			struct ntmm_call call = { "a work item", (unsigned long)item.List.Blink };

			ntmm_misuse(&call, BUGCHECK_WORKER_IRQL,
				    "it has returned at IRQL %u", ntmm_irql());
			ntmm_irql_lower(PASSIVE_LEVEL);
		}
		cond_resched();
	}
}

/* A custom type carries a priority, and 12 is the priority of DelayedWorkQueue. */
static bool is_urgent(unsigned int type)
{
	if (type >= CustomPriorityWorkQueue)
		return type - CustomPriorityWorkQueue > 12;
	return type != DelayedWorkQueue && type != NormalWorkQueue && type != BackgroundWorkQueue;
}

/*
 * Queues @item, or returns false after a report.  The caller keeps the item until its routine
 * starts.  The module that contains @call->ip does not unload until the routine has returned.
 *
 * Context: up to DISPATCH_LEVEL, which is checked.  Takes work_lock.
 */
bool ntmm_work_queue(const struct ntmm_call *call, PWORK_QUEUE_ITEM item, WORK_QUEUE_TYPE type)
{
	struct queue *queue = &queues[!is_urgent(type)];
	unsigned long flags, idle;
	bool queued, accepted;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return false;
	if (!ntmm_given(call, "the work item's routine", item->WorkerRoutine))
		return false;
	spin_lock_irqsave(&work_lock, flags);
	queued = item->List.Flink;
	accepted = !queued && ntmm_way_opens_for_task(call->ip);
	if (accepted) {
		item->List = (LIST_ENTRY){ LAST, (PLIST_ENTRY)call->ip };
		if (queue->first)
			queue->last->List.Flink = &item->List;
		else
			queue->first = item;
		queue->last = item;
		idle = find_first_zero_bit(busy, WORKERS);
		if (idle < WORKERS) {
			__set_bit(idle, busy);
			queue_work(workqueue, &workers[idle].work);
		}
	}
	spin_unlock_irqrestore(&work_lock, flags);
	if (queued)
		ntmm_misuse(call, BUGCHECK_WORK_QUEUED_TWICE, "the work item is queued already");
	return accepted;
}

void ExQueueWorkItem(PWORK_QUEUE_ITEM Item, WORK_QUEUE_TYPE Type)
{
	struct ntmm_call call = NTMM_CALL();

	/* After a tail call the return address is not in the driver, but the routine is. */
	call.ip = (unsigned long)Item->WorkerRoutine ?: call.ip;
	ntmm_work_queue(&call, Item, Type);
}

static bool has_work(const struct module *module)
{
	bool found = false;

	spin_lock_irq(&work_lock);
	for (int i = 0; i < WORKERS; i++)
		found |= within_module(workers[i].running, module);
	for (int i = 0; i < ARRAY_SIZE(queues); i++)
		for (PWORK_QUEUE_ITEM item = queues[i].first; item; item = next_of(item))
			found |= within_module((unsigned long)item->List.Blink, module);
	spin_unlock_irq(&work_lock);
	return found;
}

/*
 * Waits until @module has no item queued or running, and returns whether it had any.
 *
 * Context: sleeps, for as long as the items take.
 */
bool ntmm_work_await(const struct module *module)
{
	if (!has_work(module))
		return false;
	if (!wait_event_idle_timeout(progress, !has_work(module), NTMM_DEPARTURE_PATIENCE)) {
		ntmm_departure_explain(module, "work items");
		wait_event_idle(progress, !has_work(module));
	}
	return true;
}

/* Creates the workqueue when the module loads.  Returns 0 or -ENOMEM.  Context: sleeps. */
int ntmm_work_init(void)
{
	for (int i = 0; i < WORKERS; i++)
		INIT_WORK(&workers[i].work, worker_fn);
	workqueue = alloc_workqueue("ntmm_items", WQ_UNBOUND, WORKERS);
	return workqueue ? 0 : -ENOMEM;
}

/* Waits for the remaining items and destroys the workqueue.  Context: sleeps. */
void ntmm_work_exit(void)
{
	destroy_workqueue(workqueue);
}
