// SPDX-License-Identifier: GPL-2.0
/*
 * A caller checks a resource out before it touches it.  A driver that races with
 * itself, say by unmapping twice at once, then finds nothing the second time.
 */
#include <linux/spinlock.h>

#include "resource.h"

static struct rb_root resources;
static DEFINE_SPINLOCK(resources_lock);

static struct ntmm_resource *resource_of(struct rb_node *node)
{
	return rb_entry_safe(node, struct ntmm_resource, node);
}

static bool comes_before(enum ntmm_kind scope, unsigned long key,
			 const struct ntmm_resource *resource)
{
	return scope != resource->scope ? scope < resource->scope : key < resource->key;
}

/* The last resource that does not come after (@scope, @key). */
static struct ntmm_resource *find_floor(enum ntmm_kind scope, unsigned long key)
{
	struct rb_node *node = resources.rb_node, *floor = NULL;

	while (node) {
		if (comes_before(scope, key, resource_of(node))) {
			node = node->rb_left;
		} else {
			floor = node;
			node = node->rb_right;
		}
	}
	return resource_of(floor);
}

static bool resource_less(struct rb_node *a, const struct rb_node *b)
{
	return comes_before(resource_of(a)->scope, resource_of(a)->key,
			    resource_of((struct rb_node *)b));
}

/* A resource whose key was leaked and then reused hides behind the new one. */
void ntmm_resource_add(struct ntmm_resource *resource)
{
	unsigned long flags;

	spin_lock_irqsave(&resources_lock, flags);
	rb_add(&resource->node, &resources, resource_less);
	spin_unlock_irqrestore(&resources_lock, flags);
}

/* NULL if there is none, or somebody else has it. */
struct ntmm_resource *ntmm_resource_check_out(enum ntmm_kind scope, const void *address)
{
	unsigned long flags, key = (unsigned long)address;
	struct ntmm_resource *resource;

	spin_lock_irqsave(&resources_lock, flags);
	resource = find_floor(scope, key);
	if (resource && resource->scope == scope && key - resource->key <= resource->span &&
	    !resource->checked_out)
		resource->checked_out = true;
	else
		resource = NULL;
	spin_unlock_irqrestore(&resources_lock, flags);
	return resource;
}

void ntmm_resource_check_in(struct ntmm_resource *resource)
{
	unsigned long flags;

	spin_lock_irqsave(&resources_lock, flags);
	resource->checked_out = false;
	spin_unlock_irqrestore(&resources_lock, flags);
}

/* For a resource that is not checked out, and so may be being listed. */
struct ntmm_frame_list *ntmm_resource_take_frames(struct ntmm_resource *resource)
{
	struct ntmm_frame_list *frames = NULL;
	unsigned long flags;

	spin_lock_irqsave(&resources_lock, flags);
	swap(frames, resource->frames);
	spin_unlock_irqrestore(&resources_lock, flags);
	return frames;
}

void ntmm_resource_remove(struct ntmm_resource *resource)
{
	unsigned long flags;

	spin_lock_irqsave(&resources_lock, flags);
	rb_erase(&resource->node, &resources);
	spin_unlock_irqrestore(&resources_lock, flags);
}

/*
 * Call @visit, under the lock, until it returns true, and return whether it
 * did.  The frames of a resource that is checked out may be changing.
 */
bool ntmm_resources_walk(bool (*visit)(struct ntmm_resource *resource, void *data), void *data,
			 bool may_sleep)
{
	struct ntmm_resource *resource, *next;
	unsigned long flags;
	bool stop = false;

	spin_lock_irqsave(&resources_lock, flags);
	for (resource = resource_of(rb_first(&resources)); resource && !stop; resource = next) {
		enum ntmm_kind scope = resource->scope;
		unsigned long key = resource->key;

		stop = visit(resource, data);
		next = resource_of(rb_next(&resource->node));
		if (!next || !comes_before(scope, key, next))
			continue;
		/* Let others in, and find the place again by key. */
		spin_unlock_irqrestore(&resources_lock, flags);
		ntmm_yield(may_sleep);
		spin_lock_irqsave(&resources_lock, flags);
		resource = find_floor(scope, key);
		next = resource_of(resource ? rb_next(&resource->node) : rb_first(&resources));
	}
	spin_unlock_irqrestore(&resources_lock, flags);
	return stop;
}

void ntmm_resources_abandon(void)
{
	struct ntmm_resource *resource, *next;

	rbtree_postorder_for_each_entry_safe(resource, next, &resources, node)
		resource->abandon(resource);
}
