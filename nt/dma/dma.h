/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The DMA adapter of a bus master: common buffers, scatter-gather lists, channels and map
 * registers; and letting a device use physical addresses.
 *
 * Objects: adapters, common buffers and granted transfers are resources of core/ownership/, and
 * belong to the driver until it gives them back.  A request that has not been granted yet waits in
 * its adapter's queue, in core/dma/.
 *
 * Locks: an adapter's lists_lock is a spin lock, taken with interrupts off, for the lists that
 * expect FreeAdapterObject().  The other members of an adapter that change are atomic.  An
 * operation checks a transfer out by its address, and then has it alone.
 */
#ifndef NTMM_NT_DMA_H
#define NTMM_NT_DMA_H

#include "adapter.h"
#include "dma_request.h"

#endif
