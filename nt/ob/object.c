// SPDX-License-Identifier: GPL-2.0
/* The table of objects, and their lifetime. */
#include <linux/hashtable.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "object.h"

/* Every object, by the address that drivers know.  Readers use RCU, and writers objects_lock. */
static DEFINE_HASHTABLE(objects, 10);
static DEFINE_SPINLOCK(objects_lock);

/*
 * Set up a zeroed header, with one reference, which is the caller's.  Nobody can find the object
 * before ntmm_object_add().
 * Context: any.
 */
void ntmm_object_init(struct ntmm_object *object, POBJECT_TYPE type, void *address)
{
	object->type = type;
	object->address = address;
	refcount_set(&object->references, 1);
	refcount_set(&object->memory, 1);
	INIT_LIST_HEAD(&object->named);
}

/*
 * Return the object that drivers know by @address, with a reference for the caller, or NULL.  A
 * @type of NULL matches any.
 * Context: any.
 */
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

/* As ntmm_object_find(), but failure is reported as the driver's mistake.  @type is not NULL. */
struct ntmm_object *ntmm_object_expect(const struct ntmm_call *call, const void *address,
				       POBJECT_TYPE type)
{
	struct ntmm_object *object = ntmm_object_find(address, type);

	if (!object)
		ntmm_misuse(call, BUGCHECK_REFERENCE, "%p is no %s, or is gone", address,
			    type->name);
	return object;
}

/*
 * Put @object in the table, and return it.  If a live object already has its address, return that
 * object instead, with a new reference; the caller then still has to dispose of @object.
 * Context: does not sleep.  Takes objects_lock.
 */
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

/* Drop a count of @object->memory, which keeps the block but not the object.  Context: any. */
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

/*
 * Drop a reference.  The last one releases the object.  A type's release() may call a driver, which
 * expects PASSIVE_LEVEL, so at any higher IRQL the release is left to a worker.
 * Context: any.  At PASSIVE_LEVEL it may sleep, so the caller must hold no lock that release()
 * takes.
 */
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

/*
 * Pass the caller's reference on to the driver that made @call, and note who has it in case it
 * leaks.  Returns the pointer by which the driver knows the object.
 * Context: any.
 */
void *ntmm_object_lend(const struct ntmm_call *call, struct ntmm_object *object)
{
	atomic_inc(&object->lent);
	WRITE_ONCE(object->borrower, call->ip);
	return object->address;
}

/*
 * Return, with a reference, an object last lent to @module (to anyone if NULL) and not given back.
 */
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
 * Report the references that @module, a driver that is unloading, has kept.  They are not dropped,
 * because only the last borrower is known and another driver may hold some of them.  When
 * ntmm_compat itself unloads, @module is NULL, and all lent references are dropped.
 * Context: may sleep.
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
