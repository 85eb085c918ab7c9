/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Who has each frame, and each mapping, lock and DMA object.  Nothing is kept in an MDL or in a
 * struct page, since drivers free a header and keep its pages.
 *
 * Objects: a frame's owner is a word that changes by compare-and-exchange, under RCU-sched.  A
 * resource belongs to the folder that made it.  An identity map lives while it has references.
 *
 * Locks.  All are spin locks that are taken with interrupts off.
 *   tree.lock	for one tree of resources.  Only one is held at a time.
 *   maps_lock	for all identity maps.  It may be taken under a tree's lock.
 *   leaves	the lock of a sparse array's xarray, for adding and removing leaves.
 */
#ifndef NTMM_CORE_OWNERSHIP_H
#define NTMM_CORE_OWNERSHIP_H

#include "identity_map.h"
#include "page_owner.h"
#include "resource.h"
#include "sparse.h"

#endif
