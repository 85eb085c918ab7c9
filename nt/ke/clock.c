// SPDX-License-Identifier: GPL-2.0
/* Clocks. */
#include <linux/delay.h>

#include "clock.h"

void KeQuerySystemTime(PLARGE_INTEGER Time)
{
	Time->QuadPart = ktime_get_real_ns() / NTMM_TICK_NS + NTMM_TICKS_TO_1970;
}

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

/* A negative time-out is an interval, and a positive one a system time. */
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
	return ticks > KTIME_MAX / NTMM_TICK_NS / 2 ? KTIME_MAX :
						      ktime_get() + ticks * NTMM_TICK_NS;
}
