/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Passing an interrupt on to another processor.  An ISR may rely on running only on its own
 * processors, but Linux does not promise that.  It moves many IRQs only once their next interrupt
 * has come, it starts no move while an earlier one is unfinished, and a shared line has only one
 * affinity for all of its handlers.
 */
#ifndef NTMM_NT_PNP_DETOUR_H
#define NTMM_NT_PNP_DETOUR_H

#include <linux/irq_work.h>

#include "core/base/base.h"
#include "nt/base/base.h"

/* An idle CPU can run an IPI's function outside any interrupt, so that raises @arrival. */
struct ntmm_detour {
	struct ntmm_ipi ipi;
	struct irq_work arrival;
};

void ntmm_detour_init(struct ntmm_detour *detour, void (*on_arrival)(struct irq_work *arrival));
int ntmm_detour_target(GROUP_AFFINITY affinity);
void ntmm_detour_take(struct ntmm_detour *detour, int cpu);
void ntmm_detour_await(struct ntmm_detour *detour);

#endif
