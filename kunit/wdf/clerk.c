// SPDX-License-Identifier: GPL-2.0
#include "clerk.h"

struct clerk clerk;

static WDF_IO_QUEUE_CONFIG default_config;
static NTSTATUS (*own_on_device)(WDFDEVICE device);

char clerk_letter(WDFREQUEST request)
{
	PIRP irp = WdfRequestWdmGetIrp(request);

	for (int i = 0; i < LETTERS; i++) {
		if (clerk.ios[i] && clerk.ios[i]->irp == irp) {
			clerk.requests[i] = request;
			return 'a' + i;
		}
	}
	return '?';
}

void clerk_got(WDFQUEUE queue, WDFREQUEST request)
{
	EXPECT_SAME(rig.test, WdfRequestGetIoQueue(request), queue);
	clerk.task = current;
	clerk.irql = KeGetCurrentIrql();
	clerk.apcs_disabled = KeAreApcsDisabled();
	rig_note("got(%c)", clerk_letter(request));
	if (clerk.on_request)
		clerk.on_request(request);
}

static void on_stop(WDFQUEUE queue, WDFREQUEST request, ULONG flags)
{
	rig_note("stop(%c,%#x)", clerk_letter(request), flags);
	if (clerk.on_stop)
		clerk.on_stop(request, flags);
	else if (flags & WdfRequestStopActionSuspend)
		WdfRequestStopAcknowledge(request, FALSE);
	else
		WdfRequestComplete(request, STATUS_NO_SUCH_DEVICE);
}

static void on_resume(WDFQUEUE queue, WDFREQUEST request)
{
	rig_note("resume(%c)", clerk_letter(request));
}

void clerk_cancel(WDFREQUEST request)
{
	clerk.irql = KeGetCurrentIrql();
	rig_note("cancel(%c)", clerk_letter(request));
}

void clerk_unqueued(WDFQUEUE queue, WDFREQUEST request)
{
	rig_note("unqueued(%c)", clerk_letter(request));
}

void clerk_notice(WDFQUEUE queue, WDFCONTEXT word)
{
	rig_note("%s", (char *)word);
}

WDF_IO_QUEUE_CONFIG clerk_config(WDF_IO_QUEUE_DISPATCH_TYPE type)
{
	WDF_IO_QUEUE_CONFIG config;

	WDF_IO_QUEUE_CONFIG_INIT(&config, type);
	config.EvtIoDefault = type == MANUAL ? NULL : clerk_got;
	config.EvtIoStop = on_stop;
	config.EvtIoResume = on_resume;
	return config;
}

static NTSTATUS add_default_queue(WDFDEVICE device)
{
	if (default_config.Size)
		EXPECT_OK(rig.test, WdfIoQueueCreate(device, &default_config, NULL, &clerk.queue));
	return own_on_device ? own_on_device(device) : STATUS_SUCCESS;
}

WDFQUEUE clerk_start_with(const WDF_IO_QUEUE_CONFIG *config)
{
	clerk = (struct clerk){};
	default_config = config ? *config : (WDF_IO_QUEUE_CONFIG){};
	default_config.DefaultQueue = TRUE;
	own_on_device = rig.on_device;
	rig.on_device = add_default_queue;
	rig_start();
	return clerk.queue;
}

WDFQUEUE clerk_start(WDF_IO_QUEUE_DISPATCH_TYPE type)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(type);

	return clerk_start_with(&config);
}

WDFQUEUE clerk_queue_with(WDF_IO_QUEUE_CONFIG *config)
{
	WDFQUEUE queue;

	ASSERT_OK(rig.test, WdfIoQueueCreate(rig.device, config, NULL, &queue));
	return queue;
}

WDFQUEUE clerk_queue(WDF_IO_QUEUE_DISPATCH_TYPE type)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(type);

	return clerk_queue_with(&config);
}

NTSTATUS clerk_as_filter(PWDFDEVICE_INIT init)
{
	WdfFdoInitSetFilter(init);
	return STATUS_SUCCESS;
}

struct rig_io *clerk_name(char letter, struct rig_io *io)
{
	clerk.ios[letter - 'a'] = io;
	return io;
}

struct rig_io *clerk_post_as(char letter, UCHAR major, PFILE_OBJECT file)
{
	return rig_send(clerk_name(letter, rig_prepare(file, major, CODE(METHOD_BUFFERED), 4, 4)));
}

void clerk_post(const char *letters)
{
	while (*letters)
		clerk_post_as(*letters++, IRP_MJ_DEVICE_CONTROL, NULL);
}

char clerk_take(WDFQUEUE queue)
{
	WDFREQUEST request;

	return WdfIoQueueRetrieveNextRequest(queue, &request) ? '-' : clerk_letter(request);
}

void clerk_complete(const char *letters)
{
	while (*letters)
		WdfRequestComplete(clerk_request(*letters++), STATUS_SUCCESS);
}

/* The IRPs that the lower device keeps, under the cancel lock. */
static LIST_ENTRY below = { &below, &below };

static void cancel_below(PDEVICE_OBJECT device, PIRP irp)
{
	RemoveEntryList(&irp->Tail.Overlay.ListEntry);
	IoReleaseCancelSpinLock(irp->CancelIrql);
	finish(irp, STATUS_CANCELLED, 0);
}

NTSTATUS clerk_keep_below(PIRP irp)
{
	KIRQL irql;

	IoAcquireCancelSpinLock(&irql);
	if (irp->Cancel) {
		IoReleaseCancelSpinLock(irql);
		return finish(irp, STATUS_CANCELLED, 0);
	}
	IoMarkIrpPending(irp);
	IoSetCancelRoutine(irp, cancel_below);
	InsertTailList(&below, &irp->Tail.Overlay.ListEntry);
	IoReleaseCancelSpinLock(irql);
	return STATUS_PENDING;
}

bool clerk_answer_below(NTSTATUS status)
{
	PIRP irp = NULL;
	KIRQL irql;

	IoAcquireCancelSpinLock(&irql);
	if (!IsListEmpty(&below)) {
		irp = container_of(RemoveHeadList(&below), IRP, Tail.Overlay.ListEntry);
		IoSetCancelRoutine(irp, NULL);
	}
	IoReleaseCancelSpinLock(irql);
	if (irp)
		finish(irp, status, 0);
	return irp;
}

static bool has_begun, has_returned;

static void run_action(void *action)
{
	WRITE_ONCE(has_begun, true);
	((void (*)(void))action)();
	rig_note("returned");
	WRITE_ONCE(has_returned, true);
}

/* On PREEMPT_RT a task also stops running while a spin lock is busy, which is not a wait. */
static bool is_waiting(const struct task_struct *task)
{
	return READ_ONCE(task->__state) & TASK_NORMAL;
}

struct task_struct *clerk_begin(void (*action)(void))
{
	struct task_struct *task;

	has_begun = false;
	has_returned = false;
	task = spawn_thread(rig.test, run_action, action);
	EVENTUALLY(rig.test, READ_ONCE(has_returned) || (READ_ONCE(has_begun) && is_waiting(task)));
	return task;
}
