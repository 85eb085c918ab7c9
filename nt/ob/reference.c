// SPDX-License-Identifier: GPL-2.0
/* The routines that take any object by its address. */
#include "nt/base/base.h"
#include "handle.h"
#include "loan.h"

/* Returns the object at @address with a reference, or NULL after a report. */
static struct ntmm_object *object_at(const struct ntmm_call *call, void *address)
{
	struct ntmm_object *object;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return NULL;
	object = ntmm_object_find(address, NULL);
	if (!object)
		ntmm_misuse(call, BUGCHECK_REFERENCE, "%p is no object, or is gone", address);
	return object;
}

LONG_PTR ObfReferenceObject(PVOID Object)
{
	struct ntmm_call call = NTMM_CALL_AS("ObReferenceObject");
	struct ntmm_object *object = object_at(&call, Object);

	if (!object)
		return 0;
	ntmm_object_lend(&call, object);
	return refcount_read(&object->references);
}

static LONG_PTR dereference(const struct ntmm_call *call, void *address,
			    void (*put)(struct ntmm_object *object))
{
	struct ntmm_object *object = object_at(call, address);
	LONG_PTR left;

	if (!object)
		return 0;
	if (ntmm_object_take_back(call, object))
		put(object);
	else
		ntmm_misuse(call, BUGCHECK_REFERENCE, "no reference to the %s is left",
			    object->type->name);
	/* The reference that object_at() took does not count. */
	left = refcount_read(&object->references) - 1;
	put(object);
	return left;
}

LONG_PTR ObfDereferenceObject(PVOID Object)
{
	struct ntmm_call call = NTMM_CALL_AS("ObDereferenceObject");

	return dereference(&call, Object, ntmm_object_put);
}

void ObDereferenceObjectDeferDelete(PVOID Object)
{
	struct ntmm_call call = NTMM_CALL();

	dereference(&call, Object, ntmm_object_put_later);
}

/* Objects have no security descriptors, so DesiredAccess and AccessMode decide nothing. */
NTSTATUS ObReferenceObjectByPointer(PVOID Object, ACCESS_MASK DesiredAccess, POBJECT_TYPE Type,
				    KPROCESSOR_MODE AccessMode)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object = object_at(&call, Object);

	if (object && (!Type || object->type == Type)) {
		ntmm_object_lend(&call, object);
		return STATUS_SUCCESS;
	}
	if (object)
		ntmm_object_put(object);
	return STATUS_OBJECT_TYPE_MISMATCH;
}

NTSTATUS ObOpenObjectByPointer(PVOID Object, ULONG Attributes, PVOID AccessState,
			       ACCESS_MASK DesiredAccess, POBJECT_TYPE Type,
			       KPROCESSOR_MODE AccessMode, PHANDLE Handle)
{
	OBJECT_ATTRIBUTES attributes = { sizeof(attributes), .Attributes = Attributes };
	struct ntmm_call call = NTMM_CALL();
	NTSTATUS status = STATUS_OBJECT_TYPE_MISMATCH;
	struct ntmm_object *object;

	if (!ntmm_attributes_ok(&call, &attributes))
		return STATUS_INVALID_PARAMETER;
	/* Objects have no security descriptor to check a process's rights against. */
	if (AccessMode != KernelMode || AccessState)
		return STATUS_ACCESS_DENIED;
	object = object_at(&call, Object);
	if (!object)
		return STATUS_INVALID_PARAMETER;
	if (!Type || object->type == Type)
		status = ntmm_handle_open(&call, object, DesiredAccess, Handle);
	ntmm_object_put(object);
	return status;
}
