/* SPDX-License-Identifier: GPL-2.0 */
/* The driver of the PDOs. */
#ifndef NTMM_NT_PNP_BUS_DRIVER_H
#define NTMM_NT_PNP_BUS_DRIVER_H

#include "devnode.h"

int ntmm_bus_driver_create(struct ntmm_bus *bus, const char *name);
void ntmm_bus_driver_work(struct work_struct *work);

#endif
