/* SPDX-License-Identifier: GPL-2.0 */
/* Changing cache types.  This is done in batches, as each call into Linux flushes every CPU. */
#ifndef NTMM_CORE_FRAMES_RETYPE_H
#define NTMM_CORE_FRAMES_RETYPE_H

#include "core/base/base.h"

void ntmm_retype_begin(enum ntmm_cache to);
void ntmm_retype_add(unsigned long pfn, unsigned long count);
int ntmm_retype_end(void);

#ifdef CONFIG_FAULT_INJECTION
extern struct fault_attr ntmm_fail_retype;
#endif

#endif
