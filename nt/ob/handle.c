// SPDX-License-Identifier: GPL-2.0
/* Drivers' handles.  All are kernel handles, which no process can use or close. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "handle.h"
#include "name.h"
#include "object.h"

/* As on Windows, a kernel handle is a multiple of 4 with these bits set. */
#define KERNEL_HANDLE	0xffffffff80000000UL
#define KNOWN_ATTRIBUTES (OBJ_INHERIT | OBJ_CASE_INSENSITIVE | OBJ_OPENIF | OBJ_KERNEL_HANDLE | \
			  OBJ_FORCE_ACCESS_CHECK)

/* An open handle.  It holds a reference to its object, and does not change. */
struct handle {
	struct ntmm_object *object;
	ACCESS_MASK access;
	unsigned long opener;		/* the driver's code that opened it, to blame for a leak */
};

/* The open handles by number.  The xarray's own lock covers it and next_id. */
static DEFINE_XARRAY_FLAGS(handles, XA_FLAGS_ALLOC1 | XA_FLAGS_LOCK_IRQ);
static u32 next_id;

static unsigned long id_of(HANDLE handle)
{
	return ((unsigned long)handle ^ KERNEL_HANDLE) / 4;
}

/*
 * Check @attributes, which may be NULL, and that the IRQL is low enough to open a handle.  Returns
 * false after a report.
 * Context: any.
 */
bool ntmm_attributes_ok(const struct ntmm_call *call, const OBJECT_ATTRIBUTES *attributes)
{
	if (attributes && attributes->Length != sizeof(*attributes))
		ntmm_invalid(call, "ObjectAttributes is not initialised");
	else if (attributes && (attributes->Attributes & ~KNOWN_ATTRIBUTES))
		ntmm_invalid(call,
			     "ObjectAttributes has the attributes %#x, which are not supported",
			     attributes->Attributes & ~KNOWN_ATTRIBUTES);
	else
		return ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL);
	return false;
}

/*
 * Open a handle to @object for the driver that made @call.  The handle takes a reference of its
 * own.  Numbers are given out in a cycle, so that closing a handle twice is unlikely to close
 * another.
 * Context: may sleep.
 */
NTSTATUS ntmm_handle_open(const struct ntmm_call *call, struct ntmm_object *object,
			  ACCESS_MASK access, HANDLE *result)
{
	struct handle *handle = kmalloc(sizeof(*handle), ntmm_gfp(true));
	u32 id;

	if (!handle)
		return STATUS_INSUFFICIENT_RESOURCES;
	*handle = (struct handle){ ntmm_object_get(object), access, call->ip };
	atomic_inc(&object->handles);
	if (xa_alloc_cyclic_irq(&handles, &id, handle, XA_LIMIT(1, BIT(24)), &next_id,
				ntmm_gfp(true)) < 0) {
		atomic_dec(&object->handles);
		ntmm_object_put(object);
		kfree(handle);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	if (object->type->opened)
		object->type->opened(object);
	*result = (HANDLE)(KERNEL_HANDLE | id * 4);
	return STATUS_SUCCESS;
}

/* Drop a count of @object's handles.  The caller keeps its reference. */
static void uncount(struct ntmm_object *object)
{
	if (!atomic_dec_and_test(&object->handles))
		return;
	if (object->type->named_by_handles)
		ntmm_name_remove_if_closed(object);
	if (object->type->closed)
		object->type->closed(object);
}

/* Open a handle to @object, for which the caller has a count of handles.  That count is dropped. */
static NTSTATUS open_counted(const struct ntmm_call *call, struct ntmm_object *object,
			     POBJECT_TYPE type, ACCESS_MASK access, HANDLE *handle)
{
	NTSTATUS status = object->type == type ? ntmm_handle_open(call, object, access, handle) :
						 STATUS_OBJECT_TYPE_MISMATCH;

	uncount(object);
	return status;
}

/*
 * Give a new object the name in @attributes, if there is one, and open a handle to it.  If the name
 * is taken and OBJ_OPENIF is set, the new object is dropped, *@object becomes the object that has
 * the name, and the status is STATUS_OBJECT_NAME_EXISTS.  Whatever the status, the caller still has
 * one reference to *@object.
 * Context: may sleep.  Takes names_lock.
 */
NTSTATUS ntmm_handle_create(const struct ntmm_call *call, struct ntmm_object **object,
			    const OBJECT_ATTRIBUTES *attributes, ACCESS_MASK access, HANDLE *handle)
{
	POBJECT_TYPE type = (*object)->type;
	struct ntmm_object *holder = NULL;
	NTSTATUS status;

	if (!attributes || !attributes->ObjectName || !attributes->ObjectName->Length)
		return ntmm_handle_open(call, *object, access, handle);
	/* There are no directory objects, so no RootDirectory can be of the right type. */
	if (attributes->RootDirectory)
		return STATUS_OBJECT_TYPE_MISMATCH;
	/* The count keeps the name, should another thread open and close the object first. */
	atomic_inc(&(*object)->handles);
	status = ntmm_name_add_or_find(*object, attributes->ObjectName,
				       attributes->Attributes & OBJ_OPENIF ? &holder : NULL);
	if (!status)
		return open_counted(call, *object, type, access, handle);
	if (!holder)
		return status;
	ntmm_object_put(*object);
	*object = holder;
	return open_counted(call, holder, type, access, handle) ?: STATUS_OBJECT_NAME_EXISTS;
}

/*
 * Check @attributes, and open a handle to the object of this @type that they name.
 * Context: up to APC_LEVEL, which it checks.  Takes names_lock.
 */
NTSTATUS ntmm_handle_open_named(const struct ntmm_call *call, const OBJECT_ATTRIBUTES *attributes,
				POBJECT_TYPE type, ACCESS_MASK access, HANDLE *handle)
{
	struct ntmm_object *object;
	NTSTATUS status;

	if (!ntmm_given(call, "ObjectAttributes", attributes) ||
	    !ntmm_attributes_ok(call, attributes))
		return STATUS_INVALID_PARAMETER;
	status = attributes->RootDirectory ? STATUS_OBJECT_TYPE_MISMATCH :
		 ntmm_name_find_to_open(attributes->ObjectName, &object);
	if (status)
		return status;
	status = open_counted(call, object, type, access, handle);
	ntmm_object_put(object);
	return status;
}

/*
 * Return a handle's object, with a reference for the caller, and store what the handle allows in
 * *@access.  Returns NULL if the handle is not open.
 * Context: does not sleep.
 */
struct ntmm_object *ntmm_handle_find(HANDLE value, ACCESS_MASK *access)
{
	struct ntmm_object *object = NULL;
	struct handle *handle;
	unsigned long flags;

	xa_lock_irqsave(&handles, flags);
	handle = xa_load(&handles, id_of(value));
	if (handle) {
		object = ntmm_object_get(handle->object);
		*access = handle->access;
	}
	xa_unlock_irqrestore(&handles, flags);
	return object;
}

/*
 * Find the object of a handle, which has to be of this @type.  On success the caller has a
 * reference to *@object.  As on Windows, a driver's own calls are not checked against what the
 * handle allows.
 * Context: as for ntmm_object_put().
 */
NTSTATUS ntmm_handle_expect(HANDLE handle, POBJECT_TYPE type, struct ntmm_object **object)
{
	ACCESS_MASK access;

	*object = ntmm_handle_find(handle, &access);
	if (!*object)
		return STATUS_INVALID_HANDLE;
	if ((*object)->type == type)
		return STATUS_SUCCESS;
	ntmm_object_put(*object);
	return STATUS_OBJECT_TYPE_MISMATCH;
}

static bool close_id(unsigned long id)
{
	struct handle *handle = xa_erase_irq(&handles, id);

	if (!handle)
		return false;
	uncount(handle->object);
	ntmm_object_put(handle->object);
	kfree(handle);
	return true;
}

/*
 * Close a handle, or return false if it is not open.
 * Context: may sleep.  Closing an object's last handle may take names_lock.
 */
bool ntmm_handle_close(HANDLE handle)
{
	return close_id(id_of(handle));
}

/*
 * Report and close the handles that @module has left open.  If @module is NULL, close all handles
 * without a report.
 * Context: may sleep.
 */
void ntmm_handles_close(const struct module *module)
{
	struct handle *handle;
	unsigned long id;

	xa_lock_irq(&handles);
	xa_for_each(&handles, id, handle) {
		if (module && !within_module(handle->opener, module))
			continue;
		if (module)
			pr_err("%s leaked a handle to a %s (bug check " BUGCHECK_LEAK "): %pS\n",
			       module->name, handle->object->type->name, (void *)handle->opener);
		/* Closing may sleep.  The walk goes on by index, so the lock can be dropped. */
		xa_unlock_irq(&handles);
		close_id(id);
		xa_lock_irq(&handles);
	}
	xa_unlock_irq(&handles);
}

NTSTATUS ZwClose(HANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	if (Handle == NtCurrentProcess() || Handle == NtCurrentThread() ||
	    ntmm_handle_close(Handle))
		return STATUS_SUCCESS;
	/* Only a bad kernel handle, which is negative, is a bug check on Windows. */
	if ((long)Handle < 0)
		ntmm_misuse(&call, BUGCHECK_BAD_HANDLE, "the handle is not open");
	return STATUS_INVALID_HANDLE;
}
