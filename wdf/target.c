// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Sending requests to a target, taking them back, and the target's state. */
#include "queue.h"
#include "target.h"

#define SENDING_SLOT 3		/* the member of DriverContext, while a request waits */

/* Tell whoever has sent the request that it is back.  Context: up to DISPATCH_LEVEL. */
static void finish(struct wdf_sending *sending)
{
	struct wdf_request *request = sending->request;
	struct wdf_target *target = sending->target;
	bool ignored_state = sending->ignores_state, waited = sending->waiting;
	const struct wdf_call call = { "a request's return", target->object.creator };
	PIRP irp = request->irp;
	unsigned long flags;

	spin_lock_irqsave(&target->lock, flags);
	list_del(&sending->node);
	target->under_way += waited;
	spin_unlock_irqrestore(&target->lock, flags);
	if (sending->timed_out && irp->IoStatus.Status == STATUS_CANCELLED)
		irp->IoStatus.Status = STATUS_IO_TIMEOUT;
	wdf_sending_collect(sending);
	WRITE_ONCE(sending->target, NULL);

	if (sending->done)
		KeSetEvent(sending->done, IO_NO_INCREMENT, FALSE);
	else if (request->on_return)
		request->on_return(request->object.handle, target->object.handle, &sending->result,
				   request->return_context);
	else if (request->device)
		wdf_request_complete(&call, request, irp->IoStatus.Status, IO_NO_INCREMENT);
	wdf_object_put(&request->object);

	spin_lock_irqsave(&target->lock, flags);
	target->under_way--;
	target->ignoring_state -= ignored_state;
	wake_up_all(&target->changed);
	spin_unlock_irqrestore(&target->lock, flags);
}

static void drop_hold(struct wdf_sending *sending)
{
	if (atomic_dec_and_test(&sending->holds))
		finish(sending);
}

static NTSTATUS take_back(PDEVICE_OBJECT wdm, PIRP irp, void *context)
{
	struct wdf_sending *sending = context;

	WRITE_ONCE(sending->returned, true);
	if (sending->timed && KeCancelTimer(&sending->timer))
		atomic_dec(&sending->holds);
	drop_hold(sending);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

/* The caller has a hold, which this drops. */
static bool cancel(struct wdf_sending *sending)
{
	bool called = !READ_ONCE(sending->returned) && IoCancelIrp(sending->request->irp);

	drop_hold(sending);
	return called;
}

static void time_out(PKDPC dpc, void *context, void *first, void *second)
{
	struct wdf_sending *sending = context;

	sending->timed_out = !READ_ONCE(sending->returned) && !sending->request->irp->Cancel;
	cancel(sending);
}

static void give_up_waiting(struct wdf_sending *sending)
{
	PIRP irp = sending->request->irp;

	IoSkipCurrentIrpStackLocation(irp);
	irp->IoStatus = (IO_STATUS_BLOCK){ .Status = STATUS_CANCELLED };
	take_back(NULL, irp, sending);
}

static void cancel_waiting(PDEVICE_OBJECT wdm, PIRP irp)
{
	IoReleaseCancelSpinLock(irp->CancelIrql);
	give_up_waiting(irp->Tail.Overlay.DriverContext[SENDING_SLOT]);
}

static void pass_on(struct wdf_target *target, struct wdf_sending *sending)
{
	PIRP irp = sending->request->irp;

	IoSetCompletionRoutine(irp, take_back, sending, TRUE, TRUE, TRUE);
	IoCallDriver(target->wdm, irp);
}

enum admission {
	REFUSED,
	TO_SEND,
	TO_WAIT,
	TO_CANCEL,
};

/* Put @sending on one of the lists of @target, unless that refuses it. */
static enum admission admit(struct wdf_target *target, struct wdf_sending *sending)
{
	PIRP irp = sending->request->irp;
	enum admission verdict = REFUSED;
	unsigned long flags;

	spin_lock_irqsave(&target->lock, flags);
	if (target->state == WdfIoTargetStarted ||
	    (sending->ignores_state && target->state != WdfIoTargetDeleted))
		verdict = TO_SEND;
	else if (target->state == WdfIoTargetStopped)
		verdict = TO_WAIT;
	if (verdict != REFUSED) {
		sending->visited = target->round;
		WRITE_ONCE(sending->target, target);
		/* The sender keeps one of these until it has set the timer. */
		atomic_set(&sending->holds, 2 + sending->timed);
	}
	if (verdict == TO_SEND) {
		list_add_tail(&sending->node, &target->sent);
		target->under_way++;
		target->ignoring_state += sending->ignores_state;
	} else if (verdict == TO_WAIT) {
		list_add_tail(&sending->node, &target->waiting);
		sending->waiting = true;
		irp->Tail.Overlay.DriverContext[SENDING_SLOT] = sending;
		/* IoCancelIrp() calls no routine of an IRP that is at none of its locations. */
		IoSetNextIrpStackLocation(irp);
		IoSetCancelRoutine(irp, cancel_waiting);
		if (READ_ONCE(irp->Cancel) && IoSetCancelRoutine(irp, NULL))
			verdict = TO_CANCEL;
	}
	spin_unlock_irqrestore(&target->lock, flags);
	return verdict;
}

/* A request that waits can be cancelled at any moment, so this may come after its return. */
static void set_timer(struct wdf_sending *sending, LONGLONG due)
{
	KeInitializeDpc(&sending->timer_dpc, time_out, sending);
	KeSetTimer(&sending->timer, (LARGE_INTEGER){ .QuadPart = due }, &sending->timer_dpc);
	if (READ_ONCE(sending->returned) && KeCancelTimer(&sending->timer))
		atomic_dec(&sending->holds);
}

/*
 * Send a request whose next stack location is ready, and @wait for it or not.  An error means that
 * it was not sent; how it has fared is in its IRP.  @options may be NULL.
 */
NTSTATUS wdf_target_send(const struct wdf_call *call, struct wdf_target *target,
			 struct wdf_request *request, const WDF_REQUEST_SEND_OPTIONS *options,
			 bool wait)
{
	struct wdf_sending *sending = wdf_sending_of(call, request);
	ULONG flags = options ? options->Flags : 0;
	enum admission verdict;
	KEVENT done;

	if (!sending)
		return STATUS_INSUFFICIENT_RESOURCES;
	if (wait)
		KeInitializeEvent(&done, NotificationEvent, FALSE);
	sending->done = wait ? &done : NULL;
	sending->timed = (flags & WDF_REQUEST_SEND_OPTION_TIMEOUT) && options->Timeout;
	sending->ignores_state = flags & WDF_REQUEST_SEND_OPTION_IGNORE_TARGET_STATE;
	sending->timed_out = false;
	sending->returned = false;
	sending->waiting = false;
	wdf_sending_resume(sending);
	wdf_object_get(&request->object);
	verdict = admit(target, sending);
	if (verdict == REFUSED) {
		wdf_object_put(&request->object);
		return STATUS_INVALID_DEVICE_STATE;
	}
	if (sending->timed)
		set_timer(sending, options->Timeout);
	drop_hold(sending);
	if (verdict == TO_SEND)
		pass_on(target, sending);
	else if (verdict == TO_CANCEL)
		give_up_waiting(sending);
	if (wait)
		KeWaitForSingleObject(&done, Executive, KernelMode, FALSE, NULL);
	return STATUS_SUCCESS;
}

BOOLEAN WdfRequestCancelSentRequest(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Request, request);
	struct wdf_sending *sending = request ? READ_ONCE(request->sending) : NULL;

	return sending && atomic_inc_not_zero(&sending->holds) && cancel(sending);
}

/* Return the next of @list to cancel, with a hold, or NULL.  Those that are done go to the tail. */
static struct wdf_sending *next_to_cancel(struct wdf_target *target, struct list_head *list,
					  bool all)
{
	struct wdf_sending *sending;
	unsigned long flags;

	spin_lock_irqsave(&target->lock, flags);
	for (;;) {
		sending = list_first_entry_or_null(list, struct wdf_sending, node);
		if (!sending || sending->visited == target->round) {
			sending = NULL;
			break;
		}
		sending->visited = target->round;
		list_move_tail(&sending->node, list);
		if ((all || !sending->ignores_state) && atomic_inc_not_zero(&sending->holds))
			break;
	}
	spin_unlock_irqrestore(&target->lock, flags);
	return sending;
}

static void cancel_list(struct wdf_target *target, struct list_head *list, bool all)
{
	struct wdf_sending *sending;

	while ((sending = next_to_cancel(target, list, all)))
		cancel(sending);
}

static void set_state(struct wdf_target *target, WDF_IO_TARGET_STATE state)
{
	unsigned long flags;

	spin_lock_irqsave(&target->lock, flags);
	if (target->state != WdfIoTargetDeleted)
		target->state = state;
	target->round++;
	spin_unlock_irqrestore(&target->lock, flags);
}

static void await_sent(struct wdf_target *target, bool all)
{
	spin_lock_irq(&target->lock);
	wait_event_lock_irq(target->changed,
			    all ? !target->under_way && list_empty(&target->waiting) :
				  target->under_way == target->ignoring_state,
			    target->lock);
	spin_unlock_irq(&target->lock);
}

/* Cancel every request that is on its way.  Others can still be sent. */
void wdf_target_cancel(struct wdf_target *target)
{
	set_state(target, READ_ONCE(target->state));
	cancel_list(target, &target->waiting, true);
	cancel_list(target, &target->sent, true);
}

static void stop(struct wdf_object *object)
{
	struct wdf_target *target = wdf_as(target, object);

	set_state(target, WdfIoTargetDeleted);
	wdf_target_cancel(target);
	await_sent(target, true);
}

const struct wdf_class wdf_target_class = {
	.name = "WDFIOTARGET",
	.size = sizeof(struct wdf_target),
	.flags = CLASS_OF_DEVICE | CLASS_PASSIVE | CLASS_PERMANENT,
	.stop = stop,
};

/* Give a device that has been attached its default target. */
NTSTATUS wdf_target_create(const struct wdf_call *call, struct wdf_device *device)
{
	NTSTATUS status;
	struct wdf_target *target = wdf_new(call, target, NULL, &device->object, &status);

	if (!target)
		return status;
	target->wdm = device->lower;
	target->state = WdfIoTargetStarted;
	spin_lock_init(&target->lock);
	init_waitqueue_head(&target->changed);
	INIT_LIST_HEAD(&target->waiting);
	INIT_LIST_HEAD(&target->sent);
	status = wdf_object_publish(&target->object, NULL);
	if (!status) {
		device->target = target;
		device->target_handle = target->object.handle;
	}
	return status;
}

/* Move the first request that waits to those that are sent, and return it; or return NULL. */
static struct wdf_sending *next_to_send(struct wdf_target *target)
{
	struct wdf_sending *sending, *found = NULL;
	unsigned long flags;

	spin_lock_irqsave(&target->lock, flags);
	list_for_each_entry(sending, &target->waiting, node) {
		if (target->state == WdfIoTargetStarted && !READ_ONCE(sending->returned) &&
		    IoSetCancelRoutine(sending->request->irp, NULL)) {
			found = sending;
			found->waiting = false;
			IoSkipCurrentIrpStackLocation(found->request->irp);
			list_move_tail(&found->node, &target->sent);
			target->under_way++;
			break;
		}
	}
	spin_unlock_irqrestore(&target->lock, flags);
	return found;
}

NTSTATUS WdfIoTargetStart(WDFIOTARGET IoTarget)
{
	struct wdf_target *target = wdf_expect(WDF_CALL(DISPATCH_LEVEL), IoTarget, target);
	struct wdf_sending *sending;

	if (!target)
		return STATUS_INVALID_PARAMETER;
	set_state(target, WdfIoTargetStarted);
	while ((sending = next_to_send(target)))
		pass_on(target, sending);
	return READ_ONCE(target->state) == WdfIoTargetDeleted ? STATUS_INVALID_DEVICE_STATE :
								STATUS_SUCCESS;
}

void WdfIoTargetStop(WDFIOTARGET IoTarget, WDF_IO_TARGET_SENT_IO_ACTION Action)
{
	bool wait = Action != WdfIoTargetLeaveSentIoPending;
	const struct wdf_call *call = WDF_CALL(wait ? APC_LEVEL : DISPATCH_LEVEL);
	struct wdf_target *target = wdf_expect(call, IoTarget, target);

	if (!target)
		return;
	if (Action < WdfIoTargetCancelSentIo || Action > WdfIoTargetLeaveSentIoPending) {
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "Action %d is unknown", Action);
		return;
	}
	set_state(target, WdfIoTargetStopped);
	if (Action == WdfIoTargetCancelSentIo) {
		cancel_list(target, &target->waiting, false);
		cancel_list(target, &target->sent, false);
	}
	if (wait)
		await_sent(target, false);
}

void WdfIoTargetPurge(WDFIOTARGET IoTarget, WDF_IO_TARGET_PURGE_IO_ACTION Action)
{
	bool wait = Action == WdfIoTargetPurgeIoAndWait;
	const struct wdf_call *call = WDF_CALL(wait ? APC_LEVEL : DISPATCH_LEVEL);
	struct wdf_target *target = wdf_expect(call, IoTarget, target);

	if (!target)
		return;
	if (!wait && Action != WdfIoTargetPurgeIo) {
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "Action %d is unknown", Action);
		return;
	}
	set_state(target, WdfIoTargetPurged);
	cancel_list(target, &target->waiting, false);
	cancel_list(target, &target->sent, false);
	if (wait)
		await_sent(target, false);
}

WDF_IO_TARGET_STATE WdfIoTargetGetState(WDFIOTARGET IoTarget)
{
	struct wdf_target *target = wdf_expect(WDF_CALL(HIGH_LEVEL), IoTarget, target);

	return target ? READ_ONCE(target->state) : WdfIoTargetStateUndefined;
}

WDFIOTARGET WdfDeviceGetIoTarget(WDFDEVICE Device)
{
	struct wdf_device *device = wdf_expect(WDF_CALL(HIGH_LEVEL), Device, device);

	return device ? device->target_handle : NULL;
}

WDFDEVICE WdfIoTargetGetDevice(WDFIOTARGET IoTarget)
{
	struct wdf_target *target = wdf_expect(WDF_CALL(HIGH_LEVEL), IoTarget, target);

	return target ? target->object.device->handle : NULL;
}

PDEVICE_OBJECT WdfIoTargetWdmGetTargetDeviceObject(WDFIOTARGET IoTarget)
{
	struct wdf_target *target = wdf_expect(WDF_CALL(HIGH_LEVEL), IoTarget, target);

	return target ? target->wdm : NULL;
}

PDEVICE_OBJECT WdfIoTargetWdmGetTargetPhysicalDevice(WDFIOTARGET IoTarget)
{
	struct wdf_target *target = wdf_expect(WDF_CALL(HIGH_LEVEL), IoTarget, target);

	return target ? wdf_device_of(&target->object)->pdo : NULL;
}

/* Only a remote target has a file. */
PFILE_OBJECT WdfIoTargetWdmGetTargetFileObject(WDFIOTARGET IoTarget)
{
	wdf_expect(WDF_CALL(HIGH_LEVEL), IoTarget, target);
	return NULL;
}

HANDLE WdfIoTargetWdmGetTargetFileHandle(WDFIOTARGET IoTarget)
{
	wdf_expect(WDF_CALL(HIGH_LEVEL), IoTarget, target);
	return NULL;
}
