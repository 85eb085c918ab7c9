// SPDX-License-Identifier: GPL-2.0
/* The routines for references and handles. */
#include "nt/ex/eventfd.h"
#include "ps.h"

/* A process or a thread becomes an object when it is first referred to. */
static struct ntmm_object *object_at(const struct ntmm_call *call, void *address)
{
	struct ntmm_object *object;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, "0x0A"))
		return NULL;
	object = ntmm_object_find(address, NULL) ?: ntmm_task_object_at(address);
	if (!object)
		ntmm_misuse(call, "0x18", "%p is no object, or is gone", address);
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

LONG_PTR ObfDereferenceObject(PVOID Object)
{
	struct ntmm_call call = NTMM_CALL_AS("ObDereferenceObject");
	struct ntmm_object *object = object_at(&call, Object);
	LONG_PTR left;

	if (!object)
		return 0;
	if (atomic_dec_if_positive(&object->lent) < 0)
		ntmm_misuse(&call, "0x18", "no reference to the %s is left", object->type->name);
	else
		ntmm_object_put(object);
	left = refcount_read(&object->references) - 1;
	ntmm_object_put(object);
	return left;
}

/* An object is open to whoever has its address, so the access and the mode decide nothing. */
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

/* @handle may be anything that a process has passed in. */
static NTSTATUS resolve(HANDLE handle, bool user, struct ntmm_object **object, ACCESS_MASK *access)
{
	*access = ~0U;
	if (handle == NtCurrentProcess())
		*object = ntmm_task_object_at(IoGetCurrentProcess());
	else if (handle == NtCurrentThread())
		*object = ntmm_task_object_at(current);
	else if ((long)handle < 0)
		*object = user ? NULL : ntmm_handle_find(handle, access);
	else
		return ntmm_event_of_process(handle, object);
	return *object ? STATUS_SUCCESS : STATUS_INVALID_HANDLE;
}

NTSTATUS ObReferenceObjectByHandle(HANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_TYPE Type,
				   KPROCESSOR_MODE AccessMode, PVOID *Object,
				   POBJECT_HANDLE_INFORMATION Information)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object;
	ACCESS_MASK access;
	NTSTATUS status;
	bool user;

	if (!ntmm_given(&call, "Object", Object) || !ntmm_irql_ok(&call, APC_LEVEL, "0x0A") ||
	    !ntmm_parse_mode(&call, AccessMode, &user))
		return STATUS_INVALID_PARAMETER;
	*Object = NULL;
	status = resolve(Handle, user, &object, &access);
	if (status)
		return status;
	if (Type && object->type != Type) {
		ntmm_object_put(object);
		return STATUS_OBJECT_TYPE_MISMATCH;
	}
	/* A process has all rights to what it can name, and a driver's rights are not checked. */
	if (Information)
		*Information = (OBJECT_HANDLE_INFORMATION){ 0, access };
	*Object = ntmm_object_lend(&call, object);
	return STATUS_SUCCESS;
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
	/* There is no descriptor to check a process's rights against. */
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

NTSTATUS ZwOpenProcess(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		       struct _CLIENT_ID *Client)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *process;
	NTSTATUS status;

	if (!ntmm_attributes_ok(&call, Attributes) || !ntmm_given(&call, "ClientId", Client))
		return STATUS_INVALID_PARAMETER;
	process = ntmm_task_object_by_id(Client->UniqueProcess, PIDTYPE_TGID);
	if (!process)
		return STATUS_INVALID_CID;
	status = ntmm_handle_open(&call, process, DesiredAccess, Handle);
	ntmm_object_put(process);
	return status;
}

NTSTATUS ZwClose(HANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0x0A"))
		return STATUS_INVALID_DEVICE_STATE;
	if (Handle == NtCurrentProcess() || Handle == NtCurrentThread() ||
	    ntmm_handle_close(Handle))
		return STATUS_SUCCESS;
	if ((long)Handle < 0)
		ntmm_misuse(&call, "0x93", "the handle is not open");
	return STATUS_INVALID_HANDLE;
}

NTSTATUS ZwWaitForSingleObject(HANDLE Handle, BOOLEAN Alertable, PLARGE_INTEGER Timeout)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object;
	ACCESS_MASK access;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xC4/0x3B"))
		return STATUS_INVALID_DEVICE_STATE;
	status = resolve(Handle, false, &object, &access);
	if (status)
		return status;
	status = object->signal ? KeWaitForSingleObject(object->signal, UserRequest, KernelMode,
							Alertable, Timeout) :
				  STATUS_OBJECT_TYPE_MISMATCH;
	ntmm_object_put(object);
	return status;
}
