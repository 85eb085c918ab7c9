/* SPDX-License-Identifier: GPL-2.0 */
/* Completion routines that keep their driver in memory. */
#ifndef NTMM_NT_IO_COMPLETION_H
#define NTMM_NT_IO_COMPLETION_H

#include <linux/hashtable.h>

#include "nt/base/base.h"

#define NTMM_HOLD_HASH_BITS 8

extern struct hlist_head ntmm_holds[1 << NTMM_HOLD_HASH_BITS];

/*
 * The quick test of whether IoSetCompletionRoutineEx() may have been called for @irp.  It needs no
 * lock, since only an IRP's owner adds holds for it.  Context: any.
 */
static inline bool ntmm_irp_may_hold(const IRP *irp)
{
	return unlikely(!hlist_empty(&ntmm_holds[hash_ptr(irp, NTMM_HOLD_HASH_BITS)]));
}

void ntmm_holds_take(const IRP *irp, const IO_STACK_LOCATION *highest, struct hlist_head *taken);
void ntmm_holds_release(struct hlist_head *taken);
void ntmm_holds_drop(const IRP *irp);

#endif
