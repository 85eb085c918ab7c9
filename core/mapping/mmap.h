/* SPDX-License-Identifier: GPL-2.0 */
/* Showing held frames to the current process.  Everything here sleeps. */
#ifndef NTMM_CORE_MAPPING_MMAP_H
#define NTMM_CORE_MAPPING_MMAP_H

#include "core/ownership/ownership.h"
#include "frame_refs.h"

long ntmm_user_map(const void *owner, const struct ntmm_view *view, const struct ntmm_label *label,
		   unsigned long wanted);
bool ntmm_user_unmap(const void *owner, unsigned long address);

#endif
