/* SPDX-License-Identifier: GPL-2.0 */
/* Setting kernel timers, and cancelling the timers that a driver has left set. */
#ifndef NTMM_NT_KE_TIMER_H
#define NTMM_NT_KE_TIMER_H

#include "nt/base/base.h"

struct module;

bool ntmm_timer_set(const struct ntmm_call *call, PKTIMER timer, LARGE_INTEGER due, u32 period,
		    bool in_ticks, PKDPC dpc);
void ntmm_timers_forget_in(const char *routine, const void *start, size_t bytes);
bool ntmm_timers_forget(const struct module *module);
int ntmm_timers_init(void);
void ntmm_timers_exit(void);

#endif
