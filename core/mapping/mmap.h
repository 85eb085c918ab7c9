/* SPDX-License-Identifier: GPL-2.0 */
/* Mapping frames in the current process. */
#ifndef NTMM_CORE_MAPPING_MMAP_H
#define NTMM_CORE_MAPPING_MMAP_H

#include "core/ownership/ownership.h"
#include "frame_refs.h"

/* Where a mapping in a process goes, and whose it is. */
struct ntmm_user_view {
	const void *owner;	/* the key for ntmm_user_unmap(), such as an MDL */
	unsigned long wanted;		/* the address, or 0 for any */
	/*
	 * If this is NULL, the mapping lasts until its owner unmaps it, which it can do from any
	 * process.  Otherwise the mapping belongs to the process, and also ends when the process
	 * lets go of it; gone(@data) is called once, whichever way it ends.
	 */
	void (*gone)(void *data);
	void *data;
};

long ntmm_user_map(const struct ntmm_user_view *user, const struct ntmm_view *view,
		   const struct ntmm_label *label);
bool ntmm_user_unmap(const void *owner, unsigned long address);

#endif
