/* SPDX-License-Identifier: GPL-2.0 */
/* Everything a driver holds that is not a frame: mappings, locks and DMA objects. */
#ifndef NTMM_OWNERSHIP_RESOURCE_H
#define NTMM_OWNERSHIP_RESOURCE_H

#include <linux/rbtree.h>

#include "core/base/defer.h"
#include "core/base/types.h"

/* What is being asked for, and by whom. */
struct ntmm_label {
	enum ntmm_kind kind;
	u32 site;
	size_t bytes;
};

struct ntmm_record {
	struct rb_node node;
	/* It is found by @scope and any address from @key to @key + @span. */
	enum ntmm_kind scope;
	unsigned long key;
	size_t span;
	bool checked_out;
	struct ntmm_label label;
	struct ntmm_hold *hold;		/* or NULL */
	/* Frees the record, when this module unloads and the driver never did. */
	void (*abandon)(struct ntmm_record *record);
	struct ntmm_job job;
};

void ntmm_record_add(struct ntmm_record *record);
struct ntmm_record *ntmm_record_check_out(enum ntmm_kind scope, const void *address);
void ntmm_record_check_in(struct ntmm_record *record);
struct ntmm_hold *ntmm_record_take_hold(struct ntmm_record *record);
void ntmm_record_remove(struct ntmm_record *record);
bool ntmm_records_walk(bool (*visit)(struct ntmm_record *record, void *data), void *data,
		       bool may_sleep);
void ntmm_records_abandon(void);

#endif
