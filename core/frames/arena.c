// SPDX-License-Identifier: GPL-2.0
/*
 * The arena exists for three reasons.  Linux will not give a range in a
 * pageblock that holds unmovable pages, ours included, so small blocks in a
 * narrow range have to share pageblocks.  Changing a cache type is slow, so
 * small typed blocks are recycled.  And neither can be done without sleeping,
 * so some pageblocks are kept in reserve for atomic callers.
 *
 * Frames are ordinary order-0 pages throughout.  A chunk can therefore be
 * dissolved at any time: its free frames go back to Linux, and the others
 * follow when their owners free them.
 */
#include <linux/sizes.h>
#include <linux/xarray.h>

#include "arena.h"
#include "core/base/compat.h"
#include "core/base/defer.h"
#include "release.h"
#include "retype.h"

/* Idle pages kept in empty chunks, and in all chunks.  The reserve is apart. */
#define EMPTY_LIMIT	PFN_DOWN(SZ_16M)
#define IDLE_LIMIT	max_t(unsigned long, 2 * EMPTY_LIMIT, totalram_pages() / 32)

struct chunk {
	unsigned long base;
	unsigned int free_pages;
	int nid;
	bool reserve;		/* implies empty: the first use makes it an ordinary chunk */
	bool used_lately;
	unsigned long free[NTMM_CACHE_TYPES][BITS_TO_LONGS(MAX_ORDER_NR_PAGES)];
};

/* By pageblock, marked with the cache types that are free.  Its lock covers everything. */
static DEFINE_XARRAY_FLAGS(chunks, XA_FLAGS_LOCK_IRQ);
static unsigned long idle_pages, empty_pages;
static struct shrinker *shrinker;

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

static bool is_empty(const struct chunk *chunk)
{
	return chunk->free_pages == pageblock_nr_pages;
}

/* Add @chunk to the totals, or with a @sign of -1 take it out. */
static void tally(const struct chunk *chunk, long sign)
{
	if (chunk->reserve)
		return;
	idle_pages += sign * chunk->free_pages;
	if (is_empty(chunk))
		empty_pages += sign * chunk->free_pages;
}

static void mark_free(struct chunk *chunk, unsigned long pfn, unsigned long count,
		      enum ntmm_cache cache)
{
	if (bitmap_empty(chunk->free[cache], pageblock_nr_pages))
		__xa_set_mark(&chunks, index_of(pfn), mark_of(cache));
	bitmap_set(chunk->free[cache], pfn - chunk->base, count);
	tally(chunk, -1);
	chunk->free_pages += count;
	tally(chunk, 1);
	if (empty_pages > EMPTY_LIMIT || idle_pages > IDLE_LIMIT)
		queue_work(ntmm_workqueue, &trim_work);
}

static void mark_used(struct chunk *chunk, unsigned long pfn, unsigned long count,
		      enum ntmm_cache cache)
{
	bitmap_clear(chunk->free[cache], pfn - chunk->base, count);
	if (bitmap_empty(chunk->free[cache], pageblock_nr_pages))
		__xa_clear_mark(&chunks, index_of(pfn), mark_of(cache));
	tally(chunk, -1);
	chunk->free_pages -= count;
	chunk->reserve = false;
	chunk->used_lately = true;
	tally(chunk, 1);
}

/* The lowest stretch of free frames, in one chunk or several, that starts with a run. */
static bool find_stretch(const struct ntmm_arena_query *query, struct ntmm_range *fit)
{
	XA_STATE(xas, &chunks, index_of(query->range.start));
	struct ntmm_range stretch = {};
	struct chunk *chunk;

	xas_for_each_marked(&xas, chunk, index_of(query->range.end - 1), mark_of(query->cache)) {
		unsigned int first, end;

		if ((chunk->reserve && !query->use_reserve) ||
		    (query->nid != NUMA_NO_NODE && chunk->nid != query->nid))
			continue;
		for_each_set_bitrange(first, end, chunk->free[query->cache], pageblock_nr_pages) {
			if (stretch.end != chunk->base + first)
				stretch.start = chunk->base + first;
			stretch.end = chunk->base + end;
			*fit = ntmm_range_clip(stretch, query->range);
			if (ntmm_first_fit(query->shape, fit))
				return true;
		}
	}
	return false;
}

/* Take up to @most_runs runs that follow each other from *@start.  Returns how many. */
unsigned long ntmm_arena_take(const struct ntmm_arena_query *query, unsigned long most_runs,
			      unsigned long *start)
{
	unsigned long flags, runs = 0;
	struct ntmm_range fit;

	xa_lock_irqsave(&chunks, flags);
	if (find_stretch(query, &fit)) {
		runs = min(most_runs, ntmm_range_pages(fit) / query->shape->run);
		*start = fit.start;
		fit.end = fit.start + runs * query->shape->run;
		while (fit.start < fit.end) {
			unsigned long end = min(fit.end, pageblock_end_pfn(fit.start));

			mark_used(xa_load(&chunks, index_of(fit.start)), fit.start, end - fit.start,
				  query->cache);
			fit.start = end;
		}
	}
	xa_unlock_irqrestore(&chunks, flags);
	return runs;
}

/* Take back frames of one pageblock.  Returns false if they are Linux's to have. */
bool ntmm_arena_put(unsigned long pfn, unsigned long count, enum ntmm_cache cache)
{
	struct chunk *chunk;
	unsigned long flags;

	if (cache == NTMM_CACHE_UNKNOWN || !xa_load(&chunks, index_of(pfn)))
		return false;
	if (want_init_on_free())
		ntmm_zero_frames(pfn, count, false);

	xa_lock_irqsave(&chunks, flags);
	chunk = xa_load(&chunks, index_of(pfn));
	/* A large free goes straight on to Linux once there is enough in stock. */
	if (chunk && count == pageblock_nr_pages && empty_pages >= EMPTY_LIMIT) {
		kfree(__xa_erase(&chunks, index_of(pfn)));
		chunk = NULL;
	}
	if (chunk)
		mark_free(chunk, pfn, count, cache);
	xa_unlock_irqrestore(&chunks, flags);
	return chunk;
}

static int add_chunk(unsigned long block, enum ntmm_cache cache, bool reserve)
{
	struct chunk *chunk = kzalloc(sizeof(*chunk), ntmm_gfp(true));
	struct chunk *old;

	if (!chunk)
		return -ENOMEM;
	chunk->base = block;
	chunk->nid = page_to_nid(pfn_to_page(block));
	chunk->reserve = reserve;
	chunk->used_lately = true;

	xa_lock_irq(&chunks);
	/* An old chunk has nothing free, since the caller owns all of the pageblock. */
	old = __xa_store(&chunks, index_of(block), chunk, ntmm_gfp(true));
	if (!xa_is_err(old) && cache != NTMM_CACHE_UNKNOWN)
		mark_free(chunk, block, pageblock_nr_pages, cache);
	xa_unlock_irq(&chunks);

	kfree(xa_is_err(old) ? chunk : old);
	return xa_err(old);
}

/* Have the caller's pageblock come to the arena as its frames are freed.  Sleeps. */
int ntmm_arena_adopt(unsigned long block)
{
	return add_chunk(block, NTMM_CACHE_UNKNOWN, false);
}

/* Make the caller's write-back pageblock a free chunk.  It is gone either way.  Sleeps. */
int ntmm_arena_stock(unsigned long block, enum ntmm_cache cache, bool reserve)
{
	int err = 0;

	if (cache != NTMM_WB) {
		ntmm_retype_begin(cache);
		ntmm_retype_add(block, pageblock_nr_pages);
		err = ntmm_retype_end();
	}
	err = err ?: add_chunk(block, cache, reserve);
	if (err)
		ntmm_release_run(block, pageblock_nr_pages, NTMM_CACHE_UNKNOWN, true);
	return err;
}

/* How many free write-back frames lie in one stretch with @pfn, within its pageblock. */
unsigned long ntmm_arena_free_around(unsigned long pfn)
{
	unsigned int first, end, found = 0;
	struct chunk *chunk;

	xa_lock_irq(&chunks);
	chunk = xa_load(&chunks, index_of(pfn));
	if (chunk && !chunk->reserve) {
		for_each_set_bitrange(first, end, chunk->free[NTMM_WB], pageblock_nr_pages)
			if (pfn >= chunk->base + first && pfn < chunk->base + end)
				found = end - first;
	}
	xa_unlock_irq(&chunks);
	return found;
}

bool ntmm_arena_frame_is_free(unsigned long pfn)
{
	struct chunk *chunk;
	unsigned long flags;
	bool is_free = false;

	if (!xa_load(&chunks, index_of(pfn)))
		return false;
	xa_lock_irqsave(&chunks, flags);
	chunk = xa_load(&chunks, index_of(pfn));
	for (enum ntmm_cache cache = 0; chunk && cache < NTMM_CACHE_TYPES; cache++)
		is_free |= test_bit(pfn - chunk->base, chunk->free[cache]);
	xa_unlock_irqrestore(&chunks, flags);
	return is_free;
}

enum verdict {
	KEEP,
	UNTYPE,		/* make the free frames write-back */
	DISSOLVE,
};

struct purge {
	struct ntmm_range range;
	enum verdict (*judge)(struct chunk *chunk);
	unsigned long most_pages;
	bool may_sleep;
};

/* Carry out a verdict, and leave in @taken the frames that the caller must release. */
static void detach(struct chunk *chunk, enum verdict verdict, struct chunk *taken)
{
	unsigned int first, end;

	*taken = *chunk;
	if (verdict == DISSOLVE) {
		tally(chunk, -1);
		kfree(__xa_erase(&chunks, index_of(chunk->base)));
		return;
	}
	bitmap_zero(taken->free[NTMM_WB], pageblock_nr_pages);
	for (enum ntmm_cache cache = NTMM_WC; cache < NTMM_CACHE_TYPES; cache++)
		for_each_set_bitrange(first, end, taken->free[cache], pageblock_nr_pages)
			mark_used(chunk, chunk->base + first, end - first, cache);
}

/* Returns the number of free pages in the chunks that it dealt with. */
static unsigned long purge_chunks(const struct purge *purge)
{
	unsigned long index, flags, pages = 0;
	struct ntmm_release release;
	struct chunk *chunk, taken;

	ntmm_release_begin(&release, purge->may_sleep);
	xa_for_each_range(&chunks, index, chunk, index_of(purge->range.start),
			  index_of(purge->range.end - 1)) {
		enum verdict verdict;
		unsigned int first, end;

		xa_lock_irqsave(&chunks, flags);
		chunk = xa_load(&chunks, index);
		verdict = chunk ? purge->judge(chunk) : KEEP;
		if (verdict != KEEP)
			detach(chunk, verdict, &taken);
		xa_unlock_irqrestore(&chunks, flags);
		ntmm_yield(purge->may_sleep);
		if (verdict == KEEP)
			continue;

		for (enum ntmm_cache cache = 0; cache < NTMM_CACHE_TYPES; cache++)
			for_each_set_bitrange(first, end, taken.free[cache], pageblock_nr_pages)
				ntmm_release_add(&release, taken.base + first, end - first,
						 cache == NTMM_WB ? cache : NTMM_CACHE_UNKNOWN);
		pages += taken.free_pages;
		if (purge->most_pages && pages >= purge->most_pages)
			break;
	}
	ntmm_release_end(&release);
	return pages;
}

static void purge_all(enum verdict (*judge)(struct chunk *chunk))
{
	purge_chunks(&(struct purge){ .range = NTMM_ANYWHERE, .judge = judge, .may_sleep = true });
}

static enum verdict in_the_way(struct chunk *chunk)
{
	return is_empty(chunk) ? DISSOLVE : UNTYPE;
}

static enum verdict in_the_way_unless_reserve(struct chunk *chunk)
{
	return chunk->reserve ? KEEP : in_the_way(chunk);
}

/* Make what is idle in @range usable for any request.  Sleeps. */
void ntmm_arena_vacate(struct ntmm_range range, bool reserve_too)
{
	purge_chunks(&(struct purge){
		.range = range,
		.judge = reserve_too ? in_the_way : in_the_way_unless_reserve,
		.may_sleep = true,
	});
}

static enum verdict if_empty(struct chunk *chunk)
{
	return !chunk->reserve && is_empty(chunk) ? DISSOLVE : KEEP;
}

static enum verdict if_any_idle(struct chunk *chunk)
{
	return !chunk->reserve && chunk->free_pages ? DISSOLVE : KEEP;
}

static enum verdict if_over_limit(struct chunk *chunk)
{
	if (idle_pages > IDLE_LIMIT)
		return if_any_idle(chunk);
	return empty_pages > EMPTY_LIMIT ? if_empty(chunk) : KEEP;
}

static void trim_work_fn(struct work_struct *work)
{
	purge_all(if_over_limit);
}

static enum verdict if_forgotten(struct chunk *chunk)
{
	bool used = chunk->used_lately;

	chunk->used_lately = false;
	return used ? KEEP : if_empty(chunk);
}

/* Give back the empty chunks that nobody has used since the last call.  Sleeps. */
void ntmm_arena_age(void)
{
	purge_all(if_forgotten);
}

static unsigned long shrinker_count(struct shrinker *unused, struct shrink_control *control)
{
	return READ_ONCE(idle_pages) ?: SHRINK_EMPTY;
}

/* Reclaim may have been entered from a change of cache type, so that is left to the worker. */
static unsigned long shrinker_scan(struct shrinker *unused, struct shrink_control *control)
{
	struct purge purge = {
		.range = NTMM_ANYWHERE,
		.judge = READ_ONCE(empty_pages) ? if_empty : if_any_idle,
		.most_pages = control->nr_to_scan,
	};

	return purge_chunks(&purge) ?: SHRINK_STOP;
}

unsigned long ntmm_arena_free_pages(int nid, enum ntmm_cache cache, bool reserve)
{
	unsigned long index, pages = 0;
	struct chunk *chunk;

	xa_lock_irq(&chunks);
	xa_for_each_marked(&chunks, index, chunk, mark_of(cache))
		if (chunk->nid == nid && chunk->reserve == reserve)
			pages += bitmap_weight(chunk->free[cache], pageblock_nr_pages);
	xa_unlock_irq(&chunks);
	return pages;
}

int ntmm_arena_init(void)
{
	int err;

	shrinker = shrinker_alloc(0, KBUILD_MODNAME);
	if (!shrinker)
		return -ENOMEM;
	shrinker->count_objects = shrinker_count;
	shrinker->scan_objects = shrinker_scan;
	err = ntmm_shrinker_register(shrinker);
	if (err)
		shrinker_free(shrinker);
	return err;
}

static enum verdict always(struct chunk *chunk)
{
	return DISSOLVE;
}

void ntmm_arena_exit(void)
{
	shrinker_free(shrinker);
	purge_all(always);
	cancel_work_sync(&trim_work);
}
