/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Routines and callbacks of event tracing. */

typedef void ETWENABLECALLBACK(LPCGUID SourceId, ULONG ControlCode, UCHAR Level,
			       ULONGLONG MatchAnyKeyword, ULONGLONG MatchAllKeyword,
			       PEVENT_FILTER_DESCRIPTOR FilterData, PVOID CallbackContext);

typedef enum _EVENT_INFO_CLASS {
	EventProviderBinaryTrackInfo
} EVENT_INFO_CLASS;

NTSTATUS EtwSetInformation(REGHANDLE RegHandle, EVENT_INFO_CLASS InformationClass,
			   PVOID EventInformation, ULONG InformationLength);
NTSTATUS SeEtwWriteKMCveEvent(PCUNICODE_STRING CveId, PCUNICODE_STRING AdditionalDetails);
NTSTATUS WmiTraceMessage(TRACEHANDLE LoggerHandle, ULONG MessageFlags, LPCGUID MessageGuid,
			 USHORT MessageNumber, ...);
NTSTATUS WmiTraceMessageVa(TRACEHANDLE LoggerHandle, ULONG MessageFlags, LPCGUID MessageGuid,
			   USHORT MessageNumber, va_list MessageArgList);
