/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The I/O manager: driver and device objects, stacks of devices, and IRPs with their queues and
 * their cancellation.  Also remove locks, I/O work items, the error log and shutdown notices.
 *
 * Objects: drivers and devices belong to the object manager.  A device holds a reference to its
 * driver, and to the device that it is attached to.  Code that calls into another module's device
 * also pins that module, with ntmm_device_pin(), and is counted by the driver's way.  An IRP from
 * this folder is pool of the driver that allocated it; nt/file keeps the IRPs of its requests in
 * memory of its own.
 *
 * Locks, outermost first:
 *   cancel_lock	Windows' cancel spin lock.  Drivers hold it too, and a device queue's
 *			lock is taken under it.
 *   ntmm_devices_lock	a spin lock for devices' lists and stacks, with interrupts off.
 *   adding_lock	a spin lock for adding an extension to a driver, with interrupts off.
 *   holds_lock		a spin lock for the holds of completion routines, with interrupts off.
 */
#ifndef NTMM_NT_IO_H
#define NTMM_NT_IO_H

#include "build.h"
#include "create.h"
#include "device.h"
#include "driver.h"
#include "irp.h"
#include "linux_device.h"
#include "names.h"
#include "pdo.h"
#include "shutdown.h"
#include "stack.h"

#endif
