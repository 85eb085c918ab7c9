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

/* How many references one place in a driver's code has taken or, if negative, given back. */
struct ntmm_loan {
	struct ntmm_loan *next;
	unsigned long ip;		/* 0 if the entry is free */
	long count;
};

/*
 * The header of an object.  It has to be at the start of a zeroed kmalloc() block, which is freed
 * an RCU grace period after @memory has dropped to zero.  objects_lock covers changes to @node,
 * names_lock covers @named and @name, and @loans_lock covers @lent and @loans.
 */
struct ntmm_object {
	struct hlist_node node;		/* in the table of objects */
	POBJECT_TYPE type;
	void *address;			/* the pointer by which drivers know the object */
	DISPATCHER_HEADER *signal;	/* what a wait on the object waits on, or NULL */
	refcount_t references;
	refcount_t memory;		/* keeps only the block; all references share one count */
	atomic_t handles;
	spinlock_t loans_lock;
	int lent;			/* how many of the references drivers hold */
	struct ntmm_loan loans;		/* the first of a list, to blame a leak on its driver */
	struct hlist_node named;	/* in the name space, or unhashed */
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
void ntmm_object_put_later(struct ntmm_object *object);
void ntmm_object_put_memory(struct ntmm_object *object);
struct ntmm_object *ntmm_object_search(bool (*matches)(struct ntmm_object *, const void *),
				       const void *data, unsigned int *cursor);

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
