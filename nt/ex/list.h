/* SPDX-License-Identifier: GPL-2.0 */
/* Sequenced lists, whatever the layout of their header. */
#ifndef NTMM_NT_EX_LIST_H
#define NTMM_NT_EX_LIST_H

#include "nt/base/base.h"

enum ntmm_slist_change { NTMM_PUSH, NTMM_POP, NTMM_FLUSH };

PSLIST_ENTRY ntmm_change_slist(PSLIST_ENTRY *first, u64 *state, enum ntmm_slist_change change,
			       PSLIST_ENTRY entry);

#endif
