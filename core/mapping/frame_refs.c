// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "core/arch/arch.h"
#include "core/frames/arena.h"
#include "frame_refs.h"
#include "core/ownership/page_owner.h"
#include "core/frames/retype.h"
#include "core/frames/topology.h"

/* Frames between chances to yield. */
#define STEP 1024UL

/* The caller fills in the frames.  None is held yet. */
struct ntmm_hold *ntmm_hold_alloc(unsigned long count, bool may_sleep)
{
	struct ntmm_hold *hold;
	size_t size = size_add(struct_size(hold, pfns, count), count * sizeof(*hold->states));

	hold = ntmm_kvmalloc(size, may_sleep);
	if (!hold)
		return NULL;
	*hold = (struct ntmm_hold){ .count = count, .states = (void *)&hold->pfns[count] };
	memset(hold->states, 0, count * sizeof(*hold->states));
	return hold;
}

static int hold_foreign(struct ntmm_frame_state *state, unsigned long pfn)
{
	struct ntmm_translation direct;
	struct folio *folio;
	struct page *page;

	if (!ntmm_frame_is_ram(pfn))
		return -ENXIO;
	page = pfn_to_page(pfn);
	folio = page_folio(page);
	if (!ntmm_translate(ntmm_frame_address(pfn), &direct) || ntmm_arena_frame_is_free(pfn))
		return -ESTALE;

	state->cache = direct.cache;
	if (folio_test_slab(folio))
		state->grip = NTMM_GRIP_SLAB;
	else if (!PageReserved(page) && folio_try_get(folio))
		state->grip = NTMM_GRIP_REFERENCE;
	else if (!is_free_buddy_page(page))
		state->grip = NTMM_GRIP_BORROWED;
	else
		return -ESTALE;
	return 0;
}

/* Hold frame @i, and up to @most in all if they are alike.  Returns how many, or an error. */
static long hold_frames(struct ntmm_hold *hold, unsigned long i, unsigned long most,
			union ntmm_entry *entry)
{
	long count = ntmm_ledger_add_users(&hold->pfns[i], most, entry);
	struct ntmm_frame_state state = { NTMM_GRIP_LEDGER, entry->cache };

	if (count == -ENOENT)
		return hold_foreign(&hold->states[i], hold->pfns[i]) ?: 1;
	for (long k = 0; k < count; k++)
		hold->states[i + k] = state;
	return count;
}

/* Hold frame @i.  Fails with -ENXIO if it is not RAM, and -ESTALE if it is free. */
int ntmm_hold_ram(struct ntmm_hold *hold, unsigned long i)
{
	union ntmm_entry entry;
	long count = hold_frames(hold, i, 1, &entry);

	return min(count, 0L);
}

/* Hold the device frames that run on from frame @i.  Returns how many, or an error. */
static long hold_device_run(struct ntmm_hold *hold, unsigned long i, const struct ntmm_view *view)
{
	unsigned long pfn = hold->pfns[i], count = 1;
	struct ntmm_io_claim *claim;

	while (i + count < hold->count && hold->pfns[i + count] == pfn + count &&
	       !ntmm_frame_is_ram(pfn + count))
		count++;
	claim = ntmm_io_claim((struct ntmm_range){ pfn, pfn + count }, view->cache,
			      view->may_sleep);
	if (IS_ERR(claim))
		return PTR_ERR(claim);
	claim->next = hold->claims;
	hold->claims = claim;
	for (unsigned long k = 0; k < count; k++)
		hold->states[i + k] = (struct ntmm_frame_state){ NTMM_GRIP_DEVICE, claim->cache };
	return count;
}

static int retype_marked(struct ntmm_hold *hold, enum ntmm_cache to)
{
	ntmm_retype_begin(to);
	for (unsigned long i = 0; i < hold->count; i++)
		if (hold->states[i].retyping && (to != NTMM_WB || hold->states[i].cache != NTMM_WB))
			ntmm_retype_add(hold->pfns[i], 1);
	return ntmm_retype_end();
}

/* Whether all users of frame @i are this hold, which lists it twice if it is a ring. */
static bool only_user(const struct ntmm_hold *hold, unsigned long i, union ntmm_entry entry)
{
	unsigned long opposite = (i + hold->count / 2) % hold->count;

	return entry.users == 1 + (opposite != i && hold->pfns[opposite] == hold->pfns[i]);
}

/* Give typeless frames the view's cache type, unless something else rests on them. */
static int retype_typeless(struct ntmm_hold *hold, const struct ntmm_view *view)
{
	bool any = false;
	int err = 0;

	for (unsigned long i = 0; i < hold->count; i++) {
		union ntmm_entry entry = ntmm_ledger_read(hold->pfns[i]), busy = entry;

		if (!entry.typeless || entry.busy || entry.cache == view->cache ||
		    !only_user(hold, i, entry))
			continue;
		if (!view->may_sleep)
			return -EDEADLK;
		busy.busy = 1;
		hold->states[i].retyping = ntmm_ledger_replace(hold->pfns[i], entry, busy);
		any |= hold->states[i].retyping;
	}
	if (any)
		err = retype_marked(hold, NTMM_WB);
	if (any && !err && view->cache != NTMM_WB)
		err = retype_marked(hold, view->cache);

	for (unsigned long i = 0; i < hold->count; i++)
		if (hold->states[i].retyping)
			ntmm_ledger_set_cache(hold->pfns[i],
					      err ? NTMM_CACHE_UNKNOWN : view->cache);
	for (unsigned long i = 0; i < hold->count && !err; i++) {
		if (hold->states[i].grip == NTMM_GRIP_LEDGER)
			hold->states[i].cache = ntmm_ledger_read(hold->pfns[i]).cache;
		if (hold->states[i].cache == NTMM_CACHE_UNKNOWN)
			err = -EBUSY;
	}
	return err;
}

static int hold_all(struct ntmm_hold *hold, const struct ntmm_view *view)
{
	bool retype = false;

	for (unsigned long i = 0; i < hold->count;) {
		union ntmm_entry entry;
		long done = hold_frames(hold, i, min(hold->count - i, STEP), &entry);

		if (unlikely(done == -ENXIO && view->device))
			done = hold_device_run(hold, i, view);
		if (unlikely(done < 0))
			return done;
		retype |= entry.typeless && entry.cache != view->cache;
		i += done;
		if (i < hold->count)
			ntmm_yield(view->may_sleep);
	}
	return retype ? retype_typeless(hold, view) : 0;
}

/*
 * Hold a view's frames, each with the one cache type that it may be mapped with.
 * @hold is empty and large enough.  After an error it may hold some.
 */
int ntmm_hold_fill(struct ntmm_hold *hold, const struct ntmm_view *view)
{
	hold->count = view->count;
	if (view->pfns)
		memcpy(hold->pfns, view->pfns, view->count * sizeof(*view->pfns));
	else
		for (unsigned long i = 0; i < view->count; i++)
			hold->pfns[i] = view->first + i;
	return hold_all(hold, view);
}

struct ntmm_hold *ntmm_hold_view(const struct ntmm_view *view)
{
	struct ntmm_hold *hold = ntmm_hold_alloc(view->count, view->may_sleep);
	int err;

	if (!hold)
		return ERR_PTR(-ENOMEM);
	err = ntmm_hold_fill(hold, view);
	if (!err)
		return hold;
	ntmm_hold_release(hold, view->may_sleep);
	return ERR_PTR(err);
}

static void put_pages_of(const struct ntmm_hold *hold, unsigned long first, unsigned long count)
{
	for (unsigned long i = first; i < first + count; i++) {
		struct page *page = pfn_to_page(hold->pfns[i]);

		if (hold->states[i].grip == NTMM_GRIP_PIN)
			unpin_user_pages_dirty_lock(&page, 1, hold->dirty);
		else
			put_page(page);
	}
}

/* Let go of the first @count frames.  Dirtying a page sleeps, so those pins may remain. */
void ntmm_hold_drop(struct ntmm_hold *hold, unsigned long count, bool may_sleep)
{
	struct ntmm_release release;

	ntmm_release_begin(&release, may_sleep);
	for (unsigned long i = 0, n; i < count; i += n) {
		enum ntmm_grip grip = hold->states[i].grip;

		n = ntmm_hold_alike(hold, i, min(count, i + STEP));
		if (grip == NTMM_GRIP_PIN && hold->dirty && !may_sleep)
			continue;
		if (likely(grip == NTMM_GRIP_LEDGER))
			ntmm_ledger_drop_users(&hold->pfns[i], n, &release);
		else if (grip == NTMM_GRIP_REFERENCE || grip == NTMM_GRIP_PIN)
			put_pages_of(hold, i, n);
		memset(&hold->states[i], 0, n * sizeof(*hold->states));
		if (i + n < count)
			ntmm_yield(may_sleep);
	}
	ntmm_release_end(&release);
}

static void free_hold(struct ntmm_job *job)
{
	struct ntmm_hold *hold = container_of(job, struct ntmm_hold, job);

	if (hold->dirty)
		ntmm_hold_drop(hold, hold->count, true);
	while (hold->claims) {
		struct ntmm_io_claim *claim = hold->claims;

		hold->claims = claim->next;
		ntmm_io_release(claim);
	}
	kvfree(hold);
}

void ntmm_hold_release(struct ntmm_hold *hold, bool may_sleep)
{
	ntmm_hold_drop(hold, hold->count, may_sleep);
	if (hold->dirty || hold->claims || is_vmalloc_addr(hold))
		ntmm_run_or_defer(&hold->job, free_hold, may_sleep);
	else
		kfree(hold);
}

/* Where a held frame is in the list, or -1. */
long ntmm_hold_index(const struct ntmm_hold *hold, unsigned long pfn)
{
	for (unsigned long i = 0; i < hold->count; i++)
		if (hold->pfns[i] == pfn && hold->states[i].grip != NTMM_GRIP_NONE)
			return i;
	return -1;
}
