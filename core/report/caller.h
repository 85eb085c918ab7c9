/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A caller is a place in a driver's code that has asked for something, together with the pool tag
 * that it gave.  Each has a number, which is small enough to keep with every frame and pool block.
 */
#ifndef NTMM_CORE_REPORT_CALLER_H
#define NTMM_CORE_REPORT_CALLER_H

#include <linux/hashtable.h>
#include <linux/module.h>

#include "core/base/base.h"

#define NTMM_CALLER_BITS		20
#define NTMM_CALLER_HASH_BITS	10

/* A sum of what one caller holds. */
struct ntmm_tally {
	enum ntmm_kind kind;
	unsigned long items;
	size_t bytes;
};

struct ntmm_caller {
	struct hlist_node node;
	unsigned long ip;
	u32 tag;
	u32 id;
	/* ntmm_callers_detach() sets these two when the code at @ip goes away. */
	const struct module *module;
	char *name;
	/* For core/listing.c, under its lock.  The first sums pool, and the second all else. */
	struct ntmm_tally tallies[2];
	bool has_unplugged;	/* it owns hot-removed frames of added memory, which no tally has */
};

/* Room for a quoted tag in which every byte is escaped. */
struct ntmm_tag_text {
	char text[20];
};

extern struct hlist_head ntmm_caller_hash[1 << NTMM_CALLER_HASH_BITS];

u32 ntmm_caller_add(unsigned long ip, u32 tag, bool may_sleep);

/* Return the number of a caller, or 0 if it has none.  Context: an RCU-sched read section. */
static __always_inline u32 ntmm_caller_find(unsigned long ip, u32 tag)
{
	struct ntmm_caller *caller;

	hash_for_each_possible_rcu(ntmm_caller_hash, caller, node, (u32)ip ^ tag,
				   rcu_read_lock_sched_held())
		if (likely(caller->ip == ip && caller->tag == tag))
			return caller->id;
	return 0;
}

/*
 * Return the number of a caller, which is added if it is new.  Returns 0 if that fails.
 * Context: sleeps only if @may_sleep.
 */
static inline u32 ntmm_caller(unsigned long ip, u32 tag, bool may_sleep)
{
	u32 id;

	rcu_read_lock_sched();
	id = ntmm_caller_find(ip, tag);
	rcu_read_unlock_sched();
	return likely(id) ? id : ntmm_caller_add(ip, tag, may_sleep);
}

/*
 * Whether @caller is code of @module.  That includes an init section that has been freed.
 * Context: any.
 */
static inline bool ntmm_caller_is_in(const struct ntmm_caller *caller, const struct module *module)
{
	const struct module *detached = READ_ONCE(caller->module);

	return detached ? detached == module : within_module(caller->ip, module);
}

struct ntmm_caller *ntmm_caller_of(u32 id);
struct ntmm_caller *ntmm_caller_next(unsigned long *id);
bool ntmm_callers_detach(const struct module *module, bool init_only);
void ntmm_caller_remove(struct ntmm_caller *caller);
const char *ntmm_tag_text(struct ntmm_tag_text *buffer, u32 tag);
void ntmm_caller_exit(void);

#define ntmm_for_each_caller(id, caller) for (id = 0; (caller = ntmm_caller_next(&id)); id++)

#endif
