// SPDX-License-Identifier: GPL-2.0
/* Holding the frames of a list, each in the way that suits it, and letting them go. */
#include <linux/slab.h>

#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "core/ownership/ownership.h"
#include "frame_refs.h"

/* The most frames to handle between two chances to yield. */
#define STEP 1024UL
#define UNPIN_BATCH 64UL

/*
 * Return a list with room for @count frames, none of them held, or NULL.  The caller fills in the
 * frame numbers, and frees the list with ntmm_frame_list_free().
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
struct ntmm_frame_list *ntmm_frame_list_alloc(unsigned long count, bool may_sleep)
{
	struct ntmm_frame_list *frames;
	size_t size = size_add(struct_size(frames, pfns, count), count * sizeof(*frames->states));

	frames = ntmm_kvmalloc(size, may_sleep);
	if (!frames)
		return NULL;
	*frames =
		(struct ntmm_frame_list){ .count = count, .states = (void *)&frames->pfns[count] };
	ntmm_frame_list_set(frames, 0, count, (struct ntmm_frame_state){});
	return frames;
}

/* Hold a frame that we did not allocate, as far as that is possible, and note how in @state. */
static int get_foreign(struct ntmm_frame_state *state, unsigned long pfn, bool may_be_free)
{
	struct ntmm_translation direct;
	struct folio *folio;
	struct page *page;

	if (!ntmm_frame_is_ram(pfn))
		return -ENXIO;
	page = pfn_to_page(pfn);
	folio = page_folio(page);
	if (!ntmm_translate(ntmm_frame_address(pfn), &direct) || PageOffline(page))
		return -ESTALE;

	state->cache = direct.cache;
	if (folio_test_slab(folio))
		state->ref = NTMM_REF_SLAB;
	else if (!PageReserved(page) && folio_try_get(folio))
		state->ref = NTMM_REF_PAGE;
	else if (may_be_free || !is_free_buddy_page(page))
		state->ref = NTMM_REF_BORROWED;
	else
		return -ESTALE;
	return 0;
}

/*
 * Hold frame @i, and up to @most frames in all if they have the same owner, which is stored in
 * *@owner.  Returns how many, or an error.
 */
static long get_frames(struct ntmm_frame_list *frames, unsigned long i, unsigned long most,
		       union ntmm_page_owner *owner, bool may_be_free)
{
	long count = ntmm_owner_add_users(&frames->pfns[i], most, owner);
	struct ntmm_frame_state state = { NTMM_REF_USER, owner->cache };

	if (count == -ENOENT)
		return get_foreign(&frames->states[i], frames->pfns[i], may_be_free) ?: 1;
	if (count > 0)
		ntmm_frame_list_set(frames, i, count, state);
	return count;
}

/*
 * Hold frame @i.  Fails with -ENXIO if it is not RAM, with -ESTALE if it is free, or with -EBUSY as
 * ntmm_owner_add_users() does.
 * Context: does not sleep.
 */
int ntmm_frame_list_get_ram(struct ntmm_frame_list *frames, unsigned long i)
{
	union ntmm_page_owner owner;
	long count = get_frames(frames, i, 1, &owner, false);

	return min(count, 0L);
}

/* Claim the consecutive device frames from index @i on.  Returns how many, or an error. */
static long get_device_run(struct ntmm_frame_list *frames, unsigned long i,
			   const struct ntmm_view *view)
{
	unsigned long pfn = frames->pfns[i], count = 1;
	struct ntmm_io_claim *claim;

	while (i + count < frames->count && frames->pfns[i + count] == pfn + count &&
	       !ntmm_frame_is_ram(pfn + count))
		count++;
	claim = ntmm_io_claim((struct ntmm_range){ pfn, pfn + count }, view->cache,
			      view->may_sleep);
	if (IS_ERR(claim))
		return PTR_ERR(claim);
	claim->next = frames->claims;
	frames->claims = claim;
	ntmm_frame_list_set(frames, i, count,
			    (struct ntmm_frame_state){ NTMM_REF_DEVICE, claim->cache });
	return count;
}

/* Change the frames whose state says "retyping" to the type @to. */
static int retype_marked(struct ntmm_frame_list *frames, enum ntmm_cache to)
{
	ntmm_retype_begin(to);
	for (unsigned long i = 0; i < frames->count; i++)
		if (frames->states[i].retyping &&
		    (to != NTMM_WB || frames->states[i].cache != NTMM_WB))
			ntmm_retype_add(frames->pfns[i], 1);
	return ntmm_retype_end();
}

/*
 * Whether this list is the only user of frame @i.  A list that maps a ring buffer twice in a row
 * has the frame again half way round, and is then two users.
 */
static bool only_user(const struct ntmm_frame_list *frames, unsigned long i,
		      union ntmm_page_owner owner)
{
	unsigned long opposite = (i + frames->count / 2) % frames->count;

	return owner.users == 1 + (opposite != i && frames->pfns[opposite] == frames->pfns[i]);
}

/*
 * Give typeless frames the view's cache type, unless something else rests on them.  A frame can
 * change only from write-back or to it, so there are two steps.  Fails with -EDEADLK if a frame has
 * to change and the caller cannot sleep.
 */
static int retype_typeless(struct ntmm_frame_list *frames, const struct ntmm_view *view)
{
	bool any = false;
	int err = 0;

	for (unsigned long i = 0; i < frames->count; i++) {
		union ntmm_page_owner owner = ntmm_owner_read(frames->pfns[i]), busy = owner;

		if (!owner.typeless || owner.busy || owner.cache == view->cache ||
		    !only_user(frames, i, owner))
			continue;
		if (!view->may_sleep)
			return -EDEADLK;
		busy.busy = 1;
		frames->states[i].retyping = ntmm_owner_replace(frames->pfns[i], owner, busy);
		any |= frames->states[i].retyping;
	}
	if (any)
		err = retype_marked(frames, NTMM_WB);
	if (any && !err && view->cache != NTMM_WB)
		err = retype_marked(frames, view->cache);

	for (unsigned long i = 0; i < frames->count; i++)
		if (frames->states[i].retyping)
			ntmm_owner_set_cache(frames->pfns[i],
					     err ? NTMM_CACHE_UNKNOWN : view->cache);
	for (unsigned long i = 0; i < frames->count && !err; i++) {
		if (frames->states[i].ref == NTMM_REF_USER)
			frames->states[i].cache = ntmm_owner_read(frames->pfns[i]).cache;
		if (frames->states[i].cache == NTMM_CACHE_UNKNOWN)
			err = -EBUSY;
	}
	return err;
}

static int get_all(struct ntmm_frame_list *frames, const struct ntmm_view *view)
{
	bool retype = false;

	for (unsigned long i = 0; i < frames->count;) {
		union ntmm_page_owner owner;
		long done =
			get_frames(frames, i, min(frames->count - i, STEP), &owner, view->any_ram);

		if (unlikely(done == -ENXIO && view->device))
			done = get_device_run(frames, i, view);
		if (unlikely(done < 0))
			return done;
		retype |= owner.typeless && owner.cache != view->cache;
		i += done;
		if (i < frames->count)
			ntmm_yield(view->may_sleep);
	}
	return retype ? retype_typeless(frames, view) : 0;
}

/*
 * Put a view's frames in @frames and hold them, each with the one cache type that it may be mapped
 * with.  @frames holds nothing yet, and is large enough.  After an error it may hold some, which
 * the caller has to put.
 * Context: any that can allocate.  Sleeps only if @view->may_sleep.
 */
int ntmm_frame_list_fill(struct ntmm_frame_list *frames, const struct ntmm_view *view)
{
	frames->count = view->count;
	if (view->pfns)
		memcpy(frames->pfns, view->pfns, view->count * sizeof(*view->pfns));
	else
		for (unsigned long i = 0; i < view->count; i++)
			frames->pfns[i] = view->first + i;
	return get_all(frames, view);
}

/*
 * Return a new list that holds a view's frames, or an ERR_PTR().  The caller frees it with
 * ntmm_frame_list_free().
 * Context: any that can allocate.  Sleeps only if @view->may_sleep.
 */
struct ntmm_frame_list *ntmm_frame_list_get(const struct ntmm_view *view)
{
	struct ntmm_frame_list *frames = ntmm_frame_list_alloc(view->count, view->may_sleep);
	int err;

	if (!frames)
		return ERR_PTR(-ENOMEM);
	err = ntmm_frame_list_fill(frames, view);
	if (!err)
		return frames;
	ntmm_frame_list_free(frames, view->may_sleep);
	return ERR_PTR(err);
}

static noinline_for_stack void unpin(const unsigned long *pfns, unsigned long count, bool dirty)
{
	struct page *pages[UNPIN_BATCH];

	for (unsigned long n; count; pfns += n, count -= n) {
		n = min(count, UNPIN_BATCH);
		for (unsigned long i = 0; i < n; i++)
			pages[i] = pfn_to_page(pfns[i]);
		unpin_user_pages_dirty_lock(pages, n, dirty);
	}
}

/*
 * Let go of the frames whose indices are in @part.  Their numbers stay in the list.  Dirtying a
 * page sleeps, so an atomic caller's pins on written pages stay until a later call.  Claims on
 * device memory stay until the list is freed.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
void ntmm_frame_list_put(struct ntmm_frame_list *frames, struct ntmm_range part, bool may_sleep)
{
	unsigned long count = part.end;
	struct ntmm_release release;

	if (unlikely(frames->identity_map) && count > frames->withdrawn) {
		ntmm_identity_remove_held(frames->identity_map, frames->pfns + frames->withdrawn,
					  count - frames->withdrawn);
		frames->withdrawn = count;
	}
	ntmm_release_begin(&release, may_sleep);
	for (unsigned long i = part.start, n; i < count; i += n) {
		enum ntmm_frame_ref ref = frames->states[i].ref;

		n = ntmm_frame_list_alike(frames, i, min(count, i + STEP));
		if (ref == NTMM_REF_PIN && frames->dirty && !may_sleep)
			continue;
		if (likely(ref == NTMM_REF_USER))
			ntmm_owner_drop_users(&frames->pfns[i], n, &release);
		else if (ref == NTMM_REF_PIN)
			unpin(&frames->pfns[i], n, frames->dirty);
		for (unsigned long k = i; ref == NTMM_REF_PAGE && k < i + n; k++)
			put_page(pfn_to_page(frames->pfns[k]));
		ntmm_frame_list_set(frames, i, n, (struct ntmm_frame_state){});
		if (i + n < count)
			ntmm_yield(may_sleep);
	}
	if (unlikely(release.run.end))
		ntmm_release_end(&release);
}

static void finish_free(struct ntmm_job *job)
{
	struct ntmm_frame_list *frames = container_of(job, struct ntmm_frame_list, job);

	if (frames->dirty)
		ntmm_frame_list_put(frames, ntmm_frame_list_all(frames), true);
	while (frames->claims) {
		struct ntmm_io_claim *claim = frames->claims;

		frames->claims = claim->next;
		ntmm_io_release(claim);
	}
	kvfree(frames);
}

/*
 * Let go of all frames, and free the list.  What an atomic caller cannot do is left to a worker.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
void ntmm_frame_list_free(struct ntmm_frame_list *frames, bool may_sleep)
{
	ntmm_frame_list_put(frames, ntmm_frame_list_all(frames), may_sleep);
	if (unlikely(frames->identity_map))
		ntmm_identity_map_put(frames->identity_map);
	frames->dirty &= !may_sleep;
	if (frames->dirty || frames->claims || is_vmalloc_addr(frames))
		ntmm_run_or_defer(&frames->job, finish_free, may_sleep);
	else
		kfree(frames);
}

/*
 * Free a list, which may be NULL, but keep its frames held.  This is for what a driver has leaked,
 * as a device may still use the frames.
 * Context: a task, unless the list was allocated without sleeping.
 */
void ntmm_frame_list_abandon(struct ntmm_frame_list *frames)
{
	if (frames && frames->identity_map)
		ntmm_identity_map_put(frames->identity_map);
	kvfree(frames);
}

/* The index at which @frames holds @pfn, or -1.  Context: any. */
long ntmm_frame_list_index(const struct ntmm_frame_list *frames, unsigned long pfn)
{
	for (unsigned long i = 0; i < frames->count; i++)
		if (frames->pfns[i] == pfn && frames->states[i].ref != NTMM_REF_NONE)
			return i;
	return -1;
}
