/* SPDX-License-Identifier: GPL-2.0 */
/* Giving a device to its drivers, and starting it. */
#ifndef NTMM_NT_PNP_START_H
#define NTMM_NT_PNP_START_H

#include "devnode.h"

int ntmm_devnode_add(struct ntmm_devnode *devnode, int err);

#endif
