// SPDX-License-Identifier: GPL-2.0
/*
 * An entry changes by compare-and-exchange, so of two callers that free the
 * same frame exactly one succeeds.  A freed entry stays behind until its leaf is
 * pruned, which is how a double free is told from a foreign frame.
 */
#include <linux/atomic.h>

#include "page_owner.h"

static_assert(sizeof(union ntmm_entry) == sizeof(u64));

#define FREED		((union ntmm_entry){ .kind = NTMM_FREED })
#define ONE_USER	(((union ntmm_entry){ .users = 1 }).word)

struct ntmm_table ntmm_ledger;

/* The result lasts for the caller's RCU-sched read section. */
static __always_inline u64 *slot_of(unsigned long pfn)
{
	struct ntmm_leaf *leaf = ntmm_table_find(&ntmm_ledger, pfn >> NTMM_LEDGER_ORDER);

	return leaf ? &leaf->slots[pfn % NTMM_LEDGER_SLOTS] : NULL;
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
	return min(end - pfn, NTMM_LEDGER_SLOTS - pfn % NTMM_LEDGER_SLOTS);
}

static union ntmm_entry read_slot(const u64 *slot)
{
	return (union ntmm_entry){ .word = slot ? READ_ONCE(*slot) : 0 };
}

union ntmm_entry ntmm_ledger_read(unsigned long pfn)
{
	union ntmm_entry entry;

	rcu_read_lock_sched();
	entry = read_slot(slot_of(pfn));
	rcu_read_unlock_sched();
	return entry;
}

/* The first frame of @kind in @range, or the end of that.  Sleeps. */
unsigned long ntmm_ledger_next(struct ntmm_range range, enum ntmm_kind kind)
{
	for (unsigned long pfn = range.start; pfn < range.end; pfn++) {
		unsigned long index = pfn >> NTMM_LEDGER_ORDER;

		if (!(pfn % NTMM_LEDGER_SLOTS)) {
			cond_resched();
			if (!xa_find(&ntmm_ledger.leaves, &index, ULONG_MAX, XA_PRESENT))
				break;
			pfn = index << NTMM_LEDGER_ORDER;
		}
		if (ntmm_ledger_read(pfn).kind == kind)
			return min(pfn, range.end);
	}
	return range.end;
}

/* Record frames that the caller has just got.  @entry.first and .last go to the two ends. */
int ntmm_ledger_enter(unsigned long pfn, unsigned long count, union ntmm_entry entry,
		      bool may_sleep)
{
	const u64 first = entry.word & ((union ntmm_entry){ .first = 1 }).word;
	const u64 last = entry.word & ((union ntmm_entry){ .last = 1 }).word;
	const u64 inner = entry.word & ~(first | last);
	unsigned long done = 0;

	do {
		unsigned long at = pfn + done, n = in_leaf(at, pfn + count);
		struct ntmm_leaf *leaf;
		u64 *slot;

		rcu_read_lock_sched();
		leaf = ntmm_table_open(&ntmm_ledger, at >> NTMM_LEDGER_ORDER, NTMM_LEDGER_ORDER,
				       may_sleep);
		if (unlikely(!leaf)) {
			rcu_read_unlock_sched();
			ntmm_ledger_cancel(pfn, done);
			return -ENOMEM;
		}
		slot = &leaf->slots[at % NTMM_LEDGER_SLOTS];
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

/* Strike out entries that have no users, and leave the frames to the caller. */
void ntmm_ledger_cancel(unsigned long pfn, unsigned long count)
{
	for (unsigned long i = 0; i < count; i++)
		WRITE_ONCE(*live_slot(pfn + i), FREED.word);
}

/* The length of the block that starts at @pfn, or 0 if it vanishes meanwhile. */
unsigned long ntmm_ledger_block_pages(unsigned long pfn)
{
	unsigned long pages = 0;
	union ntmm_entry entry;
	u64 *slot;

	do {
		rcu_read_lock_sched();
		slot = slot_of(pfn + pages);
		do {
			entry = read_slot(slot);
			pages++;
		} while (entry.site && !entry.last && (pfn + pages) % NTMM_LEDGER_SLOTS && slot++);
		rcu_read_unlock_sched();
	} while (entry.site && !entry.last);
	return entry.site ? pages : 0;
}

/* Strike out a block of one page, in one step, if nothing about it is unusual. */
bool ntmm_ledger_retire_lone(unsigned long pfn, enum ntmm_kind kind)
{
	const union ntmm_entry detail = { .site = BIT(NTMM_SITE_BITS) - 1, .slack = BIT(13) - 1 };
	const union ntmm_entry lone = { .kind = kind, .first = 1, .last = 1, .whole = 1 };
	union ntmm_entry entry;
	bool retired;
	u64 *slot;

	rcu_read_lock_sched();
	slot = slot_of(pfn);
	entry = read_slot(slot);
	retired = (entry.word & ~detail.word) == lone.word &&
		  try_cmpxchg64(slot, &entry.word, FREED.word);
	rcu_read_unlock_sched();
	return retired;
}

bool ntmm_ledger_replace(unsigned long pfn, union ntmm_entry old, union ntmm_entry new)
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
	union ntmm_entry old = read_slot(slot), new;

	do {
		if (old.busy || !(BIT(old.kind) & kinds))
			return false;
		new = old;
		new.busy = 1;
	} while (!try_cmpxchg64(slot, &old.word, new.word));
	return true;
}

/* Mark frames busy, up to one that is already or is not of @kinds.  Returns how many. */
unsigned long ntmm_ledger_seize(unsigned long pfn, unsigned long count, unsigned long kinds)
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
	union ntmm_entry old = read_slot(slot), new;

	do {
		new = old;
		new.busy = 0;
		if (cache >= 0)
			new.cache = cache;
	} while (!try_cmpxchg64(slot, &old.word, new.word));
}

void ntmm_ledger_unseize(unsigned long pfn, unsigned long count)
{
	for (unsigned long i = 0; i < count; i++)
		unseize_slot(live_slot(pfn + i), -1);
}

/* End the retyping of a busy frame. */
void ntmm_ledger_set_cache(unsigned long pfn, enum ntmm_cache cache)
{
	unseize_slot(live_slot(pfn), cache);
}

/* Returns whether it still has users, the last of which will now free it. */
static noinline bool orphan_slot(u64 *slot, unsigned long pfn, union ntmm_entry old)
{
	union ntmm_entry new;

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
bool ntmm_ledger_retire(unsigned long pfn, unsigned long count, struct ntmm_release *release)
{
	unsigned long end = pfn + count;
	bool orphans = false;

	while (pfn < end) {
		unsigned long leaf_end = pfn + in_leaf(pfn, end);

		for (u64 *slot = live_slot(pfn); pfn < leaf_end; pfn++, slot++) {
			union ntmm_entry old = { .word = READ_ONCE(*slot) };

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
	if (!*leaf || (*leaf)->index != pfn >> NTMM_LEDGER_ORDER)
		*leaf = ntmm_table_find(&ntmm_ledger, pfn >> NTMM_LEDGER_ORDER);
	return *leaf ? &(*leaf)->slots[pfn % NTMM_LEDGER_SLOTS] : NULL;
}

static int why_no_user(union ntmm_entry entry)
{
	if (!entry.site)
		return -ENOENT;
	if (entry.kind == NTMM_ORPHAN || (entry.busy && !entry.typeless))
		return -ESTALE;
	return entry.busy || entry.word + ONE_USER < entry.word ? -EBUSY : 0;
}

/*
 * Add a user to the first of @pfns, and to as many more as have the same entry,
 * which goes to *@entry.  Returns how many, or -ENOENT for a frame that is not
 * ours, or -ESTALE for one that is going.
 */
long ntmm_ledger_add_users(const unsigned long *pfns, unsigned long count, union ntmm_entry *entry)
{
	struct ntmm_leaf *leaf = NULL;
	union ntmm_entry first;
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
	*entry = first;
	return err ?: done;
}

/* Nobody else changes an orphan that has no users. */
static noinline void free_orphan(u64 *slot, unsigned long pfn, struct ntmm_release *release)
{
	union ntmm_entry entry = { .word = xchg(slot, FREED.word) };

	if (entry.whole)
		put_page(pfn_to_page(pfn));
	else
		ntmm_release_add(release, pfn, 1, entry.cache);
}

void ntmm_ledger_drop_users(const unsigned long *pfns, unsigned long count,
			    struct ntmm_release *release)
{
	struct ntmm_leaf *leaf = NULL;

	rcu_read_lock_sched();
	for (unsigned long i = 0; i < count; i++) {
		u64 *slot = next_slot(&leaf, pfns[i]);
		union ntmm_entry left;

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
