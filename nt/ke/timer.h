/* SPDX-License-Identifier: GPL-2.0 */
/* Setting kernel timers, and cancelling the timers that a driver has left set. */
#ifndef NTMM_NT_KE_TIMER_H
#define NTMM_NT_KE_TIMER_H

#include "nt/base/base.h"

struct module;

struct ntmm_timer_setting {
	LARGE_INTEGER due;
	u32 period;			/* in milliseconds, or 0 */
	bool in_ticks;			/* @period is in units of 100 ns instead */
	PKDPC dpc;			/* or NULL */
	unsigned long routine;		/* the driver's code that @dpc leads to, or 0 */
};

bool ntmm_timer_set(const struct ntmm_call *call, PKTIMER timer,
		    const struct ntmm_timer_setting *setting);
ktime_t ntmm_timer_due(const KTIMER *timer);
void ntmm_timers_forget_in(const char *routine, const void *start, size_t bytes);
bool ntmm_timers_forget(const struct module *module);
int ntmm_timers_init(void);
void ntmm_timers_exit(void);

#endif
