// SPDX-License-Identifier: GPL-2.0
/* The formatting routines for Windows source, whose va_list is Microsoft's and not Linux's. */
#include <linux/export.h>
#include <linux/string.h>

#include "format.h"
#include "va_list.h"

/* Linux's va_list is the same array, once it has run out of registers. */
static void convert_arguments(va_list list, u64 *arguments)
{
	const struct {
		u32 integer_offset, vector_offset;
		u64 *stack;
		void *registers;
	} exhausted = { 6 * 8, 6 * 8 + 8 * 16, arguments };

	memcpy(list, &exhausted, sizeof(exhausted));
}

size_t ntmm_msvc_format(void *buffer, size_t room, size_t unit, const void *format, u64 *arguments)
{
	va_list list;

	convert_arguments(list, arguments);
	return ntmm_format(buffer, room, unit == sizeof(WCHAR), format, list);
}
EXPORT_SYMBOL_GPL(ntmm_msvc_format);

ULONG ntmm_msvc_vDbgPrintExWithPrefix(PCSTR prefix, ULONG id, ULONG level, PCSTR format,
				      u64 *arguments)
{
	va_list list;

	convert_arguments(list, arguments);
	return vDbgPrintExWithPrefix(prefix, id, level, format, list);
}
EXPORT_SYMBOL_GPL(ntmm_msvc_vDbgPrintExWithPrefix);

ULONG ntmm_msvc_vDbgPrintEx(ULONG id, ULONG level, PCSTR format, u64 *arguments)
{
	return ntmm_msvc_vDbgPrintExWithPrefix(NULL, id, level, format, arguments);
}
EXPORT_SYMBOL_GPL(ntmm_msvc_vDbgPrintEx);
