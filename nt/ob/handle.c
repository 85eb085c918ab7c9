// SPDX-License-Identifier: GPL-2.0
/* Drivers' handles.  All are kernel handles, which no process can use or close. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "handle.h"
#include "name.h"
#include "object.h"

#define KERNEL_HANDLE	0xffffffff80000000UL
#define KNOWN_ATTRIBUTES (OBJ_INHERIT | OBJ_CASE_INSENSITIVE | OBJ_OPENIF | OBJ_KERNEL_HANDLE | \
			  OBJ_FORCE_ACCESS_CHECK)

struct handle {
	struct ntmm_object *object;
	ACCESS_MASK access;
	unsigned long opener;
};

static DEFINE_XARRAY_FLAGS(handles, XA_FLAGS_ALLOC1 | XA_FLAGS_LOCK_IRQ);
static u32 next_id;

static unsigned long id_of(HANDLE handle)
{
	return ((unsigned long)handle ^ KERNEL_HANDLE) / 4;
}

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

/* Numbers go round, so that a handle which is closed twice is not soon another's. */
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

static NTSTATUS find_named(const OBJECT_ATTRIBUTES *attributes, POBJECT_TYPE type,
			   struct ntmm_object **object)
{
	NTSTATUS status = ntmm_name_find(attributes->ObjectName, object);

	if (status || (*object)->type == type)
		return status;
	ntmm_object_put(*object);
	return STATUS_OBJECT_TYPE_MISMATCH;
}

/* Name a new object and open it.  With OBJ_OPENIF, *@object may become one that had the name. */
NTSTATUS ntmm_handle_create(const struct ntmm_call *call, struct ntmm_object **object,
			    const OBJECT_ATTRIBUTES *attributes, ACCESS_MASK access, HANDLE *handle)
{
	NTSTATUS status = STATUS_SUCCESS, opened;
	struct ntmm_object *other;

	if (attributes && attributes->ObjectName && attributes->ObjectName->Length)
		status = attributes->RootDirectory ? STATUS_OBJECT_TYPE_MISMATCH :
						     ntmm_name_add(*object, attributes->ObjectName);
	if (status == STATUS_OBJECT_NAME_COLLISION && (attributes->Attributes & OBJ_OPENIF)) {
		status = find_named(attributes, (*object)->type, &other);
		if (!status) {
			status = STATUS_OBJECT_NAME_EXISTS;
			ntmm_object_put(*object);
			*object = other;
		}
	}
	if (!NT_SUCCESS(status))
		return status;
	opened = ntmm_handle_open(call, *object, access, handle);
	if (opened && !status)
		ntmm_name_remove(*object);
	return opened ?: status;
}

NTSTATUS ntmm_handle_open_named(const struct ntmm_call *call, const OBJECT_ATTRIBUTES *attributes,
				POBJECT_TYPE type, ACCESS_MASK access, HANDLE *handle)
{
	struct ntmm_object *object;
	NTSTATUS status;

	if (!ntmm_given(call, "ObjectAttributes", attributes) ||
	    !ntmm_attributes_ok(call, attributes))
		return STATUS_INVALID_PARAMETER;
	status = attributes->RootDirectory ? STATUS_OBJECT_TYPE_MISMATCH :
					     find_named(attributes, type, &object);
	if (status)
		return status;
	status = ntmm_handle_open(call, object, access, handle);
	ntmm_object_put(object);
	return status;
}

/* With a reference, or NULL. */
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

/* As on Windows, a driver's own calls are not checked against what a handle allows. */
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
	if (atomic_dec_and_test(&handle->object->handles)) {
		if (handle->object->type->named_by_handles)
			ntmm_name_remove(handle->object);
		if (handle->object->type->closed)
			handle->object->type->closed(handle->object);
	}
	ntmm_object_put(handle->object);
	kfree(handle);
	return true;
}

bool ntmm_handle_close(HANDLE handle)
{
	return close_id(id_of(handle));
}

/* Those that @module has left open, or with NULL all. */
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
	if ((long)Handle < 0)
		ntmm_misuse(&call, BUGCHECK_BAD_HANDLE, "the handle is not open");
	return STATUS_INVALID_HANDLE;
}
