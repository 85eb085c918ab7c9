/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Objects and their types.  No header precedes what a driver sees of an object.  The header is
 * looked up by the address that the driver passes, so a stray pointer causes a report and not a
 * crash.
 */
#ifndef NTMM_NT_OB_OBJECT_H
#define NTMM_NT_OB_OBJECT_H

#include <linux/refcount.h>
#include <linux/workqueue.h>

#include "nt/base/base.h"

struct ntmm_object;

/* A kind of object.  Each function may be NULL, and may sleep. */
struct _OBJECT_TYPE {
	const char *name;
	/* Frees what the object holds, but not the object, after the last reference has gone. */
	void (*release)(struct ntmm_object *object);
	/*
	 * These run under names_lock, as the object gains and loses its name.  If named() fails,
	 * the name is removed again, and unnamed() does run.
	 */
	NTSTATUS (*named)(struct ntmm_object *object);
	void (*unnamed)(struct ntmm_object *object);
	/* opened() runs after each handle is opened, and closed() after the last is closed. */
	void (*opened)(struct ntmm_object *object);
	void (*closed)(struct ntmm_object *object);
	bool is_link;			/* the objects are symbolic links */
	bool named_by_handles;		/* closing the last handle removes the name */
};

/*
 * The header of an object.  It has to be at the start of a zeroed kmalloc() block, which is freed
 * an RCU grace period after @memory has dropped to zero.  objects_lock covers changes to @node, and
 * names_lock covers @named and @name.
 */
struct ntmm_object {
	struct hlist_node node;		/* in the table of objects */
	POBJECT_TYPE type;
	void *address;			/* the pointer by which drivers know the object */
	DISPATCHER_HEADER *signal;	/* what a wait on the object waits on, or NULL */
	refcount_t references;
	refcount_t memory;		/* keeps only the block; all references share one count */
	atomic_t lent;			/* how many of the references drivers hold */
	atomic_t handles;
	unsigned long borrower;		/* the driver's code that last took a reference */
	struct list_head named;		/* in the name space, or empty */
	UNICODE_STRING name;
	union {
		struct work_struct work; /* for a release that has to wait for PASSIVE_LEVEL */
		struct rcu_head rcu;
	};
};

void ntmm_object_init(struct ntmm_object *object, POBJECT_TYPE type, void *address);
struct ntmm_object *ntmm_object_add(struct ntmm_object *object);
struct ntmm_object *ntmm_object_find(const void *address, POBJECT_TYPE type);
struct ntmm_object *ntmm_object_expect(const struct ntmm_call *call, const void *address,
				       POBJECT_TYPE type);
void ntmm_object_put(struct ntmm_object *object);
void ntmm_object_put_memory(struct ntmm_object *object);
void *ntmm_object_lend(const struct ntmm_call *call, struct ntmm_object *object);
void ntmm_objects_recall(const struct module *module);

/* Take another reference to an object that the caller keeps alive.  Context: any. */
static inline struct ntmm_object *ntmm_object_get(struct ntmm_object *object)
{
	refcount_inc(&object->references);
	return object;
}

/*
 * Define @symbol, such as ExEventObjectType, as the pointer to a pointer by which drivers name
 * @type.
 */
#define NTMM_EXPORT_TYPE(symbol, type)				\
	static POBJECT_TYPE symbol##_pointer = &(type);		\
	POBJECT_TYPE *symbol = &symbol##_pointer

#endif
