/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The DMA adapter of a bus master: common buffers, scatter-gather lists, channels and map
 * registers; and letting a device use physical addresses.
 *
 * Objects: adapters, buffers and transfers are resources of core/ownership/, which a routine checks
 * out by their address.  Each is the driver's until it gives it back.
 *
 * Locks: none of its own.  A resource that is checked out belongs to one caller.
 */
#ifndef NTMM_NT_DMA_H
#define NTMM_NT_DMA_H

#include "adapter.h"

#endif
