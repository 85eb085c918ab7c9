/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A driver's call, and the reports about it.  This is apart from report.h to be quick to compile.
 */
#ifndef NTMM_CORE_REPORT_CALL_H
#define NTMM_CORE_REPORT_CALL_H

#include <linux/instruction_pointer.h>

#include "core/base/context.h"

/* One call from a driver. */
struct ntmm_call {
	const char *routine;	/* the name under which the driver knows the routine */
	unsigned long ip;	/* the return address in the driver */
	bool may_sleep;
};

/* These read the return address, so they belong in the function that the driver calls. */
#define NTMM_CALL_AS(name) { .routine = (name), .ip = _RET_IP_, .may_sleep = ntmm_may_sleep() }
#define NTMM_CALL() NTMM_CALL_AS(__func__)

__printf(2, 3) __cold void ntmm_invalid(const struct ntmm_call *call, const char *format, ...);
__printf(3, 4) __cold void ntmm_misuse(const struct ntmm_call *call, const char *code,
				       const char *format, ...);
__cold void ntmm_failed(const struct ntmm_call *call, int err, size_t bytes);

#endif
