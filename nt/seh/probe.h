/* SPDX-License-Identifier: GPL-2.0 */
/* For the routines that reach a process's memory themselves. */
#ifndef NTMM_NT_SEH_PROBE_H
#define NTMM_NT_SEH_PROBE_H

#include "nt/base/base.h"

bool ntmm_copy_or_raise(const struct ntmm_call *call, void *to, const void *from, size_t bytes);

#endif
