// SPDX-License-Identifier: GPL-2.0
/* A thread's priority and affinity, in terms of Linux's scheduler. */
#include <uapi/linux/sched/types.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "task.h"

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

/*
 * Returns the previous priority, or 0 if there is none to tell.  A @priority of 0 changes nothing.
 */
static KPRIORITY exchange_priority(const struct ntmm_call *call, PKTHREAD thread,
				   KPRIORITY priority)
{
	struct ntmm_object *object;
	KPRIORITY old;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return 0;
	object = ntmm_task_object_expect(call, thread, *PsThreadType);
	if (!object)
		return 0;
	old = priority_of(object->address);
	/* Linux does not allow a change of priority from an interrupt or a softirq. */
	if (priority && in_task())
		set_priority(object->address, priority);
	else if (priority)
		ntmm_invalid(call, "a DPC cannot change a priority");
	ntmm_object_put(object);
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
 * A mask that names no online processor changes nothing.
 */
static GROUP_AFFINITY set_affinity(const struct ntmm_call *call, GROUP_AFFINITY wanted)
{
	struct ntmm_thread *state = ntmm_thread();
	unsigned int group = cpumask_first(&current->cpus_mask) / MAXIMUM_PROC_PER_GROUP;
	GROUP_AFFINITY old = { state->affinity ? cpumask_bits(&current->cpus_mask)[group] : 0,
			       state->affinity ? group : 0 };
	struct cpumask *cpus;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL))
		return old;
	if (!wanted.Mask && state->affinity) {
		set_cpus_allowed_ptr(current, state->affinity);
		kfree(state->affinity);
		state->affinity = NULL;
	}
	if (!(wanted.Mask & KeQueryGroupAffinity(wanted.Group)))
		return old;

	cpus = kzalloc(cpumask_size(), GFP_KERNEL | __GFP_NOFAIL);
	cpumask_bits(cpus)[wanted.Group] = wanted.Mask & KeQueryGroupAffinity(wanted.Group);
	if (!state->affinity)
		state->affinity =
			kmemdup(&current->cpus_mask, cpumask_size(), GFP_KERNEL | __GFP_NOFAIL);
	if (set_cpus_allowed_ptr(current, cpus))
		ntmm_invalid(call, "Linux does not let this thread run on those processors");
	kfree(cpus);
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
