// SPDX-License-Identifier: GPL-2.0
/*
 * Running a routine on every processor at once.  Linux's on_each_cpu() would not do, because a DPC
 * may not call it.
 */
#include "core/base/base.h"
#include "nt/base/base.h"

static DEFINE_PER_CPU(struct ntmm_ipi, ipis);
static KSPIN_LOCK ipi_lock;

/* The one call that is under way.  The sending CPU holds ipi_lock for as long as it lasts. */
static struct {
	PKIPI_BROADCAST_WORKER routine;
	ULONG_PTR argument;
	atomic_t awaited;		/* counts down from 0 as the other CPUs arrive */
	atomic_t running;		/* the other CPUs that have not finished */
	bool go;			/* all CPUs have arrived, and may start */
} broadcast;

static ULONG_PTR run(void)
{
	KIRQL from = ntmm_irql();
	ULONG_PTR result;

	ntmm_irql_raise(from, IPI_LEVEL);
	result = broadcast.routine(broadcast.argument);
	ntmm_irql_lower(from);
	return result;
}

static void called(void *ipi)
{
	ntmm_ipi_received(ipi);
	atomic_dec(&broadcast.awaited);
	smp_cond_load_acquire(&broadcast.go, VAL);
	run();
	atomic_dec_return_release(&broadcast.running);
}

ULONG_PTR KeIpiGenericCall(PKIPI_BROADCAST_WORKER Routine, ULONG_PTR Argument)
{
	struct ntmm_call call = NTMM_CALL();
	ULONG_PTR result;
	int cpu, others = 0;

	if (irqs_disabled() || in_hardirq()) {
		ntmm_misuse(&call, BUGCHECK_IRQL,
			    "interrupts are off, so two callers could deadlock");
		return 0;
	}
	ntmm_spin_lock(&ipi_lock);
	/* No CPU can go offline while preemption is disabled here. */
	preempt_disable();
	broadcast = (typeof(broadcast)){ Routine, Argument };
	for_each_online_cpu(cpu)
		if (cpu != smp_processor_id())
			others += ntmm_ipi_send(&per_cpu(ipis, cpu), cpu, called);
	atomic_set(&broadcast.running, others);
	atomic_cond_read_acquire(&broadcast.awaited, VAL == -others);
	/* This store pairs with the load in called(). */
	smp_store_release(&broadcast.go, true);
	result = run();
	atomic_cond_read_acquire(&broadcast.running, !VAL);
	preempt_enable();
	ntmm_spin_unlock(&ipi_lock);
	return result;
}
