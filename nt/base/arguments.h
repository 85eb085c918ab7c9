/* SPDX-License-Identifier: GPL-2.0 */
/* Checks of the commonest arguments.  One that returns false has made the call's one report. */
#ifndef NTMM_NT_BASE_ARGUMENTS_H
#define NTMM_NT_BASE_ARGUMENTS_H

#include "core/report/call.h"
#include "ntmm_compat.h"

static inline bool ntmm_given(const struct ntmm_call *call, const char *name, const void *pointer)
{
	if (unlikely(!pointer))
		ntmm_invalid(call, "%s is NULL", name);
	return pointer;
}

static inline bool ntmm_flags_ok(const struct ntmm_call *call, u64 flags, u64 known)
{
	if (likely(!(flags & ~known)))
		return true;
	ntmm_invalid(call, "Flags has unknown bits %#llx", flags & ~known);
	return false;
}

static inline bool ntmm_parse_mode(const struct ntmm_call *call, KPROCESSOR_MODE mode, bool *user)
{
	*user = mode == UserMode;
	if (*user || mode == KernelMode)
		return true;
	ntmm_invalid(call, "AccessMode %d is neither KernelMode nor UserMode", mode);
	return false;
}

#endif
