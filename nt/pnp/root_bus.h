/* SPDX-License-Identifier: GPL-2.0 */
/* Root devices, which have no hardware. */
#ifndef NTMM_NT_PNP_ROOT_BUS_H
#define NTMM_NT_PNP_ROOT_BUS_H

#include "devnode.h"

void ntmm_root_devices_add(struct ntmm_pnp_service *service);
void ntmm_root_devices_remove(struct ntmm_pnp_service *service);
int ntmm_root_bus_init(void);
void ntmm_root_bus_exit(void);

#endif
