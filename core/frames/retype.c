// SPDX-License-Identifier: GPL-2.0
/* The one batch of cache type changes, which goes to Linux as long runs and as arrays of pages. */
#include <linux/mm.h>
#include <linux/fault-inject.h>
#include <linux/mutex.h>
#include <linux/sizes.h>

#include "core/arch/arch.h"
#include "core/base/base.h"
#include "retype.h"

/* A run this long is cheaper to change in a call of its own than as part of an array. */
#define LONG_RUN	64
/* The most pages for one call, because Linux does not yield within it. */
#define LONGEST_CALL	PFN_DOWN(SZ_64M)

/* Covers the batch.  It is held from ntmm_retype_begin() to ntmm_retype_end(). */
static DEFINE_MUTEX(batch_lock);

static struct {
	enum ntmm_cache to;
	int err;
	struct ntmm_range run;		/* the latest frames, which the next may extend */
	unsigned int count;
	struct page *pages[1024];
} batch;

#ifdef CONFIG_FAULT_INJECTION
DECLARE_FAULT_ATTR(ntmm_fail_retype);
#endif

/*
 * Record the result of a call.  A failure is injected only after the change has been made, because
 * the worst real failure also leaves pages changed.
 */
static void note_result(int err)
{
#ifdef CONFIG_FAULT_INJECTION
	if (should_fail(&ntmm_fail_retype, 1))
		err = -ENOMEM;
#endif
	if (err)
		batch.err = -ENOMEM;
	cond_resched();
}

static void flush_pages(void)
{
	if (batch.count && !batch.err) {
		ntmm_vm_flush_stale();
		note_result(ntmm_arch_retype_pages(batch.pages, batch.count, batch.to));
	}
	batch.count = 0;
}

static void flush_run(void)
{
	struct ntmm_range *run = &batch.run;

	while (ntmm_range_pages(*run) >= LONG_RUN && !batch.err) {
		unsigned long count = min_t(unsigned long, ntmm_range_pages(*run), LONGEST_CALL);

		ntmm_vm_flush_stale();
		note_result(ntmm_arch_retype_run(run->start, count, batch.to));
		run->start += count;
	}
	for (; run->start < run->end && !batch.err; run->start++) {
		batch.pages[batch.count++] = pfn_to_page(run->start);
		if (batch.count == ARRAY_SIZE(batch.pages))
			flush_pages();
	}
}

/*
 * Start a batch that changes frames to the type @to.  Unless that is write-back, the frames have to
 * be write-back now.
 * Context: may sleep.  Takes batch_lock, which ntmm_retype_end() releases.
 */
void ntmm_retype_begin(enum ntmm_cache to)
{
	mutex_lock(&batch_lock);
	batch.to = to;
	batch.err = 0;
	batch.run = (struct ntmm_range){};
}

/* Add frames, which the caller owns, to the batch.  Context: may sleep.  Needs batch_lock. */
void ntmm_retype_add(unsigned long pfn, unsigned long count)
{
	lockdep_assert_held(&batch_lock);
	if (pfn != batch.run.end) {
		flush_run();
		batch.run.start = pfn;
	}
	batch.run.end = pfn + count;
}

/*
 * Finish the batch.  After an error, which is -ENOMEM, the caller has to treat all its frames as
 * NTMM_CACHE_UNKNOWN.
 * Context: may sleep.  Releases batch_lock.
 */
int ntmm_retype_end(void)
{
	int err;

	lockdep_assert_held(&batch_lock);
	flush_run();
	flush_pages();
	err = batch.err;
	mutex_unlock(&batch_lock);
	return err;
}
