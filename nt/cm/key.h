/* SPDX-License-Identifier: GPL-2.0 */
/* The registry's keys and values, and the functions on the tree of keys. */
#ifndef NTMM_NT_CM_KEY_H
#define NTMM_NT_CM_KEY_H

#include "nt/ob/ob.h"

/*
 * A value, with its data and then its name in one block from kvmalloc().  Nulls follow both.  Only
 * @node ever changes, under ntmm_registry_lock: setting a value replaces the whole block.
 */
struct ntmm_value {
	struct list_head node;
	unsigned long writer;		/* the code that set it, or 0 */
	UNICODE_STRING name;
	ULONG type, length;
	u8 data[] __aligned(sizeof(u64));
};

/*
 * A key, with its name and class behind it in one block.  ntmm_registry_lock covers @parent, the
 * lists and @written.  @creator changes only when ntmm_key_add() takes the key over.
 */
struct ntmm_key {
	struct ntmm_object object;
	struct ntmm_key *parent;	/* NULL for the root, and once it is deleted */
	struct list_head sibling;
	struct list_head subkeys, values;
	unsigned long creator;		/* the code that created it, or 0 if we did */
	LARGE_INTEGER written;
	bool is_volatile;
	UNICODE_STRING name, class;
};

/* The lock for the shape of the tree and for the contents of every key. */
extern struct mutex ntmm_registry_lock;

/* How ntmm_key_open() is to create a key that is missing. */
struct ntmm_key_wish {
	unsigned long creator;
	UNICODE_STRING class;
	bool is_volatile;
	bool with_parents;		/* create missing keys on the way too */
	bool created;			/* set if a key was created */
};

NTSTATUS ntmm_key_open(struct ntmm_key *parent, UNICODE_STRING path, struct ntmm_key_wish *wish,
		       struct ntmm_key **key);
NTSTATUS ntmm_key_of_handle(HANDLE handle, struct ntmm_key **key);
bool ntmm_key_is_deleted(const struct ntmm_key *key);
NTSTATUS ntmm_key_delete(struct ntmm_key *key);
void ntmm_key_remove(struct ntmm_object *key);
void ntmm_keys_forget(const struct module *module);
int ntmm_registry_init(void);
void ntmm_registry_exit(void);

#endif
