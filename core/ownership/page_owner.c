// SPDX-License-Identifier: GPL-2.0
/*
 * The owners of frames.  An owner changes by compare-and-exchange, so of two callers that free the
 * same frame exactly one succeeds.  A freed frame keeps the mark NTMM_FREED until its leaf is
 * pruned, which is how a double free is told from a foreign frame.
 *
 * A free has two steps.  To "seize" a frame sets its busy bit, which keeps out other frees and new
 * users.  To "retire" it marks it freed, or makes it an orphan if it still has users.
 */
#include <linux/atomic.h>

#include "identity_map.h"
#include "page_owner.h"

static_assert(sizeof(union ntmm_page_owner) == sizeof(u64));

#define FREED		((union ntmm_page_owner){ .kind = NTMM_FREED })
#define ONE_USER	(((union ntmm_page_owner){ .users = 1 }).word)

struct ntmm_sparse_array ntmm_page_owners;

/* Return the slot of a frame, or NULL.  It lasts for the caller's RCU-sched read section. */
static u64 *slot_of(unsigned long pfn)
{
	struct ntmm_leaf *leaf = ntmm_sparse_find(&ntmm_page_owners, pfn >> NTMM_OWNER_ORDER);

	return leaf ? &leaf->slots[pfn % NTMM_OWNER_SLOTS] : NULL;
}

/* Return the slot of a frame that has an owner.  It lasts while the caller keeps it owned. */
static u64 *live_slot(unsigned long pfn)
{
	u64 *slot;

	rcu_read_lock_sched();
	slot = slot_of(pfn);
	rcu_read_unlock_sched();
	return slot;
}

/* How many frames from @pfn to @end have their slots side by side. */
static unsigned long in_leaf(unsigned long pfn, unsigned long end)
{
	return min(end - pfn, NTMM_OWNER_SLOTS - pfn % NTMM_OWNER_SLOTS);
}

static union ntmm_page_owner read_slot(const u64 *slot)
{
	return (union ntmm_page_owner){ .word = slot ? READ_ONCE(*slot) : 0 };
}

/*
 * Return the owner that @pfn has at this moment, which is all zero for a frame that we have no
 * record of.
 * Context: any.
 */
union ntmm_page_owner ntmm_owner_read(unsigned long pfn)
{
	union ntmm_page_owner owner;

	rcu_read_lock_sched();
	owner = read_slot(slot_of(pfn));
	rcu_read_unlock_sched();
	return owner;
}

/* The first frame of @kind in @range, or else the end of @range.  Context: may sleep. */
unsigned long ntmm_owner_next(struct ntmm_range range, enum ntmm_kind kind)
{
	for (unsigned long pfn = range.start; pfn < range.end; pfn++) {
		unsigned long index = pfn >> NTMM_OWNER_ORDER;

		if (!(pfn % NTMM_OWNER_SLOTS)) {
			cond_resched();
			if (!xa_find(&ntmm_page_owners.leaves, &index, ULONG_MAX, XA_PRESENT))
				break;
			pfn = index << NTMM_OWNER_ORDER;
		}
		if (ntmm_owner_read(pfn).kind == kind)
			return min(pfn, range.end);
	}
	return range.end;
}

/* Identity-map new frames if their driver has a map.  After an error their owners are cleared. */
static int add_to_identity_map(unsigned long pfn, unsigned long count, u32 caller)
{
	struct ntmm_identity_map *identity_map = ntmm_identity_map_get(ntmm_caller_of(caller)->ip);
	int err;

	if (!identity_map)
		return 0;
	err = ntmm_identity_add_owned(identity_map, pfn, count);
	ntmm_identity_map_put(identity_map);
	if (err)
		ntmm_owner_clear(pfn, count);
	return err;
}

static void remove_from_identity_maps(unsigned long pfn, unsigned long count)
{
	if (ntmm_any_identity_map())
		ntmm_identity_remove_owned(pfn, count);
}

static bool is_owned_by(unsigned long pfn, const struct module *module)
{
	union ntmm_page_owner owner = ntmm_owner_read(pfn);
	struct ntmm_caller *caller = ntmm_caller_of(owner.caller);

	return caller && owner.kind != NTMM_ORPHAN && ntmm_caller_is_in(caller, module);
}

/*
 * Identity-map the frames that a driver has allocated before its device got a domain.
 * Context: may sleep.
 */
int ntmm_owner_fill_identity_map(struct ntmm_identity_map *identity_map)
{
	struct ntmm_leaf *leaf;
	unsigned long index;
	int err = 0;

	xa_for_each(&ntmm_page_owners.leaves, index, leaf) {
		for (unsigned long i = 0; i < NTMM_OWNER_SLOTS && !err; i++)
			err = ntmm_identity_add_if(identity_map, index * NTMM_OWNER_SLOTS + i,
						   is_owned_by);
		cond_resched();
	}
	return err;
}

/* Write @word to the slots of @count frames, which are all in one leaf. */
static int fill_slots(unsigned long pfn, unsigned long count, u64 word, bool may_sleep)
{
	struct ntmm_leaf *leaf;

	rcu_read_lock_sched();
	leaf = ntmm_sparse_open(&ntmm_page_owners, pfn >> NTMM_OWNER_ORDER, NTMM_OWNER_ORDER,
				may_sleep);
	if (likely(leaf)) {
		u64 *slot = &leaf->slots[pfn % NTMM_OWNER_SLOTS];

		ntmm_for_each_unrolled(i, 0, count)
			WRITE_ONCE(slot[i], word);
	}
	rcu_read_unlock_sched();
	return likely(leaf) ? 0 : -ENOMEM;
}

static int fill_run(unsigned long pfn, unsigned long count, union ntmm_page_owner owner,
		    bool may_sleep)
{
	union ntmm_page_owner inner = owner, start, end;

	inner.first = 0;
	inner.last = 0;
	for (unsigned long done = 0, n; done < count; done += n) {
		n = in_leaf(pfn + done, pfn + count);
		if (fill_slots(pfn + done, n, inner.word, may_sleep)) {
			ntmm_owner_clear(pfn, done);
			return -ENOMEM;
		}
	}
	start = inner;
	start.first = owner.first;
	end = inner;
	end.last = owner.last;
	WRITE_ONCE(*live_slot(pfn + count - 1), end.word);
	WRITE_ONCE(*live_slot(pfn), start.word);
	return 0;
}

/*
 * Record @owner for frames that the caller has just allocated, and identity-map them if their
 * driver has a map.  Only the first frame gets @owner.first, and only the last @owner.last.  After
 * an error the frames have no owner, and are still the caller's.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
int ntmm_owner_set(unsigned long pfn, unsigned long count, union ntmm_page_owner owner,
		   bool may_sleep)
{
	int err = count == 1 ? fill_slots(pfn, 1, owner.word, may_sleep) :
			       fill_run(pfn, count, owner, may_sleep);

	if (ntmm_any_identity_map() && !err)
		return add_to_identity_map(pfn, count, owner.caller);
	return err;
}

/*
 * Mark frames that have an owner but no users as freed, and take them out of the identity maps.
 * The frames themselves stay with the caller.
 * Context: does not sleep.
 */
void ntmm_owner_clear(unsigned long pfn, unsigned long count)
{
	for (unsigned long i = 0; i < count; i++)
		WRITE_ONCE(*live_slot(pfn + i), FREED.word);
	remove_from_identity_maps(pfn, count);
}

/* The length of the block that starts at @pfn, or 0 if it is freed meanwhile.  Context: any. */
unsigned long ntmm_owner_block_pages(unsigned long pfn)
{
	unsigned long pages = 0;
	union ntmm_page_owner owner;
	u64 *slot;

	do {
		rcu_read_lock_sched();
		slot = slot_of(pfn + pages);
		do {
			owner = read_slot(slot);
			pages++;
		} while (owner.caller && !owner.last && (pfn + pages) % NTMM_OWNER_SLOTS && slot++);
		rcu_read_unlock_sched();
	} while (owner.caller && !owner.last);
	return owner.caller ? pages : 0;
}

/*
 * Seize and retire a block in one step, if it is a single write-back page of this @kind, straight
 * from Linux, with no users and no red zone.  If this returns true, the caller frees the page.
 * Context: does not sleep.
 */
bool ntmm_owner_retire_lone(unsigned long pfn, enum ntmm_kind kind)
{
	const union ntmm_page_owner detail = { .caller = BIT(NTMM_CALLER_BITS) - 1,
					       .slack = BIT(13) - 1 };
	const union ntmm_page_owner lone = { .kind = kind, .first = 1, .last = 1, .whole = 1 };
	union ntmm_page_owner owner;
	bool retired;
	u64 *slot;

	rcu_read_lock_sched();
	slot = slot_of(pfn);
	owner = read_slot(slot);
	retired = (owner.word & ~detail.word) == lone.word &&
		  try_cmpxchg64(slot, &owner.word, FREED.word);
	rcu_read_unlock_sched();
	if (retired)
		remove_from_identity_maps(pfn, 1);
	return retired;
}

/* Change a frame's owner if it is still @old, and return whether it was.  Context: any. */
bool ntmm_owner_replace(unsigned long pfn, union ntmm_page_owner old, union ntmm_page_owner new)
{
	bool replaced;
	u64 *slot;

	rcu_read_lock_sched();
	slot = slot_of(pfn);
	replaced = slot && try_cmpxchg64(slot, &old.word, new.word);
	rcu_read_unlock_sched();
	return replaced;
}

/*
 * Change the slots from @slot on that hold @old, up to @count, and return how many.  This runs
 * twice for each page of a large MDL, and unrolling it saves a tenth of that MDL's cost.
 */
static __always_inline unsigned long replace_alike(u64 *slot, unsigned long count, u64 old, u64 new)
{
	unsigned long n = 0;

	for (; n + NTMM_UNROLL <= count; n += NTMM_UNROLL) {
		ntmm_for_each_unrolled(i, 0, NTMM_UNROLL)
			if (!try_cmpxchg64(slot + n + i, &old, new))
				return n + i;
	}
	while (n < count && try_cmpxchg64(slot + n, &old, new))
		n++;
	return n;
}

static bool seize_slot(u64 *slot, unsigned long kinds)
{
	union ntmm_page_owner old = read_slot(slot), new;

	do {
		if (old.busy || !(BIT(old.kind) & kinds))
			return false;
		new = old;
		new.busy = 1;
	} while (!try_cmpxchg64(slot, &old.word, new.word));
	return true;
}

/*
 * Seize frames from @pfn on, so that only the caller can free them.  This stops at a frame that is
 * busy already or is not of @kinds, a mask.  Returns how many frames the caller now has to retire
 * or unseize.
 * Context: any.
 */
unsigned long ntmm_owner_seize(unsigned long pfn, unsigned long count, unsigned long kinds)
{
	unsigned long done = 0, n, i;

	do {
		u64 *slot;

		n = in_leaf(pfn + done, pfn + count);
		rcu_read_lock_sched();
		slot = slot_of(pfn + done);
		for (i = 0; slot && i < n && seize_slot(slot + i, kinds);) {
			union ntmm_page_owner busy = read_slot(slot + i++), alike = busy;

			alike.busy = 0;
			if (busy.busy && (BIT(busy.kind) & kinds))
				i += replace_alike(slot + i, n - i, alike.word, busy.word);
		}
		rcu_read_unlock_sched();
		done += i;
	} while (i == n && done < count);
	return done;
}

/* Clear the busy bit, and store @cache as the frame's type unless it is negative. */
static void unseize_slot(u64 *slot, int cache)
{
	union ntmm_page_owner old = read_slot(slot), new;

	do {
		new = old;
		new.busy = 0;
		if (cache >= 0)
			new.cache = cache;
	} while (!try_cmpxchg64(slot, &old.word, new.word));
}

/* Give up frames that the caller has seized, and leave them allocated.  Context: any. */
void ntmm_owner_unseize(unsigned long pfn, unsigned long count)
{
	for (unsigned long i = 0; i < count; i++)
		unseize_slot(live_slot(pfn + i), -1);
}

/*
 * Record the new type of a frame that the caller made busy to retype it, and end that.
 * Context: any.
 */
void ntmm_owner_set_cache(unsigned long pfn, enum ntmm_cache cache)
{
	unseize_slot(live_slot(pfn), cache);
}

static void undo_hot_removal(unsigned long pfn, unsigned long count)
{
	for (struct page *page = pfn_to_page(pfn); count--; page++) {
		__ClearPageOffline(page);
		adjust_managed_page_count(page, 1);
	}
}

/*
 * Retire a frame that may have users.  Returns true if it still has some: it is then an orphan, and
 * the last user will free it.
 */
static bool orphan_slot(u64 *slot, unsigned long pfn, union ntmm_page_owner old)
{
	union ntmm_page_owner new;

	/* A compound page is freed as a whole, so each orphan in it keeps a reference. */
	if (old.whole)
		get_page(pfn_to_page(pfn));
	/* These come first, because an orphan's last user may free it at any moment. */
	remove_from_identity_maps(pfn, 1);
	if (old.kind == NTMM_REMOVED)
		undo_hot_removal(pfn, 1);
	do {
		new = old;
		new.kind = NTMM_ORPHAN;
		new.busy = 0;
	} while (!try_cmpxchg64(slot, &old.word, old.users ? new.word : FREED.word));
	if (old.whole && !old.users)
		put_page(pfn_to_page(pfn));
	return old.users;
}

/*
 * Retire frames that the caller has seized, or a block whose first frame it has seized.  They go to
 * @release.  For a compound page that is NULL, and the caller frees the page itself.  Returns
 * whether some frames had users, and so became orphans instead.
 * Context: any that can allocate.  Sleeps only if @release may.
 */
bool ntmm_owner_retire(unsigned long pfn, unsigned long count, struct ntmm_release *release)
{
	unsigned long end = pfn + count;
	bool orphans = false;

	while (pfn < end) {
		u64 *slot = live_slot(pfn);
		union ntmm_page_owner first = read_slot(slot);
		unsigned long n = first.users ? 0 :
						replace_alike(slot, in_leaf(pfn, end), first.word,
							      FREED.word);
		bool orphan = !n && orphan_slot(slot, pfn, first);

		if (unlikely(first.kind == NTMM_REMOVED))
			undo_hot_removal(pfn, n);
		n = n ?: 1;
		remove_from_identity_maps(pfn, n);
		if (release && !orphan)
			ntmm_release_add(release, pfn, n, first.cache);
		orphans |= orphan;
		pfn += n;
	}
	return orphans;
}

/*
 * The leaf of the last frame that was looked up, as neighbours in a list are mostly in one leaf.
 * It is valid for one RCU-sched read section.
 */
struct cursor {
	unsigned long base;
	u64 *slots;
};

static __always_inline u64 *next_slot(struct cursor *cursor, unsigned long pfn)
{
	if (unlikely(pfn - cursor->base >= NTMM_OWNER_SLOTS || !cursor->slots)) {
		cursor->base = round_down(pfn, NTMM_OWNER_SLOTS);
		cursor->slots = slot_of(cursor->base);
		if (!cursor->slots)
			return NULL;
	}
	return cursor->slots + (pfn - cursor->base);
}

/* Return 0 if a frame with this @owner can take another user, or the reason that it cannot. */
static int why_no_user(union ntmm_page_owner owner)
{
	if (!owner.caller)
		return -ENOENT;
	if (owner.kind == NTMM_ORPHAN || (owner.busy && !owner.typeless))
		return -ESTALE;
	return owner.busy || owner.word + ONE_USER < owner.word ? -EBUSY : 0;
}

/*
 * Add a user to the first of @pfns, and to as many of the following as have the same owner, which
 * is stored in *@owner.  A frame that has a user is not reused, even if the driver frees it.
 * Returns the number of frames.  If the first cannot be had, returns -ENOENT if it is not ours,
 * -ESTALE if it is being freed, or -EBUSY if it is being retyped or has too many users.
 * Context: any.
 */
long ntmm_owner_add_users(const unsigned long *pfns, unsigned long count,
			  union ntmm_page_owner *owner)
{
	struct cursor cursor = {};
	union ntmm_page_owner first;
	unsigned long done = 1;
	u64 *slot;
	int err;

	rcu_read_lock_sched();
	slot = next_slot(&cursor, pfns[0]);
	first = read_slot(slot);
	do {
		err = why_no_user(first);
	} while (!err && !try_cmpxchg64(slot, &first.word, first.word + ONE_USER));

	for (; !err && done < count; done++) {
		u64 same = first.word;

		slot = next_slot(&cursor, pfns[done]);
		if (!slot || !try_cmpxchg64(slot, &same, first.word + ONE_USER))
			break;
	}
	rcu_read_unlock_sched();
	*owner = first;
	return err ?: done;
}

/* Free an orphan that has lost its last user.  Nobody else changes its slot any more. */
static void free_orphan(u64 *slot, unsigned long pfn, struct ntmm_release *release)
{
	union ntmm_page_owner owner = { .word = xchg(slot, FREED.word) };

	if (owner.whole)
		put_page(pfn_to_page(pfn));
	else
		ntmm_release_add(release, pfn, 1, owner.cache);
}

/*
 * Undo ntmm_owner_add_users().  Orphans that lose their last user are freed, through @release
 * unless they are part of a compound page.
 * Context: any that can allocate.  Sleeps only if @release may.
 */
void ntmm_owner_drop_users(const unsigned long *pfns, unsigned long count,
			   struct ntmm_release *release)
{
	struct cursor cursor = {};

	rcu_read_lock_sched();
	for (unsigned long i = 0; i < count; i++) {
		u64 *slot = next_slot(&cursor, pfns[i]);
		union ntmm_page_owner old;

		old.word = atomic64_fetch_sub(ONE_USER, (atomic64_t *)slot);
		if (likely(old.kind != NTMM_ORPHAN) || old.users != 1)
			continue;
		rcu_read_unlock_sched();
		/* This may sleep, so it is outside the read section. */
		free_orphan(slot, pfns[i], release);
		rcu_read_lock_sched();
		cursor.slots = NULL;
	}
	rcu_read_unlock_sched();
}
