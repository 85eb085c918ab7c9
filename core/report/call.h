/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A driver's call, and the reports about it.  This is apart from report.h to be quick to compile.
 */
#ifndef NTMM_CORE_REPORT_CALL_H
#define NTMM_CORE_REPORT_CALL_H

#include <linux/instruction_pointer.h>

#include "core/base/context.h"
#include "core/base/task.h"

/* One call from a driver. */
struct ntmm_call {
	const char *routine;	/* the name under which the driver knows the routine */
	unsigned long ip;	/* the return address in the driver */
	bool may_sleep;
};

extern const char ntmm_relay_return[];

unsigned long ntmm_unwind_to_caller(void);

/*
 * The function graph tracer and return probes replace a function's return address with one of the
 * kernel's, which would make the driver's memory nobody's.  Only the unwinder knows the true one.
 * This has to be inlined into the function whose @return_address it is.
 */
static __always_inline unsigned long ntmm_untraced(unsigned long return_address)
{
#ifdef CONFIG_FUNCTION_GRAPH_TRACER
	if (unlikely(return_address < MODULES_VADDR))
		return ntmm_unwind_to_caller();
#endif
	return return_address;
}

#define NTMM_RET_IP ntmm_untraced(_RET_IP_)

/* If ntmm_arch_relay() has made the call, it has done so for a driver's call. */
static __always_inline unsigned long ntmm_driver_ip(unsigned long return_address)
{
	if (!IS_ENABLED(CONFIG_UML) && unlikely(return_address == (unsigned long)ntmm_relay_return))
		return ntmm_task_in_use()->relayed_for;
	return return_address;
}

/* These read the return address, so they belong in the function that the driver calls. */
#define NTMM_CALL_AS(name) \
	{ .routine = (name), .ip = ntmm_driver_ip(NTMM_RET_IP), .may_sleep = ntmm_may_sleep() }
#define NTMM_CALL() NTMM_CALL_AS(__func__)

__printf(2, 3) __cold void ntmm_invalid(const struct ntmm_call *call, const char *format, ...);
__printf(3, 4) __cold void ntmm_misuse(const struct ntmm_call *call, const char *code,
				       const char *format, ...);
__cold void ntmm_failed(const struct ntmm_call *call, int err, size_t bytes);

#endif
