/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Windows' types and errors, for a program.  A long has 64 bits here, so LONG is not one. */
#ifndef NTMM_BASE_H
#define NTMM_BASE_H

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "sal.h"

typedef void VOID, *PVOID, *LPVOID, *HANDLE, **PHANDLE;
typedef const void *LPCVOID;
typedef char CHAR, *PCHAR, *PSTR, *LPSTR;
typedef const char *PCSTR, *LPCSTR;
typedef uint8_t BYTE, *PBYTE, UCHAR, *PUCHAR, BOOLEAN, UINT8;
typedef int16_t SHORT;
typedef uint16_t WORD, USHORT, *PUSHORT, UINT16;
typedef int32_t BOOL, INT, LONG, *PLONG, INT32;
typedef uint32_t DWORD, *PDWORD, *LPDWORD, UINT, ULONG, *PULONG, UINT32, ULONG32;
typedef long long LONGLONG, LONG64, INT64;
typedef unsigned long long ULONGLONG, *PULONGLONG, ULONG64, *PULONG64, UINT64, DWORD64;
typedef intptr_t LONG_PTR;
typedef uintptr_t ULONG_PTR, DWORD_PTR, SIZE_T;

/* It has 16 bits, as the driver's has.  L"" fits it only with -fshort-wchar. */
#if __SIZEOF_WCHAR_T__ == 2
typedef wchar_t WCHAR, *PWCHAR, *PWSTR;
#else
typedef uint16_t WCHAR, *PWCHAR, *PWSTR;
#endif

typedef const WCHAR *PCWSTR, *LPCWSTR;
typedef WCHAR *LPWSTR;
typedef BOOL *PBOOL, *LPBOOL;
typedef BOOLEAN *PBOOLEAN;
typedef BYTE *LPBYTE;
typedef WORD *PWORD;
typedef INT *PINT;
typedef UINT *PUINT, *PUINT32;
typedef int8_t INT8;
typedef int16_t INT16;
typedef float FLOAT;
typedef LONG HRESULT, NTSTATUS;
typedef LONGLONG *PLONGLONG;
typedef ULONGLONG DWORDLONG, *PUINT64;
typedef ULONG_PTR UINT_PTR, *PULONG_PTR, *PSIZE_T;
typedef LONG_PTR INT_PTR, SSIZE_T;
typedef HANDLE HMODULE, HINSTANCE, *LPHANDLE;

/* NTMM_AW() gives a routine's wide or narrow form. */
#ifdef UNICODE
typedef wchar_t TCHAR;
#define NTMM_AW(Name)	Name##W
#define __TEXT(Text)	L##Text
#else
typedef char TCHAR;
#define NTMM_AW(Name)	Name##A
#define __TEXT(Text)	Text
#endif
#define TEXT(Text)	__TEXT(Text)

typedef TCHAR *PTCHAR, *PTSTR, *LPTSTR;
typedef const TCHAR *PCTSTR, *LPCTSTR;

typedef struct _GUID {
	DWORD Data1;
	WORD Data2;
	WORD Data3;
	BYTE Data4[8];
} GUID, *LPGUID;

#define DEFINE_GUID(Name, Long, First, Second, ...) \
	__attribute__((unused)) static const GUID Name = { Long, First, Second, { __VA_ARGS__ } }

typedef union _ULARGE_INTEGER {
	struct {
		DWORD LowPart;
		DWORD HighPart;
	};
	ULONGLONG QuadPart;
} ULARGE_INTEGER, *PULARGE_INTEGER;

typedef union _LARGE_INTEGER {
	struct {
		DWORD LowPart;
		LONG HighPart;
	};
	LONGLONG QuadPart;
} LARGE_INTEGER, *PLARGE_INTEGER, PHYSICAL_ADDRESS;

#define TRUE	1
#define FALSE	0
#define WINAPI
#define CALLBACK
#define APIENTRY
#define CONST		const
#define FORCEINLINE	static inline
#ifndef NTMM_PROGRAM_CC
#define __cdecl
#define __stdcall
#endif
#define MAX_PATH	260
#define ANYSIZE_ARRAY	1
#define MAXDWORD	0xffffffff
#define S_OK		0
#define SUCCEEDED(Result)		((HRESULT)(Result) >= 0)
#define FAILED(Result)			((HRESULT)(Result) < 0)
#define ARRAYSIZE(Array)		(sizeof(Array) / sizeof((Array)[0]))
#define FIELD_OFFSET(Type, Field)	((LONG)offsetof(Type, Field))
#define LOWORD(Value)			((WORD)(Value))
#define HIWORD(Value)			((WORD)((Value) >> 16))
#define FillMemory(To, Bytes, Fill)	memset(To, Fill, Bytes)
#define MoveMemory			memmove
#define RtlZeroMemory			ZeroMemory
#define RtlCopyMemory			memcpy
#define UNREFERENCED_PARAMETER(Name)	((void)(Name))
#define ZeroMemory(To, Bytes)		memset(To, 0, Bytes)
#define CopyMemory			memcpy

#define ERROR_SUCCESS			0
#define NO_ERROR			0
#define ERROR_INVALID_FUNCTION		1
#define ERROR_FILE_NOT_FOUND		2
#define ERROR_TOO_MANY_OPEN_FILES	4
#define ERROR_ACCESS_DENIED		5
#define ERROR_INVALID_HANDLE		6
#define ERROR_NOT_ENOUGH_MEMORY		8
#define ERROR_NOT_READY			21
#define ERROR_BAD_COMMAND		22
#define ERROR_CRC			23
#define ERROR_BAD_LENGTH		24
#define ERROR_GEN_FAILURE		31
#define ERROR_SHARING_VIOLATION		32
#define ERROR_HANDLE_EOF		38
#define ERROR_NOT_SUPPORTED		50
#define ERROR_DEV_NOT_EXIST		55
#define ERROR_ADAP_HDW_ERR		57
#define ERROR_INVALID_PARAMETER		87
#define ERROR_DISK_FULL			112
#define ERROR_SEM_TIMEOUT		121
#define ERROR_INSUFFICIENT_BUFFER	122
#define ERROR_BUSY			170
#define ERROR_ALREADY_EXISTS		183
#define ERROR_MORE_DATA			234
#define ERROR_NO_MORE_ITEMS		259
#define ERROR_MR_MID_NOT_FOUND		317
#define ERROR_INVALID_ADDRESS		487
#define ERROR_OPERATION_ABORTED		995
#define ERROR_IO_INCOMPLETE		996
#define ERROR_IO_PENDING		997
#define ERROR_NOACCESS			998
#define ERROR_PATH_NOT_FOUND		3
#define ERROR_FILE_EXISTS		80
#define ERROR_INVALID_NAME		123
#define ERROR_PROC_NOT_FOUND		127
#define ERROR_INVALID_SERVICE_CONTROL	1052
#define ERROR_SERVICE_ALREADY_RUNNING	1056
#define ERROR_SERVICE_DOES_NOT_EXIST	1060
#define ERROR_SERVICE_NOT_ACTIVE	1062
#define ERROR_SERVICE_MARKED_FOR_DELETE	1072
#define ERROR_SERVICE_EXISTS		1073
#define ERROR_IO_DEVICE			1117
#define ERROR_DEVICE_NOT_CONNECTED	1167
#define ERROR_NOT_FOUND			1168
#define ERROR_INTERNAL_ERROR		1359
#define ERROR_NO_SYSTEM_RESOURCES	1450
#define ERROR_WORKING_SET_QUOTA		1453
#define ERROR_DEVICE_REMOVED		1617
#define ERROR_INVALID_USER_BUFFER	1784

/* There is one of such a variable, however many files include its header. */
#define NTMM_SHARED __attribute__((weak))

NTMM_SHARED __thread DWORD ntmm_last_error;

static inline DWORD GetLastError(void)
{
	return ntmm_last_error;
}

static inline void SetLastError(DWORD Error)
{
	ntmm_last_error = Error;
}

/* @code is an NTSTATUS that is no success, or an errno.  Returns FALSE. */
static inline BOOL ntmm_fail(DWORD code)
{
	static const DWORD errors[][2] = {
		{ ENOENT, ERROR_FILE_NOT_FOUND },
		{ ENXIO, ERROR_FILE_NOT_FOUND },
		{ ENODEV, ERROR_FILE_NOT_FOUND },
		{ ENOTDIR, ERROR_PATH_NOT_FOUND },
		{ EEXIST, ERROR_FILE_EXISTS },
		{ ENOSPC, ERROR_DISK_FULL },
		{ EACCES, ERROR_ACCESS_DENIED },
		{ EPERM, ERROR_ACCESS_DENIED },
		{ EBADF, ERROR_INVALID_HANDLE },
		{ ENOTTY, ERROR_INVALID_HANDLE },
		{ EMFILE, ERROR_TOO_MANY_OPEN_FILES },
		{ ENOMEM, ERROR_NO_SYSTEM_RESOURCES },
		{ EDQUOT, ERROR_WORKING_SET_QUOTA },
		{ EINVAL, ERROR_INVALID_PARAMETER },
		{ EFAULT, ERROR_NOACCESS },
		{ EBUSY, ERROR_BUSY },
		{ EINTR, ERROR_OPERATION_ABORTED },
		{ ECANCELED, ERROR_OPERATION_ABORTED },
		{ EOPNOTSUPP, ERROR_NOT_SUPPORTED },
		{ EIO, ERROR_GEN_FAILURE },
		{ 0x80000002, ERROR_NOACCESS },
		{ 0x80000005, ERROR_MORE_DATA },
		{ 0x8000000F, ERROR_NOT_READY },
		{ 0x80000010, ERROR_NOT_READY },
		{ 0x80000011, ERROR_BUSY },
		{ 0x8000001A, ERROR_NO_MORE_ITEMS },
		{ 0xC0000001, ERROR_GEN_FAILURE },
		{ 0xC0000002, ERROR_INVALID_FUNCTION },
		{ 0xC0000003, ERROR_INVALID_PARAMETER },
		{ 0xC0000004, ERROR_BAD_LENGTH },
		{ 0xC0000005, ERROR_NOACCESS },
		{ 0xC0000008, ERROR_INVALID_HANDLE },
		{ 0xC000000D, ERROR_INVALID_PARAMETER },
		{ 0xC000000E, ERROR_FILE_NOT_FOUND },
		{ 0xC0000010, ERROR_INVALID_FUNCTION },
		{ 0xC0000011, ERROR_HANDLE_EOF },
		{ 0xC0000017, ERROR_NOT_ENOUGH_MEMORY },
		{ 0xC0000022, ERROR_ACCESS_DENIED },
		{ 0xC0000023, ERROR_INSUFFICIENT_BUFFER },
		{ 0xC0000024, ERROR_INVALID_HANDLE },
		{ 0xC0000033, ERROR_INVALID_NAME },
		{ 0xC0000034, ERROR_FILE_NOT_FOUND },
		{ 0xC0000035, ERROR_ALREADY_EXISTS },
		{ 0xC000003A, ERROR_PATH_NOT_FOUND },
		{ 0xC000003C, ERROR_IO_DEVICE },
		{ 0xC000003D, ERROR_IO_DEVICE },
		{ 0xC000003E, ERROR_CRC },
		{ 0xC000003F, ERROR_CRC },
		{ 0xC0000043, ERROR_SHARING_VIOLATION },
		{ 0xC0000056, ERROR_ACCESS_DENIED },
		{ 0xC000007F, ERROR_DISK_FULL },
		{ 0xC000009A, ERROR_NO_SYSTEM_RESOURCES },
		{ 0xC000009C, ERROR_CRC },
		{ 0xC000009D, ERROR_DEVICE_NOT_CONNECTED },
		{ 0xC000009E, ERROR_NOT_READY },
		{ 0xC00000A1, ERROR_WORKING_SET_QUOTA },
		{ 0xC00000A3, ERROR_NOT_READY },
		{ 0xC00000B5, ERROR_SEM_TIMEOUT },
		{ 0xC00000BB, ERROR_NOT_SUPPORTED },
		{ 0xC00000C0, ERROR_DEV_NOT_EXIST },
		{ 0xC00000C2, ERROR_ADAP_HDW_ERR },
		{ 0xC00000E5, ERROR_INTERNAL_ERROR },
		{ 0xC00000E8, ERROR_INVALID_USER_BUFFER },
		{ 0xC0000120, ERROR_OPERATION_ABORTED },
		{ 0xC0000141, ERROR_INVALID_ADDRESS },
		{ 0xC0000182, ERROR_INVALID_PARAMETER },
		{ 0xC0000183, ERROR_IO_DEVICE },
		{ 0xC0000184, ERROR_BAD_COMMAND },
		{ 0xC0000185, ERROR_IO_DEVICE },
		{ 0xC0000186, ERROR_IO_DEVICE },
		{ 0xC0000206, ERROR_INVALID_USER_BUFFER },
		{ 0xC0000225, ERROR_NOT_FOUND },
		{ 0xC00002B6, ERROR_DEVICE_REMOVED },
	};

	/* STATUS_INVALID_PARAMETER_1 to 12. */
	SetLastError(code - 0xC00000EF < 12 ? ERROR_INVALID_PARAMETER : ERROR_MR_MID_NOT_FOUND);
	/* A status with the customer bit is the vendor's own, and reaches its program as it is. */
	if (code & 0x20000000)
		SetLastError(code);
	for (size_t i = 0; i < sizeof(errors) / sizeof(errors[0]); i++)
		if (errors[i][0] == code)
			SetLastError(errors[i][1]);
	return FALSE;
}

#endif
