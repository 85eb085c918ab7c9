/* SPDX-License-Identifier: GPL-2.0 */
/* The larger stacks that callouts run on. */
#ifndef NTMM_NT_KE_STACK_H
#define NTMM_NT_KE_STACK_H

int ntmm_segments_init(void);
void ntmm_segments_exit(void);

#endif
