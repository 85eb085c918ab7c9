// SPDX-License-Identifier: GPL-2.0
/* Sending freed frames to the arena if their pageblock is there, and otherwise to Linux. */
#include "arena.h"
#include "release.h"

/* Send off the run that has been gathered.  Context: sleeps only if @release may. */
void ntmm_release_flush(struct ntmm_release *release)
{
	struct ntmm_range *run = &release->run;

	while (run->start < run->end) {
		unsigned long pfn = run->start;
		unsigned long count = min(run->end, pageblock_end_pfn(pfn)) - pfn;

		run->start += count;
		if (!ntmm_arena_put(pfn, count, release->cache))
			ntmm_free_add(&release->to_linux, pfn, count, release->cache);
	}
}

/* Send off all that is left of @release.  Context: as for ntmm_free_end(). */
void ntmm_release_end(struct ntmm_release *release)
{
	ntmm_release_flush(release);
	ntmm_free_end(&release->to_linux);
}

/*
 * Give back one run of the caller's frames, which have no recorded owner.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
void ntmm_release_run(unsigned long pfn, unsigned long count, enum ntmm_cache cache,
		      bool may_sleep)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, may_sleep);
	ntmm_release_add(&release, pfn, count, cache);
	ntmm_release_end(&release);
}
