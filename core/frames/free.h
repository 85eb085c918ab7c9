/* SPDX-License-Identifier: GPL-2.0 */
/* Giving frames to Linux, write-back again, from any context. */
#ifndef NTMM_CORE_FRAMES_FREE_H
#define NTMM_CORE_FRAMES_FREE_H

#include "core/base/base.h"

struct ntmm_free {
	bool may_sleep;
	unsigned long freed;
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

/* A process may have pinned a frame while it was mapped, and a cgroup wants its charge back. */
static inline bool ntmm_may_lie_idle(unsigned long pfn, unsigned long count)
{
	for (struct page *page = pfn_to_page(pfn); count--; page++)
		if (page_ref_count(page) != 1 || ntmm_page_is_charged(page))
			return false;
	return true;
}

/* Frames that we keep for later are marked as a balloon's are, so that they can go offline. */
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
