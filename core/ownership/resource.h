/* SPDX-License-Identifier: GPL-2.0 */
/* Everything a driver holds that is not a frame: mappings, locks and DMA objects. */
#ifndef NTMM_CORE_OWNERSHIP_RESOURCE_H
#define NTMM_CORE_OWNERSHIP_RESOURCE_H

#include <linux/rbtree.h>

#include "core/base/base.h"

/* What a driver has asked for, and the number of the caller that asked.  Listings show this. */
struct ntmm_label {
	enum ntmm_kind kind;
	u32 caller;
	size_t bytes;
};

/* The common part of a resource.  It is embedded in a structure of the folder that made it. */
struct ntmm_resource {
	struct rb_node node;
	/* A look-up finds the resource by @scope and any address from @key to @key + @span. */
	enum ntmm_kind scope;
	unsigned long key;
	size_t span;
	bool checked_out;
	struct ntmm_label label;
	struct ntmm_frame_list *frames;		/* or NULL */
	/* Frees the resource, when this module unloads and the driver never did. */
	void (*abandon)(struct ntmm_resource *resource);
	struct ntmm_job job;			/* for a free that has to wait for a task */
};

void ntmm_resource_add(struct ntmm_resource *resource);
struct ntmm_resource *ntmm_resource_check_out(enum ntmm_kind scope, const void *address);
void ntmm_resource_check_in(struct ntmm_resource *resource);
struct ntmm_frame_list *ntmm_resource_take_frames(struct ntmm_resource *resource);
void ntmm_resource_remove(struct ntmm_resource *resource);
bool ntmm_resources_walk(bool (*visit)(struct ntmm_resource *resource, void *data), void *data,
			 bool may_sleep);
void ntmm_resources_abandon(void);

#endif
