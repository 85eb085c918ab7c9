// SPDX-License-Identifier: GPL-2.0
/* Running a routine on every processor at once.  Linux's own calls may not come from a DPC. */
#include "core/base/base.h"
#include "nt/base/base.h"

static DEFINE_PER_CPU(struct ntmm_ipi, ipis);
static KSPIN_LOCK lock;

/* Under the lock. */
static struct {
	PKIPI_BROADCAST_WORKER routine;
	ULONG_PTR argument;
	atomic_t awaited, running;
	bool go;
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
		ntmm_misuse(&call, BUGCHECK_IRQL, "interrupts are off, so two callers could deadlock");
		return 0;
	}
	ntmm_spin_lock(&lock);
	/* That keeps the CPUs online, too. */
	preempt_disable();
	broadcast = (typeof(broadcast)){ Routine, Argument };
	for_each_online_cpu(cpu)
		if (cpu != smp_processor_id())
			others += ntmm_ipi_send(&per_cpu(ipis, cpu), cpu, called);
	atomic_set(&broadcast.running, others);
	atomic_cond_read_acquire(&broadcast.awaited, VAL == -others);
	/* Pairs with the load in called(). */
	smp_store_release(&broadcast.go, true);
	result = run();
	atomic_cond_read_acquire(&broadcast.running, !VAL);
	preempt_enable();
	ntmm_spin_unlock(&lock);
	return result;
}
