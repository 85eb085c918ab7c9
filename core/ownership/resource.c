// SPDX-License-Identifier: GPL-2.0
/*
 * A caller checks a resource out before it touches it.  A driver that races with
 * itself, say by unmapping twice at once, then finds nothing the second time.
 *
 * They are spread over several trees by address, so that CPUs seldom want the same lock.  One that
 * spans more than a granule is in the last tree.
 */
#include <linux/sizes.h>
#include <linux/spinlock.h>

#include "resource.h"

#define GRANULE	SZ_1M
#define SPREAD	64

static struct tree {
	spinlock_t lock;	/* also for the resources' checked_out and frames */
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

/* A resource whose key was leaked and then reused hides behind the new one. */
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

/* NULL if there is none, or somebody else has it. */
struct ntmm_resource *ntmm_resource_check_out(enum ntmm_kind scope, const void *address)
{
	unsigned long key = (unsigned long)address;
	struct ntmm_resource *resource = check_out_of(tree_for(key, 0), scope, key);

	return resource ?: check_out_of(&trees[SPREAD], scope, key);
}

void ntmm_resource_check_in(struct ntmm_resource *resource)
{
	struct tree *tree = tree_of(resource);
	unsigned long flags;

	spin_lock_irqsave(&tree->lock, flags);
	resource->checked_out = false;
	spin_unlock_irqrestore(&tree->lock, flags);
}

/* For a resource that is not checked out, and so may be being listed. */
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
		/* Let others in, and find the place again by key. */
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
 * Call @visit, under a lock, until it returns true, and return whether it
 * did.  The frames of a resource that is checked out may be changing.
 */
bool ntmm_resources_walk(bool (*visit)(struct ntmm_resource *resource, void *data), void *data,
			 bool may_sleep)
{
	for (int i = 0; i < ARRAY_SIZE(trees); i++)
		if (!RB_EMPTY_ROOT(&trees[i].root) && walk_tree(&trees[i], visit, data, may_sleep))
			return true;
	return false;
}

void ntmm_resources_abandon(void)
{
	struct ntmm_resource *resource, *next;

	for (int i = 0; i < ARRAY_SIZE(trees); i++)
		rbtree_postorder_for_each_entry_safe(resource, next, &trees[i].root, node)
			resource->abandon(resource);
}
