/* SPDX-License-Identifier: GPL-2.0 */
/* Queuing work items, and waiting for the items of a driver that unloads. */
#ifndef NTMM_NT_EX_WORK_H
#define NTMM_NT_EX_WORK_H

#include "nt/base/base.h"

bool ntmm_work_queue(const struct ntmm_call *call, PWORK_QUEUE_ITEM item, WORK_QUEUE_TYPE type);
bool ntmm_work_await(const struct module *module);
int ntmm_work_init(void);
void ntmm_work_exit(void);

#endif
