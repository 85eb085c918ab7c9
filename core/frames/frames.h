/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding page frames that meet a request, changing their cache type, and giving them back.  This
 * folder owns the idle frames, the reserve for atomic callers, and the picture of the machine.  A
 * "run" is a number of consecutive frames.  Only a caller that may sleep gets a range search,
 * reclaim or a change of cache type.
 *
 * Mutexes.  The first three nest in this order.
 *   ntmm_transit_lock	for range searches, and pageblocks that enter or leave the arena.
 *   draining		for emptying the queue of frees.
 *   batch_lock		for the one batch of cache type changes.
 *   update_lock	for changes to the topology.  Readers take no lock.
 *
 * Spin locks.  They are taken with interrupts off, and never under one another.
 *   blocks		the lock of the arena's xarray, for all of the arena.
 *   queue_lock		for the queue of frees.
 *   missed_lock	for the last request that an atomic caller went without.
 */
#ifndef NTMM_CORE_FRAMES_H
#define NTMM_CORE_FRAMES_H

#include "added.h"
#include "arena.h"
#include "frame_request.h"
#include "hotplug.h"
#include "recent.h"
#include "release.h"
#include "reserve.h"
#include "retype.h"
#include "topology.h"

#endif
