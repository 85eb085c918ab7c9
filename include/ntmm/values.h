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

void RtlTimeToTimeFields(_In_ PLARGE_INTEGER Time, _Out_ PTIME_FIELDS Fields);
BOOLEAN RtlTimeFieldsToTime(_In_ PTIME_FIELDS Fields, _Out_ PLARGE_INTEGER Time);
BOOLEAN RtlTimeToSecondsSince1970(_In_ PLARGE_INTEGER Time, _Out_ PULONG Seconds);
BOOLEAN RtlTimeToSecondsSince1980(_In_ PLARGE_INTEGER Time, _Out_ PULONG Seconds);
void RtlSecondsSince1970ToTime(ULONG Seconds, _Out_ PLARGE_INTEGER Time);
void RtlSecondsSince1980ToTime(ULONG Seconds, _Out_ PLARGE_INTEGER Time);
void ExSystemTimeToLocalTime(_In_ PLARGE_INTEGER SystemTime, _Out_ PLARGE_INTEGER LocalTime);
void ExLocalTimeToSystemTime(_In_ PLARGE_INTEGER LocalTime, _Out_ PLARGE_INTEGER SystemTime);

struct _GUID;

/* C++ passes a GUID by reference, which reaches the routine as the same pointer that C passes. */
#ifdef __cplusplus
NTSTATUS RtlStringFromGUID(const struct _GUID &Guid, PUNICODE_STRING String);
#else
NTSTATUS RtlStringFromGUID(_In_ const struct _GUID *Guid,
			   _Out_ NTMM_UNDO(RtlFreeUnicodeString) PUNICODE_STRING String);
#endif
NTSTATUS RtlGUIDFromString(_In_ PCUNICODE_STRING String, _Out_ struct _GUID *Guid);
NTSTATUS ExUuidCreate(_Out_ struct _GUID *Uuid);

ULONG RtlUniform(_Inout_ PULONG Seed);
ULONG RtlRandomEx(_Inout_ PULONG Seed);
#define RtlRandom RtlRandomEx

#endif
