/* SPDX-License-Identifier: GPL-2.0 */
/* Reading, changing and checking the caller's IRQL. */
#ifndef NTMM_NT_BASE_IRQL_H
#define NTMM_NT_BASE_IRQL_H

#include "core/report/call.h"
#include "ntmm_compat.h"

KIRQL ntmm_irql(void);
void ntmm_irql_raise(KIRQL from, KIRQL to);
bool ntmm_irql_lower(KIRQL to);
bool ntmm_check_irql(const struct ntmm_call *call, KIRQL most, const char *code);
void ntmm_offer_cpu(bool in_wait);

/*
 * Let another task have the CPU if one is due, and the IRQL is below DISPATCH_LEVEL.  Windows
 * preempts such code anywhere, so drivers poll without sleeping, but Linux may be set not to.
 * Context: any.
 */
static __always_inline void ntmm_preemption_point(void)
{
	if (unlikely(need_resched()))
		ntmm_offer_cpu(false);
}

/* As ntmm_preemption_point(), in a call that is allowed to block. */
static __always_inline void ntmm_preemption_point_in_wait(void)
{
	if (unlikely(need_resched()))
		ntmm_offer_cpu(true);
}

/*
 * Check that the IRQL is at most @most, which is DISPATCH_LEVEL or lower.  Otherwise report the bug
 * check @code and return false.  A caller that may sleep is at APC_LEVEL or below, so the common
 * case needs no look at the thread's state.
 * Context: any.
 */
static __always_inline bool ntmm_irql_ok(const struct ntmm_call *call, KIRQL most,
					 const char *code)
{
	return likely(call->may_sleep && most >= APC_LEVEL) || ntmm_check_irql(call, most, code);
}

#endif
