// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Work that can be waited for, on top of Windows' work items. */
#include <linux/sched.h>
#include <linux/wait_bit.h>

#include "work.h"

/* One for the whole driver, because a work may be freed as soon as its last run is off its list. */
static DEFINE_SPINLOCK(work_lock);

struct run {
	struct list_head node;
	struct task_struct *task;
};

static void run_work(void *argument)
{
	struct run run = { .task = current };
	struct wdf_work *work = argument;

	spin_lock_irq(&work_lock);
	work->queued = false;
	list_add(&run.node, &work->runs);
	spin_unlock_irq(&work_lock);

	work->function(work);

	spin_lock_irq(&work_lock);
	list_del(&run.node);
	spin_unlock_irq(&work_lock);
	wake_up_var(work);
}

void wdf_work_init(struct wdf_work *work, void (*function)(struct wdf_work *work))
{
	ExInitializeWorkItem(&work->item, run_work, work);
	work->function = function;
	INIT_LIST_HEAD(&work->runs);
}

/* Returns false if @work is queued already, or closed.  Context: up to DISPATCH_LEVEL. */
bool wdf_work_queue(struct wdf_work *work)
{
	unsigned long flags;
	bool accepted;

	spin_lock_irqsave(&work_lock, flags);
	accepted = !work->queued && !work->closed;
	work->queued |= accepted;
	spin_unlock_irqrestore(&work_lock, flags);
	if (accepted)
		ExQueueWorkItem(&work->item, DelayedWorkQueue);
	return accepted;
}

/* Whether the caller is inside the function of @work. */
bool wdf_work_is_current(struct wdf_work *work)
{
	unsigned long flags;
	bool found = false;
	struct run *run;

	spin_lock_irqsave(&work_lock, flags);
	list_for_each_entry(run, &work->runs, node)
		found |= run->task == current;
	spin_unlock_irqrestore(&work_lock, flags);
	return found;
}

static bool is_idle(struct wdf_work *work)
{
	bool idle;

	spin_lock_irq(&work_lock);
	idle = !work->queued && list_empty(&work->runs);
	spin_unlock_irq(&work_lock);
	return idle;
}

/* Wait until @work is neither queued nor running.  Context: sleeps. */
void wdf_work_flush(struct wdf_work *work)
{
	wait_var_event(work, is_idle(work));
}

/* As wdf_work_flush(), and @work is never queued again. */
void wdf_work_close(struct wdf_work *work)
{
	spin_lock_irq(&work_lock);
	work->closed = true;
	spin_unlock_irq(&work_lock);
	wdf_work_flush(work);
}
