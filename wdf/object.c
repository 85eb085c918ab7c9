// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Making an object, and destroying it when its last reference has gone. */
#include <linux/align.h>
#include <linux/overflow.h>
#include <linux/wait_bit.h>

#include "object.h"

DEFINE_SPINLOCK(wdf_tree_lock);
struct wdf_object *wdf_root;
ULONG wdf_pool_tag;
static atomic_t late_destructions;

/*
 * Return zeroed pool in the name of the driver's @call, or NULL.  It is pool and not kmalloc()
 * memory because drivers give their devices the physical addresses of contexts.
 */
void *wdf_alloc(const struct wdf_call *call, size_t bytes)
{
	return ntmm_framework_allocate(call->method, call->ip,
				       NonPagedPoolNx | POOL_ZERO_ALLOCATION, bytes, wdf_pool_tag);
}

void wdf_free(const void *block)
{
	if (block)
		ExFreePool((void *)block);
}

static struct wdf_context *first_context(struct wdf_object *object)
{
	return (void *)object + ALIGN(object->class->size, __alignof__(struct wdf_context));
}

/* The size of an object's block, or SIZE_MAX if that overflows. */
size_t wdf_object_bytes(const struct wdf_class *class, const WDF_OBJECT_ATTRIBUTES *attributes)
{
	return size_add(ALIGN(class->size, __alignof__(struct wdf_context)),
			attributes ? wdf_context_bytes(attributes) : 0);
}

/*
 * Set up a zeroed block, from @attributes that have been checked.  It has no handle yet.  Only the
 * driver and the requests that it receives have no @parent.
 */
void wdf_object_init(struct wdf_object *object, const struct wdf_class *class,
		     const WDF_OBJECT_ATTRIBUTES *attributes, struct wdf_object *parent)
{
	object->class = class;
	object->parent = parent;
	atomic_set(&object->references, 1);
	INIT_LIST_HEAD(&object->sibling);
	INIT_LIST_HEAD(&object->children);
	INIT_LIST_HEAD(&object->members);
	object->level = parent ? parent->level : WdfExecutionLevelDispatch;
	object->scope = parent ? parent->scope : WdfSynchronizationScopeNone;
	if (attributes) {
		object->contexts = first_context(object);
		wdf_context_init(object->contexts, object, attributes);
		if (attributes->ExecutionLevel != WdfExecutionLevelInheritFromParent)
			object->level = attributes->ExecutionLevel;
		if (attributes->SynchronizationScope != WdfSynchronizationScopeInheritFromParent)
			object->scope = attributes->SynchronizationScope;
	}
	object->permanent = class->flags & CLASS_PERMANENT;
	object->passive = (class->flags & CLASS_PASSIVE) ||
			  ((class->flags & CLASS_HAS_LEVEL) &&
			   object->level == WdfExecutionLevelPassive);
}

static bool is_of_device(const struct wdf_class *class)
{
	return class->flags & (CLASS_OF_DEVICE | CLASS_MEMBER);
}

static struct wdf_object *device_above(struct wdf_object *object)
{
	unsigned long flags;

	spin_lock_irqsave(&wdf_tree_lock, flags);
	while (object && !object->device)
		object = object->parent;
	spin_unlock_irqrestore(&wdf_tree_lock, flags);
	return object ? object->device : NULL;
}

/* Find the parent that @attributes name.  It has to be of the same device as the default one. */
static NTSTATUS choose_parent(const struct wdf_call *call, const struct wdf_class *class,
			      const WDF_OBJECT_ATTRIBUTES *attributes, struct wdf_object **parent,
			      struct wdf_object **device)
{
	struct wdf_object *expected = *parent ? (*parent)->device : NULL;

	if (attributes && attributes->ParentObject) {
		*parent = wdf_expect_any(call, attributes->ParentObject);
		if (!*parent)
			return STATUS_INVALID_PARAMETER;
	}
	*parent = *parent ?: wdf_root;
	if (!*parent)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_STATE,
				  "WdfDriverCreate has not been called");
	if (!is_of_device(class))
		return STATUS_SUCCESS;
	*device = device_above(*parent);
	if (*device && (!expected || expected == *device))
		return STATUS_SUCCESS;
	return wdf_refuse(call, (*parent)->deleting ? STATUS_DELETE_PENDING :
			  STATUS_INVALID_DEVICE_REQUEST, "its parents do not lead to its device");
}

/*
 * Return a new object of @class, or NULL with the reason in *@status.  @parent counts unless
 * @attributes name another, and NULL means the driver.
 */
void *wdf_object_new(const struct wdf_call *call, const struct wdf_class *class,
		     const WDF_OBJECT_ATTRIBUTES *attributes, struct wdf_object *parent,
		     NTSTATUS *status)
{
	struct wdf_object *object, *device = NULL;

	*status = !wdf_irql_ok(call) ? STATUS_INVALID_DEVICE_REQUEST :
		  wdf_attributes_check(call, attributes, class->flags) ?:
		  choose_parent(call, class, attributes, &parent, &device);
	if (*status)
		return NULL;
	object = wdf_alloc(call, wdf_object_bytes(class, attributes));
	if (!object || wdf_handle_assign(object)) {
		wdf_free(object);
		*status = STATUS_INSUFFICIENT_RESOURCES;
		return NULL;
	}
	wdf_object_init(object, class, attributes, parent);
	object->creator = call->ip;
	object->device = device;
	if (device) {
		wdf_object_get(parent);
		wdf_object_get(device);
	}
	return object;
}

/* Put a new @object into the tree, and its handle into *@result unless that is NULL. */
NTSTATUS wdf_object_publish(struct wdf_object *object, void *result)
{
	WDFOBJECT handle = object->handle;
	unsigned long flags;
	bool too_late;

	spin_lock_irqsave(&wdf_tree_lock, flags);
	too_late = object->parent->deleting;
	if (!too_late) {
		list_add_tail(&object->sibling, &object->parent->children);
		if (object->class->flags & CLASS_MEMBER)
			list_add_tail(&object->members, &object->device->members);
	}
	spin_unlock_irqrestore(&wdf_tree_lock, flags);
	if (too_late) {
		wdf_object_discard(object);
		return STATUS_DELETE_PENDING;
	}
	if (result)
		*(WDFOBJECT *)result = handle;
	return STATUS_SUCCESS;
}

void wdf_object_free(struct wdf_object *object)
{
	wdf_handle_release(object);
	wdf_free(object);
}

static void free_contexts(struct wdf_object *object)
{
	for (struct wdf_context *next, *context = object->contexts; context; context = next) {
		next = context->next;
		if (context->has_own_block)
			wdf_free(context);
	}
}

/* Undo wdf_object_new(), or end a destruction. */
void wdf_object_discard(struct wdf_object *object)
{
	struct wdf_object *parent = object->parent, *device = object->device;
	const struct wdf_class *class = object->class;
	unsigned long flags;

	WRITE_ONCE(object->handle, NULL);
	if (class->flags & CLASS_MEMBER) {
		spin_lock_irqsave(&wdf_tree_lock, flags);
		list_del(&object->members);
		spin_unlock_irqrestore(&wdf_tree_lock, flags);
	}
	if (class->release)
		class->release(object);
	free_contexts(object);
	if (class->free)
		class->free(object);
	else
		wdf_object_free(object);
	if (is_of_device(class)) {
		wdf_object_put(parent);
		wdf_object_put(device);
	}
}

static void destroy(void *argument)
{
	struct wdf_object *object = argument;

	/* The driver's callbacks may take a reference and drop it again. */
	atomic_set(&object->references, 1);
	for (struct wdf_context *context = object->contexts; context; context = context->next)
		if (context->destroy)
			context->destroy(object->handle);
	wdf_object_discard(object);
}

static void destroy_late(void *object)
{
	destroy(object);
	if (atomic_dec_and_test(&late_destructions))
		wake_up_var(&late_destructions);
}

/* The slow half of wdf_object_put(). */
void wdf_object_destroy(struct wdf_object *object)
{
	if (likely(!object->passive) || KeGetCurrentIrql() == PASSIVE_LEVEL) {
		destroy(object);
		return;
	}
	atomic_inc(&late_destructions);
	ExInitializeWorkItem(&object->later, destroy_late, object);
	ExQueueWorkItem(&object->later, DelayedWorkQueue);
}

/* Wait for the destructions that have been left to workers.  Context: sleeps. */
void wdf_destructions_await(void)
{
	wait_var_event(&late_destructions, !atomic_read(&late_destructions));
}

/*
 * Return the member of @device after @previous that is of @class and is not being deleted, with a
 * reference, or NULL.  This drops the reference to @previous.  @class and @previous may be NULL.
 */
struct wdf_object *wdf_next_member(struct wdf_object *device, const struct wdf_class *class,
				   struct wdf_object *previous)
{
	struct wdf_object *member = previous ?: device, *found = NULL;
	unsigned long flags;

	spin_lock_irqsave(&wdf_tree_lock, flags);
	list_for_each_entry_continue(member, &device->members, members) {
		if ((!class || member->class == class) && !member->deleting) {
			found = member;
			wdf_object_get(found);
			break;
		}
	}
	spin_unlock_irqrestore(&wdf_tree_lock, flags);
	if (previous)
		wdf_object_put(previous);
	return found;
}
