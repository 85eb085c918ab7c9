/* SPDX-License-Identifier: GPL-2.0 */
/* The checks that a driver's author can turn on. */
#ifndef NTMM_CORE_REPORT_VERIFIER_H
#define NTMM_CORE_REPORT_VERIFIER_H

#include <linux/jump_label.h>
#include <linux/types.h>

/* A buffer with a red zone has at least this much slack, where its constraints allow it. */
#define NTMM_REDZONE_BYTES	16

/*
 * This key is on while red zones, poison or fault injection are, so that the fast paths test one
 * patched branch for all of them.  The strict parameter does not turn it on.
 */
DECLARE_STATIC_KEY_FALSE(ntmm_verifying);

static __always_inline bool ntmm_verifier_on(void)
{
	return static_branch_unlikely(&ntmm_verifying);
}

bool ntmm_strict(void);
bool ntmm_redzones_wanted(void);
void ntmm_redzone_fill(void *start, size_t bytes);
bool ntmm_redzone_intact(const void *start, size_t bytes);
void ntmm_poison(void *start, size_t bytes, bool may_sleep);
bool ntmm_roll_failure(void);
unsigned long ntmm_roll_shortage(unsigned long count);

/* Whether the caller should fail its request on purpose.  Context: does not sleep. */
static __always_inline bool ntmm_failure_injected(void)
{
	return ntmm_verifier_on() && ntmm_roll_failure();
}

#endif
