// SPDX-License-Identifier: GPL-2.0
/*
 * Flushing every CPU's TLB from any context.  Linux's own cross-CPU calls may
 * not wait in a softirq or with interrupts off, since two CPUs could end up
 * waiting for each other.  Here a waiter answers requests itself, and gives up
 * on a CPU that keeps interrupts off.
 */
#include <linux/cpumask.h>
#include <linux/delay.h>
#include <linux/percpu.h>

#include "core/base/base.h"
#include "x86.h"

/* How long a waiter spins for the other CPUs, in all. */
#define PATIENCE_US 500000

/* The number of the last flush that was started, and of the last that each CPU has done. */
static atomic64_t latest;
static DEFINE_PER_CPU(u64, finished);
static DEFINE_PER_CPU(struct ntmm_ipi, flush_ipi);

/* Drop every entry, global or of another address space.  Any change to CR4.PGE does that. */
static void drop_entries(void)
{
	unsigned long cr4;

#ifdef CONFIG_XEN_PV
	/* Under Xen PV, CR4 is the hypervisor's, and a write to it does nothing. */
	if (cpu_feature_enabled(X86_FEATURE_XENPV)) {
		__flush_tlb_global();
		return;
	}
#endif
	asm volatile("mov %%cr4, %0" : "=r" (cr4));
	asm volatile("mov %0, %%cr4" : : "r" (cr4 ^ X86_CR4_PGE) : "memory");
	asm volatile("mov %0, %%cr4" : : "r" (cr4) : "memory");
}

static void flush_this_cpu(void)
{
	unsigned long flags;
	u64 flush;

	local_irq_save(flags);
	flush = atomic64_read_acquire(&latest);
	if (flush != this_cpu_read(finished)) {
		drop_entries();
		this_cpu_write(finished, flush);
	}
	local_irq_restore(flags);
}

static void flush_handler(void *ipi)
{
	ntmm_ipi_received(ipi);
	flush_this_cpu();
}

static void ask(int cpu)
{
	preempt_disable();
	if (cpu == smp_processor_id())
		flush_this_cpu();
	else
		ntmm_ipi_send(&per_cpu(flush_ipi, cpu), cpu, flush_handler);
	preempt_enable();
}

/* Ask every CPU to flush its TLB, and return the number of that flush.  Context: any. */
u64 ntmm_tlb_start(void)
{
	u64 flush = atomic64_inc_return(&latest);
	int cpu;

	for_each_online_cpu(cpu)
		ask(cpu);
	return flush;
}

/*
 * Spin until every CPU has done @flush.  Returns false if some CPU has not answered in time; that
 * CPU will still flush when it enables interrupts.
 * Context: any.
 */
bool ntmm_tlb_wait(u64 flush)
{
	int cpu, waited = 0;

	for_each_online_cpu(cpu) {
		while (READ_ONCE(per_cpu(finished, cpu)) < flush && cpu_online(cpu)) {
			if (waited++ == PATIENCE_US)
				return false;
			/* Ask again, in case the CPU came online after the flush was started. */
			if (!(waited % 1024))
				ask(cpu);
			flush_this_cpu();
			udelay(1);
		}
	}
	return true;
}

void ntmm_tlb_exit(void)
{
	/* Calls to one CPU run in order, so no flush_handler() is pending after this one. */
	kick_all_cpus_sync();
}
