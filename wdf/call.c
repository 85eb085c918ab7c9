// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reporting a driver's mistakes, in the name of the driver's own call. */
#include <linux/kernel.h>

#include "call.h"

static __printf(3, 0) void report(const struct wdf_call *call, const char *code,
				  const char *format, va_list arguments)
{
	char text[160];

	vsnprintf(text, sizeof(text), format, arguments);
	ntmm_framework_report(call->method, call->ip, code, text);
}

/* Report a bug for which Windows would stop with the bug check @code.  Context: any. */
void wdf_misuse(const struct wdf_call *call, const char *code, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(call, code, format, arguments);
	va_end(arguments);
}

/* Say why a method fails where Windows gives only @status, and return that.  Context: any. */
NTSTATUS wdf_refuse(const struct wdf_call *call, NTSTATUS status, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(call, NULL, format, arguments);
	va_end(arguments);
	return status;
}

bool wdf_check_irql(const struct wdf_call *call)
{
	KIRQL irql = KeGetCurrentIrql();

	if (irql > call->most)
		wdf_misuse(call, VIOLATION_IRQL, "IRQL %u is too high", irql);
	return irql <= call->most;
}

NTSTATUS wdf_check_size(const struct wdf_call *call, const char *name, const void *structure,
			size_t size)
{
	const ULONG *claimed = structure;

	if (!wdf_check_given(call, name, structure))
		return STATUS_INVALID_PARAMETER;
	if (*claimed != size)
		return wdf_refuse(call, STATUS_INFO_LENGTH_MISMATCH, "%s has the Size %u, not %zu",
				  name, *claimed, size);
	return STATUS_SUCCESS;
}

void WdfVerifierDbgBreakPoint(void)
{
	/* This breaks only under KMDF's verifier, which is never on. */
}

void WdfVerifierKeBugCheck(ULONG BugCheckCode, ULONG_PTR BugCheckParameter1,
			   ULONG_PTR BugCheckParameter2, ULONG_PTR BugCheckParameter3,
			   ULONG_PTR BugCheckParameter4)
{
	KeBugCheckEx(BugCheckCode, BugCheckParameter1, BugCheckParameter2, BugCheckParameter3,
		     BugCheckParameter4);
}
