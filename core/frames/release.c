// SPDX-License-Identifier: GPL-2.0
#include "arena.h"
#include "release.h"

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

void ntmm_release_end(struct ntmm_release *release)
{
	ntmm_release_flush(release);
	ntmm_free_end(&release->to_linux);
}

void ntmm_release_run(unsigned long pfn, unsigned long count, enum ntmm_cache cache,
		      bool may_sleep)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, may_sleep);
	ntmm_release_add(&release, pfn, count, cache);
	ntmm_release_end(&release);
}
