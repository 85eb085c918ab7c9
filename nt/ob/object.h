/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Objects, names and handles.  Nothing precedes what a driver sees of an object: its header is
 * found by that address, so a stray pointer is a report and not a crash.
 */
#ifndef NTMM_NT_OB_OBJECT_H
#define NTMM_NT_OB_OBJECT_H

#include <linux/refcount.h>
#include <linux/workqueue.h>

#include "nt/base/base.h"

struct ntmm_object;

struct _OBJECT_TYPE {
	const char *name;
	/* These sleep, and may be NULL.  The last two have the lock of the names. */
	void (*release)(struct ntmm_object *object);
	NTSTATUS (*named)(struct ntmm_object *object);
	void (*unnamed)(struct ntmm_object *object);
	/* So do these, which follow the opening of each handle and the close of the last. */
	void (*opened)(struct ntmm_object *object);
	void (*closed)(struct ntmm_object *object);
	bool is_link;
	bool named_by_handles;		/* its name goes with its last handle */
};

/* It starts a kmalloc() block. */
struct ntmm_object {
	struct hlist_node node;
	POBJECT_TYPE type;
	void *address;			/* what drivers know it by */
	DISPATCHER_HEADER *signal;	/* what a wait for it is for, or NULL */
	refcount_t references;
	refcount_t memory;		/* one for all references, and others that need only that */
	atomic_t lent;			/* the references that are drivers' */
	atomic_t handles;
	unsigned long borrower;		/* the code that took the last of those */
	struct list_head named;
	UNICODE_STRING name;
	union {
		struct work_struct work;
		struct rcu_head rcu;
	};
};

/* An object starts with one reference. */
void ntmm_object_init(struct ntmm_object *object, POBJECT_TYPE type, void *address);
struct ntmm_object *ntmm_object_add(struct ntmm_object *object);
struct ntmm_object *ntmm_object_find(const void *address, POBJECT_TYPE type);
struct ntmm_object *ntmm_object_expect(const struct ntmm_call *call, const void *address,
				       POBJECT_TYPE type);
void ntmm_object_put(struct ntmm_object *object);
void ntmm_object_put_memory(struct ntmm_object *object);
void *ntmm_object_lend(const struct ntmm_call *call, struct ntmm_object *object);
void ntmm_objects_recall(const struct module *module);

static inline struct ntmm_object *ntmm_object_get(struct ntmm_object *object)
{
	refcount_inc(&object->references);
	return object;
}

/* Define a type, and the pointer to a pointer by which drivers name it. */
#define NTMM_EXPORT_TYPE(symbol, type)				\
	static POBJECT_TYPE symbol##_pointer = &(type);		\
	POBJECT_TYPE *symbol = &symbol##_pointer

#endif
