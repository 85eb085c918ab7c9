/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Dates, GUIDs and random numbers. */
#ifndef NTMM_VALUES_H
#define NTMM_VALUES_H

#include "types.h"

typedef struct _TIME_FIELDS {
	CSHORT Year;
	CSHORT Month;
	CSHORT Day;
	CSHORT Hour;
	CSHORT Minute;
	CSHORT Second;
	CSHORT Milliseconds;
	CSHORT Weekday;
} TIME_FIELDS, *PTIME_FIELDS;

void RtlTimeToTimeFields(PLARGE_INTEGER Time, PTIME_FIELDS Fields);
BOOLEAN RtlTimeFieldsToTime(PTIME_FIELDS Fields, PLARGE_INTEGER Time);
BOOLEAN RtlTimeToSecondsSince1970(PLARGE_INTEGER Time, PULONG Seconds);
BOOLEAN RtlTimeToSecondsSince1980(PLARGE_INTEGER Time, PULONG Seconds);
void RtlSecondsSince1970ToTime(ULONG Seconds, PLARGE_INTEGER Time);
void RtlSecondsSince1980ToTime(ULONG Seconds, PLARGE_INTEGER Time);
void ExSystemTimeToLocalTime(PLARGE_INTEGER SystemTime, PLARGE_INTEGER LocalTime);
void ExLocalTimeToSystemTime(PLARGE_INTEGER LocalTime, PLARGE_INTEGER SystemTime);

struct _GUID;

/* C++ passes a GUID by reference, which reaches the routine as the same pointer that C passes. */
#ifdef __cplusplus
NTSTATUS RtlStringFromGUID(const struct _GUID &Guid, PUNICODE_STRING String);
#else
NTSTATUS RtlStringFromGUID(const struct _GUID *Guid, PUNICODE_STRING String);
#endif
NTSTATUS RtlGUIDFromString(PCUNICODE_STRING String, struct _GUID *Guid);
NTSTATUS ExUuidCreate(struct _GUID *Uuid);

ULONG RtlUniform(PULONG Seed);
ULONG RtlRandomEx(PULONG Seed);
#define RtlRandom RtlRandomEx

#endif
