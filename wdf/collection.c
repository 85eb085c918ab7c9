// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Collections. */
#include "collection.h"

static void empty(struct wdf_object *object)
{
	struct wdf_collection *collection = wdf_as(collection, object);
	struct wdf_array members = {};
	unsigned long flags;

	spin_lock_irqsave(&collection->lock, flags);
	swap(members, collection->members);
	spin_unlock_irqrestore(&collection->lock, flags);
	for (ULONG i = 0; i < members.count; i++)
		wdf_object_put(members.items[i]);
	wdf_array_free(&members);
}

/* An object of a device, such as a timer, has a reference to its parent. */
static bool keeps(const struct wdf_object *member, const struct wdf_object *object)
{
	while (member != object && (member->class->flags & (CLASS_OF_DEVICE | CLASS_MEMBER)))
		member = member->parent;
	return member == object;
}

static void untie(struct wdf_object *object)
{
	struct wdf_collection *collection = wdf_as(collection, object);

	for (ULONG i = READ_ONCE(collection->members.count); i--;) {
		struct wdf_object *member;
		unsigned long flags;
		bool tied;

		spin_lock_irqsave(&collection->lock, flags);
		member = wdf_array_get(&collection->members, i);
		tied = member && keeps(member, object);
		if (tied)
			wdf_array_remove(&collection->members, i);
		spin_unlock_irqrestore(&collection->lock, flags);
		if (tied)
			wdf_object_put(member);
	}
}

/* Other members go only with the last reference, since the driver may walk them until then. */
const struct wdf_class wdf_collection_class = {
	.name = "WDFCOLLECTION",
	.size = sizeof(struct wdf_collection),
	.untie = untie,
	.release = empty,
};

NTSTATUS WdfCollectionCreate(PWDF_OBJECT_ATTRIBUTES CollectionAttributes,
			     WDFCOLLECTION *Collection)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_collection *collection;
	NTSTATUS status;

	if (!wdf_given(call, Collection))
		return STATUS_INVALID_PARAMETER;
	*Collection = NULL;
	collection = wdf_new(call, collection, CollectionAttributes, NULL, &status);
	if (!collection)
		return status;
	spin_lock_init(&collection->lock);
	return wdf_object_publish(&collection->object, Collection);
}

NTSTATUS wdf_collection_add(struct wdf_collection *collection, struct wdf_object *member)
{
	unsigned long flags;
	NTSTATUS status;

	spin_lock_irqsave(&collection->lock, flags);
	status = wdf_array_insert(&collection->members, collection->members.count, member);
	if (!status)
		wdf_object_get(member);
	spin_unlock_irqrestore(&collection->lock, flags);
	return status;
}

/* Take out @member, or if that is NULL the one at @index.  Returns false if there is none. */
bool wdf_collection_remove(struct wdf_collection *collection, struct wdf_object *member,
			   ULONG index)
{
	unsigned long flags;

	spin_lock_irqsave(&collection->lock, flags);
	if (member)
		index = wdf_array_find(&collection->members, member);
	member = wdf_array_remove(&collection->members, index);
	spin_unlock_irqrestore(&collection->lock, flags);
	if (member)
		wdf_object_put(member);
	return member;
}

NTSTATUS WdfCollectionAdd(WDFCOLLECTION Collection, WDFOBJECT Object)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_collection *collection = wdf_expect(call, Collection, collection);
	struct wdf_object *member = collection ? wdf_expect_any(call, Object) : NULL;

	return member ? wdf_collection_add(collection, member) : STATUS_INVALID_PARAMETER;
}

void WdfCollectionRemove(WDFCOLLECTION Collection, WDFOBJECT Item)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_collection *collection = wdf_expect(call, Collection, collection);
	struct wdf_object *member = collection ? wdf_expect_any(call, Item) : NULL;

	if (member && !wdf_collection_remove(collection, member, 0))
		wdf_refuse(call, STATUS_NOT_FOUND, "the object is not in the collection");
}

void WdfCollectionRemoveItem(WDFCOLLECTION Collection, ULONG Index)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_collection *collection = wdf_expect(call, Collection, collection);

	if (collection && !wdf_collection_remove(collection, NULL, Index))
		wdf_refuse(call, STATUS_NOT_FOUND, "the collection has no item %u", Index);
}

ULONG WdfCollectionGetCount(WDFCOLLECTION Collection)
{
	struct wdf_collection *collection =
		wdf_expect(WDF_CALL(HIGH_LEVEL), Collection, collection);

	return collection ? READ_ONCE(collection->members.count) : 0;
}

static WDFOBJECT get_item(const struct wdf_call *call, WDFCOLLECTION handle, ULONG index,
			  bool from_end)
{
	struct wdf_collection *collection = wdf_expect(call, handle, collection);
	unsigned long flags;
	WDFOBJECT item;

	if (!collection)
		return NULL;
	spin_lock_irqsave(&collection->lock, flags);
	if (from_end)
		index = collection->members.count - 1 - index;
	item = wdf_handle(wdf_array_get(&collection->members, index));
	spin_unlock_irqrestore(&collection->lock, flags);
	return item;
}

WDFOBJECT WdfCollectionGetItem(WDFCOLLECTION Collection, ULONG Index)
{
	return get_item(WDF_CALL(DISPATCH_LEVEL), Collection, Index, false);
}

WDFOBJECT WdfCollectionGetFirstItem(WDFCOLLECTION Collection)
{
	return get_item(WDF_CALL(DISPATCH_LEVEL), Collection, 0, false);
}

WDFOBJECT WdfCollectionGetLastItem(WDFCOLLECTION Collection)
{
	return get_item(WDF_CALL(DISPATCH_LEVEL), Collection, 0, true);
}
