// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The methods for any object's contexts and references, and objects that have nothing else. */
#include "object.h"

static const struct wdf_class general_class = {
	.name = "WDFOBJECT",
	.size = sizeof(struct wdf_object),
	.flags = CLASS_HAS_LEVEL,
};

NTSTATUS WdfObjectCreate(PWDF_OBJECT_ATTRIBUTES Attributes, WDFOBJECT *Object)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_object *object;
	NTSTATUS status;

	if (!wdf_given(call, Object))
		return STATUS_INVALID_PARAMETER;
	*Object = NULL;
	object = wdf_object_new(call, &general_class, Attributes, NULL, &status);
	return status ?: wdf_object_publish(object, Object);
}

/* Returns the link to the context of @type, or else the empty one at the end.  Context: any. */
static struct wdf_context **find_link(struct wdf_object *object,
				      PCWDF_OBJECT_CONTEXT_TYPE_INFO type)
{
	struct wdf_context **link = &object->contexts, *context;

	while ((context = READ_ONCE(*link)) && context->type != type)
		link = &context->next;
	return link;
}

PVOID WdfObjectGetTypedContextWorker(WDFOBJECT Handle, PCWDF_OBJECT_CONTEXT_TYPE_INFO TypeInfo)
{
	const struct wdf_call call = { "WdfObjectGetTypedContext", _RET_IP_, HIGH_LEVEL };
	struct wdf_object *object = wdf_expect_any(&call, Handle);
	PCWDF_OBJECT_CONTEXT_TYPE_INFO type;
	struct wdf_context *context;

	if (!object || !wdf_given(&call, TypeInfo))
		return NULL;
	type = wdf_context_identity(TypeInfo);
	for (context = READ_ONCE(object->contexts); context; context = READ_ONCE(context->next))
		if (context->type == type)
			return context->data;
	return NULL;
}

WDFOBJECT WdfObjectContextGetObject(PVOID ContextPointer)
{
	if (!wdf_given(WDF_CALL(HIGH_LEVEL), ContextPointer))
		return NULL;
	return container_of(ContextPointer, struct wdf_context, data)->object->handle;
}

/* Add *@context to @object, or replace it with the one of that type which is there already. */
static NTSTATUS add_context(struct wdf_object *object, struct wdf_context **context)
{
	NTSTATUS status = STATUS_SUCCESS;
	struct wdf_context **link;
	unsigned long flags;

	spin_lock_irqsave(&wdf_tree_lock, flags);
	link = find_link(object, (*context)->type);
	if (object->deleting) {
		status = STATUS_DELETE_PENDING;
	} else if (*link) {
		status = STATUS_OBJECT_NAME_EXISTS;
		*context = *link;
	} else {
		/* Readers take no lock, and must find the context filled in. */
		smp_store_release(link, *context);
	}
	spin_unlock_irqrestore(&wdf_tree_lock, flags);
	return status;
}

NTSTATUS WdfObjectAllocateContext(WDFOBJECT Handle, PWDF_OBJECT_ATTRIBUTES ContextAttributes,
				  PVOID *Context)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_object *object = wdf_expect_any(call, Handle);
	struct wdf_context *fresh, *context;
	NTSTATUS status;

	if (!object || !wdf_given(call, ContextAttributes))
		return STATUS_INVALID_PARAMETER;
	status = wdf_attributes_check(call, ContextAttributes, CLASS_FIXED_PARENT);
	if (status)
		return status;
	if (!ContextAttributes->ContextTypeInfo)
		return wdf_refuse(call, STATUS_OBJECT_NAME_INVALID, "ContextTypeInfo is NULL");
	fresh = wdf_alloc(call, wdf_context_bytes(ContextAttributes));
	if (!fresh)
		return STATUS_INSUFFICIENT_RESOURCES;
	wdf_context_init(fresh, object, ContextAttributes);
	fresh->has_own_block = true;
	context = fresh;
	status = add_context(object, &context);
	if (status)
		wdf_free(fresh);
	if (NT_SUCCESS(status) && Context)
		*Context = context->data;
	return status;
}

/* The tag, line and file are for KMDF's verifier.  A leak is named by the return address. */
void WdfObjectReferenceActual(WDFOBJECT Handle, PVOID Tag, LONG Line, PCCH File)
{
	const struct wdf_call call = { "WdfObjectReference", _RET_IP_, HIGH_LEVEL };
	struct wdf_object *object = wdf_expect_any(&call, Handle);

	if (!object)
		return;
	wdf_object_get(object);
	wdf_object_lend(&call, object);
}

void WdfObjectDereferenceActual(WDFOBJECT Handle, PVOID Tag, LONG Line, PCCH File)
{
	const struct wdf_call call = { "WdfObjectDereference", _RET_IP_, DISPATCH_LEVEL };
	struct wdf_object *object = wdf_expect_any(&call, Handle);

	if (!object)
		return;
	if (atomic_dec_if_positive(&object->driver_references) >= 0)
		wdf_object_put(object);
	else
		wdf_misuse(&call, VIOLATION_REFERENCE, "the driver has no reference to this %s",
			   object->class->name);
}
