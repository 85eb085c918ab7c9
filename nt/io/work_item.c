// SPDX-License-Identifier: GPL-2.0
/* I/O work items, which keep their device or driver object alive until they have run. */
#include "core/alloc/alloc.h"
#include "nt/base/base.h"
#include "nt/ex/ex.h"
#include "nt/ob/ob.h"
#include "nt/pool/pool.h"

/* 'IoWi' */
#define ITEM_TAG 0x69576f49

/* The caller that changes held from NULL owns the members after it, until the item runs. */
struct _IO_WORKITEM {
	WORK_QUEUE_ITEM item;
	void *object;
	struct ntmm_object *held;	/* the reference to the object, while the item is queued */
	PIO_WORKITEM_ROUTINE routine;
	PIO_WORKITEM_ROUTINE_EX routine_ex;
	void *context;
};

static void run(PVOID data)
{
	struct _IO_WORKITEM item = *(PIO_WORKITEM)data;

	/* Once held is NULL the item may be queued again or freed, so only the copy is used. */
	smp_store_release(&((PIO_WORKITEM)data)->held, NULL);
	if (item.routine)
		item.routine(item.object, item.context);
	else
		item.routine_ex(item.object, item.context, data);
	ntmm_object_put(item.held);
}

ULONG IoSizeofWorkItem(void)
{
	return sizeof(struct _IO_WORKITEM);
}

void IoInitializeWorkItem(PVOID Object, PIO_WORKITEM Item)
{
	*Item = (struct _IO_WORKITEM){ .object = Object };
	ExInitializeWorkItem(&Item->item, run, Item);
}

static bool is_idle(const struct ntmm_call *call, PIO_WORKITEM item)
{
	bool idle = !READ_ONCE(item->held);

	if (!idle)
		ntmm_misuse(call, BUGCHECK_WORK_INVALID, "the work item is still queued");
	return idle;
}

void IoUninitializeWorkItem(PIO_WORKITEM Item)
{
	struct ntmm_call call = NTMM_CALL();

	if (is_idle(&call, Item))
		Item->object = NULL;
}

PIO_WORKITEM IoAllocateWorkItem(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();
	PIO_WORKITEM item = ntmm_own_pool(&call, sizeof(*item), ITEM_TAG);

	if (item)
		IoInitializeWorkItem(Device, item);
	return item;
}

void IoFreeWorkItem(PIO_WORKITEM Item)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_buffer buffer;

	if (ntmm_find_to_free(&call, Item, NTMM_POOL, &buffer) && is_idle(&call, Item))
		ntmm_free_found(&call, &buffer);
}

static void queue(struct ntmm_call *call, PIO_WORKITEM item, PIO_WORKITEM_ROUTINE routine,
		  PIO_WORKITEM_ROUTINE_EX routine_ex, WORK_QUEUE_TYPE type, void *context)
{
	struct ntmm_object *object;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(call, "WorkerRoutine", (void *)routine ?: (void *)routine_ex))
		return;
	object = ntmm_object_find(item->object, NULL);
	if (!object) {
		ntmm_misuse(call, BUGCHECK_WORK_INVALID, "the work item has no device or driver");
	} else if (cmpxchg(&item->held, NULL, object)) {
		ntmm_misuse(call, BUGCHECK_WORK_QUEUED_TWICE, "the work item is queued already");
		ntmm_object_put(object);
	} else {
		item->routine = routine;
		item->routine_ex = routine_ex;
		item->context = context;
		/* The work is counted against the module that has the routine. */
		call->ip = (unsigned long)routine ?: (unsigned long)routine_ex;
		if (!ntmm_work_queue(call, &item->item, type))
			ntmm_object_put(xchg(&item->held, NULL));
	}
}

void IoQueueWorkItem(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE Routine, WORK_QUEUE_TYPE Type,
		     PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();

	queue(&call, Item, Routine, NULL, Type, Context);
}

void IoQueueWorkItemEx(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE_EX Routine, WORK_QUEUE_TYPE Type,
		       PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();

	queue(&call, Item, NULL, Routine, Type, Context);
}
