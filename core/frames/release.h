/* SPDX-License-Identifier: GPL-2.0 */
/* Giving frames back, to the arena or to Linux, from any context. */
#ifndef NTMM_CORE_FRAMES_RELEASE_H
#define NTMM_CORE_FRAMES_RELEASE_H

#include "free.h"

/*
 * A batch of frames that are being given back, which joins neighbours into runs.  It is on the
 * caller's stack.  The frames are order-0 pages with no recorded owner.
 */
struct ntmm_release {
	struct ntmm_range run;
	enum ntmm_cache cache;
	struct ntmm_free to_linux;
};

/* Start a batch, which the caller finishes with ntmm_release_end().  Context: any. */
static inline void ntmm_release_begin(struct ntmm_release *release, bool may_sleep)
{
	release->run = (struct ntmm_range){};
	release->cache = NTMM_WB;
	ntmm_free_begin(&release->to_linux, may_sleep);
}

void ntmm_release_flush(struct ntmm_release *release);

/*
 * Give up @count frames of the type @cache.  The caller must not touch them again.
 * Context: any that can allocate.  Sleeps only if @release may.
 */
static inline void ntmm_release_add(struct ntmm_release *release, unsigned long pfn,
				    unsigned long count, enum ntmm_cache cache)
{
	if (pfn != release->run.end || cache != release->cache) {
		ntmm_release_flush(release);
		release->run.start = pfn;
		release->cache = cache;
	}
	release->run.end = pfn + count;
}

void ntmm_release_end(struct ntmm_release *release);
void ntmm_release_run(unsigned long pfn, unsigned long count, enum ntmm_cache cache,
		      bool may_sleep);

#endif
