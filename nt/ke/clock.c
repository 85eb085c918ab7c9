// SPDX-License-Identifier: GPL-2.0
/* Windows' clocks, which count in ticks of 100 ns, read from Linux's. */
#include <linux/delay.h>

#include "nt/base/base.h"
#include "clock.h"

/* A stall offers the CPU to other tasks this often, in microseconds. */
#define STALL_SLICE 100U

static s64 system_time(void)
{
	return ktime_get_real_ns() / NTMM_TICK_NS + NTMM_TICKS_TO_1970;
}

/* Drivers spin on the clocks, so each query is a preemption point. */
void KeQuerySystemTime(PLARGE_INTEGER Time)
{
	ntmm_preemption_point();
	Time->QuadPart = system_time();
}

/*
 * The interrupt time includes the time that the machine was suspended; the unbiased time does not.
 */
ULONGLONG KeQueryInterruptTime(void)
{
	ntmm_preemption_point();
	return ktime_get_boottime_ns() / NTMM_TICK_NS;
}

LARGE_INTEGER KeQueryPerformanceCounter(PLARGE_INTEGER Frequency)
{
	if (Frequency)
		Frequency->QuadPart = NSEC_PER_SEC / NTMM_TICK_NS;
	return (LARGE_INTEGER){ .QuadPart = KeQueryInterruptTime() };
}

/*
 * udelay() is only as good as its calibration, so a task checks it against the clock.  At a higher
 * IRQL the clock may be standing still.
 */
void KeStallExecutionProcessor(ULONG Microseconds)
{
	ktime_t end;

	if (!ntmm_may_sleep()) {
		mdelay(Microseconds / USEC_PER_MSEC);
		udelay(Microseconds % USEC_PER_MSEC);
		return;
	}
	end = ktime_add_us(ktime_get(), Microseconds);
	do {
		unsigned int slice = min(Microseconds, STALL_SLICE);

		udelay(slice);
		Microseconds -= slice;
		ntmm_preemption_point();
	} while (Microseconds || ktime_before(ktime_get(), end));
}

ULONGLONG KeQueryUnbiasedInterruptTime(void)
{
	ntmm_preemption_point();
	return ktime_get_ns() / NTMM_TICK_NS;
}

ULONG KeQueryTimeIncrement(void)
{
	return TICK_NSEC / NTMM_TICK_NS;
}

void KeQueryTickCount(PLARGE_INTEGER Count)
{
	Count->QuadPart = KeQueryInterruptTime() / KeQueryTimeIncrement();
}

/*
 * Returns the CLOCK_MONOTONIC time at which @timeout ends, or KTIME_MAX if it is NULL or too far
 * off.  A negative time-out is an interval.  A positive time-out is a system time, which is
 * converted now, so the deadline does not follow a later change of the clock.
 *
 * Context: any.
 */
ktime_t ntmm_deadline(const LARGE_INTEGER *timeout)
{
	u64 ticks;

	if (!timeout)
		return KTIME_MAX;
	if (timeout->QuadPart < 0)
		ticks = -(u64)timeout->QuadPart;
	else
		ticks = max(timeout->QuadPart - system_time(), 0LL);
	if (ticks > KTIME_MAX / NTMM_TICK_NS / 2)
		return KTIME_MAX;
	return ktime_get() + ticks * NTMM_TICK_NS;
}
