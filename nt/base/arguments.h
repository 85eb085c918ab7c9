/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Checks of the commonest arguments.  A check that returns false has already reported the mistake,
 * so its caller only has to fail.  All work in any context.
 */
#ifndef NTMM_NT_BASE_ARGUMENTS_H
#define NTMM_NT_BASE_ARGUMENTS_H

#include "core/report/call.h"
#include "ntmm_compat.h"

/* Check that the parameter called @name is not NULL. */
static inline bool ntmm_given(const struct ntmm_call *call, const char *name, const void *pointer)
{
	if (unlikely(!pointer))
		ntmm_invalid(call, "%s is NULL", name);
	return pointer;
}

/* Check that @flags has no bit outside @known. */
static inline bool ntmm_flags_ok(const struct ntmm_call *call, u64 flags, u64 known)
{
	if (likely(!(flags & ~known)))
		return true;
	ntmm_invalid(call, "Flags has unknown bits %#llx", flags & ~known);
	return false;
}

/* Check an AccessMode, and set *@user if it is UserMode. */
static inline bool ntmm_parse_mode(const struct ntmm_call *call, KPROCESSOR_MODE mode, bool *user)
{
	*user = mode == UserMode;
	if (*user || mode == KernelMode)
		return true;
	ntmm_invalid(call, "AccessMode %d is neither KernelMode nor UserMode", mode);
	return false;
}

#endif
