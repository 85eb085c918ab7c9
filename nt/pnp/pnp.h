/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Plug and Play: the manager of devices and of their power, the driver of their PDOs, and their
 * resources, interrupts, properties and interfaces.
 *
 * Objects: a devnode is one object with its PDO.  Linux's binding holds a reference, and so do the
 * list of devnodes, each file on the stack and each queued work.  Its layers keep the stack's
 * devices and pin the filters until the removal.  A struct ntmm_source stands for a device's
 * vectors.  A connection is an object of the object manager, which its source keeps until the
 * device is next connected or is removed.
 *
 * Locks, outermost first.  Linux's lock of a device comes before all of them.
 *   devnode->lock	a mutex for a device's state.  Its drivers handle the manager's IRPs under
 *			it, so no routine that a driver calls takes it.
 *   changes_lock	a mutex for all interfaces.
 *   ntmm_devnodes_lock	a mutex for the list of devnodes, and their vectors and resource lists.
 *   function->lock	a mutex for a PCI function's state.
 *   paths_lock, listeners_lock, functions_lock	mutexes for what sysfs shows of interfaces, for
 *			the listeners, and for the list of functions.  They are not held together.
 *   requests_lock	a spin lock for the turns of power IRPs, with interrupts off.
 *
 * Locks for interrupts, outermost first:
 *   source->lock	a mutex for a device's vectors and connections.  Disconnecting waits under
 *			it for the ISRs to return.
 *   sources_lock	a mutex for the list of sources, and their vectors' numbers.
 *   An interrupt's	a driver's spin lock, taken with interrupts off, or for a passive ISR a
 *			semaphore.  The ISR runs under it.
 *   ntmm_pins_lock	a raw spin lock for which ISRs are active, for enabling a device's pin, and
 *			for drivers' accesses to configuration space.
 */
#ifndef NTMM_NT_PNP_H
#define NTMM_NT_PNP_H

#include "connection.h"
#include "keys.h"
#include "listeners.h"
#include "service.h"

#endif
