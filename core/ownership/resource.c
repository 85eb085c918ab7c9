// SPDX-License-Identifier: GPL-2.0
/*
 * A caller checks a record out before it touches it.  A driver that races with
 * itself, say by unmapping twice at once, then finds nothing the second time.
 */
#include <linux/spinlock.h>

#include "resource.h"

static struct rb_root records;
static DEFINE_SPINLOCK(records_lock);

static struct ntmm_record *record_of(struct rb_node *node)
{
	return rb_entry_safe(node, struct ntmm_record, node);
}

static bool comes_before(enum ntmm_kind scope, unsigned long key, const struct ntmm_record *record)
{
	return scope != record->scope ? scope < record->scope : key < record->key;
}

/* The last record that does not come after (@scope, @key). */
static struct ntmm_record *find_floor(enum ntmm_kind scope, unsigned long key)
{
	struct rb_node *node = records.rb_node, *floor = NULL;

	while (node) {
		if (comes_before(scope, key, record_of(node))) {
			node = node->rb_left;
		} else {
			floor = node;
			node = node->rb_right;
		}
	}
	return record_of(floor);
}

static bool record_less(struct rb_node *a, const struct rb_node *b)
{
	return comes_before(record_of(a)->scope, record_of(a)->key, record_of((struct rb_node *)b));
}

/* A record whose key was leaked and then reused hides behind the new one. */
void ntmm_record_add(struct ntmm_record *record)
{
	unsigned long flags;

	spin_lock_irqsave(&records_lock, flags);
	rb_add(&record->node, &records, record_less);
	spin_unlock_irqrestore(&records_lock, flags);
}

/* NULL if there is none, or somebody else has it. */
struct ntmm_record *ntmm_record_check_out(enum ntmm_kind scope, const void *address)
{
	unsigned long flags, key = (unsigned long)address;
	struct ntmm_record *record;

	spin_lock_irqsave(&records_lock, flags);
	record = find_floor(scope, key);
	if (record && record->scope == scope && key - record->key <= record->span &&
	    !record->checked_out)
		record->checked_out = true;
	else
		record = NULL;
	spin_unlock_irqrestore(&records_lock, flags);
	return record;
}

void ntmm_record_check_in(struct ntmm_record *record)
{
	unsigned long flags;

	spin_lock_irqsave(&records_lock, flags);
	record->checked_out = false;
	spin_unlock_irqrestore(&records_lock, flags);
}

/* For a record that is not checked out, and so may be being listed. */
struct ntmm_hold *ntmm_record_take_hold(struct ntmm_record *record)
{
	struct ntmm_hold *hold = NULL;
	unsigned long flags;

	spin_lock_irqsave(&records_lock, flags);
	swap(hold, record->hold);
	spin_unlock_irqrestore(&records_lock, flags);
	return hold;
}

void ntmm_record_remove(struct ntmm_record *record)
{
	unsigned long flags;

	spin_lock_irqsave(&records_lock, flags);
	rb_erase(&record->node, &records);
	spin_unlock_irqrestore(&records_lock, flags);
}

/*
 * Call @visit, under the lock, until it returns true, and return whether it
 * did.  The hold of a record that is checked out may be changing.
 */
bool ntmm_records_walk(bool (*visit)(struct ntmm_record *record, void *data), void *data,
		       bool may_sleep)
{
	struct ntmm_record *record, *next;
	unsigned long flags;
	bool stop = false;

	spin_lock_irqsave(&records_lock, flags);
	for (record = record_of(rb_first(&records)); record && !stop; record = next) {
		enum ntmm_kind scope = record->scope;
		unsigned long key = record->key;

		stop = visit(record, data);
		next = record_of(rb_next(&record->node));
		if (!next || !comes_before(scope, key, next))
			continue;
		/* Let others in, and find the place again by key. */
		spin_unlock_irqrestore(&records_lock, flags);
		ntmm_yield(may_sleep);
		spin_lock_irqsave(&records_lock, flags);
		record = find_floor(scope, key);
		next = record_of(record ? rb_next(&record->node) : rb_first(&records));
	}
	spin_unlock_irqrestore(&records_lock, flags);
	return stop;
}

void ntmm_records_abandon(void)
{
	struct ntmm_record *record, *next;

	rbtree_postorder_for_each_entry_safe(record, next, &records, node)
		record->abandon(record);
}
