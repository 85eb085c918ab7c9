/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding page frames that meet a request, changing their cache type, and giving them back.  It
 * owns the idle frames, the reserve for atomic callers, and the picture of the machine.
 *
 * Locks, outermost first: mutexes for pageblocks in transit, the queue of frees and retyping;
 * spin locks for the arena and that queue.  Contexts: any that can allocate.  Only a caller that
 * says it may sleep gets a search, reclaim or a change of type.
 */
#ifndef NTMM_CORE_FRAMES_H
#define NTMM_CORE_FRAMES_H

#include "arena.h"
#include "frame_request.h"
#include "hotplug.h"
#include "recent.h"
#include "release.h"
#include "reserve.h"
#include "retype.h"
#include "topology.h"

#endif
