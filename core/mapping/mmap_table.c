// SPDX-License-Identifier: GPL-2.0
/*
 * The table of mappings in processes.  An entry is claimed before its mapping is made, so that two
 * processes cannot choose one address for an owner at once.  It can be found only once it has been
 * published.
 */
#include <linux/mutex.h>

#include "attach.h"
#include "mmap_table.h"

/* The entries, in the order of their keys.  mappings_lock covers the tree and their "published". */
static struct rb_root mappings = RB_ROOT;
static DEFINE_MUTEX(mappings_lock);

static struct ntmm_mmap_entry *entry_of(const struct rb_node *node)
{
	return rb_entry_safe(node, struct ntmm_mmap_entry, node);
}

static struct ntmm_mmap_entry *previous(const struct ntmm_mmap_entry *entry)
{
	return entry_of(rb_prev(&entry->node));
}

static bool comes_before(const struct ntmm_mmap_key *a, const struct ntmm_mmap_key *b)
{
	if (a->owner != b->owner)
		return a->owner < b->owner;
	return a->scope != b->scope ? a->scope < b->scope : a->address < b->address;
}

static bool entry_less(struct rb_node *a, const struct rb_node *b)
{
	return comes_before(&entry_of(a)->key, &entry_of(b)->key);
}

/* The last entry that does not come after @key, or NULL. */
static struct ntmm_mmap_entry *find_floor(const struct ntmm_mmap_key *key)
{
	struct rb_node *node = mappings.rb_node, *floor = NULL;

	lockdep_assert_held(&mappings_lock);
	while (node) {
		if (comes_before(key, &entry_of(node)->key)) {
			node = node->rb_left;
		} else {
			floor = node;
			node = node->rb_right;
		}
	}
	return entry_of(floor);
}

/* Whether @entry, which is NULL or does not come after @key, has that very key. */
static bool has_key(const struct ntmm_mmap_entry *entry, const struct ntmm_mmap_key *key)
{
	return entry && !comes_before(&entry->key, key);
}

/*
 * List @entry, unpublished.  If it has to be @alone and another has its key, return false instead.
 * Context: may sleep.  Takes mappings_lock, as do all functions below.
 */
bool ntmm_mmap_table_claim(struct ntmm_mmap_entry *entry, bool alone)
{
	bool claimed;

	mutex_lock(&mappings_lock);
	claimed = !alone || !has_key(find_floor(&entry->key), &entry->key);
	if (claimed)
		rb_add(&entry->node, &mappings, entry_less);
	mutex_unlock(&mappings_lock);
	return claimed;
}

/* Let others find and take a claimed entry.  Context: may sleep. */
void ntmm_mmap_table_publish(struct ntmm_mmap_entry *entry)
{
	mutex_lock(&mappings_lock);
	entry->published = true;
	mutex_unlock(&mappings_lock);
}

static void erase(struct ntmm_mmap_entry *entry)
{
	rb_erase(&entry->node, &mappings);
	entry->published = false;
}

/* Give up a claim that was never published.  Context: may sleep. */
void ntmm_mmap_table_unclaim(struct ntmm_mmap_entry *entry)
{
	mutex_lock(&mappings_lock);
	erase(entry);
	mutex_unlock(&mappings_lock);
}

/* Take @entry out if it is published, and return whether it was.  Context: may sleep. */
bool ntmm_mmap_table_withdraw(struct ntmm_mmap_entry *entry)
{
	bool published;

	mutex_lock(&mappings_lock);
	published = entry->published;
	if (published)
		erase(entry);
	mutex_unlock(&mappings_lock);
	return published;
}

/*
 * Rank the entries of an owner that has asked for the same address in several processes.  The
 * caller's process comes first, and then one that has ended.
 */
static int likelihood(const struct ntmm_mmap_entry *entry)
{
	return entry->mm == ntmm_current_mm() ? 2 : !atomic_read(&entry->mm->mm_users);
}

/* An entry with no scope is named by an address in its first page. */
static struct ntmm_mmap_entry *find_anywhere(const void *owner, unsigned long address)
{
	struct ntmm_mmap_key key = { owner, NULL, address & PAGE_MASK };
	struct ntmm_mmap_entry *entry, *best = NULL;

	for (entry = find_floor(&key); has_key(entry, &key); entry = previous(entry))
		if (entry->published && (!best || likelihood(entry) > likelihood(best)))
			best = entry;
	return best;
}

/* An entry with a scope is named by any of its addresses. */
static struct ntmm_mmap_entry *find_in_process(const void *owner, unsigned long address)
{
	struct ntmm_mmap_key key = { owner, ntmm_current_mm(), address };
	struct ntmm_mmap_entry *entry = key.scope ? find_floor(&key) : NULL;

	while (entry && !entry->published)
		entry = previous(entry);
	if (!entry || entry->key.owner != owner || entry->key.scope != key.scope)
		return NULL;
	return PFN_DOWN(address - entry->key.address) < entry->pages ? entry : NULL;
}

/* Take out and return the entry that @owner has at @address, or NULL.  Context: may sleep. */
struct ntmm_mmap_entry *ntmm_mmap_table_take(const void *owner, unsigned long address)
{
	struct ntmm_mmap_entry *entry;

	mutex_lock(&mappings_lock);
	entry = find_anywhere(owner, address) ?: find_in_process(owner, address);
	if (entry)
		erase(entry);
	mutex_unlock(&mappings_lock);
	return entry;
}
