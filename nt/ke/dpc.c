// SPDX-License-Identifier: GPL-2.0
/* DPCs: a queue for each CPU, which a tasklet empties. */
#include <linux/completion.h>
#include <linux/cpu.h>
#include <linux/interrupt.h>
#include <linux/irq_work.h>
#include <linux/module.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "dpc.h"
#include "dpc_list.h"

/* This bounds one run of a queue in which DPCs keep going to the front. */
#define MOST_OVERTAKERS 64U

/* What runs one CPU's DPCs.  Another CPU starts @tasklet through @ipi and then @interrupt. */
struct queue {
	struct ntmm_dpc_list *list;	/* broadcast_lock covers the use of its own DPC */
	unsigned long running;		/* the routine that runs now, or 0; under the list's lock */
	struct tasklet_struct tasklet;
	struct ntmm_ipi ipi;
	struct irq_work interrupt;
};

static DEFINE_PER_CPU(struct queue, queues);
static DEFINE_MUTEX(broadcast_lock);

/* A DPC may free or requeue itself, so it is run from a copy. */
static void run(PKDPC dpc, const KDPC *copy)
{
	if (unlikely(!copy->DeferredRoutine)) {
		ntmm_misuse(&(struct ntmm_call){ "a DPC queue", _THIS_IP_ }, BUGCHECK_BAD_DPC,
			    "a DPC lost its routine while it was queued, and is dropped");
		return;
	}
	/* Elsewhere, being in a tasklet keeps all other callers at this level off the CPU. */
	if (IS_ENABLED(CONFIG_PREEMPT_RT))
		ntmm_softirq_exclude();
	copy->DeferredRoutine(dpc, copy->DeferredContext, copy->SystemArgument1,
			      copy->SystemArgument2);
	if (IS_ENABLED(CONFIG_PREEMPT_RT))
		ntmm_softirq_admit();
}

/*
 * Runs as many DPCs as are queued now, so all have run before the IRQL drops.  Those that they
 * queue are left to the tasklet's next run, so that Linux can move a flood to ksoftirqd.
 * A DPC of HighImportance goes to the front, so it lengthens this run instead
 * of taking the turn of an earlier DPC.
 */
static void run_queued(struct tasklet_struct *tasklet)
{
	struct queue *queue = container_of(tasklet, struct queue, tasklet);
	struct ntmm_dpc_list *list = queue->list;
	unsigned int due, done = 0;
	unsigned long flags;
	KDPC copy, *dpc;

	raw_spin_lock_irqsave(&list->lock, flags);
	list->overtakers = 0;
	due = list->length;
	while (done++ < due + min(list->overtakers, MOST_OVERTAKERS)) {
		dpc = ntmm_dpc_list_next(list, NULL);
		if (!dpc)
			break;
		copy = *dpc;
		ntmm_dpc_list_remove(list, dpc);
		queue->running = (unsigned long)copy.DeferredRoutine;
		raw_spin_unlock_irqrestore(&list->lock, flags);
		run(dpc, &copy);
		raw_spin_lock_irqsave(&list->lock, flags);
	}
	queue->running = 0;
	if (list->length)
		tasklet_schedule(tasklet);
	raw_spin_unlock_irqrestore(&list->lock, flags);
}

static void queue_interrupted(struct irq_work *interrupt)
{
	tasklet_schedule(&container_of(interrupt, struct queue, interrupt)->tasklet);
}

/*
 * An idle CPU that polls runs this function in its idle loop, where PREEMPT_RT forbids raising a
 * softirq.  The irq_work gets the CPU into a real interrupt first.
 */
static void queue_called(void *ipi)
{
	ntmm_ipi_received(ipi);
	irq_work_queue(&container_of(ipi, struct queue, ipi)->interrupt);
}

/* A DPC that is queued stays so, and runs the new routine. */
void KeInitializeDpc(PKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_dpc_list *list;
	unsigned long flags;

	if (!ntmm_given(&call, "Dpc", Dpc))
		return;
	ntmm_dpc_clear_garbage(Dpc);
	/* The lock keeps the new routine from being run with the old context. */
	list = ntmm_dpc_list_lock(Dpc, &flags);
	Dpc->Importance = MediumImportance;
	Dpc->Processor = INVALID_PROCESSOR_INDEX;
	Dpc->DeferredRoutine = Routine;
	Dpc->DeferredContext = Context;
	if (list)
		ntmm_dpc_list_unlock(list, flags);
}

void KeSetImportanceDpc(PKDPC Dpc, KDPC_IMPORTANCE Importance)
{
	Dpc->Importance = Importance;
}

NTSTATUS KeSetTargetProcessorDpcEx(PKDPC Dpc, PPROCESSOR_NUMBER Number)
{
	ULONG index = KeGetProcessorIndexFromNumber(Number);

	if (index == INVALID_PROCESSOR_INDEX || !cpu_possible(index))
		return STATUS_INVALID_PARAMETER;
	Dpc->Processor = index;
	return STATUS_SUCCESS;
}

void KeSetTargetProcessorDpc(PKDPC Dpc, CCHAR Number)
{
	PROCESSOR_NUMBER processor = { .Number = Number };
	struct ntmm_call call = NTMM_CALL();

	if (KeSetTargetProcessorDpcEx(Dpc, &processor))
		ntmm_invalid(&call, "Number %d is no processor", Number);
}

static bool is_queued(PKDPC dpc)
{
	unsigned long flags;
	struct ntmm_dpc_list *list = ntmm_dpc_list_lock(dpc, &flags);

	if (list)
		ntmm_dpc_list_unlock(list, flags);
	return list;
}

static bool insert(PKDPC dpc, void *argument1, void *argument2)
{
	unsigned long flags;
	struct queue *queue;
	bool inserted;
	int cpu;

	/* Admitting softirqs again runs a DPC that a task queues for its own CPU, as on Windows. */
	ntmm_softirq_exclude();
	cpu = READ_ONCE(dpc->Processor);
	if ((unsigned int)cpu >= nr_cpu_ids || !cpu_possible(cpu))
		cpu = smp_processor_id();
	queue = &per_cpu(queues, cpu);

	raw_spin_lock_irqsave(&queue->list->lock, flags);
	inserted = ntmm_way_opens((unsigned long)dpc->DeferredRoutine) &&
		   ntmm_dpc_list_add(queue->list, dpc);
	if (inserted) {
		dpc->SystemArgument1 = argument1;
		dpc->SystemArgument2 = argument2;
	}
	raw_spin_unlock_irqrestore(&queue->list->lock, flags);

	/* An offline CPU takes no IPI, so this CPU runs its queue. */
	if (inserted && (cpu == smp_processor_id() ||
			 !ntmm_ipi_send(&queue->ipi, cpu, queue_called)))
		tasklet_schedule(&queue->tasklet);
	ntmm_softirq_admit();
	return inserted;
}

BOOLEAN KeInsertQueueDpc(PKDPC Dpc, PVOID Argument1, PVOID Argument2)
{
	struct ntmm_call call = NTMM_CALL();
	bool inserted;

	if (!ntmm_dpc_is_sound(Dpc)) {
		ntmm_misuse(&call, BUGCHECK_BAD_DPC,
			    "the DPC is not initialised, or has no routine");
		return FALSE;
	}
	inserted = !(READ_ONCE(Dpc->DpcData) && is_queued(Dpc)) &&
		   insert(Dpc, Argument1, Argument2);
	ntmm_preemption_point();
	return inserted;
}

BOOLEAN KeRemoveQueueDpc(PKDPC Dpc)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_dpc_list *list;
	unsigned long flags;

	if (!ntmm_given(&call, "Dpc", Dpc))
		return FALSE;
	list = ntmm_dpc_list_lock(Dpc, &flags);
	if (!list)
		return FALSE;
	ntmm_dpc_list_remove(list, Dpc);
	ntmm_dpc_list_unlock(list, flags);
	return TRUE;
}

/* Where the DPCs of one broadcast meet.  Each gets its address as both system arguments. */
struct rendezvous {
	unsigned int cpus;
	atomic_t arrivals;		/* summed over all barriers so far */
	atomic_t finished;
	struct completion done;
};

void KeSignalCallDpcDone(PVOID Argument1)
{
	struct rendezvous *rendezvous = Argument1;
	/* Read the count first: the rendezvous may be gone once this CPU has been counted. */
	unsigned int cpus = rendezvous->cpus;

	if (atomic_inc_return(&rendezvous->finished) == cpus)
		complete(&rendezvous->done);
}

/* Spins until every CPU has arrived, and returns TRUE on the last to arrive. */
LOGICAL KeSignalCallDpcSynchronize(PVOID Argument2)
{
	struct rendezvous *rendezvous = Argument2;
	unsigned int place = atomic_inc_return(&rendezvous->arrivals);
	unsigned int goal = roundup(place, rendezvous->cpus);

	while (atomic_read_acquire(&rendezvous->arrivals) < goal)
		cpu_relax();
	return place == goal;
}

/* Queues a DPC for each of @cpus, and sleeps until each has called KeSignalCallDpcDone(). */
static void broadcast(const struct cpumask *cpus, PKDEFERRED_ROUTINE routine, void *context)
{
	struct rendezvous rendezvous = {};
	int cpu;

	init_completion(&rendezvous.done);
	cpus_read_lock();
	mutex_lock(&broadcast_lock);
	rendezvous.cpus = cpumask_weight(cpus);
	/* This CPU must not wait at a barrier before the others have their DPCs. */
	ntmm_softirq_exclude();
	for_each_cpu(cpu, cpus) {
		PKDPC dpc = &per_cpu(ntmm_dpc_lists, cpu).own;

		KeInitializeDpc(dpc, routine, context);
		dpc->Processor = cpu;
		insert(dpc, &rendezvous, &rendezvous);
	}
	ntmm_softirq_admit();
	wait_for_completion(&rendezvous.done);
	mutex_unlock(&broadcast_lock);
	cpus_read_unlock();
}

static void end_of_queue(PKDPC dpc, PVOID context, PVOID argument1, PVOID argument2)
{
	KeSignalCallDpcDone(argument1);
}

/* Offline CPUs are included, because another CPU may still be running their queues. */
static void flush_queues(void)
{
	broadcast(cpu_possible_mask, end_of_queue, NULL);
}

void KeFlushQueuedDpcs(void)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		flush_queues();
}

void KeGenericCallDpc(PKDEFERRED_ROUTINE Routine, PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "Routine", Routine))
		return;
	broadcast(cpu_online_mask, Routine, Context);
	/* The routines have signalled, but the driver may unload only once they have returned. */
	flush_queues();
}

/*
 * Waits for the DPCs that are queued or running, and returns whether one of them was @module's.
 * All are waited for, because a DPC of ours may be calling the module.
 *
 * Context: sleeps.
 */
bool ntmm_dpcs_await(const struct module *module)
{
	bool busy = false, seen = false;
	int cpu;

	for_each_possible_cpu(cpu) {
		struct queue *queue = &per_cpu(queues, cpu);
		PKDPC dpc = NULL;

		raw_spin_lock_irq(&queue->list->lock);
		busy |= queue->running || queue->list->length;
		seen |= within_module(queue->running, module);
		while (!seen && (dpc = ntmm_dpc_list_next(queue->list, dpc)))
			seen = within_module((unsigned long)dpc->DeferredRoutine, module) ||
			       within_module((unsigned long)dpc, module);
		raw_spin_unlock_irq(&queue->list->lock);
	}
	if (busy)
		flush_queues();
	return seen;
}

/* Prepares the queues when the module loads.  Returns 0. */
int ntmm_dpc_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		struct queue *queue = &per_cpu(queues, cpu);

		ntmm_dpc_list_init(cpu);
		queue->list = &per_cpu(ntmm_dpc_lists, cpu);
		tasklet_setup(&queue->tasklet, run_queued);
		queue->interrupt = IRQ_WORK_INIT_HARD(queue_interrupted);
	}
	return 0;
}

/* Waits for the last IPIs and tasklets when the module unloads.  Context: sleeps. */
void ntmm_dpc_exit(void)
{
	int cpu;

	kick_all_cpus_sync();
	for_each_possible_cpu(cpu) {
		irq_work_sync(&per_cpu(queues, cpu).interrupt);
		tasklet_kill(&per_cpu(queues, cpu).tasklet);
	}
}
