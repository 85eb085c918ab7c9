/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Counted strings: building and converting them.  And the version of Windows. */
#ifndef NTMM_TEXT_H
#define NTMM_TEXT_H

#include "rtl.h"

NTSTATUS RtlAppendUnicodeStringToString(_Inout_ PUNICODE_STRING Destination,
					_In_ PCUNICODE_STRING Source);
NTSTATUS RtlAppendUnicodeToString(_Inout_ PUNICODE_STRING Destination, _In_opt_z_ PCWSTR Source);
NTSTATUS RtlAppendStringToString(_Inout_ PSTRING Destination, _In_ const STRING *Source);
void RtlCopyString(_Inout_ PSTRING Destination, _In_opt_ const STRING *Source);
void RtlCopyUnicodeString(_Inout_ PUNICODE_STRING Destination, _In_opt_ PCUNICODE_STRING Source);
ULONG RtlAnsiStringToUnicodeSize(_In_ NTMM_SHALLOW const STRING *String);
ULONG RtlUnicodeStringToAnsiSize(_In_ NTMM_SHALLOW PCUNICODE_STRING String);
NTSTATUS RtlAnsiStringToUnicodeString(_Inout_ NTMM_ALLOCATED_IF(Allocate)
				      PUNICODE_STRING Destination, _In_ const STRING *Source,
				      BOOLEAN Allocate);
NTSTATUS RtlUnicodeStringToAnsiString(_Inout_ NTMM_ALLOCATED_IF(Allocate) PANSI_STRING Destination,
				      _In_ PCUNICODE_STRING Source, BOOLEAN Allocate);
NTSTATUS RtlUpcaseUnicodeString(_Inout_ NTMM_ALLOCATED_IF(Allocate) PUNICODE_STRING Destination,
				_In_ PCUNICODE_STRING Source, BOOLEAN Allocate);
NTSTATUS RtlDowncaseUnicodeString(_Inout_ NTMM_ALLOCATED_IF(Allocate) PUNICODE_STRING Destination,
				  _In_ PCUNICODE_STRING Source, BOOLEAN Allocate);
BOOLEAN RtlCreateUnicodeString(_Out_ NTMM_UNDO(RtlFreeUnicodeString) PUNICODE_STRING Destination,
			       _In_opt_z_ PCWSTR Source);
void RtlFreeUnicodeString(_Inout_ NTMM_SHALLOW PUNICODE_STRING String);
void RtlFreeAnsiString(_Inout_ NTMM_SHALLOW PANSI_STRING String);
NTSTATUS RtlInt64ToUnicodeString(ULONGLONG Value, ULONG Base, _Inout_ PUNICODE_STRING String);
NTSTATUS RtlIntegerToUnicodeString(ULONG Value, ULONG Base, _Inout_ PUNICODE_STRING String);
NTSTATUS RtlUnicodeStringToInteger(_In_ PCUNICODE_STRING String, ULONG Base, _Out_ PULONG Value);
NTSTATUS RtlMultiByteToUnicodeN(_Out_writes_bytes_(Room) PWCH Destination, ULONG Room,
				_Out_opt_ PULONG Written, _In_reads_bytes_(Bytes) PCCH Source,
				ULONG Bytes);
NTSTATUS RtlUnicodeToMultiByteN(_Out_writes_bytes_(Room) PCHAR Destination, ULONG Room,
				_Out_opt_ PULONG Written, _In_reads_bytes_(Bytes) PCWCH Source,
				ULONG Bytes);
NTSTATUS RtlUnicodeToUTF8N(_Out_writes_bytes_opt_(Room) PCHAR Destination, ULONG Room,
			   _Out_opt_ PULONG Written, _In_reads_bytes_opt_(Bytes) PCWCH Source,
			   ULONG Bytes);
NTSTATUS RtlUTF8ToUnicodeN(_Out_writes_bytes_opt_(Room) PWSTR Destination, ULONG Room,
			   _Out_opt_ PULONG Written, _In_reads_bytes_opt_(Bytes) PCCH Source,
			   ULONG Bytes);
WCHAR RtlUpcaseUnicodeChar(WCHAR Character);
WCHAR RtlDowncaseUnicodeChar(WCHAR Character);
BOOLEAN RtlPrefixUnicodeString(_In_ PCUNICODE_STRING Prefix, _In_ PCUNICODE_STRING String,
			       BOOLEAN CaseInsensitive);
LONG RtlCompareString(_In_ const STRING *First, _In_ const STRING *Second, BOOLEAN CaseInsensitive);
BOOLEAN RtlEqualString(_In_ const STRING *First, _In_ const STRING *Second,
		       BOOLEAN CaseInsensitive);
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

NTSTATUS RtlGetVersion(NTMM_GUARDED PRTL_OSVERSIONINFOW Information);
BOOLEAN RtlIsNtDdiVersionAvailable(ULONG Version);

#endif
