// SPDX-License-Identifier: GPL-2.0
/* What drivers' printf() routines call, with Linux's va_list or with Microsoft's. */
#include <linux/export.h>
#include <linux/string.h>

#include "nt/seh/seh.h"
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

/* ntmm_format(), which raises for a process's bad address as Windows' printf() does. */
static size_t format_or_raise(const struct ntmm_call *call, void *buffer, size_t room, bool wide,
			      const void *format, va_list arguments)
{
	struct ntmm_format_faults faults;
	size_t length;

	do {
		length = ntmm_format(buffer, room, wide, format, arguments, &faults);
	} while (faults.in_output && ntmm_raise_fault(call, &faults.output));
	/* Without a handler, the output says "(bad address)". */
	if (faults.in_input)
		ntmm_raise_if_handled(call, STATUS_ACCESS_VIOLATION);
	return length;
}

/* As vsnprintf(), but with Microsoft's conversions.  Context: any. */
int ntmm_vsnprintf(char *buffer, SIZE_T size, const char *format, va_list arguments)
{
	struct ntmm_call call = NTMM_CALL_AS("printf");
	size_t length = format_or_raise(&call, buffer, size, false, format, arguments);

	if (size)
		ntmm_copy_or_raise(&call, buffer + min_t(size_t, length, size - 1), "", 1);
	return length;
}

/* Formatting for the printf() family in include/msvc/.  @unit is the size of a character. */
size_t ntmm_msvc_format(void *buffer, size_t room, size_t unit, const void *format, u64 *arguments)
{
	struct ntmm_call call = NTMM_CALL_AS("printf");
	va_list list;

	convert_arguments(list, arguments);
	return format_or_raise(&call, buffer, room, unit == sizeof(WCHAR), format, list);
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
