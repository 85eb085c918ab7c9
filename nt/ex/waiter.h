/* SPDX-License-Identifier: GPL-2.0 */
/* A process's waits for events. */
#ifndef NTMM_NT_EX_WAITER_H
#define NTMM_NT_EX_WAITER_H

long ntmm_waiter_new(void);
int ntmm_waiters_init(void);

#endif
