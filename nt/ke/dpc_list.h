/* SPDX-License-Identifier: GPL-2.0 */
/* The list of one CPU's DPCs, which survives a driver that overwrites a DPC on it. */
#ifndef NTMM_NT_KE_DPC_LIST_H
#define NTMM_NT_KE_DPC_LIST_H

#include <linux/spinlock.h>

#include "nt/base/base.h"

/* @lock covers the other members, and the links and the DpcData of the DPCs that are listed. */
struct ntmm_dpc_list {
	raw_spinlock_t lock;
	LIST_ENTRY head;
	unsigned int length;
	unsigned int overtakers;	/* counts the DPCs added at the front */
	u16 cpu;
	u16 generation;			/* counts the times that the list was mended */
	KDPC own;			/* a DPC for the module's use, which is never lost */
};

DECLARE_PER_CPU(struct ntmm_dpc_list, ntmm_dpc_lists);

bool ntmm_dpc_is_sound(const KDPC *dpc);
struct ntmm_dpc_list *ntmm_dpc_list_lock(PKDPC dpc, unsigned long *flags);
void ntmm_dpc_list_unlock(struct ntmm_dpc_list *list, unsigned long flags);
void ntmm_dpc_clear_garbage(PKDPC dpc);
bool ntmm_dpc_list_add(struct ntmm_dpc_list *list, PKDPC dpc);
void ntmm_dpc_list_remove(struct ntmm_dpc_list *list, PKDPC dpc);
PKDPC ntmm_dpc_list_next(struct ntmm_dpc_list *list, PKDPC after);
void ntmm_dpc_list_init(int cpu);

#endif
