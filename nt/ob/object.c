// SPDX-License-Identifier: GPL-2.0
/* The table of objects, and their lifetime. */
#include <linux/hashtable.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "object.h"

static DEFINE_HASHTABLE(objects, 10);
static DEFINE_SPINLOCK(objects_lock);

void ntmm_object_init(struct ntmm_object *object, POBJECT_TYPE type, void *address)
{
	object->type = type;
	object->address = address;
	refcount_set(&object->references, 1);
	refcount_set(&object->memory, 1);
	INIT_LIST_HEAD(&object->named);
}

/* With a reference, or NULL.  A @type of NULL matches any. */
struct ntmm_object *ntmm_object_find(const void *address, POBJECT_TYPE type)
{
	struct ntmm_object *object;

	rcu_read_lock();
	hash_for_each_possible_rcu(objects, object, node, (unsigned long)address)
		if (object->address == address && (!type || object->type == type) &&
		    refcount_inc_not_zero(&object->references))
			break;
	rcu_read_unlock();
	return object;
}

struct ntmm_object *ntmm_object_expect(const struct ntmm_call *call, const void *address,
				       POBJECT_TYPE type)
{
	struct ntmm_object *object = ntmm_object_find(address, type);

	if (!object)
		ntmm_misuse(call, BUGCHECK_REFERENCE, "%p is no %s, or is gone", address,
			    type->name);
	return object;
}

/* Returns @object, or with a reference another that has its address already. */
struct ntmm_object *ntmm_object_add(struct ntmm_object *object)
{
	struct ntmm_object *other;
	unsigned long flags;

	spin_lock_irqsave(&objects_lock, flags);
	other = ntmm_object_find(object->address, NULL);
	if (!other)
		hash_add_rcu(objects, &object->node, (unsigned long)object->address);
	spin_unlock_irqrestore(&objects_lock, flags);
	return other ?: object;
}

void ntmm_object_put_memory(struct ntmm_object *object)
{
	if (refcount_dec_and_test(&object->memory))
		kfree_rcu(object, rcu);
}

static void release(struct work_struct *work)
{
	struct ntmm_object *object = container_of(work, struct ntmm_object, work);

	spin_lock_irq(&objects_lock);
	hash_del_rcu(&object->node);
	spin_unlock_irq(&objects_lock);
	if (object->type->release)
		object->type->release(object);
	ntmm_object_put_memory(object);
}

/* A release may call a driver, which expects PASSIVE_LEVEL. */
void ntmm_object_put(struct ntmm_object *object)
{
	if (!refcount_dec_and_test(&object->references))
		return;
	INIT_WORK(&object->work, release);
	if (ntmm_irql() == PASSIVE_LEVEL)
		release(&object->work);
	else
		queue_work(ntmm_workqueue, &object->work);
}

/* Pass the caller's reference to a driver.  Returns what that knows the object by. */
void *ntmm_object_lend(const struct ntmm_call *call, struct ntmm_object *object)
{
	atomic_inc(&object->lent);
	WRITE_ONCE(object->borrower, call->ip);
	return object->address;
}

static struct ntmm_object *next_borrowed(const struct module *module)
{
	struct ntmm_object *object;
	int bucket;

	rcu_read_lock();
	hash_for_each_rcu(objects, bucket, object, node)
		if (atomic_read(&object->lent) &&
		    (!module || within_module(object->borrower, module)) &&
		    refcount_inc_not_zero(&object->references))
			break;
	rcu_read_unlock();
	return object;
}

/*
 * Report the references that @module has kept.  Another driver may share the object, so they stay
 * until this module unloads, and @module is NULL.
 */
void ntmm_objects_recall(const struct module *module)
{
	struct ntmm_object *object;

	while ((object = next_borrowed(module))) {
		if (module)
			pr_err("%s leaked a reference to a %s (bug check " BUGCHECK_LEAK "): %pS\n",
			       module->name, object->type->name, (void *)object->borrower);
		object->borrower = 0;
		while (!module && atomic_dec_if_positive(&object->lent) >= 0)
			ntmm_object_put(object);
		ntmm_object_put(object);
	}
}
