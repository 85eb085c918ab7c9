/* SPDX-License-Identifier: GPL-2.0 */
/* Locking the pages of a buffer into an MDL. */
#ifndef NTMM_NT_MM_LOCK_H
#define NTMM_NT_MM_LOCK_H

#include "nt/base/base.h"

int ntmm_mdl_lock(const struct ntmm_call *call, PMDL mdl, bool user_only, bool write);
int ntmm_mdl_probe_and_lock(const struct ntmm_call *call, PMDL mdl, KPROCESSOR_MODE mode,
			    LOCK_OPERATION operation);
void ntmm_mdl_raise_for_lock(const struct ntmm_call *call, PMDL mdl, int err);

#endif
