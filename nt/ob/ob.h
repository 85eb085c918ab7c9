/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Objects, names and handles.  Nothing precedes what a driver sees of an object: its header is
 * found by that address, so a stray pointer is a report and not a crash.
 */
#ifndef NTMM_NT_OB_H
#define NTMM_NT_OB_H

#include "nt/border.h"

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

/* object.c.  An object starts with one reference. */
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

/* name.c.  All sleep. */
NTSTATUS ntmm_name_parse(PCUNICODE_STRING given, PUNICODE_STRING name);
bool ntmm_name_skip(PUNICODE_STRING name, const char *prefix);
NTSTATUS ntmm_name_add(struct ntmm_object *object, PCUNICODE_STRING given);
NTSTATUS ntmm_name_find(PCUNICODE_STRING given, struct ntmm_object **object);
bool ntmm_name_remove(struct ntmm_object *object);
struct ntmm_object *ntmm_name_search(bool (*matches)(struct ntmm_object *object, const void *data),
				     const void *data);

/* handle.c.  All but the look-up sleep. */
bool ntmm_attributes_ok(const struct ntmm_call *call, const OBJECT_ATTRIBUTES *attributes);
NTSTATUS ntmm_handle_open(const struct ntmm_call *call, struct ntmm_object *object,
			  ACCESS_MASK access, HANDLE *handle);
NTSTATUS ntmm_handle_create(const struct ntmm_call *call, struct ntmm_object **object,
			    const OBJECT_ATTRIBUTES *attributes, ACCESS_MASK access,
			    HANDLE *handle);
NTSTATUS ntmm_handle_open_named(const struct ntmm_call *call, const OBJECT_ATTRIBUTES *attributes,
				POBJECT_TYPE type, ACCESS_MASK access, HANDLE *handle);
struct ntmm_object *ntmm_handle_find(HANDLE handle, ACCESS_MASK *access);
NTSTATUS ntmm_handle_expect(HANDLE handle, POBJECT_TYPE type, struct ntmm_object **object);
bool ntmm_handle_close(HANDLE handle);
void ntmm_handles_close(const struct module *module);

/* node.c: an object's node in /dev.  All sleep. */
struct ntmm_node;

struct ntmm_node *ntmm_node_add(struct ntmm_object *object, const char *folder, UNICODE_STRING name,
				const struct file_operations *operations);
void ntmm_node_remove(struct ntmm_node *node);
int ntmm_nodes_init(void);
void ntmm_nodes_exit(void);

/* Define a type, and the pointer to a pointer by which drivers name it. */
#define NTMM_EXPORT_TYPE(symbol, type)				\
	static POBJECT_TYPE symbol##_pointer = &(type);		\
	POBJECT_TYPE *symbol = &symbol##_pointer

#endif
