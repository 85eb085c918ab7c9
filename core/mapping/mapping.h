/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reaching frames: mappings in the kernel and in a process, pins, device memory, copies to and from
 * a process, the limit on what a user holds, and the policy on executable memory.
 *
 * Objects: each mapping and pin is a resource, with a frame list that keeps its frames from being
 * reused.  A kernel mapping or a pin has no lock: whoever has checked it out may change it.
 *
 * Locks.  Only fences_lock is held while another is taken.
 *   fences_lock	a mutex for the fences, and for the list of mappings that they may revoke.
 *   mappings_lock	a mutex for the table of mappings in processes.
 *   user_mapping.lock	a mutex for the frames of one such mapping.  It may be taken under the
 *			process's mmap lock.
 *   claims_lock	a spin lock for the claims on device memory, with interrupts off.
 */
#ifndef NTMM_CORE_MAPPING_H
#define NTMM_CORE_MAPPING_H

#include "account.h"
#include "attach.h"
#include "exec.h"
#include "frame_refs.h"
#include "iomem.h"
#include "mmap.h"
#include "pin.h"
#include "place.h"
#include "uaccess.h"
#include "vmap.h"

#endif
