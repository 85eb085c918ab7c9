// SPDX-License-Identifier: GPL-2.0
/*
 * The caller's IRQL.  From DISPATCH_LEVEL up it is the core's level, which follows from Linux's
 * context.  Linux has nothing like APC_LEVEL, at which a thread may still sleep, so APC_LEVEL is a
 * flag in the thread's state.
 */
#include "irql.h"
#include "thread_state.h"

static_assert(PASSIVE_LEVEL == NTMM_LEVEL_TASK && DISPATCH_LEVEL == NTMM_LEVEL_ATOMIC &&
	      HIGH_LEVEL == NTMM_LEVEL_HIGHEST);

/* Return the IRQL of the calling code.  Context: any. */
KIRQL ntmm_irql(void)
{
	if (!ntmm_may_sleep())
		return ntmm_level();
	return ntmm_thread()->at_apc_level ? APC_LEVEL : PASSIVE_LEVEL;
}

/*
 * Raise the IRQL to @to.  The caller has checked that @from is the current IRQL, and that @to is
 * not below it.
 * Context: any.
 */
void ntmm_irql_raise(KIRQL from, KIRQL to)
{
	if (to == APC_LEVEL)
		ntmm_thread()->at_apc_level = true;
	else
		ntmm_level_raise(from, to);
}

/*
 * Lower the IRQL to @to.  Returns false if Linux's own context, such as an interrupt, keeps the
 * caller above @to.
 * Context: any.
 */
bool ntmm_irql_lower(KIRQL to)
{
	struct ntmm_thread *thread;
	void (*put_off)(void);

	if (!ntmm_level_lower(to))
		return false;
	if (to >= DISPATCH_LEVEL)
		return true;
	thread = ntmm_thread();
	thread->at_apc_level = to == APC_LEVEL;
	put_off = thread->when_lowered;
	if (unlikely(put_off)) {
		thread->when_lowered = NULL;
		put_off();
	}
	ntmm_preemption_point();
	return true;
}

/* The slow half of ntmm_preemption_point().  Context: any. */
void ntmm_offer_cpu(bool in_wait)
{
	/* The scheduler must not be called for a task that has prepared to sleep. */
	if (!ntmm_may_sleep() || !task_is_running(current))
		return;
	/*
	 * Without a preemption count the caller may hold a Linux spin lock unseen.  That is ruled
	 * out in a wait, and in a thread that runs only a driver's Windows code.
	 */
	if (IS_ENABLED(CONFIG_PREEMPT_COUNT) || in_wait || ntmm_thread()->stop)
		cond_resched();
}

/* The slow half of ntmm_irql_ok(), which works the IRQL out.  Context: any. */
bool ntmm_check_irql(const struct ntmm_call *call, KIRQL most, const char *code)
{
	static const char *const names[] = { "PASSIVE_LEVEL", "APC_LEVEL", "DISPATCH_LEVEL" };
	unsigned int level = ntmm_irql();

	if (likely(level <= most))
		return true;
	ntmm_misuse(call, code, "IRQL %u is above %s", level, names[most]);
	return false;
}
