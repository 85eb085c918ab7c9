/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The executive: its locks, interlocked lists, work items, allocated timers, callback objects, and
 * events that have handles or that a process has passed in.  It also tells of the system's memory.
 *
 * Objects: locks and work items are in drivers' memory.  Events and callback objects belong to the
 * object manager, and a registration holds a reference to its callback object.
 *
 * Locks, outermost first:
 *   all_callbacks_lock	a mutex for the list of callback objects.
 *   mirrors_lock		a mutex for the tree of events that follow an eventfd.
 *   registrations_lock, resource_locks, work_lock
 *			spin locks with interrupts off, of which no two are held together.
 * ntmm_stripes nest inside resource_locks, and inside the lock of an eventfd's wait queue.
 */
#ifndef NTMM_NT_EX_H
#define NTMM_NT_EX_H

#include "callback.h"
#include "conditions.h"
#include "handle.h"
#include "list.h"
#include "waiter.h"
#include "work.h"

#endif
