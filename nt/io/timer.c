// SPDX-License-Identifier: GPL-2.0
/* A device's timer, which calls its driver once a second. */
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "timer.h"

/* This is freed with its device.  ntmm_devices_lock covers the last three members. */
struct _IO_TIMER {
	KTIMER timer;
	KDPC dpc;
	struct ntmm_device *device;
	PIO_TIMER_ROUTINE routine;
	void *context;
	bool is_started;
};

static void tick(PKDPC dpc, PVOID data, PVOID unused1, PVOID unused2)
{
	struct _IO_TIMER *timer = data;
	PIO_TIMER_ROUTINE routine;
	unsigned long flags;
	void *context;

	spin_lock_irqsave(&ntmm_devices_lock, flags);
	routine = timer->is_started ? timer->routine : NULL;
	context = timer->context;
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	if (routine)
		routine(&timer->device->object, context);
}

/* A second call for a device replaces the routine and its context. */
NTSTATUS IoInitializeTimer(PDEVICE_OBJECT Device, PIO_TIMER_ROUTINE Routine, PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_device *device;
	struct _IO_TIMER *timer;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "TimerRoutine", Routine))
		return STATUS_INVALID_PARAMETER;
	device = ntmm_device_expect(&call, Device);
	if (!device)
		return STATUS_INVALID_PARAMETER;
	/* Nothing would stop the timer of a device that no driver deletes. */
	if (!device->driver || device->release_pdo) {
		ntmm_invalid(&call, "the device is Linux's");
		ntmm_object_put(&device->header);
		return STATUS_INVALID_PARAMETER;
	}
	timer = ntmm_failure_injected() ? NULL : kzalloc(sizeof(*timer), GFP_KERNEL);
	if (!timer) {
		ntmm_object_put(&device->header);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	KeInitializeTimer(&timer->timer);
	KeInitializeDpc(&timer->dpc, tick, timer);
	timer->device = device;

	spin_lock_irq(&ntmm_devices_lock);
	if (!device->timer)
		swap(device->timer, timer);
	device->timer->routine = Routine;
	device->timer->context = Context;
	Device->Timer = device->timer;
	spin_unlock_irq(&ntmm_devices_lock);
	kfree(timer);
	ntmm_object_put(&device->header);
	return STATUS_SUCCESS;
}

/* Starting a timer that runs must not put off its next call, or a busy driver would get none. */
static void start(const struct ntmm_call *call, struct _IO_TIMER *timer)
{
	struct ntmm_timer_setting each_second = {
		.due.QuadPart = -NSEC_PER_SEC / NTMM_TICK_NS,
		.period = MSEC_PER_SEC,
		.dpc = &timer->dpc,
		.routine = (unsigned long)timer->routine,
	};

	if (timer->is_started || timer->device->deleted)
		return;
	timer->is_started = true;
	/* The caller may have been able to sleep, but cannot under the lock. */
	ntmm_timer_set(&(struct ntmm_call){ call->routine, call->ip }, &timer->timer, &each_second);
}

static void stop(const struct ntmm_call *call, struct _IO_TIMER *timer)
{
	timer->is_started = false;
	KeCancelTimer(&timer->timer);
}

static void change(const struct ntmm_call *call, PDEVICE_OBJECT object,
		   void (*action)(const struct ntmm_call *call, struct _IO_TIMER *timer))
{
	struct ntmm_device *device;
	struct _IO_TIMER *timer;
	unsigned long flags;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return;
	device = ntmm_device_expect(call, object);
	if (!device)
		return;
	spin_lock_irqsave(&ntmm_devices_lock, flags);
	timer = device->timer;
	if (timer)
		action(call, timer);
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	if (!timer)
		ntmm_invalid(call, "IoInitializeTimer has not been called for the device");
	ntmm_object_put(&device->header);
}

void IoStartTimer(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();

	change(&call, Device, start);
}

void IoStopTimer(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();

	change(&call, Device, stop);
}

/* Stop the timer of a device that has been deleted, and wait for its routine.  Context: sleeps. */
void ntmm_device_timer_end(struct ntmm_device *device)
{
	struct _IO_TIMER *timer;

	spin_lock_irq(&ntmm_devices_lock);
	timer = device->timer;
	if (timer)
		stop(NULL, timer);
	spin_unlock_irq(&ntmm_devices_lock);
	if (timer)
		KeFlushQueuedDpcs();
}
