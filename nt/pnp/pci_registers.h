/* SPDX-License-Identifier: GPL-2.0 */
/* A function's configuration registers, as drivers see them. */
#ifndef NTMM_NT_PNP_PCI_REGISTERS_H
#define NTMM_NT_PNP_PCI_REGISTERS_H

#include "interrupt.h"

void ntmm_registers_share(struct ntmm_vector *first);
void ntmm_registers_unshare(struct ntmm_vector *first);
u32 ntmm_register_read(struct pci_dev *pci, int offset, size_t size);
void ntmm_register_write(struct pci_dev *pci, int offset, size_t size, u32 value);

#endif
