// SPDX-License-Identifier: GPL-2.0
/*
 * The arena exists for three reasons.  Linux will not give a range in a
 * pageblock that holds unmovable pages, ours included, so small blocks in a
 * narrow range have to share pageblocks.  Changing a cache type is slow, so
 * small typed blocks are recycled.  And neither can be done without sleeping,
 * so some pageblocks are kept in reserve for atomic callers.
 *
 * Frames are ordinary order-0 pages throughout.  A pageblock can therefore be
 * dissolved at any time: its free frames go back to Linux, and the others
 * follow when their owners free them.
 *
 * Idle frames are marked PageOffline, as a balloon's are.  Linux would otherwise refuse to take
 * their memory offline before it had even told us.
 */
#include <linux/sizes.h>
#include <linux/xarray.h>

#include "core/base/base.h"
#include "arena.h"
#include "free.h"
#include "retype.h"

/*
 * Above these limits a worker gives pageblocks back to Linux.  The first is for the idle pages in
 * empty pageblocks, and the second for those in all pageblocks.  The reserve does not count.
 */
#define EMPTY_LIMIT	NTMM_ARENA_CACHE_PAGES
#define IDLE_LIMIT	max_t(unsigned long, 2 * EMPTY_LIMIT, totalram_pages() / 32)

/* One pageblock of the arena.  It is "empty" if all its frames are free. */
struct block {
	unsigned long base;
	unsigned int free_pages;
	int nid;
	bool reserve;		/* implies empty: the first use makes it an ordinary pageblock */
	bool stands_in;		/* it was reserve, and the reserve is not full again yet */
	bool used_lately;	/* since the last ntmm_arena_age() */
	unsigned long free[NTMM_CACHE_TYPES][BITS_TO_LONGS(MAX_ORDER_NR_PAGES)];
};

/*
 * The arena, indexed by pageblock.  An entry has a mark for each cache type of which it has free
 * frames.  The xarray's lock covers the entries and changes to the three totals.
 */
static DEFINE_XARRAY_FLAGS(blocks, XA_FLAGS_LOCK_IRQ);
static unsigned long idle_pages, empty_pages, reserve_pages;
static struct shrinker *shrinker;

DEFINE_MUTEX(ntmm_transit_lock);

static void trim_work_fn(struct work_struct *work);
static DECLARE_WORK(trim_work, trim_work_fn);

static unsigned long index_of(unsigned long pfn)
{
	return pfn >> pageblock_order;
}

static xa_mark_t mark_of(enum ntmm_cache cache)
{
	return (__force xa_mark_t)cache;
}

static bool is_empty(const struct block *block)
{
	return block->free_pages == pageblock_nr_pages;
}

/* Add @block to the totals, or with a @sign of -1 take it out. */
static void tally(const struct block *block, long sign)
{
	lockdep_assert_held(&blocks.xa_lock);
	if (block->reserve) {
		reserve_pages += sign * block->free_pages;
		return;
	}
	idle_pages += sign * block->free_pages;
	if (is_empty(block))
		empty_pages += sign * block->free_pages;
}

static void mark_free(struct block *block, unsigned long pfn, unsigned long count,
		      enum ntmm_cache cache)
{
	lockdep_assert_held(&blocks.xa_lock);
	if (bitmap_empty(block->free[cache], pageblock_nr_pages))
		__xa_set_mark(&blocks, index_of(pfn), mark_of(cache));
	ntmm_set_idle(pfn, count, true);
	bitmap_set(block->free[cache], pfn - block->base, count);
	tally(block, -1);
	block->free_pages += count;
	tally(block, 1);
	if (empty_pages > EMPTY_LIMIT || idle_pages > IDLE_LIMIT)
		queue_work(ntmm_workqueue, &trim_work);
}

static void mark_used(struct block *block, unsigned long pfn, unsigned long count,
		      enum ntmm_cache cache)
{
	lockdep_assert_held(&blocks.xa_lock);
	ntmm_set_idle(pfn, count, false);
	bitmap_clear(block->free[cache], pfn - block->base, count);
	if (bitmap_empty(block->free[cache], pageblock_nr_pages))
		__xa_clear_mark(&blocks, index_of(pfn), mark_of(cache));
	tally(block, -1);
	block->free_pages -= count;
	block->stands_in |= block->reserve;
	block->reserve = false;
	block->used_lately = true;
	tally(block, 1);
}

/*
 * Find the lowest stretch of free frames that has a run for @query, and store it in @fit, from the
 * start of that run on.  A stretch may cover several pageblocks.
 */
static bool find_stretch(const struct ntmm_arena_query *query, struct ntmm_range *fit)
{
	XA_STATE(xas, &blocks, index_of(query->range.start));
	struct ntmm_range stretch = {};
	struct block *block;

	lockdep_assert_held(&blocks.xa_lock);
	xas_for_each_marked(&xas, block, index_of(query->range.end - 1), mark_of(query->cache)) {
		unsigned int first, end;

		if ((block->reserve && !query->use_reserve) ||
		    (query->nid != NUMA_NO_NODE && block->nid != query->nid))
			continue;
		for_each_set_bitrange(first, end, block->free[query->cache], pageblock_nr_pages) {
			if (stretch.end != block->base + first)
				stretch.start = block->base + first;
			stretch.end = block->base + end;
			*fit = ntmm_range_clip(stretch, query->range);
			if (ntmm_first_fit(query->shape, fit))
				return true;
		}
	}
	return false;
}

static void take_stretch(struct ntmm_range stretch, enum ntmm_cache cache)
{
	while (stretch.start < stretch.end) {
		unsigned long end = min(stretch.end, pageblock_end_pfn(stretch.start));

		mark_used(xa_load(&blocks, index_of(stretch.start)), stretch.start,
			  end - stretch.start, cache);
		stretch.start = end;
	}
}

/*
 * Take up to @most_runs consecutive runs, which become the caller's.  Returns how many, and stores
 * the first frame in *@start.
 * Context: does not sleep.  Takes the arena's lock.
 */
unsigned long ntmm_arena_take(const struct ntmm_arena_query *query, unsigned long most_runs,
			      unsigned long *start)
{
	unsigned long flags, runs = 0, bad;
	struct ntmm_free poisoned;
	struct ntmm_range fit;

	ntmm_free_begin(&poisoned, false);
	xa_lock_irqsave(&blocks, flags);
	while (!runs && find_stretch(query, &fit)) {
		runs = min(most_runs, ntmm_range_pages(fit) / query->shape->run);
		fit.end = fit.start + runs * query->shape->run;
		*start = fit.start;
		/* Linux does not tell us when an idle frame gets a memory error, so look now. */
		bad = ntmm_first_poisoned(fit);
		if (bad < fit.end) {
			fit = (struct ntmm_range){ bad, bad + 1 };
			runs = 0;
		}
		take_stretch(fit, query->cache);
		if (!runs) {
			xa_unlock_irqrestore(&blocks, flags);
			ntmm_free_add(&poisoned, bad, 1, query->cache);
			xa_lock_irqsave(&blocks, flags);
		}
	}
	xa_unlock_irqrestore(&blocks, flags);
	ntmm_free_end(&poisoned);
	return runs;
}

/* Whether @pfn is in a pageblock of the arena.  This takes no lock, so it is only a hint. */
bool ntmm_arena_has(unsigned long pfn)
{
	return xa_load(&blocks, index_of(pfn));
}

/*
 * Take back frames that lie in one pageblock.  Returns false if the arena does not want them, and
 * the caller has to give them to Linux.
 * Context: does not sleep.  Takes the arena's lock.
 */
bool ntmm_arena_put(unsigned long pfn, unsigned long count, enum ntmm_cache cache)
{
	struct block *block;
	unsigned long flags;

	if (cache == NTMM_CACHE_UNKNOWN || !ntmm_arena_has(pfn) || !ntmm_may_lie_idle(pfn, count))
		return false;
	if (want_init_on_free())
		ntmm_zero_frames(pfn, count, false);

	xa_lock_irqsave(&blocks, flags);
	block = xa_load(&blocks, index_of(pfn));
	/* With enough in stock, a whole pageblock leaves the arena and goes to Linux. */
	if (block && count == pageblock_nr_pages && empty_pages >= EMPTY_LIMIT) {
		kfree(__xa_erase(&blocks, index_of(pfn)));
		block = NULL;
	}
	if (block)
		mark_free(block, pfn, count, cache);
	xa_unlock_irqrestore(&blocks, flags);
	return block;
}

/*
 * Enter a pageblock that the caller owns.  With a @cache of NTMM_CACHE_UNKNOWN its frames stay the
 * caller's; otherwise they become free frames of that type.
 */
static int add_block(unsigned long base_pfn, enum ntmm_cache cache, bool reserve)
{
	struct block *block = kzalloc(sizeof(*block), ntmm_gfp(true));
	struct block *old;

	if (!block)
		return -ENOMEM;
	block->base = base_pfn;
	block->nid = page_to_nid(pfn_to_page(base_pfn));
	block->reserve = reserve;
	block->used_lately = true;

	xa_lock_irq(&blocks);
	/* An old entry can be dropped: it has no free frame, since the caller owns them all. */
	old = __xa_store(&blocks, index_of(base_pfn), block, ntmm_gfp(true));
	if (!xa_is_err(old) && cache != NTMM_CACHE_UNKNOWN)
		mark_free(block, base_pfn, pageblock_nr_pages, cache);
	xa_unlock_irq(&blocks);

	kfree(xa_is_err(old) ? block : old);
	return xa_err(old);
}

/*
 * Enter a pageblock whose frames the caller owns and keeps, so that they come to the arena as they
 * are freed.
 * Context: may sleep.
 */
int ntmm_arena_adopt(unsigned long base_pfn)
{
	return add_block(base_pfn, NTMM_CACHE_UNKNOWN, false);
}

/*
 * Give the arena a write-back pageblock that the caller owns, as free frames of the type @cache.
 * After an error the frames go to Linux, so the caller loses them either way.
 * Context: may sleep.  Takes batch_lock, and draining after an error.
 */
int ntmm_arena_stock(unsigned long base_pfn, enum ntmm_cache cache, bool reserve)
{
	struct ntmm_free batch;
	int err = 0;

	if (cache != NTMM_WB) {
		ntmm_retype_begin(cache);
		ntmm_retype_add(base_pfn, pageblock_nr_pages);
		err = ntmm_retype_end();
	}
	err = err ?: add_block(base_pfn, cache, reserve);
	if (err) {
		ntmm_free_begin(&batch, true);
		ntmm_free_add(&batch, base_pfn, pageblock_nr_pages, NTMM_CACHE_UNKNOWN);
		ntmm_free_end(&batch);
	}
	return err;
}

/*
 * How long the stretch of free write-back frames is that has @pfn, within its pageblock.  The
 * reserve does not count.
 * Context: a task.  Takes the arena's lock.
 */
unsigned long ntmm_arena_free_around(unsigned long pfn)
{
	unsigned int first, end, found = 0;
	struct block *block;

	xa_lock_irq(&blocks);
	block = xa_load(&blocks, index_of(pfn));
	if (block && !block->reserve) {
		for_each_set_bitrange(first, end, block->free[NTMM_WB], pageblock_nr_pages)
			if (pfn >= block->base + first && pfn < block->base + end)
				found = end - first;
	}
	xa_unlock_irq(&blocks);
	return found;
}

/* Whether @pfn is in the reserve.  Context: a task.  Takes the arena's lock. */
bool ntmm_arena_is_reserve(unsigned long pfn)
{
	struct block *block;
	bool reserve;

	if (!ntmm_arena_has(pfn))
		return false;
	xa_lock_irq(&blocks);
	block = xa_load(&blocks, index_of(pfn));
	reserve = block && block->reserve;
	xa_unlock_irq(&blocks);
	return reserve;
}

/* Whether the whole aligned block of the largest order around @block is reserve of type @cache. */
static bool is_whole(const struct block *block, enum ntmm_cache cache)
{
	unsigned long first = round_down(block->base, MAX_ORDER_NR_PAGES);

	lockdep_assert_held(&blocks.xa_lock);
	for (unsigned long pfn = first; pfn < first + MAX_ORDER_NR_PAGES;
	     pfn += pageblock_nr_pages) {
		const struct block *part = xa_load(&blocks, index_of(pfn));

		if (!part || !part->reserve || !test_bit(0, part->free[cache]))
			return false;
	}
	return true;
}

/*
 * Return how many pages of a node's reserve of one type are in whole blocks of the largest order.
 * Its other pageblocks stay in the reserve only as far as they are needed to reach @target.
 * Context: may sleep.  Takes ntmm_transit_lock.
 */
unsigned long ntmm_arena_tidy_reserve(int nid, enum ntmm_cache cache, unsigned long target)
{
	unsigned long index, whole = 0, kept;
	struct block *block;

	/*
	 * Keep searches out.  A search vacates the ordinary pageblocks only as it starts, so one
	 * that left the reserve during the search would look busy to it.
	 */
	mutex_lock(&ntmm_transit_lock);
	xa_lock_irq(&blocks);
	xa_for_each_marked(&blocks, index, block, mark_of(cache))
		if (block->nid == nid && block->reserve && is_whole(block, cache))
			whole += pageblock_nr_pages;
	kept = whole;
	xa_for_each_marked(&blocks, index, block, mark_of(cache)) {
		if (block->nid == nid && whole >= target)
			block->stands_in = false;
		if (block->nid != nid || !block->reserve || is_whole(block, cache))
			continue;
		tally(block, -1);
		block->reserve = kept < target;
		tally(block, 1);
		kept += pageblock_nr_pages;
	}
	xa_unlock_irq(&blocks);
	mutex_unlock(&ntmm_transit_lock);
	return whole;
}

/* How many frames are free in the arena, the reserve included.  Context: any. */
unsigned long ntmm_arena_pages(void)
{
	return READ_ONCE(idle_pages) + READ_ONCE(reserve_pages);
}

#define for_each_free_stretch(cache, first, end, block)			\
	for (cache = 0; cache < NTMM_CACHE_TYPES; cache++)			\
		for_each_set_bitrange(first, end, (block)->free[cache], pageblock_nr_pages)

/* What a purge does with one pageblock. */
enum verdict {
	KEEP,
	UNTYPE,		/* make the free frames write-back */
	DISSOLVE,	/* give the free frames to Linux, and forget the pageblock */
};

/*
 * A pass over the pageblocks in @range.  @judge runs under the arena's lock.  The pass ends early
 * once it has dealt with @most_pages, unless that is 0.
 */
struct purge {
	struct ntmm_range range;
	enum verdict (*judge)(struct block *block);
	unsigned long most_pages;
	bool may_sleep;
};

/* Carry out a verdict, and leave in @taken the frames that the caller must release. */
static void detach(struct block *block, enum verdict verdict, struct block *taken)
{
	enum ntmm_cache cache;
	unsigned int first, end;

	lockdep_assert_held(&blocks.xa_lock);
	*taken = *block;
	if (verdict == UNTYPE)
		bitmap_zero(taken->free[NTMM_WB], pageblock_nr_pages);
	for_each_free_stretch(cache, first, end, taken)
		mark_used(block, block->base + first, end - first, cache);
	if (verdict == DISSOLVE)
		kfree(__xa_erase(&blocks, index_of(block->base)));
}

static int make_write_back(const struct block *taken)
{
	enum ntmm_cache cache;
	unsigned int first, end;

	ntmm_retype_begin(NTMM_WB);
	for_each_free_stretch(cache, first, end, taken)
		ntmm_retype_add(taken->base + first, end - first);
	return ntmm_retype_end();
}

/* Release the frames that detach() has taken.  Those that were only to be untyped come back. */
static void dispose_of(const struct block *taken, enum verdict verdict, struct ntmm_free *batch)
{
	bool untyped = verdict == UNTYPE && !make_write_back(taken);
	enum ntmm_cache cache;
	unsigned int first, end;

	for_each_free_stretch(cache, first, end, taken)
		if (!untyped || !ntmm_arena_put(taken->base + first, end - first, NTMM_WB))
			ntmm_free_add(batch, taken->base + first, end - first,
				      untyped ? NTMM_WB : cache);
}

/* Run a purge.  Returns the number of free pages in the pageblocks that it did not keep. */
static unsigned long purge_blocks(const struct purge *purge)
{
	unsigned long index, flags, pages = 0;
	struct block *block, taken;
	struct ntmm_free batch;

	ntmm_free_begin(&batch, purge->may_sleep);
	xa_for_each_range(&blocks, index, block, index_of(purge->range.start),
			  index_of(purge->range.end - 1)) {
		enum verdict verdict;

		xa_lock_irqsave(&blocks, flags);
		block = xa_load(&blocks, index);
		verdict = block ? purge->judge(block) : KEEP;
		if (verdict != KEEP)
			detach(block, verdict, &taken);
		xa_unlock_irqrestore(&blocks, flags);
		ntmm_yield(purge->may_sleep);
		if (verdict == KEEP)
			continue;

		dispose_of(&taken, verdict, &batch);
		pages += taken.free_pages;
		if (purge->most_pages && pages >= purge->most_pages)
			break;
	}
	ntmm_free_end(&batch);
	return pages;
}

static void purge_all(enum verdict (*judge)(struct block *block))
{
	mutex_lock(&ntmm_transit_lock);
	purge_blocks(&(struct purge){ .range = NTMM_ANYWHERE, .judge = judge, .may_sleep = true });
	mutex_unlock(&ntmm_transit_lock);
}

static enum verdict in_the_way(struct block *block)
{
	return is_empty(block) ? DISSOLVE : UNTYPE;
}

static enum verdict in_the_way_unless_reserve(struct block *block)
{
	return block->reserve ? KEEP : in_the_way(block);
}

/*
 * Make the idle frames in @range usable for any request: empty pageblocks go to Linux, and the free
 * frames of the others become write-back.
 * Context: may sleep.  Takes draining and batch_lock.
 */
void ntmm_arena_vacate(struct ntmm_range range, bool reserve_too)
{
	purge_blocks(&(struct purge){
		.range = range,
		.judge = reserve_too ? in_the_way : in_the_way_unless_reserve,
		.may_sleep = true,
	});
}

static enum verdict if_empty(struct block *block)
{
	return !block->reserve && is_empty(block) ? DISSOLVE : KEEP;
}

static enum verdict if_any_idle(struct block *block)
{
	return !block->reserve && block->free_pages ? DISSOLVE : KEEP;
}

static enum verdict if_over_limit(struct block *block)
{
	if (idle_pages > IDLE_LIMIT)
		return if_any_idle(block);
	return empty_pages > EMPTY_LIMIT && !block->stands_in ? if_empty(block) : KEEP;
}

static void trim_work_fn(struct work_struct *work)
{
	purge_all(if_over_limit);
}

static enum verdict if_forgotten(struct block *block)
{
	bool used = block->used_lately;

	block->used_lately = false;
	return used ? KEEP : if_empty(block);
}

/*
 * Give Linux the empty pageblocks that nobody has used since the last call.  The reserve stays.
 * Context: may sleep.  Takes ntmm_transit_lock.
 */
void ntmm_arena_age(void)
{
	purge_all(if_forgotten);
}

static unsigned long shrinker_count(struct shrinker *unused, struct shrink_control *control)
{
	return READ_ONCE(idle_pages) ?: SHRINK_EMPTY;
}

/*
 * Reclaim may have been entered from a change of cache type, with batch_lock held.  So this purge
 * does not sleep, and leaves typed frames to the worker.
 */
static unsigned long shrinker_scan(struct shrinker *unused, struct shrink_control *control)
{
	struct purge purge = {
		.range = NTMM_ANYWHERE,
		.judge = READ_ONCE(empty_pages) ? if_empty : if_any_idle,
		.most_pages = control->nr_to_scan,
	};

	return purge_blocks(&purge) ?: SHRINK_STOP;
}

/*
 * How many free frames of one type a node has, either in its @reserve or outside it.
 * Context: a task.  Takes the arena's lock.
 */
unsigned long ntmm_arena_free_pages(int nid, enum ntmm_cache cache, bool reserve)
{
	unsigned long index, pages = 0;
	struct block *block;

	xa_lock_irq(&blocks);
	xa_for_each_marked(&blocks, index, block, mark_of(cache))
		if (block->nid == nid && block->reserve == reserve)
			pages += bitmap_weight(block->free[cache], pageblock_nr_pages);
	xa_unlock_irq(&blocks);
	return pages;
}

/* Register the arena's shrinker.  Context: may sleep. */
int ntmm_arena_init(void)
{
	shrinker = ntmm_shrinker_add(KBUILD_MODNAME, shrinker_count, shrinker_scan, DEFAULT_SEEKS);
	return shrinker ? 0 : -ENOMEM;
}

static enum verdict always(struct block *block)
{
	return DISSOLVE;
}

/*
 * Dissolve every pageblock in @range, the reserve included.  Linux gets the idle frames now, and
 * the others as they are freed.
 * Context: may sleep.  Takes draining and batch_lock.
 */
void ntmm_arena_abandon(struct ntmm_range range)
{
	purge_blocks(&(struct purge){ .range = range, .judge = always, .may_sleep = true });
}

/* Give Linux all idle frames, as this module unloads.  Context: may sleep. */
void ntmm_arena_exit(void)
{
	shrinker_free(shrinker);
	ntmm_arena_abandon(NTMM_ANYWHERE);
	cancel_work_sync(&trim_work);
}
