/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reaching frames: mappings in the kernel and in a process, pins, device memory, copies to and
 * from a process, and the policy on executable memory.  Each mapping or pin keeps its frames
 * from being reused.
 *
 * Locks: a mapping is checked out of the resources; a spin lock for device memory; mutexes for
 * the mappings in processes.  Contexts: any that can allocate, but a task for all that concerns
 * a process.
 */
#ifndef NTMM_CORE_MAPPING_H
#define NTMM_CORE_MAPPING_H

#include "attach.h"
#include "exec.h"
#include "frame_refs.h"
#include "iomem.h"
#include "mmap.h"
#include "pin.h"
#include "uaccess.h"
#include "vmap.h"

#endif
