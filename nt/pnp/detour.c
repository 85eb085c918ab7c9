// SPDX-License-Identifier: GPL-2.0
/* Passing an interrupt on to one of the processors that its ISR has asked for. */
#include <linux/cpumask.h>
#include <linux/sched.h>

#include "detour.h"

/* Set up a zeroed @detour, whose @on_arrival runs in a hard interrupt.  Context: any. */
void ntmm_detour_init(struct ntmm_detour *detour, void (*on_arrival)(struct irq_work *arrival))
{
	detour->arrival = IRQ_WORK_INIT_HARD(on_arrival);
}

/*
 * An online CPU of @affinity.  Returns -1 if this CPU is one, or if there is none.
 * Context: interrupts are off, which keeps that CPU online.
 */
int ntmm_detour_target(GROUP_AFFINITY affinity)
{
	unsigned long online = cpumask_bits(cpu_online_mask)[affinity.Group] & affinity.Mask;
	unsigned int cpu = smp_processor_id();

	if (!online || (BIT_WORD(cpu) == affinity.Group && (online & BIT_MASK(cpu))))
		return -1;
	return affinity.Group * BITS_PER_LONG + __ffs(online);
}

/* The arrival is queued first, so ntmm_detour_await() always finds one of the two under way. */
static void called(void *ipi)
{
	irq_work_queue(&container_of(ipi, struct ntmm_detour, ipi)->arrival);
	ntmm_ipi_received(ipi);
}

/* Detours that are taken close together may share one arrival.  Context: interrupts are off. */
void ntmm_detour_take(struct ntmm_detour *detour, int cpu)
{
	ntmm_ipi_send(&detour->ipi, cpu, called);
}

/* Wait until the detours taken so far have ended.  Context: may sleep. */
void ntmm_detour_await(struct ntmm_detour *detour)
{
	while (ntmm_ipi_is_in_flight(&detour->ipi))
		cond_resched();
	irq_work_sync(&detour->arrival);
}
