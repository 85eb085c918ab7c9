/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Counted strings: building and converting them.  And the version of Windows. */
#ifndef NTMM_TEXT_H
#define NTMM_TEXT_H

#include "rtl.h"

NTSTATUS RtlAppendUnicodeStringToString(PUNICODE_STRING Destination, PCUNICODE_STRING Source);
NTSTATUS RtlAppendUnicodeToString(PUNICODE_STRING Destination, PCWSTR Source);
NTSTATUS RtlAppendStringToString(PSTRING Destination, const STRING *Source);
void RtlCopyString(PSTRING Destination, const STRING *Source);
void RtlCopyUnicodeString(PUNICODE_STRING Destination, PCUNICODE_STRING Source);
ULONG RtlAnsiStringToUnicodeSize(const STRING *String);
ULONG RtlUnicodeStringToAnsiSize(PCUNICODE_STRING String);
NTSTATUS RtlAnsiStringToUnicodeString(PUNICODE_STRING Destination, const STRING *Source,
				      BOOLEAN Allocate);
NTSTATUS RtlUnicodeStringToAnsiString(PANSI_STRING Destination, PCUNICODE_STRING Source,
				      BOOLEAN Allocate);
NTSTATUS RtlUpcaseUnicodeString(PUNICODE_STRING Destination, PCUNICODE_STRING Source,
				BOOLEAN Allocate);
NTSTATUS RtlDowncaseUnicodeString(PUNICODE_STRING Destination, PCUNICODE_STRING Source,
				  BOOLEAN Allocate);
BOOLEAN RtlCreateUnicodeString(PUNICODE_STRING Destination, PCWSTR Source);
void RtlFreeUnicodeString(PUNICODE_STRING String);
void RtlFreeAnsiString(PANSI_STRING String);
NTSTATUS RtlInt64ToUnicodeString(ULONGLONG Value, ULONG Base, PUNICODE_STRING String);
NTSTATUS RtlIntegerToUnicodeString(ULONG Value, ULONG Base, PUNICODE_STRING String);
NTSTATUS RtlUnicodeStringToInteger(PCUNICODE_STRING String, ULONG Base, PULONG Value);
NTSTATUS RtlMultiByteToUnicodeN(PWCH Destination, ULONG Room, PULONG Written, PCCH Source,
				ULONG Bytes);
NTSTATUS RtlUnicodeToMultiByteN(PCHAR Destination, ULONG Room, PULONG Written, PCWCH Source,
				ULONG Bytes);
NTSTATUS RtlUnicodeToUTF8N(PCHAR Destination, ULONG Room, PULONG Written, PCWCH Source,
			   ULONG Bytes);
NTSTATUS RtlUTF8ToUnicodeN(PWSTR Destination, ULONG Room, PULONG Written, PCCH Source, ULONG Bytes);
WCHAR RtlUpcaseUnicodeChar(WCHAR Character);
WCHAR RtlDowncaseUnicodeChar(WCHAR Character);
BOOLEAN RtlPrefixUnicodeString(PCUNICODE_STRING Prefix, PCUNICODE_STRING String,
			       BOOLEAN CaseInsensitive);
LONG RtlCompareString(const STRING *First, const STRING *Second, BOOLEAN CaseInsensitive);
BOOLEAN RtlEqualString(const STRING *First, const STRING *Second, BOOLEAN CaseInsensitive);
#define RtlInitString RtlInitAnsiString

#define NTMM_INIT_EMPTY(Name, String, Character)					\
	static inline void Name(String Result, Character Buffer, USHORT Bytes)		\
	{										\
		Result->Length = 0;							\
		Result->MaximumLength = Bytes;						\
		Result->Buffer = Buffer;						\
	}

NTMM_INIT_EMPTY(RtlInitEmptyUnicodeString, PUNICODE_STRING, PWCHAR)
NTMM_INIT_EMPTY(RtlInitEmptyAnsiString, PANSI_STRING, PCHAR)

NTSTATUS DbgSetDebugFilterState(ULONG ComponentId, ULONG Level, BOOLEAN State);
NTSTATUS DbgQueryDebugFilterState(ULONG ComponentId, ULONG Level);

#define VER_PLATFORM_WIN32_NT	2
#define VER_NT_WORKSTATION	1

typedef struct _OSVERSIONINFOW {
	ULONG dwOSVersionInfoSize;
	ULONG dwMajorVersion;
	ULONG dwMinorVersion;
	ULONG dwBuildNumber;
	ULONG dwPlatformId;
	WCHAR szCSDVersion[128];
} OSVERSIONINFOW, *POSVERSIONINFOW, RTL_OSVERSIONINFOW, *PRTL_OSVERSIONINFOW;

typedef struct _OSVERSIONINFOEXW {
	ULONG dwOSVersionInfoSize;
	ULONG dwMajorVersion;
	ULONG dwMinorVersion;
	ULONG dwBuildNumber;
	ULONG dwPlatformId;
	WCHAR szCSDVersion[128];
	USHORT wServicePackMajor;
	USHORT wServicePackMinor;
	USHORT wSuiteMask;
	UCHAR wProductType;
	UCHAR wReserved;
} OSVERSIONINFOEXW, *POSVERSIONINFOEXW, RTL_OSVERSIONINFOEXW, *PRTL_OSVERSIONINFOEXW;

NTSTATUS RtlGetVersion(PRTL_OSVERSIONINFOW Information);
BOOLEAN RtlIsNtDdiVersionAvailable(ULONG Version);

#endif
