// SPDX-License-Identifier: GPL-2.0
/* Drivers' threads for the suites, each with the task that it runs on. */
#include <linux/sched/task.h>

#include "threads.h"

struct spawned {
	struct list_head node;
	PKSTART_ROUTINE routine;
	void *context;
	struct task_struct *task;
	PKTHREAD thread;
	struct completion started;
};

/* Only the thread that runs the case uses this list. */
static LIST_HEAD(all_spawned);

static void run(void *data)
{
	struct spawned *spawned = data;

	spawned->task = get_task_struct(current);
	complete(&spawned->started);
	spawned->routine(spawned->context);
}

struct task_struct *spawn_thread(struct kunit *test, PKSTART_ROUTINE routine, void *context)
{
	struct spawned *spawned = kzalloc(sizeof(*spawned), GFP_KERNEL | __GFP_NOFAIL);
	HANDLE handle;

	spawned->routine = routine;
	spawned->context = context;
	init_completion(&spawned->started);
	ASSERT_OK(test, PsCreateSystemThread(&handle, THREAD_ALL_ACCESS, NULL, NULL, NULL, run,
					     spawned));
	EXPECT_OK(test, ObReferenceObjectByHandle(handle, 0, *PsThreadType, KernelMode,
						  (void **)&spawned->thread, NULL));
	EXPECT_OK(test, ZwClose(handle));
	wait_for_completion(&spawned->started);
	list_add(&spawned->node, &all_spawned);
	return spawned->task;
}

static struct spawned *find(struct task_struct *task)
{
	struct spawned *spawned;

	list_for_each_entry(spawned, &all_spawned, node)
		if (spawned->task == task)
			return spawned;
	return NULL;
}

PKTHREAD thread_of(struct task_struct *task)
{
	return find(task)->thread;
}

void join_thread(struct kunit *test, struct task_struct *task)
{
	struct spawned *spawned = find(task);

	ASSERT_OK(test, wait_for(spawned->thread, PATIENCE_MS));
	ObDereferenceObject(spawned->thread);
	put_task_struct(task);
	list_del(&spawned->node);
	kfree(spawned);
}
