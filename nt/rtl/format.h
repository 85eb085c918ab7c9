/* SPDX-License-Identifier: GPL-2.0 */
/* Formatting by the rules of Windows' printf(). */
#ifndef NTMM_NT_RTL_FORMAT_H
#define NTMM_NT_RTL_FORMAT_H

#include <linux/stdarg.h>
#include <linux/types.h>

size_t ntmm_format(void *buffer, size_t room, bool wide, const void *format, va_list arguments);

#endif
