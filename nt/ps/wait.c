// SPDX-License-Identifier: GPL-2.0
/* The routines with which a driver waits.  A WaitReason is only a label for Windows' debugger. */
#include "core/arch/arch.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"

NTSTATUS KeDelayExecutionThread(KPROCESSOR_MODE WaitMode, BOOLEAN Alertable,
				PLARGE_INTEGER Interval)
{
	struct ntmm_wait wait = { .mode = WaitMode, .alertable = Alertable, .may_stop = true };
	struct ntmm_call call = NTMM_CALL();
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_WAIT))
		return STATUS_INVALID_DEVICE_STATE;
	if (!ntmm_given(&call, "Interval", Interval))
		return STATUS_INVALID_PARAMETER;
	wait.deadline = ntmm_deadline(Interval);
	status = ntmm_wait(&wait);
	return status == STATUS_TIMEOUT ? STATUS_SUCCESS : status;
}

/*
 * Returns the header to wait on, or NULL after a report.  Drivers know a thread or a process by the
 * address of a Linux structure, so the object table has to supply its header.  The driver's own
 * reference keeps that object alive during the wait.
 */
static DISPATCHER_HEADER *header_at(const struct ntmm_call *call, void *address)
{
	DISPATCHER_HEADER *header = address;
	struct ntmm_object *object;

	if (likely(!ntmm_is_user_address(header) && ntmm_header_is_marked(header)))
		return header;
	object = ntmm_object_find(address, NULL);
	if (object) {
		header = object->signal;
		ntmm_object_put(object);
		if (ntmm_header_is_marked(header))
			return header;
	}
	ntmm_misuse(call, BUGCHECK_IRQL, "%p is not initialised, or cannot be waited for", address);
	return NULL;
}

static NTSTATUS wait_for(const struct ntmm_call *call, struct ntmm_wait *wait, void **objects,
			 const LARGE_INTEGER *timeout)
{
	bool poll = timeout && !timeout->QuadPart;

	if (!ntmm_irql_ok(call, poll ? DISPATCH_LEVEL : APC_LEVEL, BUGCHECK_IRQL_WAIT))
		return STATUS_INVALID_DEVICE_STATE;
	for (unsigned int i = 0; i < wait->count; i++) {
		wait->blocks[i].Object = header_at(call, objects[i]);
		if (!wait->blocks[i].Object)
			return STATUS_INVALID_PARAMETER;
		if (((DISPATCHER_HEADER *)wait->blocks[i].Object)->Type == NTMM_MUTEX)
			wait->thread = KeGetCurrentThread();
	}
	wait->may_stop = true;
	wait->deadline = poll ? 0 : ntmm_deadline(timeout);
	return ntmm_wait(wait);
}

NTSTATUS KeWaitForSingleObject(PVOID Object, KWAIT_REASON Reason, KPROCESSOR_MODE WaitMode,
			       BOOLEAN Alertable, PLARGE_INTEGER Timeout)
{
	struct ntmm_call call = NTMM_CALL();
	KWAIT_BLOCK block;
	struct ntmm_wait wait = { &block, 1, false, WaitMode, Alertable };

	return wait_for(&call, &wait, &Object, Timeout);
}

NTSTATUS KeWaitForMultipleObjects(ULONG Count, PVOID Objects[], WAIT_TYPE Type, KWAIT_REASON Reason,
				  KPROCESSOR_MODE WaitMode, BOOLEAN Alertable,
				  PLARGE_INTEGER Timeout, PKWAIT_BLOCK Blocks)
{
	struct ntmm_call call = NTMM_CALL();
	KWAIT_BLOCK few[THREAD_WAIT_OBJECTS];
	struct ntmm_wait wait = { Blocks ?: few, Count, Type == WaitAll, WaitMode, Alertable };

	if (Count > (Blocks ? MAXIMUM_WAIT_OBJECTS : THREAD_WAIT_OBJECTS))
		ntmm_misuse(&call, BUGCHECK_TOO_MANY_WAITS, "%u objects are too many%s", Count,
			    Blocks ? "" : " without a WaitBlockArray");
	else if (!Count || (unsigned int)Type > WaitAny)
		ntmm_invalid(&call, "%s", Count ? "WaitType is unknown" : "Count is 0");
	else
		return wait_for(&call, &wait, Objects, Timeout);
	return STATUS_INVALID_PARAMETER;
}
