// SPDX-License-Identifier: GPL-2.0
/* The C library of programs.  Its macros replace the host's names, so it has its own file. */
#include <ntmm_crt.h>

#include "fuzz.h"

static void carry_on(const wchar_t *expression, const wchar_t *function, const wchar_t *file,
		     unsigned int line, uintptr_t reserved)
{
}

size_t program_format(void *to, size_t room, bool wide, const void *format, va_list list)
{
	return ntmm_format(to, room, format, wide, list);
}

int program_scan(const void *text, const void *format, bool wide, bool checked, va_list list)
{
	_set_invalid_parameter_handler(carry_on);
	return ntmm_scan(NULL, text, format, wide, checked, list);
}

size_t program_from_utf8(void *to, size_t room, const char *from)
{
	return ntmm_from_utf8(to, room, from);
}

char *program_to_utf8(const void *from)
{
	return ntmm_to_utf8(from, SIZE_MAX);
}
