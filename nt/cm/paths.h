/* SPDX-License-Identifier: GPL-2.0 */
/* The keys that the Rtl routines name by a base and a path. */
#ifndef NTMM_NT_CM_PATHS_H
#define NTMM_NT_CM_PATHS_H

#include "key.h"

NTSTATUS ntmm_key_open_relative(const struct ntmm_call *call, ULONG relative_to, PCWSTR path,
				struct ntmm_key_wish *wish, struct ntmm_key **key);

#endif
