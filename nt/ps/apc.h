/* SPDX-License-Identifier: GPL-2.0 */
/* Work that has to be done in a process's address space, in order. */
#ifndef NTMM_NT_PS_APC_H
#define NTMM_NT_PS_APC_H

#include "task.h"

/* Both functions run in a task, and may sleep. */
struct ntmm_apc {
	struct llist_node node;
	/* Runs with the process's memory at hand, under its apc_lock; or never, if it has ended. */
	void (*deliver)(struct ntmm_apc *apc);
	/* Always runs, afterwards and under no lock.  It may free the APC. */
	void (*finish)(struct ntmm_apc *apc);
};

void ntmm_apcs_prepare(struct ntmm_process *process);
void ntmm_apc_queue(struct ntmm_process *process, struct ntmm_apc *apc);
void ntmm_apcs_run(struct ntmm_process *process);
void ntmm_apcs_flush(void);
int ntmm_apcs_init(void);
void ntmm_apcs_exit(void);

/*
 * Sees that every APC which has been queued for @process, the caller's own, is delivered.  A system
 * call does this before it returns.
 *
 * Context: sleeps.  The caller holds no lock.
 */
static inline void ntmm_apcs_deliver(struct ntmm_process *process)
{
	if (unlikely(atomic_read_acquire(&process->apcs_owed)))
		ntmm_apcs_run(process);
}

#endif
