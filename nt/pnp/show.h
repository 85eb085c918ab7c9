/* SPDX-License-Identifier: GPL-2.0 */
/* What sysfs and debugfs show of the devices. */
#ifndef NTMM_NT_PNP_SHOW_H
#define NTMM_NT_PNP_SHOW_H

#include "devnode.h"

int ntmm_entry_add(struct ntmm_devnode *devnode);
void ntmm_entry_remove(struct ntmm_devnode *devnode);
int ntmm_show_init(void);
void ntmm_show_exit(void);

#endif
