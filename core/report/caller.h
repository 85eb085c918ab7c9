/* SPDX-License-Identifier: GPL-2.0 */
/* Call sites: who asked for something, as a number small enough to keep with each frame. */
#ifndef NTMM_REPORT_CALLER_H
#define NTMM_REPORT_CALLER_H

#include <linux/hashtable.h>
#include <linux/module.h>

#include "core/base/types.h"

#define NTMM_SITE_BITS		20
#define NTMM_SITE_HASH_BITS	10

struct ntmm_tally {
	enum ntmm_kind kind;
	unsigned long items;
	size_t bytes;
};

struct ntmm_site {
	struct hlist_node node;
	unsigned long ip;
	u32 tag;
	u32 id;
	/* Set when the code at @ip goes away. */
	const struct module *module;
	char *name;
	/* Scratch for the inventory: pool, and whatever else the site makes. */
	struct ntmm_tally tallies[2];
};

/* Room for a quoted tag in which every byte is escaped. */
struct ntmm_tag_text {
	char text[20];
};

extern struct hlist_head ntmm_site_hash[1 << NTMM_SITE_HASH_BITS];

u32 ntmm_site_add(unsigned long ip, u32 tag, bool may_sleep);

/* The number of a site, or 0.  The caller is in an RCU-sched read section. */
static __always_inline u32 ntmm_site_find(unsigned long ip, u32 tag)
{
	struct ntmm_site *site;

	hash_for_each_possible_rcu(ntmm_site_hash, site, node, (u32)ip ^ tag,
				   rcu_read_lock_sched_held())
		if (likely(site->ip == ip && site->tag == tag))
			return site->id;
	return 0;
}

/* The number of a site, which is added if new.  0 if memory is short. */
static inline u32 ntmm_site(unsigned long ip, u32 tag, bool may_sleep)
{
	u32 id;

	rcu_read_lock_sched();
	id = ntmm_site_find(ip, tag);
	rcu_read_unlock_sched();
	return likely(id) ? id : ntmm_site_add(ip, tag, may_sleep);
}

struct ntmm_site *ntmm_site_of(u32 id);
struct ntmm_site *ntmm_site_next(unsigned long *id);
bool ntmm_sites_detach(const struct module *module, bool init_only);
void ntmm_site_remove(struct ntmm_site *site);
const char *ntmm_tag_text(struct ntmm_tag_text *buffer, u32 tag);
void ntmm_site_exit(void);

#define ntmm_for_each_site(id, site) for (id = 0; (site = ntmm_site_next(&id)); id++)

#endif
