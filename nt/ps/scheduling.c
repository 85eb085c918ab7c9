// SPDX-License-Identifier: GPL-2.0
/*
 * A thread's priority and affinity, in terms of Linux's scheduler.  Linux can change neither at
 * DISPATCH_LEVEL, so a change is first noted, and is carried out as soon as the IRQL allows.
 */
#include <uapi/linux/sched/types.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "current.h"

/* This priority stands for a nice value of 0, and each step from it for two steps of nice. */
#define NORMAL_PRIORITY 8

static KPRIORITY priority_of(const struct task_struct *task)
{
	if (task->rt_priority)
		return min_t(int, LOW_REALTIME_PRIORITY - 1 + task->rt_priority, HIGH_PRIORITY);
	return clamp(NORMAL_PRIORITY - task_nice(task) / 2, 1, LOW_REALTIME_PRIORITY - 1);
}

/* Priorities 16 to 31 become SCHED_RR 1 to 16, which is below Linux's interrupt threads. */
static void set_priority(struct task_struct *task, KPRIORITY priority)
{
	struct sched_attr attributes = { .sched_nice = 2 * (NORMAL_PRIORITY - priority) };

	if (priority >= LOW_REALTIME_PRIORITY)
		attributes = (struct sched_attr){
			.sched_policy = SCHED_RR,
			.sched_priority = priority - LOW_REALTIME_PRIORITY + 1,
		};
	sched_setattr_nocheck(task, &attributes);
}

/* This lock keeps a change of priority that was put off from overtaking a later one. */
static DEFINE_MUTEX(priority_lock);

static void apply_priority(struct ntmm_thread_object *thread)
{
	KPRIORITY wanted;

	mutex_lock(&priority_lock);
	wanted = READ_ONCE(thread->wanted_priority);
	if (wanted) {
		set_priority(thread->common.task, wanted);
		cmpxchg(&thread->wanted_priority, wanted, 0);
	}
	mutex_unlock(&priority_lock);
}

static void priority_job_fn(struct ntmm_job *job)
{
	struct ntmm_thread_object *thread = container_of(job, typeof(*thread), priority_job);

	xchg(&thread->priority_job_is_queued, false);
	apply_priority(thread);
	ntmm_task_put(thread);
}

/*
 * Gives the calling thread the affinity that a driver has set, or with none set its own again.
 * Returns false if Linux refuses.
 */
static bool apply_affinity(void)
{
	struct ntmm_thread *state = ntmm_thread();
	struct cpumask *cpus = state->affinity;
	int err;

	if (state->system_cpus) {
		if (!state->affinity)
			state->affinity = kmemdup(&current->cpus_mask, cpumask_size(),
						  GFP_KERNEL | __GFP_NOFAIL);
		cpus = kzalloc(cpumask_size(), GFP_KERNEL | __GFP_NOFAIL);
		cpumask_bits(cpus)[state->system_group] = state->system_cpus;
	} else {
		state->affinity = NULL;
	}
	err = cpus ? set_cpus_allowed_ptr(current, cpus) : 0;
	kfree(cpus);
	return !err || !state->system_cpus;
}

/* Carries out what the calling thread has asked for at DISPATCH_LEVEL, which it has just left. */
static void catch_up(void)
{
	apply_priority(ntmm_current_thread());
	apply_affinity();
}

static void change_priority(struct ntmm_thread_object *thread, KPRIORITY priority, bool may_sleep)
{
	xchg(&thread->wanted_priority, priority);
	if (may_sleep) {
		apply_priority(thread);
		return;
	}
	if (thread == ntmm_current_thread())
		ntmm_thread()->when_lowered = catch_up;
	/* The thread may be another, or may be under a lock of Linux's that it drops unseen. */
	if (!xchg(&thread->priority_job_is_queued, true)) {
		ntmm_task_get(thread);
		ntmm_run_or_defer(&thread->priority_job, priority_job_fn, false);
	}
}

/*
 * Returns the previous priority, or 0 if there is none to tell, as for the idle thread.  A
 * @priority of 0 changes nothing.
 */
static KPRIORITY exchange_priority(const struct ntmm_call *call, PKTHREAD address,
				   KPRIORITY priority)
{
	struct ntmm_thread_object *thread = NULL;
	KPRIORITY old = 0;

	if (ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		thread = ntmm_thread_in(ntmm_object_expect(call, address, *PsThreadType));
	if (!thread)
		return 0;
	if (thread->common.task) {
		old = READ_ONCE(thread->wanted_priority) ?: priority_of(thread->common.task);
		/* After an exec, the task of a thread that has ended runs another program. */
		if (priority && !ntmm_has_ended(&thread->common))
			change_priority(thread, priority, call->may_sleep);
	}
	ntmm_task_put(thread);
	return old;
}

KPRIORITY KeQueryPriorityThread(PKTHREAD Thread)
{
	struct ntmm_call call = NTMM_CALL();

	return exchange_priority(&call, Thread, 0);
}

KPRIORITY KeSetPriorityThread(PKTHREAD Thread, KPRIORITY Priority)
{
	struct ntmm_call call = NTMM_CALL();

	if (Priority >= LOW_PRIORITY && Priority <= HIGH_PRIORITY)
		return exchange_priority(&call, Thread, Priority ?: 1);
	ntmm_invalid(&call, "Priority %d is not from 0 to 31", Priority);
	return 0;
}

LONG KeSetBasePriorityThread(PKTHREAD Thread, LONG Increment)
{
	KPRIORITY priority = clamp_t(s64, (s64)NORMAL_PRIORITY + Increment, 1,
				     LOW_REALTIME_PRIORITY - 1);
	struct ntmm_call call = NTMM_CALL();

	return exchange_priority(&call, Thread, priority) - NORMAL_PRIORITY;
}

/*
 * Confines the calling thread to @wanted, and returns the previous setting.  In the argument and in
 * the result, a mask of 0 stands for the affinity that the thread had before any driver changed it.
 * A mask that names no online processor changes nothing, and neither does a DPC, which has no
 * thread of its own.
 */
static GROUP_AFFINITY set_affinity(const struct ntmm_call *call, GROUP_AFFINITY wanted)
{
	KAFFINITY online = wanted.Mask & KeQueryGroupAffinity(wanted.Group);
	struct ntmm_thread *state = ntmm_thread();
	GROUP_AFFINITY old = { state->system_cpus, state->system_group };

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL) || !in_task())
		return (GROUP_AFFINITY){};
	if (wanted.Mask && !online)
		return old;
	state->system_cpus = online;
	state->system_group = online ? wanted.Group : 0;
	if (!call->may_sleep)
		state->when_lowered = catch_up;
	else if (!apply_affinity())
		ntmm_invalid(call, "Linux does not let this thread run on those processors");
	return old;
}

void KeSetSystemGroupAffinityThread(PGROUP_AFFINITY Affinity, PGROUP_AFFINITY Previous)
{
	struct ntmm_call call = NTMM_CALL();
	GROUP_AFFINITY old = set_affinity(&call, *Affinity);

	if (Previous)
		*Previous = old;
}

void KeRevertToUserGroupAffinityThread(PGROUP_AFFINITY Previous)
{
	struct ntmm_call call = NTMM_CALL();

	set_affinity(&call, *Previous);
}

KAFFINITY KeSetSystemAffinityThreadEx(KAFFINITY Affinity)
{
	struct ntmm_call call = NTMM_CALL();

	return set_affinity(&call, (GROUP_AFFINITY){ Affinity }).Mask;
}

void KeRevertToUserAffinityThreadEx(KAFFINITY Affinity)
{
	struct ntmm_call call = NTMM_CALL();

	set_affinity(&call, (GROUP_AFFINITY){ Affinity });
}

void KeSetSystemAffinityThread(KAFFINITY Affinity)
{
	struct ntmm_call call = NTMM_CALL();

	set_affinity(&call, (GROUP_AFFINITY){ Affinity });
}

void KeRevertToUserAffinityThread(void)
{
	struct ntmm_call call = NTMM_CALL();

	set_affinity(&call, (GROUP_AFFINITY){});
}
