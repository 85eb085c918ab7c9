/* SPDX-License-Identifier: GPL-2.0 */
/* Finding a mapping in a process by its owner and its address.  Only mmap.c uses this. */
#ifndef NTMM_CORE_MAPPING_MMAP_TABLE_H
#define NTMM_CORE_MAPPING_MMAP_TABLE_H

#include <linux/rbtree.h>

#include "core/base/base.h"

struct ntmm_mmap_key {
	const void *owner;
	/* The process in which alone the address names the mapping, or NULL if it does in all. */
	const struct mm_struct *scope;
	unsigned long address;
};

/* The caller fills in all but @node and @published, and changes nothing while it is listed. */
struct ntmm_mmap_entry {
	struct rb_node node;
	struct ntmm_mmap_key key;
	struct mm_struct *mm;
	unsigned long pages;
	bool published;
};

bool ntmm_mmap_table_claim(struct ntmm_mmap_entry *entry, bool alone);
void ntmm_mmap_table_publish(struct ntmm_mmap_entry *entry);
void ntmm_mmap_table_unclaim(struct ntmm_mmap_entry *entry);
bool ntmm_mmap_table_withdraw(struct ntmm_mmap_entry *entry);
struct ntmm_mmap_entry *ntmm_mmap_table_take(const void *owner, unsigned long address);

#endif
