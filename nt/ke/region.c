// SPDX-License-Identifier: GPL-2.0
/*
 * Critical and guarded regions.  There are no APCs to hold off on Linux, so the only effect of a
 * region is that no signal interrupts a UserMode wait inside it.
 */
#include "nt/base/base.h"

static void leave(const struct ntmm_call *call, u16 *depth)
{
	if (*depth)
		--*depth;
	else
		ntmm_misuse(call, BUGCHECK_NOT_IN_REGION, "the thread is in no such region");
}

/*
 * A thread that a driver creates starts in a critical region.  Neither that one nor the one that a
 * mutex implies is counted in critical_regions, so a fatal signal still ends a UserMode wait.
 */
static bool in_first_region(const struct ntmm_thread *thread)
{
	return thread->stop && !thread->left_first_region;
}

void KeEnterCriticalRegion(void)
{
	ntmm_thread()->critical_regions++;
}

void KeLeaveCriticalRegion(void)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_thread *thread = ntmm_thread();

	if (!thread->critical_regions && in_first_region(thread))
		thread->left_first_region = true;
	else
		leave(&call, &thread->critical_regions);
}

void KeEnterGuardedRegion(void)
{
	ntmm_thread()->guarded_regions++;
}

void KeLeaveGuardedRegion(void)
{
	struct ntmm_call call = NTMM_CALL();

	leave(&call, &ntmm_thread()->guarded_regions);
}

BOOLEAN KeAreApcsDisabled(void)
{
	const struct ntmm_thread *thread = ntmm_thread();

	return thread->critical_regions || thread->guarded_regions || thread->mutexes ||
	       in_first_region(thread);
}

BOOLEAN KeAreAllApcsDisabled(void)
{
	return ntmm_thread()->guarded_regions || ntmm_irql() >= APC_LEVEL;
}
