// SPDX-License-Identifier: GPL-2.0
/* Events, fast mutexes, delays and clocks. */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/sched/signal.h>

#include "nt/border.h"

/* Windows counts 100 ns ticks from the year 1601. */
#define TICK_NS		100
#define TICKS_TO_1970	116444736000000000LL

struct waiter {
	LIST_ENTRY link;
	struct task_struct *task;
	bool released;
};

/* Outside the events, because a waiter may free one as soon as it is released. */
static DEFINE_RAW_SPINLOCK(events_lock);

void KeQuerySystemTime(PLARGE_INTEGER Time)
{
	Time->QuadPart = ktime_get_real_ns() / TICK_NS + TICKS_TO_1970;
}
EXPORT_SYMBOL_GPL(KeQuerySystemTime);

ULONGLONG KeQueryInterruptTime(void)
{
	return ktime_get_boottime_ns() / TICK_NS;
}
EXPORT_SYMBOL_GPL(KeQueryInterruptTime);

LARGE_INTEGER KeQueryPerformanceCounter(PLARGE_INTEGER Frequency)
{
	if (Frequency)
		Frequency->QuadPart = NSEC_PER_SEC / TICK_NS;
	return (LARGE_INTEGER){ .QuadPart = KeQueryInterruptTime() };
}
EXPORT_SYMBOL_GPL(KeQueryPerformanceCounter);

void KeStallExecutionProcessor(ULONG Microseconds)
{
	mdelay(Microseconds / USEC_PER_MSEC);
	udelay(Microseconds % USEC_PER_MSEC);
}
EXPORT_SYMBOL_GPL(KeStallExecutionProcessor);

/* A negative time-out is an interval, and a positive one a system time. */
static ktime_t deadline_of(const LARGE_INTEGER *timeout)
{
	LARGE_INTEGER now;
	u64 ticks;

	if (!timeout)
		return KTIME_MAX;
	KeQuerySystemTime(&now);
	if (timeout->QuadPart < 0)
		ticks = -(u64)timeout->QuadPart;
	else
		ticks = max(timeout->QuadPart - now.QuadPart, 0LL);
	return ticks > KTIME_MAX / TICK_NS / 2 ? KTIME_MAX : ktime_get() + ticks * TICK_NS;
}

/*
 * Signals stand in for user APCs, and a fatal one for the APC that ends a thread.  Neither reaches
 * a KernelMode wait, whose caller would only wait again with the signal still pending.
 */
static unsigned int state_for(KPROCESSOR_MODE mode, bool alertable)
{
	if (mode != UserMode)
		return TASK_IDLE;
	return TASK_FREEZABLE | (alertable ? TASK_INTERRUPTIBLE : TASK_IDLE | TASK_WAKEKILL);
}

static NTSTATUS sleep_until(const bool *released, KPROCESSOR_MODE mode, bool alertable,
			    const LARGE_INTEGER *timeout)
{
	unsigned int state = state_for(mode, alertable);
	ktime_t deadline = deadline_of(timeout);
	NTSTATUS status = STATUS_PENDING;

	while (status == STATUS_PENDING) {
		set_current_state(state);
		if (READ_ONCE(*released))
			status = STATUS_SUCCESS;
		else if (signal_pending_state(state, current))
			status = STATUS_USER_APC;
		else if (!schedule_hrtimeout(&deadline, HRTIMER_MODE_ABS))
			status = STATUS_TIMEOUT;
	}
	__set_current_state(TASK_RUNNING);
	return status;
}

NTSTATUS KeDelayExecutionThread(KPROCESSOR_MODE WaitMode, BOOLEAN Alertable,
				PLARGE_INTEGER Interval)
{
	struct ntmm_call call = NTMM_CALL();
	const bool never = false;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xC4/0x3B"))
		return STATUS_INVALID_DEVICE_STATE;
	if (!Interval) {
		ntmm_invalid(&call, "Interval is NULL");
		return STATUS_INVALID_PARAMETER;
	}
	status = sleep_until(&never, WaitMode, Alertable, Interval);
	return status == STATUS_TIMEOUT ? STATUS_SUCCESS : status;
}
EXPORT_SYMBOL_GPL(KeDelayExecutionThread);

void KeInitializeEvent(PKEVENT Event, EVENT_TYPE Type, BOOLEAN State)
{
	Event->Header.Type = Type;
	Event->Header.SignalState = !!State;
	InitializeListHead(&Event->Header.WaitListHead);
}
EXPORT_SYMBOL_GPL(KeInitializeEvent);

/* Increment and Wait are hints to Windows' scheduler, which Linux's does not take. */
LONG KeSetEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
	DISPATCHER_HEADER *header = &Event->Header;
	unsigned long flags;
	LONG old;

	raw_spin_lock_irqsave(&events_lock, flags);
	old = xchg(&header->SignalState,
		   header->Type == NotificationEvent || IsListEmpty(&header->WaitListHead));
	while (!IsListEmpty(&header->WaitListHead)) {
		struct waiter *waiter = container_of(RemoveHeadList(&header->WaitListHead),
						     struct waiter, link);

		WRITE_ONCE(waiter->released, true);
		wake_up_process(waiter->task);
		if (header->Type != NotificationEvent)
			break;
	}
	raw_spin_unlock_irqrestore(&events_lock, flags);
	return old;
}
EXPORT_SYMBOL_GPL(KeSetEvent);

LONG KeResetEvent(PKEVENT Event)
{
	return xchg(&Event->Header.SignalState, 0);
}
EXPORT_SYMBOL_GPL(KeResetEvent);

void KeClearEvent(PKEVENT Event)
{
	WRITE_ONCE(Event->Header.SignalState, 0);
}
EXPORT_SYMBOL_GPL(KeClearEvent);

LONG KeReadStateEvent(PKEVENT Event)
{
	return READ_ONCE(Event->Header.SignalState);
}
EXPORT_SYMBOL_GPL(KeReadStateEvent);

static NTSTATUS wait_on(PKEVENT event, KPROCESSOR_MODE mode, bool alertable,
			const LARGE_INTEGER *timeout)
{
	bool poll = timeout && !timeout->QuadPart;
	struct waiter waiter = { .task = current };
	unsigned long flags;
	NTSTATUS status;

	raw_spin_lock_irqsave(&events_lock, flags);
	waiter.released = event->Header.Type == NotificationEvent ? KeReadStateEvent(event) :
								    KeResetEvent(event);
	if (waiter.released || poll) {
		raw_spin_unlock_irqrestore(&events_lock, flags);
		return waiter.released ? STATUS_SUCCESS : STATUS_TIMEOUT;
	}
	InsertTailList(&event->Header.WaitListHead, &waiter.link);
	raw_spin_unlock_irqrestore(&events_lock, flags);

	status = sleep_until(&waiter.released, mode, alertable, timeout);

	raw_spin_lock_irqsave(&events_lock, flags);
	if (waiter.released)
		status = STATUS_SUCCESS;
	else
		RemoveEntryList(&waiter.link);
	raw_spin_unlock_irqrestore(&events_lock, flags);
	return status;
}

/* Object is an event.  Reason is a label for Windows' debugger. */
NTSTATUS KeWaitForSingleObject(PVOID Object, KWAIT_REASON Reason, KPROCESSOR_MODE WaitMode,
			       BOOLEAN Alertable, PLARGE_INTEGER Timeout)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, Timeout && !Timeout->QuadPart ? DISPATCH_LEVEL : APC_LEVEL,
			  "0xC4/0x3B"))
		return STATUS_INVALID_DEVICE_STATE;
	return wait_on(Object, WaitMode, Alertable, Timeout);
}
EXPORT_SYMBOL_GPL(KeWaitForSingleObject);

void ExInitializeFastMutex(PFAST_MUTEX Mutex)
{
	KeInitializeEvent(&Mutex->Event, SynchronizationEvent, TRUE);
}
EXPORT_SYMBOL_GPL(ExInitializeFastMutex);

void ExAcquireFastMutex(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();
	KIRQL from = ntmm_level();

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xC4/0x33"))
		return;
	ntmm_level_raise(from, APC_LEVEL);
	wait_on(&Mutex->Event, KernelMode, false, NULL);
	Mutex->OldIrql = from;
}
EXPORT_SYMBOL_GPL(ExAcquireFastMutex);

void ExReleaseFastMutex(PFAST_MUTEX Mutex)
{
	struct ntmm_call call = NTMM_CALL();
	KIRQL to = Mutex->OldIrql;

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xC4/0x34"))
		return;
	if (KeSetEvent(&Mutex->Event, 0, FALSE))
		ntmm_misuse(&call, "0xC4/0x34", "the mutex is not held");
	else
		ntmm_level_lower(to);
}
EXPORT_SYMBOL_GPL(ExReleaseFastMutex);
