/* SPDX-License-Identifier: GPL-2.0 */
/* A driver's PCI devices.  This is built only with CONFIG_PCI. */
#ifndef NTMM_NT_PNP_PCI_BUS_H
#define NTMM_NT_PNP_PCI_BUS_H

#include "devnode.h"

extern struct ntmm_bus ntmm_pci_bus;

int ntmm_pci_register(struct ntmm_pnp_service *service);
void ntmm_pci_unregister(struct ntmm_pnp_service *service);

#endif
