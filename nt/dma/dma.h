/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The DMA adapter of a bus master: common buffers, scatter-gather lists, channels and map
 * registers; and letting a device use physical addresses.
 *
 * Objects: adapters, common buffers and granted transfers are resources of core/ownership/, and
 * belong to the driver until it gives them back.  A request that has not been granted yet waits in
 * its adapter's queue, in core/dma/.
 *
 * Locks: none of its own.  An operation checks a transfer out by its address, and then has it
 * alone.  The members of an adapter that change are atomic.
 */
#ifndef NTMM_NT_DMA_H
#define NTMM_NT_DMA_H

#include "adapter.h"

#endif
