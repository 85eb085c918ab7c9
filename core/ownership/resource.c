// SPDX-License-Identifier: GPL-2.0
/*
 * The trees of resources.  A caller checks a resource out before it touches it.  A driver that
 * races with itself, say by unmapping twice at once, then finds nothing the second time.
 *
 * Resources are spread over several trees by address, so that CPUs seldom want the same lock.  A
 * resource that reaches into a second granule is in the last tree, which every look-up also tries.
 */
#include <linux/sizes.h>
#include <linux/spinlock.h>

#include "resource.h"

#define GRANULE	SZ_1M
#define SPREAD	64

static struct tree {
	spinlock_t lock;	/* for the tree, and its resources' checked_out */
	struct rb_root root;
} ____cacheline_aligned_in_smp trees[SPREAD + 1] = {
	[0 ... SPREAD] = { __SPIN_LOCK_UNLOCKED(trees.lock) }
};

static struct tree *tree_for(unsigned long key, size_t span)
{
	return &trees[key % GRANULE + span < GRANULE ? key / GRANULE % SPREAD : SPREAD];
}

static struct tree *tree_of(const struct ntmm_resource *resource)
{
	return tree_for(resource->key, resource->span);
}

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
static struct ntmm_resource *find_floor(struct tree *tree, enum ntmm_kind scope, unsigned long key)
{
	struct rb_node *node = tree->root.rb_node, *floor = NULL;

	lockdep_assert_held(&tree->lock);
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

/*
 * Publish a resource that the caller has filled in.  Others can check it out from now on.  If a
 * leaked resource has the same key, the new one hides it.
 * Context: does not sleep.  Takes the lock of its tree.
 */
void ntmm_resource_add(struct ntmm_resource *resource)
{
	struct tree *tree = tree_of(resource);
	unsigned long flags;

	spin_lock_irqsave(&tree->lock, flags);
	rb_add(&resource->node, &tree->root, resource_less);
	spin_unlock_irqrestore(&tree->lock, flags);
}

static struct ntmm_resource *check_out_of(struct tree *tree, enum ntmm_kind scope,
					  unsigned long key)
{
	struct ntmm_resource *resource;
	unsigned long flags;

	spin_lock_irqsave(&tree->lock, flags);
	resource = find_floor(tree, scope, key);
	if (resource && resource->scope == scope && key - resource->key <= resource->span &&
	    !resource->checked_out)
		resource->checked_out = true;
	else
		resource = NULL;
	spin_unlock_irqrestore(&tree->lock, flags);
	return resource;
}

/*
 * Find the resource of @scope at @address, and make the caller its only user until
 * ntmm_resource_check_in() or ntmm_resource_remove().  Returns NULL if there is none, or if
 * somebody else has checked it out; this never waits.
 * Context: does not sleep.  Takes the locks of trees.
 */
struct ntmm_resource *ntmm_resource_check_out(enum ntmm_kind scope, const void *address)
{
	unsigned long key = (unsigned long)address;
	struct ntmm_resource *resource = check_out_of(tree_for(key, 0), scope, key);

	return resource ?: check_out_of(&trees[SPREAD], scope, key);
}

/* End the caller's use of @resource.  Context: does not sleep.  Takes the lock of its tree. */
void ntmm_resource_check_in(struct ntmm_resource *resource)
{
	struct tree *tree = tree_of(resource);
	unsigned long flags;

	spin_lock_irqsave(&tree->lock, flags);
	resource->checked_out = false;
	spin_unlock_irqrestore(&tree->lock, flags);
}

/*
 * Take the frame list, if any, away from a resource that is not checked out.  The list becomes the
 * caller's.  This needs the lock because a walk may be reading the list.
 * Context: does not sleep.  Takes the lock of its tree.
 */
struct ntmm_frame_list *ntmm_resource_take_frames(struct ntmm_resource *resource)
{
	struct tree *tree = tree_of(resource);
	struct ntmm_frame_list *frames = NULL;
	unsigned long flags;

	spin_lock_irqsave(&tree->lock, flags);
	swap(frames, resource->frames);
	spin_unlock_irqrestore(&tree->lock, flags);
	return frames;
}

/*
 * Take @resource out of its tree, so that the caller can free it.  Nobody else may have it checked
 * out.
 * Context: does not sleep.  Takes the lock of its tree.
 */
void ntmm_resource_remove(struct ntmm_resource *resource)
{
	struct tree *tree = tree_of(resource);
	unsigned long flags;

	spin_lock_irqsave(&tree->lock, flags);
	rb_erase(&resource->node, &tree->root);
	spin_unlock_irqrestore(&tree->lock, flags);
}

static bool walk_tree(struct tree *tree, bool (*visit)(struct ntmm_resource *resource, void *data),
		      void *data, bool may_sleep)
{
	struct ntmm_resource *resource, *next;
	unsigned long flags;
	bool stop = false;

	spin_lock_irqsave(&tree->lock, flags);
	for (resource = resource_of(rb_first(&tree->root)); resource && !stop; resource = next) {
		enum ntmm_kind scope = resource->scope;
		unsigned long key = resource->key;

		stop = visit(resource, data);
		next = resource_of(rb_next(&resource->node));
		if (!next || !comes_before(scope, key, next))
			continue;
		/* Drop the lock between keys, and then find the place again by the last key. */
		spin_unlock_irqrestore(&tree->lock, flags);
		ntmm_yield(may_sleep);
		spin_lock_irqsave(&tree->lock, flags);
		resource = find_floor(tree, scope, key);
		next = resource_of(resource ? rb_next(&resource->node) : rb_first(&tree->root));
	}
	spin_unlock_irqrestore(&tree->lock, flags);
	return stop;
}

/*
 * Call @visit for each resource until it returns true, and return whether it did.  @visit runs
 * under the lock of the resource's tree.  It also sees resources that are checked out, whose frames
 * may be changing.
 * Context: sleeps only if @may_sleep.
 */
bool ntmm_resources_walk(bool (*visit)(struct ntmm_resource *resource, void *data), void *data,
			 bool may_sleep)
{
	for (int i = 0; i < ARRAY_SIZE(trees); i++)
		if (!RB_EMPTY_ROOT(&trees[i].root) && walk_tree(&trees[i], visit, data, may_sleep))
			return true;
	return false;
}

/*
 * Free the resources that drivers have leaked, through their abandon().
 * Context: may sleep.  This module is unloading, so nothing else uses the trees.
 */
void ntmm_resources_abandon(void)
{
	struct ntmm_resource *resource, *next;

	for (int i = 0; i < ARRAY_SIZE(trees); i++)
		rbtree_postorder_for_each_entry_safe(resource, next, &trees[i].root, node)
			resource->abandon(resource);
}
