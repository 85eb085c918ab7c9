// SPDX-License-Identifier: GPL-2.0 OR MIT
/* WDFWORKITEM. */
#include "lock.h"
#include "work.h"

struct wdf_work_item {
	struct wdf_object object;
	PFN_WDF_WORKITEM callback;
	struct wdf_lock *scope;
	struct wdf_work work;
};

static void run(struct wdf_work *work)
{
	struct wdf_work_item *item = container_of(work, struct wdf_work_item, work);

	wdf_scope_enter(item->scope);
	item->callback(item->object.handle);
	wdf_scope_leave(item->scope);
}

static void stop(struct wdf_object *object)
{
	wdf_work_close(&wdf_as(work_item, object)->work);
}

static bool is_busy(struct wdf_object *object)
{
	struct wdf_work_item *item = wdf_as(work_item, object);

	return wdf_work_is_current(&item->work) || (item->scope && wdf_lock_is_mine(item->scope));
}

static const struct wdf_class wdf_work_item_class = {
	.name = "WDFWORKITEM",
	.size = sizeof(struct wdf_work_item),
	.flags = CLASS_NEEDS_PARENT | CLASS_OF_DEVICE | CLASS_PASSIVE,
	.stop = stop,
	.is_busy = is_busy,
};

NTSTATUS WdfWorkItemCreate(PWDF_WORKITEM_CONFIG Config, PWDF_OBJECT_ATTRIBUTES Attributes,
			   WDFWORKITEM *WorkItem)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	NTSTATUS status = wdf_check_config(call, Config);
	struct wdf_work_item *item;

	if (status)
		return status;
	if (!wdf_given(call, WorkItem))
		return STATUS_INVALID_PARAMETER;
	*WorkItem = NULL;
	if (!Config->EvtWorkItemFunc)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "EvtWorkItemFunc is NULL");
	item = wdf_new(call, work_item, Attributes, NULL, &status);
	if (!item)
		return status;
	item->callback = Config->EvtWorkItemFunc;
	wdf_work_init(&item->work, run);
	if (Config->AutomaticSerialization)
		status = wdf_lock_of_parent(call, &item->object, true, &item->scope);
	if (status)
		wdf_object_discard(&item->object);
	return status ?: wdf_object_publish(&item->object, WorkItem);
}

void WdfWorkItemEnqueue(WDFWORKITEM WorkItem)
{
	struct wdf_work_item *item = wdf_expect(WDF_CALL(DISPATCH_LEVEL), WorkItem, work_item);

	if (item && !READ_ONCE(item->object.deleting))
		wdf_work_queue(&item->work);
}

void WdfWorkItemFlush(WDFWORKITEM WorkItem)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_work_item *item = wdf_expect(call, WorkItem, work_item);

	if (!item)
		return;
	if (wdf_work_is_current(&item->work)) {
		wdf_misuse(call, VIOLATION_STATE, "the work item would wait for itself");
		return;
	}
	/* Its callback may delete it. */
	wdf_object_get(&item->object);
	wdf_work_flush(&item->work);
	wdf_object_put(&item->object);
}

WDFOBJECT WdfWorkItemGetParentObject(WDFWORKITEM WorkItem)
{
	struct wdf_work_item *item = wdf_expect(WDF_CALL(HIGH_LEVEL), WorkItem, work_item);

	return item ? item->object.parent->handle : NULL;
}
