// SPDX-License-Identifier: GPL-2.0
/* DPCs: a queue for each CPU, which a tasklet empties. */
#include <linux/completion.h>
#include <linux/cpu.h>
#include <linux/interrupt.h>
#include <linux/irq_work.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "dpc.h"

/* One CPU's DPCs.  Another CPU starts @tasklet through @ipi and then @interrupt. */
struct queue {
	raw_spinlock_t lock;		/* covers @dpcs, and the clearing of a DpcData */
	LIST_ENTRY dpcs;		/* a queued DPC has the queue as its DpcData */
	struct tasklet_struct tasklet;
	struct ntmm_ipi ipi;
	struct irq_work interrupt;
	KDPC broadcast;			/* under broadcast_lock */
};

static DEFINE_PER_CPU(struct queue, queues);
static DEFINE_MUTEX(broadcast_lock);

/* A DPC may free or requeue itself, so the caller gets a copy to run. */
static PKDPC take_next(struct queue *queue, KDPC *copy)
{
	unsigned long flags;
	PKDPC dpc = NULL;

	raw_spin_lock_irqsave(&queue->lock, flags);
	if (!IsListEmpty(&queue->dpcs)) {
		dpc = container_of(RemoveHeadList(&queue->dpcs), KDPC, DpcListEntry);
		*copy = *dpc;
		/* After this store KeInsertQueueDpc()'s cmpxchg() lets a CPU rewrite the DPC. */
		smp_store_release(&dpc->DpcData, NULL);
		/* Each run takes one DPC, so that Linux can move a flood to ksoftirqd. */
		if (!IsListEmpty(&queue->dpcs))
			tasklet_schedule(&queue->tasklet);
	}
	raw_spin_unlock_irqrestore(&queue->lock, flags);
	return dpc;
}

static void run_next(struct tasklet_struct *tasklet)
{
	KDPC copy;
	PKDPC dpc = take_next(container_of(tasklet, struct queue, tasklet), &copy);

	if (!dpc)
		return;
	ntmm_softirq_exclude();
	copy.DeferredRoutine(dpc, copy.DeferredContext, copy.SystemArgument1, copy.SystemArgument2);
	ntmm_softirq_admit();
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

void KeInitializeDpc(PKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context)
{
	*Dpc = (KDPC){
		.Importance = MediumImportance,
		.Processor = INVALID_PROCESSOR_INDEX,
		.DeferredRoutine = Routine,
		.DeferredContext = Context,
	};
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

BOOLEAN KeInsertQueueDpc(PKDPC Dpc, PVOID Argument1, PVOID Argument2)
{
	unsigned long flags;
	struct queue *queue;
	bool inserted;
	int cpu;

	/* Admitting softirqs again runs a DPC that a task queues for its own CPU, as on Windows. */
	ntmm_softirq_exclude();
	cpu = Dpc->Processor < nr_cpu_ids ? Dpc->Processor : smp_processor_id();
	queue = &per_cpu(queues, cpu);

	raw_spin_lock_irqsave(&queue->lock, flags);
	inserted = !cmpxchg(&Dpc->DpcData, NULL, queue);
	if (inserted) {
		Dpc->SystemArgument1 = Argument1;
		Dpc->SystemArgument2 = Argument2;
		InsertHeadList(Dpc->Importance == HighImportance ? &queue->dpcs : queue->dpcs.Blink,
			       &Dpc->DpcListEntry);
	}
	raw_spin_unlock_irqrestore(&queue->lock, flags);

	/* An offline CPU takes no IPI, so this CPU runs its queue. */
	if (inserted && (cpu == smp_processor_id() ||
			 !ntmm_ipi_send(&queue->ipi, cpu, queue_called)))
		tasklet_schedule(&queue->tasklet);
	ntmm_softirq_admit();
	return inserted;
}

BOOLEAN KeRemoveQueueDpc(PKDPC Dpc)
{
	struct queue *queue = READ_ONCE(Dpc->DpcData);
	unsigned long flags;
	bool removed;

	if (!queue)
		return FALSE;
	raw_spin_lock_irqsave(&queue->lock, flags);
	removed = Dpc->DpcData == queue;
	if (removed) {
		RemoveEntryList(&Dpc->DpcListEntry);
		/* This store pairs with the cmpxchg() in KeInsertQueueDpc(). */
		smp_store_release(&Dpc->DpcData, NULL);
	}
	raw_spin_unlock_irqrestore(&queue->lock, flags);
	return removed;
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
		PKDPC dpc = &per_cpu(queues, cpu).broadcast;

		KeInitializeDpc(dpc, routine, context);
		dpc->Processor = cpu;
		KeInsertQueueDpc(dpc, &rendezvous, &rendezvous);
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

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return;
	broadcast(cpu_online_mask, Routine, Context);
	/* The routines have signalled, but the driver may unload only once they have returned. */
	flush_queues();
}

/* Prepares the queues when the module loads.  Returns 0. */
int ntmm_dpc_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		struct queue *queue = &per_cpu(queues, cpu);

		raw_spin_lock_init(&queue->lock);
		InitializeListHead(&queue->dpcs);
		tasklet_setup(&queue->tasklet, run_next);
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
