// SPDX-License-Identifier: GPL-2.0
/*
 * A range that a driver adds may have frames that were hot-removed, which have an owner of the kind
 * NTMM_REMOVED, and frames that Linux has never had, which core/frames/added.c deals with.
 */
#include <linux/completion.h>
#include <linux/module.h>

#include "core/ownership/ownership.h"
#include "plug.h"

/* Held while memory is added, or a block is taken away.  It is outside all locks of core/frames. */
static DEFINE_MUTEX(plug_lock);

struct errand {
	struct work_struct work;
	struct completion done;
	int (*change)(struct ntmm_plug *plug);
	struct ntmm_plug *plug;
	int result;
};

static void errand_fn(struct work_struct *work)
{
	struct errand *errand = container_of(work, struct errand, work);

	mutex_lock(&plug_lock);
	errand->result = errand->change(errand->plug);
	mutex_unlock(&plug_lock);
	complete(&errand->done);
}

/*
 * Run @change in a worker, under plug_lock.  It uses the memory blocks' files in sysfs, while the
 * caller may be serving another file there, such as a driver's "bind".  lockdep takes the locks of
 * all those files for one, and would see a deadlock if the caller waited with flush_work().
 */
static int change_blocks(int (*change)(struct ntmm_plug *plug), struct ntmm_plug *plug)
{
	struct errand errand = { .change = change, .plug = plug };

	init_completion(&errand.done);
	INIT_WORK_ONSTACK(&errand.work, errand_fn);
	queue_work(ntmm_workqueue, &errand.work);
	wait_for_completion(&errand.done);
	destroy_work_on_stack(&errand.work);
	return errand.result;
}

static bool is_removed(unsigned long pfn)
{
	return ntmm_owner_read(pfn).kind == NTMM_REMOVED;
}

/* The frames at the start of @range that are all hot-removed, or all not. */
static struct ntmm_range first_run(struct ntmm_range range, bool *removed)
{
	unsigned long end = ntmm_owner_next(range, NTMM_REMOVED);

	*removed = end == range.start;
	while (*removed && end < range.end && is_removed(end))
		end++;
	return (struct ntmm_range){ range.start, end };
}

/* Give hot-removed frames back to Linux.  This does nothing unless all of @range is such. */
static int restore(struct ntmm_plug *plug, struct ntmm_range range)
{
	unsigned long count = ntmm_range_pages(range);
	unsigned long seized = ntmm_owner_seize(range.start, count, BIT(NTMM_REMOVED));
	struct ntmm_release release;

	if (seized < count) {
		ntmm_owner_unseize(range.start, seized);
		return -EADDRINUSE;
	}
	ntmm_release_begin(&release, true);
	plug->in_use |= ntmm_owner_retire(range.start, count, &release);
	ntmm_release_end(&release);
	plug->range.start = range.end;
	return 0;
}

static int check_runs(struct ntmm_range range)
{
	while (range.start < range.end) {
		bool removed;
		struct ntmm_range run = first_run(range, &removed);
		int err = removed ? 0 : ntmm_added_check(run);

		if (err == -EOPNOTSUPP && ntmm_range_has_ram(run))
			return -EADDRINUSE;
		if (err)
			return err;
		range.start = run.end;
	}
	return 0;
}

static int add_run(struct ntmm_plug *plug)
{
	bool removed;
	struct ntmm_range run = first_run(plug->range, &removed);
	int err;

	if (removed)
		return restore(plug, run);
	/* The driver may have freed hot-removed frames since check_runs() saw them. */
	err = ntmm_added_check(run) ?: ntmm_added_fill(&run);
	plug->range.start = run.start;
	return err;
}

static int add_runs(struct ntmm_plug *plug)
{
	int err = check_runs(plug->range);

	while (!err && ntmm_range_pages(plug->range))
		err = add_run(plug);
	return err;
}

/*
 * Give Linux the frames of @plug->range.  With an error of ntmm_added_check(), or -EOPNOTSUPP if
 * the kernel takes no new memory, nothing is added.  If Linux fails on the way, what lies below
 * that place stays added, and @plug->range is the rest.
 * Context: may sleep.  Takes plug_lock, and Linux's lock for hot-plugging devices.
 */
int ntmm_plug(struct ntmm_plug *plug)
{
	return restore(plug, plug->range) ? change_blocks(add_runs, plug) : 0;
}

/* Whether @pfn was hot-removed by a driver that is gone, so that no MDL can bring it back. */
static bool is_abandoned(unsigned long pfn)
{
	union ntmm_page_owner owner = ntmm_owner_read(pfn);

	return owner.kind == NTMM_REMOVED && !owner.users &&
	       page_ref_count(pfn_to_page(pfn)) == 1 &&
	       ntmm_caller_is_in(ntmm_caller_of(owner.caller), THIS_MODULE);
}

static void unplug_if_empty(struct ntmm_range block)
{
	unsigned long end;
	bool gone;

	for (end = block.start; end < block.end; end++) {
		if (!ntmm_added_is_missing(end) &&
		    !(is_abandoned(end) && ntmm_owner_seize(end, 1, BIT(NTMM_REMOVED))))
			break;
		cond_resched();
	}
	gone = end == block.end && !ntmm_added_remove(block);
	for (unsigned long pfn = block.start; pfn < end; pfn++) {
		if (!is_removed(pfn))
			continue;
		if (gone)
			ntmm_owner_clear(pfn, 1);
		else
			ntmm_owner_unseize(pfn, 1);
	}
}

static int unplug_blocks(struct ntmm_plug *unused)
{
	struct ntmm_range block = {};

	while (ntmm_added_next_block(&block))
		unplug_if_empty(block);
	return 0;
}

/*
 * Take away the added blocks of which Linux has no frame left.  This is for after a driver has
 * unloaded, since until then it may give hot-removed frames back by freeing their MDL.
 * Context: may sleep.  Takes plug_lock.  The caller keeps callers from being removed.
 */
void ntmm_unplug_empty_blocks(void)
{
	struct ntmm_range block = {};

	if (ntmm_added_next_block(&block))
		change_blocks(unplug_blocks, NULL);
}

static int add_unless_absent(struct ntmm_range_list *list, struct ntmm_range range)
{
	unsigned long removed = 0;

	while (range.start < range.end) {
		unsigned long gap;
		int err;

		if (removed <= range.start)
			removed = ntmm_owner_next(range, NTMM_REMOVED);
		gap = ntmm_added_next_missing((struct ntmm_range){ range.start, removed });
		err = ntmm_range_list_add(list, (struct ntmm_range){ range.start, gap });
		if (err)
			return err;
		range.start = gap + 1;
		cond_resched();
	}
	return 0;
}

/* As ntmm_ram_ranges(), but without the missing and hot-removed frames.  Context: may sleep. */
int ntmm_managed_ranges(struct ntmm_range_list *list)
{
	struct ntmm_range_list ram = {};
	int err = ntmm_ram_ranges(&ram);

	for (int i = 0; i < ram.count && !err; i++)
		err = add_unless_absent(list, ram.ranges[i]);
	kfree(ram.ranges);
	return err;
}
