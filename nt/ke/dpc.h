/* SPDX-License-Identifier: GPL-2.0 */
/* The start and stop of the DPC queues, and waiting for the DPCs of a driver that unloads. */
#ifndef NTMM_NT_KE_DPC_H
#define NTMM_NT_KE_DPC_H

#include <linux/types.h>

struct module;

bool ntmm_dpcs_await(const struct module *module);
int ntmm_dpc_init(void);
void ntmm_dpc_exit(void);

#endif
