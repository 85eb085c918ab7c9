/* SPDX-License-Identifier: GPL-2.0 */
/* Windows' units of time. */
#ifndef NTMM_NT_RTL_DATE_H
#define NTMM_NT_RTL_DATE_H

#include <linux/time64.h>

/* Windows counts 100 ns ticks. */
#define NTMM_TICK_NS			100
#define NTMM_TICKS_PER_SECOND		(NSEC_PER_SEC / NTMM_TICK_NS)
/* The ticks from the start of Windows' time, in 1601, to the start of Linux's, in 1970. */
#define NTMM_TICKS_TO_1970		116444736000000000LL

#endif
