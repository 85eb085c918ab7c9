/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Plug and Play: devices' resources and interrupts.
 *
 * Objects: a struct ntmm_source stands for a device's vectors.  A connection is an object of the
 * object manager, which its source keeps until the device is next connected or is removed.
 *
 * Locks for interrupts, outermost first:
 *   source->lock	a mutex for a device's vectors and connections.  Disconnecting waits under
 *			it for the ISRs to return.
 *   sources_lock	a mutex for the list of sources, and their vectors' numbers.
 *   An interrupt's	a driver's spin lock, taken with interrupts off, or for a passive ISR a
 *			semaphore.  The ISR runs under it.
 *   pins_lock		a raw spin lock for which ISRs are active, and for enabling a device's pin.
 */
#ifndef NTMM_NT_PNP_H
#define NTMM_NT_PNP_H

#include "connection.h"

#endif
