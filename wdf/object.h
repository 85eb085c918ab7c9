/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The framework's objects: their handles, contexts, references and tree.
 *
 * A method makes an object in three steps.  wdf_new() checks the attributes and allocates it.  The
 * method fills in the rest.  wdf_object_publish() puts it into the tree, or after an error discards
 * it, as wdf_object_discard() does.  None of the driver's callbacks run for a discarded object.
 *
 * An object has one reference from its creation, which its deletion drops.  Its handle works until
 * the last one goes.  A method takes no reference: as on Windows, the driver must not let an object
 * go during a call on it.
 *
 * Locks: wdf_tree_lock covers the tree, the lists of members and the adding of contexts.  Only a
 * class's show() takes another lock under it.
 */
#ifndef WDF_OBJECT_H
#define WDF_OBJECT_H

#include <linux/atomic.h>
#include <linux/bits.h>
#include <linux/list.h>
#include <linux/sched.h>
#include <linux/spinlock.h>

#include "call.h"

struct seq_file;
struct wdf_lock;
struct wdf_object;

enum wdf_class_flag {
	CLASS_HAS_LEVEL = BIT(0),	/* its attributes may give an execution level */
	CLASS_HAS_SCOPE = BIT(1),	/* and a synchronization scope */
	CLASS_FIXED_PARENT = BIT(2),	/* they must not give a parent */
	CLASS_NEEDS_PARENT = BIT(3),	/* they have to give one */
	/* Its parents lead up to a device.  It has a reference to that, and to its parent. */
	CLASS_OF_DEVICE = BIT(4),
	CLASS_MEMBER = BIT(5),		/* as that, and wdf_for_each_member() finds it */
	CLASS_PASSIVE = BIT(6),		/* it is cleaned up and destroyed at PASSIVE_LEVEL */
	CLASS_PERMANENT = BIT(7),	/* WdfObjectDelete() does nothing to it */
};

/* Any function may be NULL. */
struct wdf_class {
	const char *name;		/* that of its handle's type */
	size_t size;			/* of its structure, which starts with the object */
	unsigned int flags;
	/* End its activity, and wait for its callbacks.  The driver's cleanup callbacks follow. */
	void (*stop)(struct wdf_object *object);
	/* Whether stop() might wait for the very caller, so that a worker has to delete it. */
	bool (*is_busy)(struct wdf_object *object);
	/* Drop any reference that keeps the object itself.  All cleanup callbacks have run. */
	void (*untie)(struct wdf_object *object);
	/* Free what it owns, after the driver's destroy callbacks or as it is discarded. */
	void (*release)(struct wdf_object *object);
	/* Free or keep its memory and its handle's number, in place of wdf_object_free(). */
	void (*free)(struct wdf_object *object);
	/* What WdfObjectDelete() does in place of wdf_object_delete(). */
	void (*delete)(const struct wdf_call *call, struct wdf_object *object);
	/* A member's part in its device's power-up and power-down, at PASSIVE_LEVEL. */
	NTSTATUS (*power_up)(struct wdf_object *object);
	NTSTATUS (*power_down)(struct wdf_object *object);
	/* Add to its line in debugfs, under wdf_tree_lock. */
	void (*show)(struct wdf_object *object, struct seq_file *file);
};

/* One for each set of attributes that the driver gives.  The first shares the object's block. */
struct wdf_context {
	struct wdf_context *next;
	struct wdf_object *object;
	PCWDF_OBJECT_CONTEXT_TYPE_INFO type;	/* or NULL, if there are only callbacks */
	PFN_WDF_OBJECT_CONTEXT_CLEANUP cleanup;
	PFN_WDF_OBJECT_CONTEXT_DESTROY destroy;
	bool has_own_block;
	u8 data[] __aligned(16);
};

struct wdf_object {
	const struct wdf_class *class;
	WDFOBJECT handle;		/* NULL before it has one, and after its destruction */
	u32 number;			/* its place in the table of handles, or 0 */
	atomic_t references;
	atomic_t driver_references;	/* those of WdfObjectReference(), which are counted twice */
	unsigned int departing;		/* children that are off that list, and being deleted */
	u8 level, scope;		/* never "inherit" */
	bool passive, permanent;	/* as the class's flags, which an object may add to */
	bool deleting;
	struct wdf_context *contexts;	/* oldest first; readers take no lock */
	struct wdf_object *parent;
	struct wdf_object *device;	/* itself, or that of a CLASS_OF_DEVICE object */
	struct wdf_lock *lock;		/* that of a device's or a queue's scope */
	struct list_head sibling, children;
	struct list_head members;	/* a device's list of them, or a member's place in that */
	unsigned long creator, referencer;	/* the driver's calls, for debugfs and leaks */
	WORK_QUEUE_ITEM later;		/* for what has to wait for PASSIVE_LEVEL */
};

extern spinlock_t wdf_tree_lock;
/* The driver's object, which is the default parent, or NULL; and the tag of its pool. */
extern struct wdf_object *wdf_root;
extern ULONG wdf_pool_tag;

/* handle.c */
NTSTATUS wdf_handle_assign(struct wdf_object *object);
void wdf_handle_release(struct wdf_object *object);
struct wdf_object *wdf_next_referenced(u32 *number);
void *wdf_handle_find(const struct wdf_call *call, WDFOBJECT handle, const struct wdf_class *class);

/* Check the caller's IRQL, and return the object of @handle; or report, and return NULL. */
static __always_inline void *wdf_lookup(const struct wdf_call *call, WDFOBJECT handle,
					const struct wdf_class *class)
{
	return wdf_irql_ok(call) ? wdf_handle_find(call, handle, class) : NULL;
}

#define wdf_expect(call, handle, kind) \
	((struct wdf_##kind *)wdf_lookup(call, handle, &wdf_##kind##_class))
#define wdf_expect_any(call, handle) ((struct wdf_object *)wdf_lookup(call, handle, NULL))
#define wdf_as(kind, pointer) container_of(pointer, struct wdf_##kind, object)

/* The handle of anything that starts with an object, or NULL for NULL. */
static inline WDFOBJECT wdf_handle(const void *object)
{
	return object ? ((const struct wdf_object *)object)->handle : NULL;
}

/* attributes.c */
NTSTATUS wdf_attributes_check(const struct wdf_call *call, const WDF_OBJECT_ATTRIBUTES *attributes,
			      unsigned int flags);
size_t wdf_context_bytes(const WDF_OBJECT_ATTRIBUTES *attributes);
void wdf_context_init(struct wdf_context *context, struct wdf_object *object,
		      const WDF_OBJECT_ATTRIBUTES *attributes);
PCWDF_OBJECT_CONTEXT_TYPE_INFO wdf_context_identity(PCWDF_OBJECT_CONTEXT_TYPE_INFO type);

/* object.c */
void *wdf_alloc(const struct wdf_call *call, size_t bytes);
void wdf_free(const void *block);
size_t wdf_object_bytes(const struct wdf_class *class, const WDF_OBJECT_ATTRIBUTES *attributes);
void wdf_object_init(struct wdf_object *object, const struct wdf_class *class,
		     const WDF_OBJECT_ATTRIBUTES *attributes, struct wdf_object *parent);
void *wdf_object_new(const struct wdf_call *call, const struct wdf_class *class,
		     const WDF_OBJECT_ATTRIBUTES *attributes, struct wdf_object *parent,
		     NTSTATUS *status);
NTSTATUS wdf_object_publish(struct wdf_object *object, void *result);
void wdf_object_discard(struct wdf_object *object);
void wdf_object_free(struct wdf_object *object);
void wdf_object_destroy(struct wdf_object *object);
void wdf_destructions_await(void);
struct wdf_object *wdf_next_member(struct wdf_object *device, const struct wdf_class *class,
				   struct wdf_object *previous);

#define wdf_new(call, kind, attributes, parent, status) \
	((struct wdf_##kind *)wdf_object_new(call, &wdf_##kind##_class, attributes, parent, status))

/* Each has a reference during its turn, which a loop that ends early has to drop. */
#define wdf_for_each_member(member, owner, kind) \
	for (member = NULL; \
	     (member = (void *)wdf_next_member(&(owner)->object, &wdf_##kind##_class, \
					       (void *)member));)

static inline void wdf_object_get(struct wdf_object *object)
{
	atomic_inc(&object->references);
}

/* Context: up to DISPATCH_LEVEL, and none of our locks, since the driver may be called. */
static inline void wdf_object_put(struct wdf_object *object)
{
	if (atomic_dec_and_test(&object->references))
		wdf_object_destroy(object);
}

/* Make one of the caller's references the driver's, for WdfObjectDereference(). */
static inline void wdf_object_lend(const struct wdf_call *call, struct wdf_object *object)
{
	atomic_inc(&object->driver_references);
	WRITE_ONCE(object->referencer, call->ip);
}

/* delete.c */
void wdf_object_delete(struct wdf_object *object);
void wdf_object_delete_later(struct wdf_object *object);
void wdf_object_delete_and_wait(struct wdf_object *object);

#endif
