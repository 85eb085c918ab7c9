/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The types that drivers borrow from user-mode Windows. */
#ifndef NTMM_WINDEF_H
#define NTMM_WINDEF_H

#include "wdm.h"

typedef int BOOL, *PBOOL, *PINT;
typedef unsigned int UINT, *PUINT, DWORD, *PDWORD, *LPDWORD;
typedef unsigned short WORD, *PWORD;
typedef void *LPVOID;

#endif
