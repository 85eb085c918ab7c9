/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Buffers and transfers for a device, through Linux's DMA API or an IOMMU domain of the device's
 * own.  This folder owns a device's DMA masks while a driver has an adapter for it.
 *
 * Objects: a struct ntmm_dma holds a reference to its device, and cannot be closed while it has
 * buffers or transfers.  A transfer has no lock; its caller keeps two calls from using it at once.
 *
 * Locks.
 *   ntmm_dma_device_lock	a mutex for the list of open devices, their masks, and the
 *				creation of domains.  Deferred jobs take it, so its holder must
 *				not wait for them.
 *   ntmm_dma_queue.lock	a spin lock for one queue, with interrupts off.  A waiter's
 *				functions run without it.
 */
#ifndef NTMM_CORE_DMA_H
#define NTMM_CORE_DMA_H

#include "buffer.h"
#include "device.h"
#include "domain.h"
#include "queue.h"
#include "transfer.h"

#endif
