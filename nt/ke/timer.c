// SPDX-License-Identifier: GPL-2.0
/*
 * Kernel timers.  A driver frees a KTIMER without notice, and could not wait for the callback of an
 * hrtimer inside it to return.  So a timer that is set has a record of ours, which is found by the
 * timer's address.  The KTIMER is touched only under its stripe's lock and while it has a record.
 */
#include <linux/hrtimer.h>
#include <linux/mempool.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "clock.h"
#include "dispatcher.h"
#include "dpc_list.h"
#include "timer.h"

/* This flag in KTIMER.Period says that the period is in ticks of 100 ns, not in milliseconds. */
#define IN_TICKS	BIT(31)
/* A shorter period would cause a storm of interrupts. */
#define SHORTEST_PERIOD	(100 * NSEC_PER_USEC)
/* KeSetTimer() has no way to fail, so this many records are kept for when memory is short. */
#define RESERVE		256

/* A timer that is set.  The stripe of @timer covers all of it, and the starting of @alarm. */
struct record {
	struct rb_node node;		/* cleared once the timer is no longer set */
	PKTIMER timer;
	PKDPC dpc;
	unsigned long setter;		/* the address of the code that set the timer */
	unsigned long routine;		/* the driver's code that an expiry will run, or 0 */
	struct hrtimer alarm;
	struct rcu_head rcu;
};

/* Memory that is about to be freed, and in which no timer may be set. */
struct doomed_range {
	struct list_head node;
	const void *start;
	size_t bytes;
	unsigned long setter;		/* the last code that was refused, or 0 */
};

static mempool_t records;

/* This lock covers the list and its ranges.  It is taken inside a stripe. */
static DEFINE_RAW_SPINLOCK(doomed_lock);
static LIST_HEAD(doomed_ranges);

static bool lies_in(const void *address, const void *start, size_t bytes)
{
	return (size_t)(address - start) < bytes;
}

/*
 * Returns whether @timer or @dpc is about to be freed, and if so notes @setter
 * for the report.  The caller holds the timer's stripe, so it either sees a
 * new range or sets the timer before forget() searches that stripe.
 */
static bool refuse_if_doomed(PKTIMER timer, PKDPC dpc, unsigned long setter)
{
	struct doomed_range *range;
	bool refused = false;

	if (likely(list_empty(&doomed_ranges)))
		return false;
	raw_spin_lock(&doomed_lock);
	list_for_each_entry(range, &doomed_ranges, node) {
		if (lies_in(timer, range->start, range->bytes) ||
		    lies_in(dpc, range->start, range->bytes)) {
			range->setter = setter;
			refused = true;
		}
	}
	raw_spin_unlock(&doomed_lock);
	return refused;
}

static int compare(const void *timer, const struct rb_node *node)
{
	const void *other = rb_entry(node, struct record, node)->timer;

	return timer < other ? -1 : timer > other;
}

static bool is_before(struct rb_node *node, const struct rb_node *other)
{
	return compare(rb_entry(node, struct record, node)->timer, other) < 0;
}

static struct record *record_of(const KTIMER *timer)
{
	struct ntmm_stripe *stripe = ntmm_stripe_of(timer);

	lockdep_assert_held(&stripe->lock);
	return rb_entry_safe(rb_find(timer, &stripe->timers, compare), struct record, node);
}

static void unlink(struct record *record)
{
	rb_erase(&record->node, &ntmm_stripe_of(record->timer)->timers);
	RB_CLEAR_NODE(&record->node);
}

/*
 * A callback runs in a hard interrupt, so it has returned after a grace period.  The alarm may have
 * been queued again before the record was unlinked, and so may be running once more, but not twice.
 */
static void free_when_quiet(struct rcu_head *rcu)
{
	struct record *record = container_of(rcu, struct record, rcu);

	if (hrtimer_try_to_cancel(&record->alarm) < 0)
		call_rcu(rcu, free_when_quiet);
	else
		mempool_free(record, &records);
}

/* Stops and frees an unlinked record, without waiting for its callback.  Context: any. */
static void discard(struct record *record)
{
	if (hrtimer_try_to_cancel(&record->alarm) >= 0 && ntmm_plainly_may_allocate())
		mempool_free(record, &records);
	else
		call_rcu(&record->rcu, free_when_quiet);
}

static bool is_timer(const KTIMER *timer)
{
	return timer->Header.Type == NTMM_NOTIFICATION_TIMER ||
	       timer->Header.Type == NTMM_SYNCHRONIZATION_TIMER;
}

/* Signals the timer and queues its DPC.  Returns the period in ns, or 0 if the timer is done. */
static u64 expire(const struct record *record)
{
	struct ntmm_call setter = { "a timer's expiry", record->setter };
	PKTIMER timer = record->timer;
	u32 period;

	if (!ntmm_header_survives(&timer->Header) || !is_timer(timer) ||
	    get_kernel_nofault(period, &timer->Period)) {
		ntmm_misuse(&setter, BUGCHECK_TIMER_FREED,
			    "the timer was overwritten or freed while it was set, and is dropped");
		return 0;
	}
	timer->Header.SignalState = 1;
	ntmm_release_waiters(&timer->Header);
	if (record->dpc && !ntmm_dpc_is_sound(record->dpc)) {
		ntmm_misuse(&setter, BUGCHECK_BAD_DPC,
			    "the timer's DPC is not initialised, or was freed, and is dropped");
		return 0;
	}
	if (record->dpc)
		KeInsertQueueDpc(record->dpc, NULL, NULL);
	return period & IN_TICKS ? (u64)(period & ~IN_TICKS) * NTMM_TICK_NS :
				   (u64)period * NSEC_PER_MSEC;
}

static enum hrtimer_restart alarm_fn(struct hrtimer *alarm)
{
	struct record *record = container_of(alarm, struct record, alarm);
	struct ntmm_hold hold;
	u64 period = 0;

	ntmm_lock_to_signal(&hold, &record->timer->Header);
	/* The timer may have been cancelled, or set anew, while this CPU waited for the lock. */
	if (!RB_EMPTY_NODE(&record->node) && !hrtimer_is_queued(alarm)) {
		period = expire(record);
		if (period) {
			/* A timer that has missed several periods expires once for them all. */
			hrtimer_forward_now(alarm, max_t(u64, period, SHORTEST_PERIOD));
		} else {
			unlink(record);
			call_rcu(&record->rcu, free_when_quiet);
		}
	}
	ntmm_stripes_unlock(&hold);
	return period ? HRTIMER_RESTART : HRTIMER_NORESTART;
}

/* A timer that is set keeps its record and its mark throughout, so it still expires once. */
static void initialize(const struct ntmm_call *call, PKTIMER timer, TIMER_TYPE type)
{
	if (!ntmm_given(call, "Timer", timer))
		return;
	if ((unsigned int)type > SynchronizationTimer) {
		ntmm_invalid(call, "Type %d is unknown", type);
		type = NotificationTimer;
	}
	memset_after(timer, 0, Header);
	ntmm_header_init(&timer->Header, NTMM_NOTIFICATION_TIMER + type, 0);
}

void KeInitializeTimerEx(PKTIMER Timer, TIMER_TYPE Type)
{
	struct ntmm_call call = NTMM_CALL();

	initialize(&call, Timer, Type);
}

void KeInitializeTimer(PKTIMER Timer)
{
	struct ntmm_call call = NTMM_CALL();

	initialize(&call, Timer, NotificationTimer);
}

/* Returns a record for @timer that is in no tree, or NULL after a report. */
static struct record *new_record(const struct ntmm_call *call, PKTIMER timer)
{
	struct record *record;

	if (IS_ENABLED(CONFIG_PREEMPT_RT) && !preemptible()) {
		ntmm_misuse(call, BUGCHECK_IRQL, "the IRQL is above DISPATCH_LEVEL");
		return NULL;
	}
	record = mempool_alloc(&records, GFP_ATOMIC);
	if (!record && call->may_sleep && IS_ENABLED(CONFIG_PREEMPT_COUNT))
		record = mempool_alloc(&records, GFP_NOIO);
	if (!record) {
		ntmm_invalid(call, "there is no memory left, so the timer is not set");
		return NULL;
	}
	record->timer = timer;
	hrtimer_setup(&record->alarm, alarm_fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	return record;
}

/*
 * Sets @timer, and returns whether it was set already, or false after a report.  The caller has to
 * keep the timer and the DPC while the timer is set.
 *
 * Context: up to DISPATCH_LEVEL, and without PREEMPT_RT any.  Takes the timer's stripe.
 */
bool ntmm_timer_set(const struct ntmm_call *call, PKTIMER timer,
		    const struct ntmm_timer_setting *setting)
{
	ktime_t deadline = ntmm_deadline(&setting->due);
	struct record *record, *spare = NULL;
	struct ntmm_hold hold;
	bool was_set;

	if (setting->period > S32_MAX) {
		ntmm_invalid(call, "Period is negative or too long");
		return false;
	}
	if (!ntmm_header_ok(call, &timer->Header, "timer"))
		return false;
	if (!is_timer(timer)) {
		ntmm_misuse(call, BUGCHECK_IRQL, "the object is not a timer");
		return false;
	}
	/* A record is allocated outside the lock, so look again after that. */
	for (;;) {
		ntmm_stripes_lock(&hold, ntmm_stripe_bit(timer));
		record = record_of(timer);
		if (record || spare)
			break;
		ntmm_stripes_unlock(&hold);
		spare = new_record(call, timer);
		if (!spare)
			return false;
	}
	was_set = record;
	if (!refuse_if_doomed(timer, setting->dpc, call->ip) &&
	    ntmm_way_opens(call->ip) && ntmm_way_opens(setting->routine)) {
		if (!record) {
			swap(record, spare);
			rb_add(&record->node, &ntmm_stripe_of(timer)->timers, is_before);
		}
		record->dpc = setting->dpc;
		record->setter = call->ip;
		record->routine = setting->routine;
		timer->Header.SignalState = 0;
		timer->DueTime.QuadPart = deadline;
		timer->Dpc = setting->dpc;
		timer->Period = setting->period | (setting->in_ticks ? IN_TICKS : 0);
		hrtimer_start(&record->alarm, deadline, HRTIMER_MODE_ABS_HARD);
	}
	ntmm_stripes_unlock(&hold);
	if (spare)
		discard(spare);
	return was_set;
}

static bool set(const struct ntmm_call *call, PKTIMER timer, LARGE_INTEGER due, u32 period,
		PKDPC dpc)
{
	struct ntmm_timer_setting setting = { .due = due, .period = period, .dpc = dpc };

	if (dpc)
		setting.routine = (unsigned long)dpc->DeferredRoutine;
	return ntmm_timer_set(call, timer, &setting);
}

BOOLEAN KeSetTimer(PKTIMER Timer, LARGE_INTEGER DueTime, PKDPC Dpc)
{
	struct ntmm_call call = NTMM_CALL();

	return set(&call, Timer, DueTime, 0, Dpc);
}

BOOLEAN KeSetTimerEx(PKTIMER Timer, LARGE_INTEGER DueTime, LONG Period, PKDPC Dpc)
{
	struct ntmm_call call = NTMM_CALL();

	return set(&call, Timer, DueTime, Period, Dpc);
}

/* The timer is not delayed at all, which satisfies any TolerableDelay. */
BOOLEAN KeSetCoalescableTimer(PKTIMER Timer, LARGE_INTEGER DueTime, ULONG Period,
			      ULONG TolerableDelay, PKDPC Dpc)
{
	struct ntmm_call call = NTMM_CALL();

	return set(&call, Timer, DueTime, Period, Dpc);
}

/* The KTIMER is not touched.  Drivers do cancel a timer that they have only zeroed. */
BOOLEAN KeCancelTimer(PKTIMER Timer)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_hold hold;
	struct record *record;

	if (!ntmm_given(&call, "Timer", Timer))
		return FALSE;
	ntmm_stripes_lock(&hold, ntmm_stripe_bit(Timer));
	record = record_of(Timer);
	if (record)
		unlink(record);
	ntmm_stripes_unlock(&hold);
	if (record)
		discard(record);
	ntmm_preemption_point();
	return !!record;
}

/* The lock waits for an expiry to finish, after which the caller may free the timer. */
BOOLEAN KeReadStateTimer(PKTIMER Timer)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_hold hold;
	bool expired;

	ntmm_preemption_point();
	if (!ntmm_header_ok(&call, &Timer->Header, "timer"))
		return FALSE;
	ntmm_stripes_lock(&hold, ntmm_stripe_bit(Timer));
	expired = Timer->Header.SignalState;
	ntmm_stripes_unlock(&hold);
	return expired;
}

/* Returns when @timer next expires, by CLOCK_MONOTONIC, or 0 if it is not set.  Context: any. */
ktime_t ntmm_timer_due(const KTIMER *timer)
{
	struct ntmm_hold hold;
	struct record *record;
	ktime_t due;

	ntmm_stripes_lock(&hold, ntmm_stripe_bit(timer));
	record = record_of(timer);
	due = record ? hrtimer_get_expires(&record->alarm) : 0;
	ntmm_stripes_unlock(&hold);
	return due;
}

static bool is_doomed(const struct record *record, const void *start, size_t bytes,
		      const struct module *module)
{
	if (!module)
		return lies_in(record->timer, start, bytes) ||
		       lies_in(record->dpc, start, bytes);
	return within_module(record->setter, module) || within_module(record->routine, module) ||
	       within_module((unsigned long)record->timer, module) ||
	       within_module((unsigned long)record->dpc, module);
}

/*
 * Cancels the timers that need @module or, if it is NULL, the @bytes of memory at @start.  Returns
 * the address of the code that set the last of them, or 0 if there were none.
 */
static unsigned long forget(const void *start, size_t bytes, const struct module *module)
{
	unsigned long setter = 0;
	struct ntmm_hold hold;

	for (int i = 0; i < NTMM_STRIPES; i++) {
		ntmm_stripes_lock(&hold, BIT_ULL(i));
		for (struct rb_node *node = rb_first(&ntmm_stripes[i].timers); node;) {
			struct record *record = rb_entry(node, struct record, node);

			node = rb_next(node);
			if (!is_doomed(record, start, bytes, module) ||
			    (module && !ntmm_departure_may_cancel(module)))
				continue;
			setter = record->setter;
			unlink(record);
			discard(record);
		}
		ntmm_stripes_unlock(&hold);
	}
	return setter;
}

/*
 * Cancels and reports the timers that are still set in memory which @routine is about to free, and
 * waits for the DPCs.  A DPC may be queued or running although no timer is set,
 * and may set its timer again, which is refused until the wait is over.
 *
 * Context: sleeps.
 */
void ntmm_timers_forget_in(const char *routine, const void *start, size_t bytes)
{
	struct doomed_range range = { .start = start, .bytes = bytes };
	struct ntmm_call setter = { routine };

	raw_spin_lock_irq(&doomed_lock);
	list_add(&range.node, &doomed_ranges);
	raw_spin_unlock_irq(&doomed_lock);

	setter.ip = forget(start, bytes, NULL);
	KeFlushQueuedDpcs();

	raw_spin_lock_irq(&doomed_lock);
	list_del(&range.node);
	raw_spin_unlock_irq(&doomed_lock);

	setter.ip = setter.ip ?: range.setter;
	if (setter.ip)
		ntmm_misuse(&setter, BUGCHECK_TIMER_FREED,
			    "the memory holds a timer that is still set");
}

/*
 * Cancels and reports the timers that an unloading @module has left set, and returns whether there
 * were any.  Their DPCs may still be queued, and the caller has to flush them.
 *
 * Context: does not sleep.  Takes each stripe in turn.
 */
bool ntmm_timers_forget(const struct module *module)
{
	struct ntmm_call setter = { "unloading", forget(NULL, 0, module) };

	if (setter.ip)
		ntmm_misuse(&setter, BUGCHECK_TIMER_LEFT_SET,
			    "a timer is still set, and is cancelled");
	return setter.ip;
}

/* Fills the reserve of records when the module loads.  Returns 0 or -ENOMEM. */
int ntmm_timers_init(void)
{
	return mempool_init_kmalloc_pool(&records, RESERVE, sizeof(struct record));
}

/* Stops any timer that is left when the module unloads, and waits until all records are free. */
void ntmm_timers_exit(void)
{
	forget(NULL, SIZE_MAX, NULL);
	/* free_when_quiet() may queue itself once more. */
	rcu_barrier();
	rcu_barrier();
	mempool_exit(&records);
}
