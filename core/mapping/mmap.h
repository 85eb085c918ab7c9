/* SPDX-License-Identifier: GPL-2.0 */
/* Mapping frames in the current process. */
#ifndef NTMM_CORE_MAPPING_MMAP_H
#define NTMM_CORE_MAPPING_MMAP_H

#include "core/ownership/ownership.h"
#include "frame_refs.h"
#include "place.h"

/* Where a mapping in a process goes, and whose it is. */
struct ntmm_user_view {
	const void *owner;	/* the key for ntmm_user_unmap(), such as an MDL */
	struct ntmm_place place;
	/* The process may write, to copies of its own.  The frames must be our own cached pages. */
	bool copy_on_write;
	/*
	 * If this is NULL, the mapping lasts until its owner unmaps it, which it can do from any
	 * process.  Otherwise the mapping belongs to the process, and also ends when the process
	 * lets go of it; gone(@data) is called once, whichever way it ends.
	 */
	void (*gone)(void *data);
	void *data;
};

/* A range of device memory that no process may reach.  Its owner initialises both members. */
struct ntmm_fence {
	struct list_head node;
	struct ntmm_range range;
};

void ntmm_fence_raise(struct ntmm_fence *fence);
void ntmm_fence_lower(struct ntmm_fence *fence);
void ntmm_fences_lower(struct ntmm_range range);

long ntmm_user_map(const struct ntmm_user_view *user, const struct ntmm_view *view,
		   const struct ntmm_label *label);
bool ntmm_user_unmap(const void *owner, unsigned long address);

#endif
