// SPDX-License-Identifier: GPL-2.0
/* Windows' clocks, which count in ticks of 100 ns, read from Linux's. */
#include <linux/delay.h>

#include "clock.h"

void KeQuerySystemTime(PLARGE_INTEGER Time)
{
	Time->QuadPart = ktime_get_real_ns() / NTMM_TICK_NS + NTMM_TICKS_TO_1970;
}

/*
 * The interrupt time includes the time that the machine was suspended; the unbiased time does not.
 */
ULONGLONG KeQueryInterruptTime(void)
{
	return ktime_get_boottime_ns() / NTMM_TICK_NS;
}

LARGE_INTEGER KeQueryPerformanceCounter(PLARGE_INTEGER Frequency)
{
	if (Frequency)
		Frequency->QuadPart = NSEC_PER_SEC / NTMM_TICK_NS;
	return (LARGE_INTEGER){ .QuadPart = KeQueryInterruptTime() };
}

void KeStallExecutionProcessor(ULONG Microseconds)
{
	mdelay(Microseconds / USEC_PER_MSEC);
	udelay(Microseconds % USEC_PER_MSEC);
}

ULONGLONG KeQueryUnbiasedInterruptTime(void)
{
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
	LARGE_INTEGER now;
	u64 ticks;

	if (!timeout)
		return KTIME_MAX;
	KeQuerySystemTime(&now);
	if (timeout->QuadPart < 0)
		ticks = -(u64)timeout->QuadPart;
	else
		ticks = max(timeout->QuadPart - now.QuadPart, 0LL);
	if (ticks > KTIME_MAX / NTMM_TICK_NS / 2)
		return KTIME_MAX;
	return ktime_get() + ticks * NTMM_TICK_NS;
}
