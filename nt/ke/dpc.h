/* SPDX-License-Identifier: GPL-2.0 */
/* The start and stop of the DPC queues. */
#ifndef NTMM_NT_KE_DPC_H
#define NTMM_NT_KE_DPC_H

int ntmm_dpc_init(void);
void ntmm_dpc_exit(void);

#endif
