// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Handles.  A handle is no address: it has the object's number in its lower half, and a serial
 * number in its upper.  So a stray or stale one is recognised, even after its number is used again.
 */
#include "object.h"

/* Numbers start above the small constants that drivers cast to handles. */
#define NUMBER_SHIFT	4
#define MOST_OBJECTS	(U32_MAX >> NUMBER_SHIFT)

DEFINE_XARRAY_FLAGS(wdf_objects, XA_FLAGS_ALLOC1 | XA_FLAGS_LOCK_IRQ);
static atomic_t serial;

/* Give @object a new handle.  One that has kept its number cannot fail. */
NTSTATUS wdf_handle_assign(struct wdf_object *object)
{
	unsigned long flags, upper = atomic_inc_return(&serial) & INT_MAX;
	int err = 0;

	if (!object->number) {
		xa_lock_irqsave(&wdf_objects, flags);
		err = __xa_alloc(&wdf_objects, &object->number, object, XA_LIMIT(1, MOST_OBJECTS),
				 GFP_ATOMIC | __GFP_NOWARN);
		xa_unlock_irqrestore(&wdf_objects, flags);
	}
	if (err)
		return STATUS_INSUFFICIENT_RESOURCES;
	WRITE_ONCE(object->handle, (WDFOBJECT)(upper << 32 | object->number << NUMBER_SHIFT));
	return STATUS_SUCCESS;
}

void wdf_handle_release(struct wdf_object *object)
{
	unsigned long flags;

	if (!object->number)
		return;
	xa_lock_irqsave(&wdf_objects, flags);
	__xa_erase(&wdf_objects, object->number);
	xa_unlock_irqrestore(&wdf_objects, flags);
	object->number = 0;
}

/*
 * Return the object of @handle, which has to be of @class unless that is NULL.  Otherwise report,
 * and return NULL.
 * Context: any.  Takes no lock.
 */
void *wdf_handle_find(const struct wdf_call *call, WDFOBJECT handle, const struct wdf_class *class)
{
	struct wdf_object *object = xa_load(&wdf_objects, (u32)(unsigned long)handle >> NUMBER_SHIFT);

	if (unlikely(!object || READ_ONCE(object->handle) != handle)) {
		wdf_misuse(call, handle ? VIOLATION_HANDLE : VIOLATION_NULL,
			   "%#lx is no %s, or that is gone", (unsigned long)handle,
			   class ? class->name : "WDFOBJECT");
		return NULL;
	}
	if (unlikely(class && object->class != class)) {
		wdf_misuse(call, VIOLATION_HANDLE, "%#lx is a %s, not a %s", (unsigned long)handle,
			   object->class->name, class->name);
		return NULL;
	}
	return object;
}
