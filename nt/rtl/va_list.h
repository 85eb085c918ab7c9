/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The formatting routines that code built with ntmm-msvc-y calls.  @arguments is Microsoft's
 * va_list, which points into an array of 8-byte arguments.
 */
#ifndef NTMM_NT_RTL_VA_LIST_H
#define NTMM_NT_RTL_VA_LIST_H

#include <linux/types.h>

#include "ntmm_compat.h"

size_t ntmm_msvc_format(void *buffer, size_t room, size_t unit, const void *format, u64 *arguments);
ULONG ntmm_msvc_vDbgPrintEx(ULONG id, ULONG level, PCSTR format, u64 *arguments);
ULONG ntmm_msvc_vDbgPrintExWithPrefix(PCSTR prefix, ULONG id, ULONG level, PCSTR format,
				      u64 *arguments);

#endif
