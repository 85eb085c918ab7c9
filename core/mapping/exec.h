/* SPDX-License-Identifier: GPL-2.0 */
/* The policy on executable memory. */
#ifndef NTMM_CORE_MAPPING_EXEC_H
#define NTMM_CORE_MAPPING_EXEC_H

#include "core/base/base.h"

enum ntmm_exec_policy {
	NTMM_EXEC_ON_REQUEST,
	NTMM_EXEC_BY_DEFAULT,
	NTMM_EXEC_NEVER,
};

extern enum ntmm_exec_policy ntmm_exec_policy;

bool ntmm_exec_allowed(void);

/*
 * The access for memory that Windows makes executable without being asked.  Here it is executable
 * only with exec=windows.
 * Context: does not sleep.
 */
static inline unsigned int ntmm_default_access(void)
{
	if (unlikely(READ_ONCE(ntmm_exec_policy) == NTMM_EXEC_BY_DEFAULT) && ntmm_exec_allowed())
		return NTMM_RW | NTMM_EXEC;
	return NTMM_RW;
}

#endif
