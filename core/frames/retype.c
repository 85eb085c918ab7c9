// SPDX-License-Identifier: GPL-2.0
#include <linux/mm.h>
#include <linux/fault-inject.h>
#include <linux/mutex.h>
#include <linux/sizes.h>

#include "core/arch/arch.h"
#include "core/base/base.h"
#include "retype.h"

/* A run this long is cheaper alone than as part of an array. */
#define LONG_RUN	64
/* Linux does not yield within one call. */
#define LONGEST_CALL	PFN_DOWN(SZ_64M)

static DEFINE_MUTEX(batch_lock);

static struct {
	enum ntmm_cache to;
	int err;
	struct ntmm_range run;		/* may still grow */
	unsigned int count;
	struct page *pages[1024];
} batch;

#ifdef CONFIG_FAULT_INJECTION
DECLARE_FAULT_ATTR(ntmm_fail_retype);
#endif

/* Comes after the change, as the worst real failure leaves pages changed. */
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

void ntmm_retype_begin(enum ntmm_cache to)
{
	mutex_lock(&batch_lock);
	batch.to = to;
	batch.err = 0;
	batch.run = (struct ntmm_range){};
}

void ntmm_retype_add(unsigned long pfn, unsigned long count)
{
	lockdep_assert_held(&batch_lock);
	if (pfn != batch.run.end) {
		flush_run();
		batch.run.start = pfn;
	}
	batch.run.end = pfn + count;
}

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
