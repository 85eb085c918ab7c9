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

void KeEnterCriticalRegion(void)
{
	ntmm_thread()->critical_regions++;
}

void KeLeaveCriticalRegion(void)
{
	struct ntmm_call call = NTMM_CALL();

	leave(&call, &ntmm_thread()->critical_regions);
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
	return ntmm_thread()->critical_regions || ntmm_thread()->guarded_regions;
}

BOOLEAN KeAreAllApcsDisabled(void)
{
	return ntmm_thread()->guarded_regions || ntmm_irql() >= APC_LEVEL;
}
