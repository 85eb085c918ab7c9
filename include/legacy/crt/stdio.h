/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <stdio.h> for Windows source: formatting into buffers. */
#ifndef NTMM_CRT_STDIO_H
#define NTMM_CRT_STDIO_H

#include <ntmm/rtl.h>
#include <crt/stdarg.h>
#include <crt/stddef.h>

#define vsnprintf ntmm_vsnprintf

static inline int snprintf(char *buffer, size_t size, const char *format, ...)
{
	va_list arguments;
	int length;

	va_start(arguments, format);
	length = ntmm_vsnprintf(buffer, size, format, arguments);
	va_end(arguments);
	return length;
}

#endif
