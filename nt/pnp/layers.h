/* SPDX-License-Identifier: GPL-2.0 */
/* Building a device's stack from its filters and its function driver. */
#ifndef NTMM_NT_PNP_LAYERS_H
#define NTMM_NT_PNP_LAYERS_H

#include "devnode.h"

int ntmm_layers_add(struct ntmm_devnode *devnode);
struct ntmm_device *ntmm_layers_top(struct ntmm_devnode *devnode);
void ntmm_layers_drop(struct ntmm_devnode *devnode);

#endif
