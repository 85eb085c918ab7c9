/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The object manager: the table of objects, their names, drivers' handles, and the nodes in /dev.
 *
 * Objects: a struct ntmm_object lives while it has references.  Each handle and its name hold one,
 * and so does each reference that a driver has been lent.  The table itself holds none.
 *
 * Locks.  The others may be taken under names_lock, but never under one another.
 *   names_lock	a mutex for the name space.  A type's named() and unnamed() run under it.
 *   nodes	the lock of the xarray of nodes.
 *   handles	the lock of the xarray of handles, with interrupts off.
 *   objects_lock	a spin lock for changes to the table, with interrupts off.  Readers use RCU.
 *   loans_lock	a spin lock in each object for the references of drivers, with interrupts off.
 */
#ifndef NTMM_NT_OB_H
#define NTMM_NT_OB_H

#include "handle.h"
#include "loan.h"
#include "name.h"
#include "node.h"
#include "object.h"

#endif
