// SPDX-License-Identifier: GPL-2.0
/*
 * A request is planned, its frames are taken, and only then, when it is sure to succeed, are
 * they prepared: cleared and retyped.  So failing is quick and has little to undo.
 */
#include "alloc_context.h"
#include "release.h"
#include "reserve.h"
#include "retype.h"

/* Give back all that was found.  Runs without the mark NTMM_TYPED are of the type @untyped. */
static void release_runs(const struct ntmm_alloc_context *ac, enum ntmm_cache untyped)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, ac->request->may_sleep);
	for (unsigned long i = 0; i < ac->found; i++)
		ntmm_release_add(&release, ac->starts[i] & ~NTMM_MARKS, ac->shape.run,
				 ac->starts[i] & NTMM_TYPED ? ac->request->cache : untyped);
	ntmm_release_end(&release);
}

static void clear_runs(const struct ntmm_alloc_context *ac)
{
	/* With init_on_alloc, Linux has cleared its frames, and the arena's have to be cleared. */
	unsigned long needed = want_init_on_alloc(0) ? NTMM_RECYCLED : 0;

	if (needed ? !(ac->marks & needed) : !ac->request->zero)
		return;
	for (unsigned long i = 0; i < ac->found; i++) {
		if ((ac->starts[i] & needed) == needed)
			ntmm_zero_frames(ac->starts[i] & ~NTMM_MARKS, ac->shape.run,
					 ac->request->may_sleep);
		ntmm_yield(ac->request->may_sleep);
	}
}

static int retype_runs(const struct ntmm_alloc_context *ac)
{
	unsigned long i = 0;

	if (ac->request->cache == NTMM_WB)
		return 0;
	while (i < ac->found && (ac->starts[i] & NTMM_TYPED))
		i++;
	if (i == ac->found)
		return 0;

	ntmm_retype_begin(ac->request->cache);
	for (; i < ac->found; i++)
		if (!(ac->starts[i] & NTMM_TYPED))
			ntmm_retype_add(ac->starts[i] & ~NTMM_MARKS, ac->shape.run);
	return ntmm_retype_end();
}

/* The error for a request that has failed.  core/report/report.c has the meaning of each. */
static int why_not(const struct ntmm_alloc_context *ac)
{
	const struct ntmm_frame_request *request = ac->request;
	struct ntmm_range range = ntmm_range_clip(request->range, ntmm_topology.ram);

	if (!request->stride && (!ntmm_first_fit(&ac->shape, &range) ||
				 !ntmm_range_has_ram(range)))
		return -ERANGE;
	if (ac->err == -ENODEV)
		return request->strict ? -ENODEV : -ERANGE;
	return ac->err == -EBUSY && !request->may_sleep ? -EAGAIN : ac->err;
}

/* Clear and retype the runs, and remove their marks.  Returns their number, or an error. */
static long prepare(const struct ntmm_alloc_context *ac)
{
	int err;

	clear_runs(ac);
	err = retype_runs(ac);
	if (err) {
		release_runs(ac, NTMM_CACHE_UNKNOWN);
		return err;
	}
	for (unsigned long i = 0; ac->marks && i < ac->found; i++)
		ac->starts[i] &= ~NTMM_MARKS;
	return ac->found;
}

/**
 * ntmm_frames_alloc() - allocate frames
 * @request: what to find
 * @starts: gets the first frame of each run
 *
 * The frames are order-0 pages that the caller owns, and gives back through a struct ntmm_release.
 * No owner is recorded for them here.
 *
 * Context: any that can allocate.  It sleeps only if @request says that it may, and can then take
 * ntmm_transit_lock and wait for deferred jobs.
 * Return: the number of runs, or a negative errno that says why there are none.
 */
long ntmm_frames_alloc(const struct ntmm_frame_request *request, unsigned long *starts)
{
	struct ntmm_alloc_context ac = ntmm_plan(request, starts);
	long result;

	ntmm_take_from_zones(&ac);
	if (ac.found && (!ntmm_ac_missing(&ac) || request->partial)) {
		result = prepare(&ac);
	} else {
		release_runs(&ac, NTMM_WB);
		result = why_not(&ac);
	}
	/* Refill only now, or the worker might find a failing request still holding all memory. */
	if (ac.wants_refill)
		ntmm_reserve_refill_soon();
	if (!request->may_sleep && ntmm_ac_missing(&ac) && ac.err == -EBUSY && result != -ERANGE &&
	    ac.round != NTMM_ROUND_EASY)
		ntmm_reserve_anticipate(request, result < 0 ? request->runs : ntmm_ac_missing(&ac));
	return result;
}
