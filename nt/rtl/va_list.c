// SPDX-License-Identifier: GPL-2.0
/* The formatting routines for Windows source, whose va_list is Microsoft's and not Linux's. */
#include <linux/export.h>
#include <linux/string.h>

#include "format.h"
#include "va_list.h"

/*
 * Make a Linux va_list that reads Microsoft's array of arguments.  Once Linux's has used up its six
 * integer and eight vector registers, it reads 8-byte slots from memory, just as Microsoft's does.
 * So the list starts out with its registers marked as used.
 */
static void convert_arguments(va_list list, u64 *arguments)
{
	const struct ntmm_va_list exhausted = {
		.integer_offset = NTMM_INTEGER_REGISTER_BYTES,
		.vector_offset = NTMM_INTEGER_REGISTER_BYTES + NTMM_VECTOR_REGISTER_BYTES,
		.stack = arguments,
	};

	memcpy(list, &exhausted, sizeof(exhausted));
}

/* ntmm_format() for the printf() family in include/msvc/.  @unit is the size of a character. */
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
