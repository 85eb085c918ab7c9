/* SPDX-License-Identifier: GPL-2.0 */
/* Work that has to be done in a process's address space, in order. */
#ifndef NTMM_NT_PS_APC_H
#define NTMM_NT_PS_APC_H

#include <linux/llist.h>
#include <linux/mutex.h>

#include "nt/ob/ob.h"

/* The queue of one process, which keeps @mm. */
struct ntmm_apcs {
	struct ntmm_object *process;
	struct mm_struct *mm;		/* NULL until the process has called a driver */
	struct llist_head queued;
	atomic_t owed;			/* how many are queued or being delivered */
	struct mutex lock;		/* held while delivering */
	struct work_struct work;
};

/* Both functions run in a task, and may sleep. */
struct ntmm_apc {
	struct llist_node node;
	/* Runs in the process's memory, under the queue's lock; or never, if that is gone. */
	void (*deliver)(struct ntmm_apc *apc);
	/* Always runs, afterwards and under no lock.  It may free the APC. */
	void (*finish)(struct ntmm_apc *apc);
};

void ntmm_apcs_prepare(struct ntmm_apcs *apcs, struct ntmm_object *process);
void ntmm_apc_queue(struct ntmm_apcs *apcs, struct ntmm_apc *apc);
void ntmm_apcs_run(struct ntmm_apcs *apcs);
void ntmm_apcs_flush(void);
int ntmm_apcs_init(void);
void ntmm_apcs_exit(void);

/*
 * Sees that every APC which has been queued for the caller's own process is delivered.  A system
 * call does this before it returns.
 *
 * Context: sleeps.  The caller holds no lock.
 */
static inline void ntmm_apcs_deliver(struct ntmm_apcs *apcs)
{
	if (unlikely(atomic_read_acquire(&apcs->owed)))
		ntmm_apcs_run(apcs);
}

#endif
