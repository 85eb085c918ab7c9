// SPDX-License-Identifier: GPL-2.0
/*
 * Kernel timers, which all share one hrtimer.  A driver frees a KTIMER without notice, and could
 * not wait for the callback of an hrtimer inside it to return.  Here every timer is handled under
 * ntmm_dispatcher_lock, so a timer that is cancelled or has expired is never touched again.
 */
#include <linux/hrtimer.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "clock.h"
#include "dispatcher.h"
#include "timer.h"

/* This flag in KTIMER.Period says that the period is in ticks of 100 ns, not in milliseconds. */
#define IN_TICKS	BIT(31)
/* A shorter period would cause a storm of interrupts. */
#define SHORTEST_PERIOD	(100 * NSEC_PER_USEC)

/*
 * The timers that are set, earliest first, under ntmm_dispatcher_lock.  A timer that is not set has
 * a NULL Flink.  KTIMER.Processor holds the low 32 bits of the address of the code that set the
 * timer, by which unloading finds a driver's timers.
 */
static LIST_ENTRY timers = { &timers, &timers };
static struct hrtimer alarm;

static PKTIMER timer_of(PLIST_ENTRY entry)
{
	return container_of(entry, KTIMER, TimerListEntry);
}

static ktime_t due_of(PLIST_ENTRY entry)
{
	return timer_of(entry)->DueTime.QuadPart;
}

static void insert(PKTIMER timer, ktime_t due)
{
	PLIST_ENTRY before = timers.Blink;

	lockdep_assert_held(&ntmm_dispatcher_lock);
	while (before != &timers && due_of(before) > due)
		before = before->Blink;
	timer->DueTime.QuadPart = due;
	InsertHeadList(before, &timer->TimerListEntry);
}

static bool remove(PKTIMER timer)
{
	lockdep_assert_held(&ntmm_dispatcher_lock);
	if (!timer->TimerListEntry.Flink)
		return false;
	RemoveEntryList(&timer->TimerListEntry);
	timer->TimerListEntry.Flink = NULL;
	return true;
}

static void set_alarm(void)
{
	if (!IsListEmpty(&timers))
		hrtimer_start(&alarm, due_of(timers.Flink), HRTIMER_MODE_ABS_HARD);
}

/* A periodic timer that has missed several periods expires only once for them all. */
static void expire(PKTIMER timer, ktime_t now)
{
	u64 period = timer->Period & IN_TICKS ? (timer->Period & ~IN_TICKS) * NTMM_TICK_NS :
						timer->Period * NSEC_PER_MSEC;
	ktime_t due = timer->DueTime.QuadPart;
	PKDPC dpc = timer->Dpc;

	remove(timer);
	if (period) {
		period = max_t(u64, period, SHORTEST_PERIOD);
		insert(timer, due + ((now - due) / period + 1) * period);
	}
	timer->Header.SignalState = 1;
	ntmm_release_waiters(&timer->Header);
	if (dpc)
		KeInsertQueueDpc(dpc, NULL, NULL);
}

static enum hrtimer_restart alarm_fn(struct hrtimer *unused)
{
	ktime_t now = ktime_get();
	unsigned long flags;

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	while (!IsListEmpty(&timers) && due_of(timers.Flink) <= now)
		expire(timer_of(timers.Flink), now);
	set_alarm();
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	return HRTIMER_NORESTART;
}

void KeInitializeTimerEx(PKTIMER Timer, TIMER_TYPE Type)
{
	*Timer = (KTIMER){};
	ntmm_header_init(&Timer->Header, NTMM_NOTIFICATION_TIMER + Type, 0);
}

void KeInitializeTimer(PKTIMER Timer)
{
	KeInitializeTimerEx(Timer, NotificationTimer);
}

/*
 * Sets @timer, and returns whether it was set already, or false after a report.  @period is in
 * milliseconds, or with @in_ticks in units of 100 ns.  @dpc may be NULL.  The caller has to keep
 * the timer and the DPC while the timer is set.
 *
 * Context: any.  Takes ntmm_dispatcher_lock.
 */
bool ntmm_timer_set(const struct ntmm_call *call, PKTIMER timer, LARGE_INTEGER due, u32 period,
		    bool in_ticks, PKDPC dpc)
{
	ktime_t deadline = ntmm_deadline(&due);
	unsigned long flags;
	bool was_set;

	if (period > S32_MAX) {
		ntmm_invalid(call, "Period is negative or too long");
		return false;
	}
	if (!timer->Header.WaitListHead.Flink) {
		ntmm_misuse(call, BUGCHECK_IRQL, "the timer is not initialised");
		return false;
	}
	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	was_set = remove(timer);
	timer->Header.SignalState = 0;
	timer->Dpc = dpc;
	timer->Period = period | (in_ticks ? IN_TICKS : 0);
	timer->Processor = call->ip;
	insert(timer, deadline);
	if (timers.Flink == &timer->TimerListEntry)
		set_alarm();
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	return was_set;
}

BOOLEAN KeSetTimer(PKTIMER Timer, LARGE_INTEGER DueTime, PKDPC Dpc)
{
	struct ntmm_call call = NTMM_CALL();

	return ntmm_timer_set(&call, Timer, DueTime, 0, false, Dpc);
}

BOOLEAN KeSetTimerEx(PKTIMER Timer, LARGE_INTEGER DueTime, LONG Period, PKDPC Dpc)
{
	struct ntmm_call call = NTMM_CALL();

	return ntmm_timer_set(&call, Timer, DueTime, Period, false, Dpc);
}

/* The timer is not delayed at all, which satisfies any TolerableDelay. */
BOOLEAN KeSetCoalescableTimer(PKTIMER Timer, LARGE_INTEGER DueTime, ULONG Period,
			      ULONG TolerableDelay, PKDPC Dpc)
{
	struct ntmm_call call = NTMM_CALL();

	return ntmm_timer_set(&call, Timer, DueTime, Period, false, Dpc);
}

BOOLEAN KeCancelTimer(PKTIMER Timer)
{
	unsigned long flags;
	bool was_set;

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	was_set = remove(Timer);
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	return was_set;
}

BOOLEAN KeReadStateTimer(PKTIMER Timer)
{
	unsigned long flags;
	bool expired;

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	expired = Timer->Header.SignalState;
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	return expired;
}

/* All modules lie within the same 4 GiB, so this module's address supplies the upper half. */
static unsigned long setter_of(const KTIMER *timer)
{
	return ((unsigned long)alarm_fn & ~(unsigned long)U32_MAX) | timer->Processor;
}

/*
 * Cancels the timers that @module has set or, if it is NULL, the timers within @bytes of @start.
 * Returns the address of the code that set the last of them, or 0 if there were none.
 */
static unsigned long forget(const void *start, size_t bytes, const struct module *module)
{
	unsigned long flags, setter = 0;

	raw_spin_lock_irqsave(&ntmm_dispatcher_lock, flags);
	for (PLIST_ENTRY entry = timers.Flink; entry != &timers;) {
		PKTIMER timer = timer_of(entry);

		entry = entry->Flink;
		if (module ? within_module(setter_of(timer), module) :
			     (size_t)((void *)timer - start) < bytes) {
			setter = setter_of(timer);
			remove(timer);
		}
	}
	raw_spin_unlock_irqrestore(&ntmm_dispatcher_lock, flags);
	return setter;
}

/*
 * Cancels and reports the timers that are still set in memory which @routine is about to free, and
 * waits for their DPCs.  A DPC may set its timer again, so this repeats until no timer is left.
 *
 * Context: sleeps.
 */
void ntmm_timers_forget_in(const char *routine, const void *start, size_t bytes)
{
	struct ntmm_call setter = { routine };

	while ((setter.ip = forget(start, bytes, NULL))) {
		ntmm_misuse(&setter, BUGCHECK_TIMER_FREED,
			    "the memory holds a timer that is still set");
		KeFlushQueuedDpcs();
	}
}

/*
 * Cancels and reports the timers that an unloading @module has left set, and returns whether there
 * were any.  Their DPCs may still be queued, and the caller has to flush them.
 *
 * Context: does not sleep.  Takes ntmm_dispatcher_lock.
 */
bool ntmm_timers_forget(const struct module *module)
{
	struct ntmm_call setter = { "unloading", forget(NULL, 0, module) };

	if (setter.ip)
		ntmm_misuse(&setter, BUGCHECK_TIMER_LEFT_SET,
			    "a timer is still set, and is cancelled");
	return setter.ip;
}

/* Prepares the hrtimer when the module loads.  Returns 0. */
int ntmm_timers_init(void)
{
	hrtimer_setup(&alarm, alarm_fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	return 0;
}

/* Stops the hrtimer when the module unloads, and waits for its callback. */
void ntmm_timers_exit(void)
{
	hrtimer_cancel(&alarm);
}
