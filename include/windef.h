/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The types that drivers borrow from user-mode Windows. */
#ifndef NTMM_WINDEF_H
#define NTMM_WINDEF_H

#include "wdm.h"

typedef int BOOL, *PBOOL, *PINT;
typedef unsigned int UINT, *PUINT;
typedef unsigned NTMM_LONG DWORD, *PDWORD, *LPDWORD;
typedef unsigned short WORD, *PWORD;
typedef void *LPVOID;

#ifdef NTMM_MSVC
typedef BYTE *LPBYTE;
typedef WORD *LPWORD;
typedef const void *LPCVOID;

#define MAX_PATH		260
#define LOBYTE(Value)		((BYTE)(ULONG_PTR)(Value))
#define HIBYTE(Value)		((BYTE)((ULONG_PTR)(Value) >> 8))
#define LOWORD(Value)		((WORD)(ULONG_PTR)(Value))
#define HIWORD(Value)		((WORD)((ULONG_PTR)(Value) >> 16))
#define MAKEWORD(Low, High)	((WORD)(LOBYTE(Low) | LOBYTE(High) << 8))
#define MAKELONG(Low, High)	((LONG)(LOWORD(Low) | (DWORD)LOWORD(High) << 16))
#endif

#endif
