/* SPDX-License-Identifier: GPL-2.0 */
/* How a driver reaches its PCI function other than through its BARs. */
#ifndef NTMM_NT_PNP_BUS_ACCESS_H
#define NTMM_NT_PNP_BUS_ACCESS_H

#include "devnode.h"

NTSTATUS ntmm_query_bus_interface(struct ntmm_devnode *devnode, const IO_STACK_LOCATION *stack,
				  NTSTATUS untouched);

#endif
