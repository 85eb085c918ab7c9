/* SPDX-License-Identifier: GPL-2.0 */
/* Giving frames back, to the arena or to Linux, from any context. */
#ifndef NTMM_CORE_FRAMES_RELEASE_H
#define NTMM_CORE_FRAMES_RELEASE_H

#include "free.h"

/* Gathers frames into runs.  The frames are order-0 pages with no owner. */
struct ntmm_release {
	struct ntmm_range run;
	enum ntmm_cache cache;
	struct ntmm_free to_linux;
};

static inline void ntmm_release_begin(struct ntmm_release *release, bool may_sleep)
{
	release->run = (struct ntmm_range){};
	release->cache = NTMM_WB;
	ntmm_free_begin(&release->to_linux, may_sleep);
}

void ntmm_release_flush(struct ntmm_release *release);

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
