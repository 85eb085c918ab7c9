// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Deleting an object with all below it.  The subtree is first marked and taken from its parent.
 * Nothing joins or leaves it after that, so the two passes over it need no lock.
 */
#include <linux/wait_bit.h>

#include "object.h"

static struct wdf_object *deepest(struct wdf_object *object)
{
	while (!list_empty(&object->children))
		object = list_first_entry(&object->children, struct wdf_object, sibling);
	return object;
}

static struct wdf_object *after(struct wdf_object *object, struct wdf_object *top)
{
	if (object == top)
		return NULL;
	if (list_is_last(&object->sibling, &object->parent->children))
		return object->parent;
	return deepest(list_next_entry(object, sibling));
}

/* Children come before their parent, and siblings in the order of their creation. */
#define for_each_below(object, top) for (object = deepest(top); object; object = after(object, top))

/* Returns false if the deletion of @top has begun already. */
static bool mark(struct wdf_object *top)
{
	struct wdf_object *object;
	unsigned long flags;
	bool first;

	spin_lock_irqsave(&wdf_tree_lock, flags);
	first = !top->deleting;
	if (first) {
		for_each_below(object, top)
			WRITE_ONCE(object->deleting, true);
		list_del_init(&top->sibling);
		/* The parent's own cleanup waits for this, so it cannot go meanwhile. */
		if (top->parent)
			top->parent->departing++;
	}
	spin_unlock_irqrestore(&wdf_tree_lock, flags);
	return first;
}

static bool has_departing(struct wdf_object *object)
{
	unsigned long flags;
	bool any;

	spin_lock_irqsave(&wdf_tree_lock, flags);
	any = object->departing;
	spin_unlock_irqrestore(&wdf_tree_lock, flags);
	return any;
}

static bool needs_worker(struct wdf_object *top)
{
	bool passive = KeGetCurrentIrql() == PASSIVE_LEVEL;
	struct wdf_object *object;

	/* A departing child may be the one whose callback is the caller. */
	for_each_below(object, top)
		if ((object->passive && !passive) || has_departing(object) ||
		    (object->class->is_busy && object->class->is_busy(object)))
			return true;
	return false;
}

static void clean_up(struct wdf_object *object)
{
	if (object->class->stop)
		object->class->stop(object);
	for (struct wdf_context *context = object->contexts; context; context = context->next)
		if (context->cleanup)
			context->cleanup(object->handle);
}

/* Drop the reference from the creation of @object, whose children have had their turn. */
static void let_go(struct wdf_object *object)
{
	unsigned long flags;

	if (object->class->untie)
		object->class->untie(object);
	spin_lock_irqsave(&wdf_tree_lock, flags);
	list_del_init(&object->sibling);
	if (!(object->class->flags & (CLASS_OF_DEVICE | CLASS_MEMBER)))
		object->parent = NULL;
	spin_unlock_irqrestore(&wdf_tree_lock, flags);
	wdf_object_put(object);
}

static void delete_marked(void *argument)
{
	struct wdf_object *top = argument, *parent = top->parent, *object, *next;
	unsigned long flags;

	for_each_below(object, top) {
		/* The test is apart because this may be at DISPATCH_LEVEL if there are none. */
		if (has_departing(object))
			wait_var_event(object, !has_departing(object));
		clean_up(object);
	}
	for (object = deepest(top); object; object = next) {
		next = after(object, top);
		let_go(object);
	}
	if (!parent)
		return;
	spin_lock_irqsave(&wdf_tree_lock, flags);
	parent->departing--;
	spin_unlock_irqrestore(&wdf_tree_lock, flags);
	wake_up_var(parent);
}

static void leave_to_worker(struct wdf_object *top)
{
	ExInitializeWorkItem(&top->later, delete_marked, top);
	ExQueueWorkItem(&top->later, DelayedWorkQueue);
}

/*
 * Delete @object and all below it, unless that has begun.  A worker does what cannot be done here.
 * Context: up to DISPATCH_LEVEL, and none of our locks.
 */
void wdf_object_delete(struct wdf_object *object)
{
	/* Most requests are like this, and the lock of the tree is the whole driver's. */
	if (!object->parent && !object->deleting && list_empty(&object->children) &&
	    !READ_ONCE(object->departing)) {
		WRITE_ONCE(object->deleting, true);
		clean_up(object);
		wdf_object_put(object);
		return;
	}
	if (!mark(object))
		return;
	if (needs_worker(object))
		leave_to_worker(object);
	else
		delete_marked(object);
}

/* As wdf_object_delete(), for a caller that the deletion would wait for. */
void wdf_object_delete_later(struct wdf_object *object)
{
	if (mark(object))
		leave_to_worker(object);
}

/* As wdf_object_delete(), for a caller at PASSIVE_LEVEL that is in none of the callbacks. */
void wdf_object_delete_and_wait(struct wdf_object *object)
{
	if (mark(object))
		delete_marked(object);
}

void WdfObjectDelete(WDFOBJECT Object)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_object *object = wdf_expect_any(call, Object);

	if (!object || object->permanent)
		return;
	if (object->class->delete)
		object->class->delete(call, object);
	else
		wdf_object_delete(object);
}
