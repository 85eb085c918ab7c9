/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A gate counts the callers that are inside a short stretch of code, so that a deletion can shut
 * out new ones and wait for the rest.  Unlike rundown protection it can be passed at any IRQL.  A
 * zeroed gate is open.
 */
#ifndef WDF_GATE_H
#define WDF_GATE_H

#include <linux/atomic.h>
#include <linux/limits.h>
#include <linux/sched.h>

struct wdf_gate {
	atomic_t inside;	/* the sign bit says that the gate is shut */
};

static inline bool wdf_gate_enter(struct wdf_gate *gate)
{
	return atomic_inc_unless_negative(&gate->inside);
}

static inline void wdf_gate_leave(struct wdf_gate *gate)
{
	atomic_dec_return_release(&gate->inside);
}

/* This polls, because an ISR that leaves could not wake it on PREEMPT_RT.  Context: sleeps. */
static inline void wdf_gate_shut(struct wdf_gate *gate)
{
	atomic_or(INT_MIN, &gate->inside);
	while (atomic_read_acquire(&gate->inside) != INT_MIN)
		schedule_timeout_idle(1);
}

#endif
