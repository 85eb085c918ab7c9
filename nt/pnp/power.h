/* SPDX-License-Identifier: GPL-2.0 */
/* The power manager. */
#ifndef NTMM_NT_PNP_POWER_H
#define NTMM_NT_PNP_POWER_H

#include "devnode.h"

extern struct notifier_block ntmm_sleep_notifier;
extern const struct dev_pm_ops ntmm_power_operations;

void ntmm_power_settle(struct ntmm_devnode *devnode);
void ntmm_power_off(struct ntmm_devnode *devnode);

#endif
