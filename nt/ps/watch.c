// SPDX-License-Identifier: GPL-2.0
/*
 * Following Linux's tasks.  A worker, the watcher, ends the object of each task that has exited or
 * executed another program, and drops the reference that has kept it alive.  Tracepoints wake the
 * watcher.  On a kernel that has none, it polls for as long as it has any task to watch.
 */
#include <linux/tracepoint.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "notify.h"
#include "task.h"
#include "watch.h"

#define POLL_PERIOD (HZ / 10)

/* A task is ENDING while it may still run a driver's code, for example to close its files. */
enum life { ALIVE, ENDING, GONE };

/* The objects that the watcher has taken from ntmm_new_tasks.  Only the watcher touches them. */
static LLIST_HEAD(living);
static bool is_stopping;

static enum life check_thread(struct ntmm_thread_object *thread)
{
	struct task_struct *task = thread->common.task;
	bool is_gone = READ_ONCE(task->exit_state) ||
		       READ_ONCE(task->self_exec_id) != thread->common.program;

	if (!is_gone && !(READ_ONCE(task->flags) & PF_EXITING))
		return ALIVE;
	if (READ_ONCE(thread->cancel_requests))
		thread->cancel_requests(thread);
	ntmm_signal(&thread->common.ended);
	return is_gone ? GONE : ENDING;
}

/*
 * Returns whether @thread is done with the exec() that has ended @process.  If the exec() fails
 * half-way, Linux kills the task, and the process lasts until on_exit() has seen that.
 */
static bool has_executed(struct task_struct *thread, struct ntmm_process *process)
{
	return !thread->in_execve &&
	       (ntmm_has_ended(&process->common) || !IS_ENABLED(CONFIG_TRACEPOINTS));
}

static enum life life_of(struct ntmm_process *process)
{
	struct signal_struct *signal = process->common.task->signal;
	/* This pairs with the store in ntmm_process_tie(). */
	bool is_tied = smp_load_acquire(&process->is_tied);
	enum life life = GONE;
	struct task_struct *thread;

	rcu_read_lock();
	__for_each_thread(signal, thread) {
		if (READ_ONCE(thread->exit_state))
			continue;
		if (is_tied && READ_ONCE(thread->self_exec_id) != process->common.program)
			life = has_executed(thread, process) ? GONE : ENDING;
		else
			life = atomic_read(&signal->live) ? ALIVE : ENDING;
		break;
	}
	rcu_read_unlock();
	return life;
}

/* A process keeps its object until drivers have been told of it, so that they see one address. */
static enum life check_process(struct ntmm_process *process)
{
	if (!process->is_over) {
		enum life life = life_of(process);

		if (life != GONE)
			return life;
		ntmm_signal(&process->common.ended);
		process->is_over = true;
		process->last_notice = ntmm_notices_recorded();
	}
	return ntmm_notices_are_told(process->last_notice) ? GONE : ENDING;
}

static void watcher_fn(struct work_struct *work);
static DECLARE_DELAYED_WORK(watcher, watcher_fn);

/* Checks each object of @list, and returns whether any has to be checked again without a call. */
static bool check_all(struct llist_node *list)
{
	struct ntmm_task_object *common, *next;
	bool again = false;

	llist_for_each_entry_safe(common, next, list, in_living) {
		struct ntmm_object *object = &common->object;
		enum life life = object->type == *PsThreadType ?
					 check_thread(ntmm_thread_in(object)) :
					 check_process(ntmm_process_in(object));

		again |= life == ENDING || (life == ALIVE && !IS_ENABLED(CONFIG_TRACEPOINTS));
		if (life == GONE)
			ntmm_object_put(object);
		else
			llist_add(&common->in_living, &living);
		cond_resched();
	}
	return again;
}

static void watcher_fn(struct work_struct *work)
{
	bool again = check_all(llist_del_all(&living));

	again |= check_all(llist_del_all(&ntmm_new_tasks));
	if (again)
		queue_delayed_work(ntmm_workqueue, &watcher, POLL_PERIOD);
}

static void wake_watcher(void)
{
	rcu_read_lock();
	if (!READ_ONCE(is_stopping))
		mod_delayed_work(ntmm_workqueue, &watcher, 0);
	rcu_read_unlock();
}

#ifdef CONFIG_TRACEPOINTS
/* Wakes the watcher if the current task had an object while it ran @program. */
static void note_thread_end(u64 program)
{
	struct ntmm_task_object *thread = ntmm_task_find(current, program);

	if (thread) {
		wake_watcher();
		ntmm_object_put_later(&thread->object);
	}
}

static void on_fork(void *unused, struct task_struct *parent, struct task_struct *child)
{
	if (thread_group_leader(child))
		ntmm_notice_record(child, child->self_exec_id, parent, true);
}

static void on_exec(void *unused, struct task_struct *task, pid_t old_pid,
		    struct linux_binprm *binary)
{
	u64 old = task->self_exec_id - 1;
	struct ntmm_task_object *process = ntmm_task_find(task->signal, old);

	note_thread_end(old);
	if (!process)
		return;
	if (READ_ONCE(process->program) == old) {
		ntmm_signal(&process->ended);
		ntmm_notice_record(task, old, NULL, false);
		ntmm_notice_record(task, old + 1, NULL, true);
		wake_watcher();
	}
	ntmm_object_put_later(&process->object);
}

/* Linux counts a new program while exec() can still fail, and kills the task if it does. */
static u64 last_program_of(struct task_struct *task)
{
	u64 old = task->self_exec_id - 1;
	struct ntmm_task_object *process = ntmm_task_find(task->signal, old);
	bool has_failed;

	if (!process)
		return task->self_exec_id;
	has_failed = READ_ONCE(process->program) == old && !READ_ONCE(process->ended.SignalState);
	ntmm_object_put_later(&process->object);
	return has_failed ? old : task->self_exec_id;
}

static NTMM_EXIT_PROBE(on_exit, task)
{
	note_thread_end(task->self_exec_id);
	if (!atomic_read(&task->signal->live))
		ntmm_notice_record(task, last_program_of(task), NULL, false);
}

static struct probe {
	const char *name;
	void *function;
	struct tracepoint *point;	/* set while the probe is registered */
} probes[] = {
	{ "sched_process_fork", on_fork },
	{ "sched_process_exec", on_exec },
	{ "sched_process_exit", on_exit },
};

static void hook(struct tracepoint *point, void *count)
{
	for (struct probe *probe = probes; probe < probes + ARRAY_SIZE(probes); probe++) {
		if (!strcmp(point->name, probe->name) &&
		    !tracepoint_probe_register(point, probe->function, NULL)) {
			probe->point = point;
			++*(int *)count;
		}
	}
}

static bool hook_all(void)
{
	int count = 0;

	for_each_kernel_tracepoint(hook, &count);
	return count == ARRAY_SIZE(probes);
}

static void unhook_all(void)
{
	for (struct probe *probe = probes; probe < probes + ARRAY_SIZE(probes); probe++)
		if (probe->point)
			tracepoint_probe_unregister(probe->point, probe->function, NULL);
	tracepoint_synchronize_unregister();
}
#else
static bool hook_all(void)
{
	return true;
}

static void unhook_all(void)
{
}
#endif

static void drop_all(struct llist_node *list)
{
	struct ntmm_task_object *common, *next;

	llist_for_each_entry_safe(common, next, list, in_living)
		ntmm_object_put(&common->object);
}

/* Starts to follow tasks as the module loads.  Returns 0 or -ENOMEM.  Context: sleeps. */
int ntmm_watch_init(void)
{
	int err;

	ntmm_thread_states_init();
	err = ntmm_tasks_init(wake_watcher);
	if (err || hook_all())
		return err;
	ntmm_watch_exit();
	return -ENOMEM;
}

/* Lets go of every task as the module unloads.  Context: sleeps. */
void ntmm_watch_exit(void)
{
	unhook_all();
	WRITE_ONCE(is_stopping, true);
	/* Processes that end still call wake_watcher(), and one may have missed the flag. */
	synchronize_rcu();
	cancel_delayed_work_sync(&watcher);
	drop_all(llist_del_all(&living));
	drop_all(llist_del_all(&ntmm_new_tasks));
	ntmm_tasks_exit();
}
