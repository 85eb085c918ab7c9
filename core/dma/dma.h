/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Buffers and transfers for a device, through Linux's DMA API or a domain of the device's own.  It
 * owns the devices' masks while a driver has an adapter.
 *
 * Locks: a mutex for those masks and the domains; a spin lock for each queue.  Contexts: a task for
 * adapters, buffers and domains; any that can allocate for transfers.
 */
#ifndef NTMM_CORE_DMA_H
#define NTMM_CORE_DMA_H

#include "buffer.h"
#include "device.h"
#include "domain.h"
#include "queue.h"
#include "transfer.h"

#endif
