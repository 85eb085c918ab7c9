// SPDX-License-Identifier: GPL-2.0
/* The table of objects, and their lifetime. */
#include <linux/hashtable.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "object.h"

/*
 * Every object, by the address that drivers know.  Readers use RCU, and writers objects_lock.  The
 * table cannot grow, as objects are added at DISPATCH_LEVEL, so it is large from the start.
 */
static DEFINE_HASHTABLE(objects, 14);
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
	spin_lock_init(&object->loans_lock);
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

static void release_later(struct ntmm_object *object)
{
	INIT_WORK(&object->work, release);
	queue_work(ntmm_workqueue, &object->work);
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
	if (ntmm_irql() == PASSIVE_LEVEL)
		release(&object->work);
	else
		release_later(object);
}

/* Drop a reference, and leave the release to a worker if it was the last.  Context: any. */
void ntmm_object_put_later(struct ntmm_object *object)
{
	if (refcount_dec_and_test(&object->references))
		release_later(object);
}

/*
 * Return an object that @matches accepts, with a reference for the caller, or NULL.  *@cursor is 0
 * at first.  The search goes on from there, so the caller must see that no object matches twice.
 * Context: any.  @matches must not sleep.
 */
struct ntmm_object *ntmm_object_search(bool (*matches)(struct ntmm_object *, const void *),
				       const void *data, unsigned int *cursor)
{
	struct ntmm_object *object = NULL;

	rcu_read_lock();
	for (; *cursor < HASH_SIZE(objects); ++*cursor) {
		hlist_for_each_entry_rcu(object, &objects[*cursor], node)
			if (matches(object, data) && refcount_inc_not_zero(&object->references))
				break;
		if (object)
			break;
	}
	rcu_read_unlock();
	return object;
}
