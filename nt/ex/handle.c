// SPDX-License-Identifier: GPL-2.0
/*
 * The routines that take a handle of any kind.  They are here, above the object manager, because
 * a handle may also stand for the current process or thread, or for an event of a process.
 */
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "nt/ps/ps.h"
#include "eventfd.h"
#include "handle.h"

/*
 * Gives a reference to the object that @handle names.  Drivers' handles are negative, and @user
 * puts them out of reach.  Any other value may come from a process, and is tried as a descriptor.
 */
static NTSTATUS resolve(HANDLE handle, bool user, struct ntmm_object **object, ACCESS_MASK *access)
{
	*access = ~0U;
	if (handle == NtCurrentProcess())
		*object = ntmm_task_get(ntmm_current_process());
	else if (handle == NtCurrentThread())
		*object = ntmm_task_get(ntmm_current_thread());
	else if ((long)handle < 0)
		*object = user ? NULL : ntmm_handle_find(handle, access);
	else
		return ntmm_event_of_process(handle, true, object);
	return *object ? STATUS_SUCCESS : STATUS_INVALID_HANDLE;
}

/*
 * Gives a reference to the event that a driver names by @handle, which may be a process's handle.
 * Context: sleeps.
 */
NTSTATUS ntmm_event_by_handle(HANDLE handle, struct ntmm_object **object)
{
	ACCESS_MASK access;
	NTSTATUS status = resolve(handle, false, object, &access);

	if (status || (*object)->type == *ExEventObjectType)
		return status;
	ntmm_object_put(*object);
	return STATUS_OBJECT_TYPE_MISMATCH;
}

NTSTATUS ZwSetEvent(HANDLE Handle, PLONG PreviousState)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object;
	NTSTATUS status;
	LONG old;

	/* Finding a process's event may sleep, unlike finding a driver's own. */
	if ((long)Handle > 0 && !ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	status = ntmm_event_by_handle(Handle, &object);
	if (status)
		return status;
	old = KeSetEvent(object->address, 0, FALSE);
	if (PreviousState)
		*PreviousState = old;
	ntmm_object_put(object);
	return STATUS_SUCCESS;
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

	if (!ntmm_given(&call, "Object", Object) ||
	    !ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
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

NTSTATUS ZwWaitForSingleObject(HANDLE Handle, BOOLEAN Alertable, PLARGE_INTEGER Timeout)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object;
	ACCESS_MASK access;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_WAIT))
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
