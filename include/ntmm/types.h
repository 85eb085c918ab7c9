/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Windows' base types, at their x64 sizes. */
#ifndef NTMM_TYPES_H
#define NTMM_TYPES_H

#include "pointers.h"

#if !defined(__x86_64__) && !defined(NTMM_MSVC)
#error "ntmm_compat supports x86-64 only"
#endif

/*
 * A LONG has 32 bits.  In code built with ntmm-msvc-y it is a long, as on Windows.  Elsewhere a
 * long has 64 bits, so it is an int.
 */
#ifdef NTMM_MSVC
#define NTMM_LONG long
#else
#define NTMM_LONG int
#endif

typedef void *PVOID, *PVOID64, *HANDLE, **PHANDLE;
typedef char CHAR, CCHAR, *PCCHAR, *PCHAR, *PCH, *PSTR, *LPSTR, *PSZ;
typedef const char *PCSTR, *PCCH, *LPCSTR, *PCSZ;
typedef signed char INT8, *PINT8, SCHAR, *PSCHAR;
typedef unsigned char UCHAR, *PUCHAR, BYTE, *PBYTE, UINT8, *PUINT8, BOOLEAN, *PBOOLEAN;
typedef const unsigned char *PCUCHAR;
typedef short SHORT, *PSHORT, CSHORT, *PCSHORT, INT16, *PINT16;
typedef unsigned short USHORT, *PUSHORT, UINT16, *PUINT16;
typedef unsigned short WCHAR, *PWCHAR, *PWCH, *PWSTR, *LPWSTR;
typedef const unsigned short *PCWSTR, *PCWCH, *LPCWSTR, *PCUSHORT;
typedef int INT, LONG32, *PLONG32, INT32, *PINT32;
typedef unsigned int ULONG32, *PULONG32, UINT32, *PUINT32, DWORD32, *PDWORD32;
typedef NTMM_LONG LONG, *PLONG;
typedef unsigned NTMM_LONG ULONG, *PULONG, CLONG, *PCLONG, LOGICAL, *PLOGICAL;
typedef const unsigned NTMM_LONG *PCULONG;
typedef long long LONGLONG, *PLONGLONG, LONG64, *PLONG64, INT64, *PINT64;
typedef long long LONG_PTR, *PLONG_PTR, INT_PTR, *PINT_PTR, SSIZE_T, *PSSIZE_T;
typedef unsigned long long ULONGLONG, *PULONGLONG, ULONG64, *PULONG64, UINT64, *PUINT64;
typedef unsigned long long ULONG_PTR, *PULONG_PTR, UINT_PTR, *PUINT_PTR, SIZE_T, *PSIZE_T;
typedef unsigned long long DWORD64, *PDWORD64, DWORD_PTR, *PDWORD_PTR, DWORDLONG, *PDWORDLONG;

typedef LONG NTSTATUS, *PNTSTATUS;

#ifndef NULL
#define NULL ((void *)0)
#endif
#ifndef TRUE
#define TRUE	1
#endif
#ifndef FALSE
#define FALSE	0
#endif

/* The halves come first because drivers initialise these by position. */
typedef union _LARGE_INTEGER {
	struct {
		ULONG LowPart;
		LONG HighPart;
	};
	struct {
		ULONG LowPart;
		LONG HighPart;
	} u;
	LONGLONG QuadPart;
} LARGE_INTEGER, *PLARGE_INTEGER, PHYSICAL_ADDRESS, *PPHYSICAL_ADDRESS;

typedef union _ULARGE_INTEGER {
	struct {
		ULONG LowPart;
		ULONG HighPart;
	};
	struct {
		ULONG LowPart;
		ULONG HighPart;
	} u;
	ULONGLONG QuadPart;
} ULARGE_INTEGER, *PULARGE_INTEGER;

typedef CCHAR KPROCESSOR_MODE;
typedef enum _MODE {
	KernelMode,
	UserMode,
	MaximumMode
} MODE;

/* Lengths are in bytes, and the text need not end in a null. */
typedef struct _UNICODE_STRING {
	USHORT Length;
	USHORT MaximumLength;
	PWCH Buffer;
} UNICODE_STRING, *PUNICODE_STRING;
typedef const UNICODE_STRING *PCUNICODE_STRING;

typedef struct _STRING {
	USHORT Length;
	USHORT MaximumLength;
	PCHAR Buffer;
} STRING, *PSTRING, ANSI_STRING, *PANSI_STRING;

typedef struct _EPROCESS *PEPROCESS;
typedef struct _KTHREAD *PKTHREAD, *PETHREAD;

#endif
