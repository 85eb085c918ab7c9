// SPDX-License-Identifier: GPL-2.0 OR MIT
/* WDFDPC. */
#include "gate.h"
#include "lock.h"

struct wdf_dpc {
	struct wdf_object object;
	PFN_WDF_DPC callback;
	struct wdf_lock *scope;
	struct wdf_gate queuing;
	KDPC dpc;
};

static void run(PKDPC unused, void *context, void *first, void *second)
{
	struct wdf_dpc *dpc = context;

	wdf_scope_enter(dpc->scope);
	if (dpc->callback)
		dpc->callback(dpc->object.handle);
	wdf_scope_leave(dpc->scope);
}

static void stop(struct wdf_object *object)
{
	struct wdf_dpc *dpc = wdf_as(dpc, object);

	wdf_gate_shut(&dpc->queuing);
	KeRemoveQueueDpc(&dpc->dpc);
	KeFlushQueuedDpcs();
}

static const struct wdf_class wdf_dpc_class = {
	.name = "WDFDPC",
	.size = sizeof(struct wdf_dpc),
	.flags = CLASS_NEEDS_PARENT | CLASS_OF_DEVICE | CLASS_PASSIVE,
	.stop = stop,
};

NTSTATUS WdfDpcCreate(PWDF_DPC_CONFIG Config, PWDF_OBJECT_ATTRIBUTES Attributes, WDFDPC *Dpc)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	NTSTATUS status = wdf_check_config(call, Config);
	struct wdf_dpc *dpc;

	if (status)
		return status;
	if (!wdf_given(call, Dpc))
		return STATUS_INVALID_PARAMETER;
	*Dpc = NULL;
	dpc = wdf_new(call, dpc, Attributes, NULL, &status);
	if (!dpc)
		return status;
	dpc->callback = Config->EvtDpcFunc;
	KeInitializeDpc(&dpc->dpc, run, dpc);
	if (Config->AutomaticSerialization)
		status = wdf_lock_of_parent(call, &dpc->object, false, &dpc->scope);
	if (status)
		wdf_object_discard(&dpc->object);
	return status ?: wdf_object_publish(&dpc->object, Dpc);
}

BOOLEAN WdfDpcEnqueue(WDFDPC Dpc)
{
	struct wdf_dpc *dpc = wdf_expect(WDF_CALL(HIGH_LEVEL), Dpc, dpc);
	BOOLEAN queued;

	if (!dpc || READ_ONCE(dpc->object.deleting) || !wdf_gate_enter(&dpc->queuing))
		return FALSE;
	queued = KeInsertQueueDpc(&dpc->dpc, NULL, NULL);
	wdf_gate_leave(&dpc->queuing);
	return queued;
}

BOOLEAN WdfDpcCancel(WDFDPC Dpc, BOOLEAN Wait)
{
	struct wdf_dpc *dpc = wdf_expect(WDF_CALL(Wait ? APC_LEVEL : HIGH_LEVEL), Dpc, dpc);
	BOOLEAN removed = dpc && KeRemoveQueueDpc(&dpc->dpc);

	if (dpc && Wait)
		KeFlushQueuedDpcs();
	return removed;
}

WDFOBJECT WdfDpcGetParentObject(WDFDPC Dpc)
{
	struct wdf_dpc *dpc = wdf_expect(WDF_CALL(HIGH_LEVEL), Dpc, dpc);

	return dpc ? dpc->object.parent->handle : NULL;
}

PKDPC WdfDpcWdmGetDpc(WDFDPC Dpc)
{
	struct wdf_dpc *dpc = wdf_expect(WDF_CALL(HIGH_LEVEL), Dpc, dpc);

	return dpc ? &dpc->dpc : NULL;
}
