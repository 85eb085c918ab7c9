/* SPDX-License-Identifier: GPL-2.0 */
/* Formatting by the rules of Windows' printf(). */
#ifndef NTMM_NT_RTL_FORMAT_H
#define NTMM_NT_RTL_FORMAT_H

#include <linux/stdarg.h>
#include <linux/types.h>

#include "core/mapping/mapping.h"

#define NTMM_INTEGER_REGISTER_BYTES	(6 * 8)
#define NTMM_VECTOR_REGISTER_BYTES	(8 * 16)

/* A va_list, as the ABI of x86-64 lays it out.  The offsets count from @registers. */
struct ntmm_va_list {
	u32 integer_offset, vector_offset;
	u64 *stack;
	void *registers;
};

struct ntmm_format_faults {
	bool in_input;			/* the format, or the text of an argument */
	bool in_output;
	struct ntmm_fault output;
};

size_t ntmm_format(void *buffer, size_t room, bool wide, const void *format, va_list arguments,
		   struct ntmm_format_faults *faults);

#endif
