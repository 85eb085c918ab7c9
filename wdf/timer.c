// SPDX-License-Identifier: GPL-2.0 OR MIT
/* WDFTIMER. */
#include "lock.h"
#include "work.h"

struct wdf_timer {
	struct wdf_object object;
	PFN_WDF_TIMER callback;
	struct wdf_lock *scope;
	ULONG period, tolerance;
	bool passive;			/* the DPC leaves the callback to @work */
	struct task_struct *runner;	/* what the DPC has interrupted, during the callback */
	KSPIN_LOCK lock;		/* covers setting @timer, and the next two */
	unsigned int stoppers;		/* while there are any, a start is ignored */
	bool started;			/* ever */
	KTIMER timer;
	KDPC dpc;
	struct wdf_work work;
};

static void call_driver(struct wdf_timer *timer)
{
	wdf_scope_enter(timer->scope);
	if (timer->callback)
		timer->callback(timer->object.handle);
	wdf_scope_leave(timer->scope);
}

static void run_passive(struct wdf_work *work)
{
	call_driver(container_of(work, struct wdf_timer, work));
}

static void expire(PKDPC dpc, void *context, void *first, void *second)
{
	struct wdf_timer *timer = context;

	if (timer->passive) {
		wdf_work_queue(&timer->work);
		return;
	}
	WRITE_ONCE(timer->runner, current);
	call_driver(timer);
	WRITE_ONCE(timer->runner, NULL);
}

static bool is_current(struct wdf_timer *timer)
{
	return READ_ONCE(timer->runner) == current || wdf_work_is_current(&timer->work);
}

/* Cancel @timer and wait for its callback.  The caller is left counted among the stoppers. */
static bool cancel_and_wait(struct wdf_timer *timer)
{
	bool was_set, started;
	KIRQL irql;

	KeAcquireSpinLock(&timer->lock, &irql);
	timer->stoppers++;
	started = timer->started;
	was_set = KeCancelTimer(&timer->timer);
	KeReleaseSpinLock(&timer->lock, irql);
	if (started) {
		KeFlushQueuedDpcs();
		wdf_work_flush(&timer->work);
	}
	return was_set;
}

static void stop(struct wdf_object *object)
{
	cancel_and_wait(wdf_as(timer, object));
}

static bool is_busy(struct wdf_object *object)
{
	struct wdf_timer *timer = wdf_as(timer, object);

	return is_current(timer) || (timer->scope && wdf_lock_is_mine(timer->scope));
}

static const struct wdf_class wdf_timer_class = {
	.name = "WDFTIMER",
	.size = sizeof(struct wdf_timer),
	.flags = CLASS_HAS_LEVEL | CLASS_NEEDS_PARENT | CLASS_OF_DEVICE | CLASS_PASSIVE,
	.stop = stop,
	.is_busy = is_busy,
};

/* Every timer has a high resolution here, so asking for one only rules out a tolerance. */
static NTSTATUS configure(const struct wdf_call *call, struct wdf_timer *timer,
			  const WDF_TIMER_CONFIG *config)
{
	if (config->Period > S32_MAX)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "the Period is too long");
	if (config->UseHighResolutionTimer == WdfTrue && config->TolerableDelay)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "a high-resolution timer cannot have a TolerableDelay");
	if (timer->passive && config->Period)
		return wdf_refuse(call, STATUS_NOT_SUPPORTED, "a passive timer cannot be periodic");
	timer->callback = config->EvtTimerFunc;
	timer->period = config->Period;
	/* An unlimited delay only lets Windows leave an idle processor asleep. */
	if (config->TolerableDelay != TolerableDelayUnlimited)
		timer->tolerance = config->TolerableDelay;
	KeInitializeSpinLock(&timer->lock);
	KeInitializeTimer(&timer->timer);
	KeInitializeDpc(&timer->dpc, expire, timer);
	wdf_work_init(&timer->work, run_passive);
	if (!config->AutomaticSerialization)
		return STATUS_SUCCESS;
	return wdf_lock_of_parent(call, &timer->object, timer->passive, &timer->scope);
}

NTSTATUS WdfTimerCreate(PWDF_TIMER_CONFIG Config, PWDF_OBJECT_ATTRIBUTES Attributes,
			WDFTIMER *Timer)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	NTSTATUS status = wdf_check_config(call, Config);
	struct wdf_timer *timer;

	if (status)
		return status;
	if (!wdf_given(call, Timer))
		return STATUS_INVALID_PARAMETER;
	*Timer = NULL;
	timer = wdf_new(call, timer, Attributes, NULL, &status);
	if (!timer)
		return status;
	/* A level that is only inherited does not count. */
	timer->passive = Attributes->ExecutionLevel == WdfExecutionLevelPassive;
	status = configure(call, timer, Config);
	if (status)
		wdf_object_discard(&timer->object);
	return status ?: wdf_object_publish(&timer->object, Timer);
}

BOOLEAN WdfTimerStart(WDFTIMER Timer, LONGLONG DueTime)
{
	struct wdf_timer *timer = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Timer, timer);
	LARGE_INTEGER due = { .QuadPart = DueTime };
	BOOLEAN was_set = FALSE;
	KIRQL irql;

	if (!timer)
		return FALSE;
	KeAcquireSpinLock(&timer->lock, &irql);
	if (!timer->stoppers && !READ_ONCE(timer->object.deleting)) {
		timer->started = true;
		was_set = KeSetCoalescableTimer(&timer->timer, due, timer->period, timer->tolerance,
						&timer->dpc);
	}
	KeReleaseSpinLock(&timer->lock, irql);
	return was_set;
}

BOOLEAN WdfTimerStop(WDFTIMER Timer, BOOLEAN Wait)
{
	struct wdf_timer *timer = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Timer, timer);
	BOOLEAN was_set;
	KIRQL irql;

	if (!timer || (Wait && is_current(timer)))
		return FALSE;
	if (!Wait || !wdf_irql_ok(WDF_CALL(APC_LEVEL)))
		return KeCancelTimer(&timer->timer);
	/* Its callback may delete it. */
	wdf_object_get(&timer->object);
	was_set = cancel_and_wait(timer);
	KeAcquireSpinLock(&timer->lock, &irql);
	timer->stoppers--;
	KeReleaseSpinLock(&timer->lock, irql);
	wdf_object_put(&timer->object);
	return was_set;
}

WDFOBJECT WdfTimerGetParentObject(WDFTIMER Timer)
{
	struct wdf_timer *timer = wdf_expect(WDF_CALL(HIGH_LEVEL), Timer, timer);

	return timer ? timer->object.parent->handle : NULL;
}
