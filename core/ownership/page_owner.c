// SPDX-License-Identifier: GPL-2.0
/*
 * An owner changes by compare-and-exchange, so of two callers that free the
 * same frame exactly one succeeds.  A freed mark stays behind until its leaf is
 * pruned, which is how a double free is told from a foreign frame.
 */
#include <linux/atomic.h>

#include "page_owner.h"

static_assert(sizeof(union ntmm_page_owner) == sizeof(u64));

#define FREED		((union ntmm_page_owner){ .kind = NTMM_FREED })
#define ONE_USER	(((union ntmm_page_owner){ .users = 1 }).word)

struct ntmm_sparse_array ntmm_page_owners;

/* The result lasts for the caller's RCU-sched read section. */
static __always_inline u64 *slot_of(unsigned long pfn)
{
	struct ntmm_leaf *leaf = ntmm_sparse_find(&ntmm_page_owners, pfn >> NTMM_OWNER_ORDER);

	return leaf ? &leaf->slots[pfn % NTMM_OWNER_SLOTS] : NULL;
}

/* The result lasts for as long as the caller keeps the frame live. */
static __always_inline u64 *live_slot(unsigned long pfn)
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

union ntmm_page_owner ntmm_owner_read(unsigned long pfn)
{
	union ntmm_page_owner owner;

	rcu_read_lock_sched();
	owner = read_slot(slot_of(pfn));
	rcu_read_unlock_sched();
	return owner;
}

/* The first frame of @kind in @range, or the end of that.  Sleeps. */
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

/* Record frames that the caller has just got.  @owner.first and .last go to the two ends. */
int ntmm_owner_set(unsigned long pfn, unsigned long count, union ntmm_page_owner owner,
		   bool may_sleep)
{
	const u64 first = owner.word & ((union ntmm_page_owner){ .first = 1 }).word;
	const u64 last = owner.word & ((union ntmm_page_owner){ .last = 1 }).word;
	const u64 inner = owner.word & ~(first | last);
	unsigned long done = 0;

	do {
		unsigned long at = pfn + done, n = in_leaf(at, pfn + count);
		struct ntmm_leaf *leaf;
		u64 *slot;

		rcu_read_lock_sched();
		leaf = ntmm_sparse_open(&ntmm_page_owners, at >> NTMM_OWNER_ORDER, NTMM_OWNER_ORDER,
					may_sleep);
		if (unlikely(!leaf)) {
			rcu_read_unlock_sched();
			ntmm_owner_clear(pfn, done);
			return -ENOMEM;
		}
		slot = &leaf->slots[at % NTMM_OWNER_SLOTS];
		for (unsigned long i = 0; i < n; i++)
			WRITE_ONCE(slot[i], inner);
		if (!done)
			WRITE_ONCE(slot[0], inner | first);
		done += n;
		if (done == count)
			WRITE_ONCE(slot[n - 1], slot[n - 1] | last);
		rcu_read_unlock_sched();
	} while (done < count);
	return 0;
}

/* Clear owners that have no users, and leave the frames to the caller. */
void ntmm_owner_clear(unsigned long pfn, unsigned long count)
{
	for (unsigned long i = 0; i < count; i++)
		WRITE_ONCE(*live_slot(pfn + i), FREED.word);
}

/* The length of the block that starts at @pfn, or 0 if it vanishes meanwhile. */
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

/* Strike out a block of one page, in one step, if nothing about it is unusual. */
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
	return retired;
}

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

static __always_inline bool seize_slot(u64 *slot, unsigned long kinds)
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

/* Mark frames busy, up to one that is already or is not of @kinds.  Returns how many. */
unsigned long ntmm_owner_seize(unsigned long pfn, unsigned long count, unsigned long kinds)
{
	unsigned long done = 0, n, i;

	do {
		u64 *slot;

		n = in_leaf(pfn + done, pfn + count);
		rcu_read_lock_sched();
		slot = slot_of(pfn + done);
		for (i = 0; slot && i < n && seize_slot(slot + i, kinds);)
			i++;
		rcu_read_unlock_sched();
		done += i;
	} while (i == n && done < count);
	return done;
}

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

void ntmm_owner_unseize(unsigned long pfn, unsigned long count)
{
	for (unsigned long i = 0; i < count; i++)
		unseize_slot(live_slot(pfn + i), -1);
}

/* End the retyping of a busy frame. */
void ntmm_owner_set_cache(unsigned long pfn, enum ntmm_cache cache)
{
	unseize_slot(live_slot(pfn), cache);
}

/* Returns whether it still has users, the last of which will now free it. */
static noinline bool orphan_slot(u64 *slot, unsigned long pfn, union ntmm_page_owner old)
{
	union ntmm_page_owner new;

	/* A compound page goes as one, so each orphan in it keeps a reference. */
	if (old.whole)
		get_page(pfn_to_page(pfn));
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
 * Free frames that the caller has seized, or a block whose first frame it has.
 * They go to @release, which is NULL for a compound page.  Returns whether some
 * had users, and so became orphans instead.
 */
bool ntmm_owner_retire(unsigned long pfn, unsigned long count, struct ntmm_release *release)
{
	unsigned long end = pfn + count;
	bool orphans = false;

	while (pfn < end) {
		unsigned long leaf_end = pfn + in_leaf(pfn, end);

		for (u64 *slot = live_slot(pfn); pfn < leaf_end; pfn++, slot++) {
			union ntmm_page_owner old = { .word = READ_ONCE(*slot) };

			if (unlikely(old.kind == NTMM_REMOVED))
				adjust_managed_page_count(pfn_to_page(pfn), 1);
			if (unlikely(old.users || !try_cmpxchg64(slot, &old.word, FREED.word)) &&
			    orphan_slot(slot, pfn, old))
				orphans = true;
			else if (release)
				ntmm_release_add(release, pfn, 1, old.cache);
		}
	}
	return orphans;
}

/* Neighbours in a list are mostly in one leaf, so *@leaf remembers the last. */
static __always_inline u64 *next_slot(struct ntmm_leaf **leaf, unsigned long pfn)
{
	if (!*leaf || (*leaf)->index != pfn >> NTMM_OWNER_ORDER)
		*leaf = ntmm_sparse_find(&ntmm_page_owners, pfn >> NTMM_OWNER_ORDER);
	return *leaf ? &(*leaf)->slots[pfn % NTMM_OWNER_SLOTS] : NULL;
}

static int why_no_user(union ntmm_page_owner owner)
{
	if (!owner.caller)
		return -ENOENT;
	if (owner.kind == NTMM_ORPHAN || (owner.busy && !owner.typeless))
		return -ESTALE;
	return owner.busy || owner.word + ONE_USER < owner.word ? -EBUSY : 0;
}

/*
 * Add a user to the first of @pfns, and to as many more as have the same owner,
 * which goes to *@owner.  Returns how many, or -ENOENT for a frame that is not
 * ours, or -ESTALE for one that is going.
 */
long ntmm_owner_add_users(const unsigned long *pfns, unsigned long count,
			  union ntmm_page_owner *owner)
{
	struct ntmm_leaf *leaf = NULL;
	union ntmm_page_owner first;
	unsigned long done = 1;
	u64 *slot;
	int err;

	rcu_read_lock_sched();
	slot = next_slot(&leaf, pfns[0]);
	first = read_slot(slot);
	do {
		err = why_no_user(first);
	} while (!err && !try_cmpxchg64(slot, &first.word, first.word + ONE_USER));

	for (; !err && done < count; done++) {
		u64 same = first.word;

		slot = next_slot(&leaf, pfns[done]);
		if (!slot || !try_cmpxchg64(slot, &same, first.word + ONE_USER))
			break;
	}
	rcu_read_unlock_sched();
	*owner = first;
	return err ?: done;
}

/* Nobody else changes an orphan that has no users. */
static noinline void free_orphan(u64 *slot, unsigned long pfn, struct ntmm_release *release)
{
	union ntmm_page_owner owner = { .word = xchg(slot, FREED.word) };

	if (owner.whole)
		put_page(pfn_to_page(pfn));
	else
		ntmm_release_add(release, pfn, 1, owner.cache);
}

void ntmm_owner_drop_users(const unsigned long *pfns, unsigned long count,
			   struct ntmm_release *release)
{
	struct ntmm_leaf *leaf = NULL;

	rcu_read_lock_sched();
	for (unsigned long i = 0; i < count; i++) {
		u64 *slot = next_slot(&leaf, pfns[i]);
		union ntmm_page_owner left;

		left.word = atomic64_sub_return(ONE_USER, (atomic64_t *)slot);
		if (likely(left.kind != NTMM_ORPHAN || left.users))
			continue;
		rcu_read_unlock_sched();
		free_orphan(slot, pfns[i], release);
		rcu_read_lock_sched();
		leaf = NULL;
	}
	rcu_read_unlock_sched();
}
