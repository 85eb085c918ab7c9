/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Windows' types and errors, for a program.  A long has 64 bits here, so LONG is not one. */
#ifndef NTMM_BASE_H
#define NTMM_BASE_H

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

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

typedef union _LARGE_INTEGER {
	struct {
		DWORD LowPart;
		LONG HighPart;
	};
	LONGLONG QuadPart;
} LARGE_INTEGER, *PLARGE_INTEGER;

#define TRUE	1
#define FALSE	0
#define WINAPI
#define __cdecl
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
#define ERROR_BAD_LENGTH		24
#define ERROR_GEN_FAILURE		31
#define ERROR_SHARING_VIOLATION		32
#define ERROR_HANDLE_EOF		38
#define ERROR_NOT_SUPPORTED		50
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
#define ERROR_NOT_FOUND			1168
#define ERROR_NO_SYSTEM_RESOURCES	1450
#define ERROR_INVALID_USER_BUFFER	1784

/* One for each thread, however many files include this. */
__attribute__((weak)) __thread DWORD ntmm_last_error;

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
		{ EACCES, ERROR_ACCESS_DENIED },
		{ EPERM, ERROR_ACCESS_DENIED },
		{ EBADF, ERROR_INVALID_HANDLE },
		{ ENOTTY, ERROR_INVALID_HANDLE },
		{ EMFILE, ERROR_TOO_MANY_OPEN_FILES },
		{ ENOMEM, ERROR_NO_SYSTEM_RESOURCES },
		{ EINVAL, ERROR_INVALID_PARAMETER },
		{ EFAULT, ERROR_NOACCESS },
		{ EBUSY, ERROR_BUSY },
		{ EINTR, ERROR_OPERATION_ABORTED },
		{ ECANCELED, ERROR_OPERATION_ABORTED },
		{ EOPNOTSUPP, ERROR_NOT_SUPPORTED },
		{ EIO, ERROR_GEN_FAILURE },
		{ 0x80000002, ERROR_NOACCESS },
		{ 0x80000005, ERROR_MORE_DATA },
		{ 0x80000011, ERROR_BUSY },
		{ 0x8000001A, ERROR_NO_MORE_ITEMS },
		{ 0xC0000001, ERROR_GEN_FAILURE },
		{ 0xC0000002, ERROR_INVALID_FUNCTION },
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
		{ 0xC0000034, ERROR_FILE_NOT_FOUND },
		{ 0xC0000035, ERROR_ALREADY_EXISTS },
		{ 0xC0000043, ERROR_SHARING_VIOLATION },
		{ 0xC0000056, ERROR_ACCESS_DENIED },
		{ 0xC000007F, ERROR_DISK_FULL },
		{ 0xC000009A, ERROR_NO_SYSTEM_RESOURCES },
		{ 0xC00000A3, ERROR_NOT_READY },
		{ 0xC00000B5, ERROR_SEM_TIMEOUT },
		{ 0xC00000BB, ERROR_NOT_SUPPORTED },
		{ 0xC00000E8, ERROR_INVALID_USER_BUFFER },
		{ 0xC0000120, ERROR_OPERATION_ABORTED },
		{ 0xC0000141, ERROR_INVALID_ADDRESS },
		{ 0xC0000184, ERROR_BAD_COMMAND },
		{ 0xC0000206, ERROR_INVALID_USER_BUFFER },
		{ 0xC0000225, ERROR_NOT_FOUND },
	};

	/* STATUS_INVALID_PARAMETER_1 to 12. */
	SetLastError(code - 0xC00000EF < 12 ? ERROR_INVALID_PARAMETER : ERROR_MR_MID_NOT_FOUND);
	for (size_t i = 0; i < sizeof(errors) / sizeof(errors[0]); i++)
		if (errors[i][0] == code)
			SetLastError(errors[i][1]);
	return FALSE;
}

#endif
