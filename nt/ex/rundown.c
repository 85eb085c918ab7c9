// SPDX-License-Identifier: GPL-2.0
/*
 * Rundown protection.  Bit 0 of the word says that the rundown has begun, and the bits above it
 * count the users.
 */
#include <linux/wait_bit.h>

#include "nt/base/base.h"

#define BEGUN		1L
#define ONE_USER	2L

static atomic_long_t *word_of(PEX_RUNDOWN_REF rundown)
{
	return (atomic_long_t *)&rundown->Count;
}

void ExInitializeRundownProtection(PEX_RUNDOWN_REF Rundown)
{
	atomic_long_set_release(word_of(Rundown), 0);
}

void ExReInitializeRundownProtection(PEX_RUNDOWN_REF Rundown)
{
	ExInitializeRundownProtection(Rundown);
}

BOOLEAN ExAcquireRundownProtectionEx(PEX_RUNDOWN_REF Rundown, ULONG Count)
{
	long old;

	ntmm_preemption_point();
	old = atomic_long_read(word_of(Rundown));
	do {
		if (old & BEGUN)
			return FALSE;
	} while (!atomic_long_try_cmpxchg(word_of(Rundown), &old, old + Count * ONE_USER));
	return TRUE;
}

BOOLEAN ExAcquireRundownProtection(PEX_RUNDOWN_REF Rundown)
{
	return ExAcquireRundownProtectionEx(Rundown, 1);
}

static void release(const struct ntmm_call *call, PEX_RUNDOWN_REF rundown, ULONG count)
{
	long old = atomic_long_read(word_of(rundown)), less = count * ONE_USER;

	do {
		if (old < less) {
			ntmm_misuse(call, BUGCHECK_REFERENCE, "the protection is not held");
			return;
		}
	} while (!atomic_long_try_cmpxchg(word_of(rundown), &old, old - less));
	if (old - less == BEGUN)
		wake_up_var(rundown);
}

void ExReleaseRundownProtectionEx(PEX_RUNDOWN_REF Rundown, ULONG Count)
{
	struct ntmm_call call = NTMM_CALL();

	release(&call, Rundown, Count);
}

void ExReleaseRundownProtection(PEX_RUNDOWN_REF Rundown)
{
	struct ntmm_call call = NTMM_CALL();

	release(&call, Rundown, 1);
}

void ExWaitForRundownProtectionRelease(PEX_RUNDOWN_REF Rundown)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return;
	atomic_long_or(BEGUN, word_of(Rundown));
	___wait_var_event(Rundown, atomic_long_read_acquire(word_of(Rundown)) == BEGUN, TASK_IDLE,
			  0, 0, schedule());
}

void ExRundownCompleted(PEX_RUNDOWN_REF Rundown)
{
	atomic_long_set(word_of(Rundown), BEGUN);
}
