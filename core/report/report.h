/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Telling a driver's author what went wrong: who called, reports, tracepoints, the count of
 * failures, and the opt-in checks.
 *
 * Locks: spin locks for the callers and for the dice; callers are read under RCU.  Contexts: any
 * that can allocate; a report in any at all.
 */
#ifndef NTMM_CORE_REPORT_H
#define NTMM_CORE_REPORT_H

#include <linux/seq_file.h>

#include "core/base/base.h"
#include "caller.h"
#include "trace.h"
#include "verifier.h"

/* One call from a driver. */
struct ntmm_call {
	const char *routine;
	unsigned long ip;
	bool may_sleep;
};

#define NTMM_CALL_AS(name) { .routine = (name), .ip = _RET_IP_, .may_sleep = ntmm_may_sleep() }
#define NTMM_CALL() NTMM_CALL_AS(__func__)

__printf(2, 3) __cold void ntmm_invalid(const struct ntmm_call *call, const char *format, ...);
__printf(3, 4) __cold void ntmm_misuse(const struct ntmm_call *call, const char *code,
				       const char *format, ...);
__cold void ntmm_failed(const struct ntmm_call *call, int err, size_t bytes);
void ntmm_failures_show(struct seq_file *file);

#endif
