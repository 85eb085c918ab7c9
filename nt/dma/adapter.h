/* SPDX-License-Identifier: GPL-2.0 */
/* Opening a bus master's adapter. */
#ifndef NTMM_NT_DMA_ADAPTER_H
#define NTMM_NT_DMA_ADAPTER_H

#include "nt/base/base.h"

struct device;

PDMA_ADAPTER ntmm_open_adapter(const struct ntmm_call *call, struct device *dev,
			       PDEVICE_DESCRIPTION description, PULONG map_registers);

#endif
