/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The module's private structures that the released exports' versions cover, as they were
 * released.  Never edit this file: see exports.c.
 */
struct ntmm_object;

struct _OBJECT_TYPE {
	const char *name;
	void (*release)(struct ntmm_object *object);
	NTSTATUS (*named)(struct ntmm_object *object);
	void (*unnamed)(struct ntmm_object *object);
	bool is_link;
	bool named_by_handles;
};

struct ntmm_object {
	struct hlist_node node;
	POBJECT_TYPE type;
	void *address;
	DISPATCHER_HEADER *signal;
	refcount_t references;
	refcount_t memory;
	atomic_t lent;
	atomic_t handles;
	unsigned long borrower;
	struct list_head named;
	UNICODE_STRING name;
	union {
		struct work_struct work;
		struct rcu_head rcu;
	};
};
