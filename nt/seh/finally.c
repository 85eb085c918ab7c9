// SPDX-License-Identifier: GPL-2.0
/* The module's own __try and __finally. */
#include "compiler.h"
#include "finally.h"

/*
 * Run @action, and return 0.  If an exception leaves it for a handler further out, return the
 * outcome instead.  The caller then cleans up, and passes that to ntmm_guard_resume().
 *
 * The compiler is not told that ntmm_guard_begin() returns twice.  That is safe because nothing but
 * its result is used after the second return.
 * Context: any that suits @action.
 */
noinline u64 ntmm_run_with_finally(void (*action)(void *data), void *data)
{
	u64 guard[NTMM_GUARD_WORDS];
	u64 outcome = ntmm_guard_begin((struct ntmm_guard *)guard, NULL, NULL);

	if (outcome)
		return outcome;
	action(data);
	ntmm_guard_end((struct ntmm_guard *)guard);
	return 0;
}
