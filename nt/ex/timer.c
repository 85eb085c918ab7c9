// SPDX-License-Identifier: GPL-2.0
/*
 * The timers of ExAllocateTimer().  All have a high resolution, and none wakes a sleeping machine.
 */
#include <linux/hrtimer.h>

#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/pool/pool.h"
#include "work.h"

/* The pool tag reads 'ExTm'. */
#define TIMER_TAG 0x6d547845
/* Half a millisecond, the best that Windows reports.  A driver may divide by it or wait for it. */
#define FINEST_RESOLUTION 5000U

/* The timer lives in the pool until finish_deletion(), which runs once @deleted is set. */
struct _EX_TIMER {
	KTIMER timer;			/* first, so that it can be waited for */
	KDPC dpc;
	PEXT_CALLBACK callback;
	void *context;
	WORK_QUEUE_ITEM deletion;
	EXT_DELETE_PARAMETERS delete_parameters;
	bool deleted;
};

static void expired(PKDPC dpc, PVOID data, PVOID unused1, PVOID unused2)
{
	PEX_TIMER timer = data;

	timer->callback(timer, timer->context);
}

PEX_TIMER ExAllocateTimer(PEXT_CALLBACK Callback, PVOID Context, ULONG Attributes)
{
	struct ntmm_call call = NTMM_CALL();
	PEX_TIMER timer;

	if (!ntmm_flags_ok(&call, Attributes,
			   EX_TIMER_HIGH_RESOLUTION | EX_TIMER_NO_WAKE | EX_TIMER_NOTIFICATION))
		return NULL;
	timer = ntmm_own_pool(&call, sizeof(*timer), TIMER_TAG);
	if (!timer)
		return NULL;
	KeInitializeTimerEx(&timer->timer, Attributes & EX_TIMER_NOTIFICATION ?
						   NotificationTimer :
						   SynchronizationTimer);
	KeInitializeDpc(&timer->dpc, expired, timer);
	timer->callback = Callback;
	timer->context = Context;
	return timer;
}

/* The timer is not delayed at all, which satisfies any NoWakeTolerance in Parameters. */
BOOLEAN ExSetTimer(PEX_TIMER Timer, LONGLONG DueTime, LONGLONG Period,
		   PEXT_SET_PARAMETERS Parameters)
{
	struct ntmm_call call = NTMM_CALL();
	/* A KTIMER has 31 bits for its period, so one above 214 s is kept in milliseconds. */
	bool in_ticks = Period <= S32_MAX;
	u64 period = in_ticks ? Period : DIV_ROUND_UP((u64)Period, NSEC_PER_MSEC / NTMM_TICK_NS);
	struct ntmm_timer_setting setting = {
		.due.QuadPart = DueTime,
		.period = min_t(u64, period, U32_MAX),
		.in_ticks = in_ticks,
		.dpc = Timer->callback ? &Timer->dpc : NULL,
		.routine = (unsigned long)Timer->callback,
	};

	return !READ_ONCE(Timer->deleted) && ntmm_timer_set(&call, &Timer->timer, &setting);
}

/* Parameters is reserved. */
BOOLEAN ExCancelTimer(PEX_TIMER Timer, PVOID Parameters)
{
	return KeCancelTimer(&Timer->timer);
}

static void finish_deletion(PVOID data)
{
	PEX_TIMER timer = data;
	ktime_t due = ntmm_timer_due(&timer->timer);

	/* A timer that was deleted without being cancelled still has to expire once. */
	if (due)
		ntmm_wait_for(&timer->timer.Header,
			      min(due, KTIME_MAX - NSEC_PER_SEC) + NSEC_PER_SEC);
	/* A running callback may have missed @deleted and set the timer again, hence two passes. */
	for (int pass = 0; pass < 2; pass++) {
		KeCancelTimer(&timer->timer);
		KeFlushQueuedDpcs();
	}
	if (timer->delete_parameters.DeleteCallback) {
		KIRQL irql = KeRaiseIrqlToDpcLevel();

		timer->delete_parameters.DeleteCallback(timer->delete_parameters.DeleteContext);
		KeLowerIrql(irql);
	}
	ExFreePool(timer);
}

BOOLEAN ExDeleteTimer(PEX_TIMER Timer, BOOLEAN Cancel, BOOLEAN Wait,
		      PEXT_DELETE_PARAMETERS Parameters)
{
	struct ntmm_call call = NTMM_CALL();
	bool cancelled;

	if (!ntmm_irql_ok(&call, Wait ? APC_LEVEL : DISPATCH_LEVEL, BUGCHECK_TIMER_DELETE))
		return FALSE;
	if (xchg(&Timer->deleted, true)) {
		ntmm_misuse(&call, BUGCHECK_TIMER_DELETE, "the timer is deleted already");
		return FALSE;
	}
	if (Parameters)
		Timer->delete_parameters = *Parameters;
	WRITE_ONCE(Timer->timer.Period, 0);
	cancelled = Cancel && KeCancelTimer(&Timer->timer);
	ExInitializeWorkItem(&Timer->deletion, finish_deletion, Timer);
	if (Wait) {
		finish_deletion(Timer);
		return cancelled;
	}
	/*
	 * The module that has the callbacks must stay until the deletion ends.
	 * After a tail call, the return address is not in that module.
	 */
	call.ip = (unsigned long)Timer->delete_parameters.DeleteCallback ?:
		  (unsigned long)Timer->callback ?: call.ip;
	ntmm_work_queue(&call, &Timer->deletion, DelayedWorkQueue);
	return cancelled;
}

static ULONG resolution(void)
{
	return max(FINEST_RESOLUTION, hrtimer_resolution / 100);
}

/* Every timer is already as exact as Linux can make it, so no request can improve on that. */
ULONG ExSetTimerResolution(ULONG DesiredTime, BOOLEAN SetResolution)
{
	return resolution();
}

void ExQueryTimerResolution(PULONG Maximum, PULONG Minimum, PULONG Current)
{
	*Maximum = max(KeQueryTimeIncrement(), resolution());
	*Minimum = resolution();
	*Current = resolution();
}
