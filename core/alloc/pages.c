// SPDX-License-Identifier: GPL-2.0
/* Allocating and freeing sets of frames, such as those of an MDL. */
#include "core/report/report.h"
#include "pages.h"

/* The most pages to handle between two chances to yield. */
#define STEP 4096UL

static unsigned long run_at(const unsigned long *pfns, unsigned long i, unsigned long count)
{
	return i < count ? ntmm_consecutive(pfns + i, min(count - i, STEP)) : 0;
}

/* Visit @pfns in runs of consecutive frames.  Each has @n frames, from index @i on. */
#define for_each_run(i, n, pfns, count) \
	for (i = 0; (n = run_at(pfns, i, count)); i += n)

/* Turn the starts of @runs runs into all of their frames, in place. */
static void expand(unsigned long *pfns, unsigned long runs, unsigned long run)
{
	while (runs--) {
		unsigned long start = pfns[runs];

		for (unsigned long i = 0; i < run; i++)
			pfns[runs * run + i] = start + i;
	}
}

/* Give back all @count frames, of which the first @entered have an owner already. */
static void roll_back(const struct ntmm_frame_request *request, const unsigned long *pfns,
		      unsigned long entered, unsigned long count)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, request->may_sleep);
	for (unsigned long i = 0; i < count; i++) {
		if (i < entered)
			ntmm_owner_clear(pfns[i], 1);
		ntmm_release_add(&release, pfns[i], 1, request->cache);
	}
	ntmm_release_end(&release);
}

/*
 * The hardware behind hot-removed frames may go away.  The mark keeps hibernation, crash dumps and
 * /proc/kcore from reading them.  Context: PASSIVE_LEVEL.
 */
static void hot_remove(const unsigned long *pfns, unsigned long count)
{
	page_offline_begin();
	for (unsigned long i = 0; i < count; i++) {
		__SetPageOffline(pfn_to_page(pfns[i]));
		adjust_managed_page_count(pfn_to_page(pfns[i]), -1);
		cond_resched();
	}
	page_offline_end();
}

/*
 * Allocate the frames of @request, record @owner for each, and list them all in @pfns.  Returns how
 * many frames there are, or an error.  They are freed through ntmm_pages_free().
 * Context: any that can allocate.  Sleeps only if @request->may_sleep.
 */
long ntmm_pages_alloc(const struct ntmm_frame_request *request, union ntmm_page_owner owner,
		      unsigned long *pfns)
{
	long runs = ntmm_frames_alloc(request, pfns);
	unsigned long count, i, n;

	if (runs < 0)
		return runs;
	count = runs * request->run;
	if (request->run > 1)
		expand(pfns, runs, request->run);

	owner.cache = request->cache;
	for_each_run(i, n, pfns, count) {
		if (ntmm_owner_set(pfns[i], n, owner, request->may_sleep)) {
			roll_back(request, pfns, i, count);
			return -ENOMEM;
		}
		if (ntmm_verifier_on() && !request->zero)
			ntmm_poison(ntmm_frame_address(pfns[i]), PFN_PHYS(n), request->may_sleep);
		ntmm_yield(request->may_sleep);
	}
	if (owner.kind == NTMM_REMOVED)
		hot_remove(pfns, count);
	return count;
}

/*
 * Become the only one who can free these frames, which must all be of @kinds, a mask.  Returns
 * @count on success.  Otherwise nothing is seized, and the result is the index of the first frame
 * that is of another kind, is busy, or comes twice.
 * Context: sleeps only if @may_sleep.
 */
unsigned long ntmm_pages_seize(const unsigned long *pfns, unsigned long count,
			       unsigned long kinds, bool may_sleep)
{
	unsigned long i, n;

	for_each_run(i, n, pfns, count) {
		unsigned long seized = 0;

		if (pfns[i] < NTMM_PFN_LIMIT)
			seized = ntmm_owner_seize(pfns[i], n, kinds);
		if (seized < n) {
			ntmm_pages_unseize(pfns, i + seized);
			return i + seized;
		}
		ntmm_yield(may_sleep);
	}
	return count;
}

/* Undo ntmm_pages_seize().  Context: any. */
void ntmm_pages_unseize(const unsigned long *pfns, unsigned long count)
{
	for (unsigned long i = 0; i < count; i++)
		ntmm_owner_unseize(pfns[i], 1);
}

/*
 * Free frames that the caller has seized, or that nobody else can free, and clear them first if
 * @zero is set.  Returns whether some are still in use, and so will go later.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
bool ntmm_pages_free(const unsigned long *pfns, unsigned long count, bool zero, bool may_sleep)
{
	struct ntmm_release release;
	bool orphans = false;
	unsigned long i, n;

	ntmm_release_begin(&release, may_sleep);
	for_each_run(i, n, pfns, count) {
		if (zero)
			ntmm_zero_frames(pfns[i], n, may_sleep);
		orphans |= ntmm_owner_retire(pfns[i], n, &release);
		ntmm_yield(may_sleep);
	}
	ntmm_release_end(&release);
	return orphans;
}
