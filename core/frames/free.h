/* SPDX-License-Identifier: GPL-2.0 */
/* Giving frames to Linux, write-back again, from any context. */
#ifndef NTMM_CORE_FRAMES_FREE_H
#define NTMM_CORE_FRAMES_FREE_H

#include "core/base/base.h"

/* A batch of frames on their way to Linux.  It is on the caller's stack. */
struct ntmm_free {
	bool may_sleep;
	unsigned long freed;	/* pages that have gone to Linux so far */
	struct list_head queue;		/* runs that need a task */
};

static inline void ntmm_free_begin(struct ntmm_free *batch, bool may_sleep)
{
	*batch = (struct ntmm_free){ .may_sleep = may_sleep };
	INIT_LIST_HEAD(&batch->queue);
}

/* The first frame that the hardware has found bad, or the end of @range. */
static inline unsigned long ntmm_first_poisoned(struct ntmm_range range)
{
	while (range.start < range.end && !PageHWPoison(pfn_to_page(range.start)))
		range.start++;
	return range.start;
}

/*
 * Whether freed frames may be kept for reuse.  They may not if a process still has a pin on one
 * from when it was mapped, or if one is charged to a cgroup, which wants its charge back.
 */
static inline bool ntmm_may_lie_idle(unsigned long pfn, unsigned long count)
{
	for (struct page *page = pfn_to_page(pfn); count--; page++)
		if (page_ref_count(page) != 1 || ntmm_page_is_charged(page))
			return false;
	return true;
}

/*
 * Mark frames that we keep for reuse as a balloon's are marked, so that their memory can go
 * offline; or remove that mark.
 */
static inline void ntmm_set_idle(unsigned long pfn, unsigned long count, bool idle)
{
	for (struct page *page = pfn_to_page(pfn); count--; page++) {
		if (idle)
			__SetPageOffline(page);
		else
			__ClearPageOffline(page);
	}
}

void ntmm_free_add(struct ntmm_free *batch, unsigned long pfn, unsigned long count,
		   enum ntmm_cache cache);
void ntmm_free_end(struct ntmm_free *batch);
void ntmm_free_drain(void);
void ntmm_free_exit(void);
void ntmm_zero_frames(unsigned long pfn, unsigned long count, bool may_sleep);

#endif
