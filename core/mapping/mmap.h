/* SPDX-License-Identifier: GPL-2.0 */
/* Showing held frames to the current process.  Everything here sleeps. */
#ifndef NTMM_CORE_MAPPING_MMAP_H
#define NTMM_CORE_MAPPING_MMAP_H

#include "core/ownership/ownership.h"
#include "frame_refs.h"

struct ntmm_user_view {
	const void *owner;
	unsigned long wanted;		/* the address, or 0 for any */
	/*
	 * Without this, a mapping is its owner's to unmap, from any process.  With it, it is the
	 * process's, and ends with that too.  It is called at either end.
	 */
	void (*gone)(void *data);
	void *data;
};

long ntmm_user_map(const struct ntmm_user_view *user, const struct ntmm_view *view,
		   const struct ntmm_label *label);
bool ntmm_user_unmap(const void *owner, unsigned long address);

#endif
