// SPDX-License-Identifier: GPL-2.0
/* Dates, and time in other units.  Windows' time counts 100 ns ticks from the year 1601. */
#include <linux/time.h>

#include "nt/base/base.h"
#include "date.h"

#define SECONDS_TO_1970		(NTMM_TICKS_TO_1970 / NTMM_TICKS_PER_SECOND)
#define SECONDS_1970_TO_1980	315532800
#define TICKS_PER_MILLISECOND	(NSEC_PER_MSEC / NTMM_TICK_NS)
#define LAST_YEAR		30827

void RtlTimeToTimeFields(PLARGE_INTEGER Time, PTIME_FIELDS Fields)
{
	u64 ticks = Time->QuadPart;
	struct tm date;

	time64_to_tm((s64)(ticks / NTMM_TICKS_PER_SECOND) - SECONDS_TO_1970, 0, &date);
	*Fields = (TIME_FIELDS){
		date.tm_year + 1900, date.tm_mon + 1, date.tm_mday, date.tm_hour, date.tm_min,
		date.tm_sec, ticks % NTMM_TICKS_PER_SECOND / TICKS_PER_MILLISECOND, date.tm_wday
	};
}

BOOLEAN RtlTimeFieldsToTime(PTIME_FIELDS Fields, PLARGE_INTEGER Time)
{
	TIME_FIELDS again;
	LARGE_INTEGER time;

	if (Fields->Year < 1601 || Fields->Year > LAST_YEAR)
		return FALSE;
	time.QuadPart = (u64)(mktime64(Fields->Year, Fields->Month, Fields->Day, Fields->Hour,
				       Fields->Minute, Fields->Second) + SECONDS_TO_1970) *
			NTMM_TICKS_PER_SECOND + Fields->Milliseconds * TICKS_PER_MILLISECOND;
	/* A field that is out of range has carried into the next, so converting back reveals it. */
	RtlTimeToTimeFields(&time, &again);
	if (memcmp(&again, Fields, offsetof(TIME_FIELDS, Weekday)))
		return FALSE;
	*Time = time;
	return TRUE;
}

/* @epoch is in seconds after 1970.  Returns false if the result does not fit in a ULONG. */
static bool seconds_since(const LARGE_INTEGER *time, s64 epoch, ULONG *result)
{
	s64 seconds = time->QuadPart / NTMM_TICKS_PER_SECOND - SECONDS_TO_1970 - epoch;

	if (seconds < 0 || seconds > U32_MAX)
		return false;
	*result = seconds;
	return true;
}

BOOLEAN RtlTimeToSecondsSince1970(PLARGE_INTEGER Time, PULONG Seconds)
{
	return seconds_since(Time, 0, Seconds);
}

BOOLEAN RtlTimeToSecondsSince1980(PLARGE_INTEGER Time, PULONG Seconds)
{
	return seconds_since(Time, SECONDS_1970_TO_1980, Seconds);
}

void RtlSecondsSince1970ToTime(ULONG Seconds, PLARGE_INTEGER Time)
{
	Time->QuadPart = (Seconds + SECONDS_TO_1970) * NTMM_TICKS_PER_SECOND;
}

void RtlSecondsSince1980ToTime(ULONG Seconds, PLARGE_INTEGER Time)
{
	Time->QuadPart = (Seconds + SECONDS_TO_1970 + SECONDS_1970_TO_1980) * NTMM_TICKS_PER_SECOND;
}

/*
 * Return how far local time is behind UTC.  The kernel knows only the time zone that settimeofday()
 * has given it, and on many systems that is UTC.
 */
static s64 ticks_west(void)
{
	return sys_tz.tz_minuteswest * 60LL * NTMM_TICKS_PER_SECOND;
}

void ExSystemTimeToLocalTime(PLARGE_INTEGER SystemTime, PLARGE_INTEGER LocalTime)
{
	LocalTime->QuadPart = SystemTime->QuadPart - ticks_west();
}

void ExLocalTimeToSystemTime(PLARGE_INTEGER LocalTime, PLARGE_INTEGER SystemTime)
{
	SystemTime->QuadPart = LocalTime->QuadPart + ticks_west();
}
