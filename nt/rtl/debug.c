// SPDX-License-Identifier: GPL-2.0
/* Debug output, assertions and bug checks. */
#include <linux/moduleparam.h>

#include "nt/base/base.h"
#include "format.h"

/* What is printed here is the driver's, and does not carry this module's name. */
#undef pr_fmt
#define pr_fmt(format) format

/* Windows cuts the output of one call to this size. */
#define MESSAGE_BYTES 512

static unsigned int debug_mask = UINT_MAX;
module_param(debug_mask, uint, 0644);
MODULE_PARM_DESC(debug_mask, "DbgPrintEx levels to log, a bit for each (default all)");

/* Keep a driver's text from setting a log level or steering a terminal. */
static void make_printable(char *text)
{
	size_t length = 0;

	for (const u8 *in = (u8 *)text; *in; in++) {
		bool control = (*in < ' ' && *in != '\n' && *in != '\t') || *in == 0x7f;

		if (*in != '\r')
			text[length++] = control ? '?' : *in;
	}
	if (length && text[length - 1] == '\n')
		length--;
	text[length] = '\0';
}

/* Add to the @length bytes of @line, and return the new length.  A bad address never raises. */
static size_t append_list(char *line, size_t length, const char *format, va_list arguments)
{
	size_t room = MESSAGE_BYTES - 1 - length;

	return length + min(room, ntmm_format(line + length, room, false, format, arguments, NULL));
}

static size_t append(char *line, size_t length, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	length = append_list(line, length, format, arguments);
	va_end(arguments);
	return length;
}

/* Each call makes a line of its own in the log, whether or not the text ends in a newline. */
static void print(int severity, const char *prefix, const char *format, va_list arguments)
{
	char line[MESSAGE_BYTES];
	size_t length = prefix ? append(line, 0, "%s", prefix) : 0;

	line[append_list(line, length, format ?: "", arguments)] = '\0';
	make_printable(line);
	if (severity == LOGLEVEL_ERR)
		pr_err("%s\n", line);
	else if (severity == LOGLEVEL_WARNING)
		pr_warn("%s\n", line);
	else
		pr_info("%s\n", line);
}

ULONG DbgPrint(PCSTR Format, ...)
{
	va_list arguments;

	va_start(arguments, Format);
	print(LOGLEVEL_INFO, NULL, Format, arguments);
	va_end(arguments);
	return STATUS_SUCCESS;
}

/*
 * For each component, the levels that drivers have turned on and off.  These override debug_mask.
 */
#define COMPONENTS 256
static atomic_t turned_on[COMPONENTS], turned_off[COMPONENTS];

/* A Level below 32 is the number of a bit.  Any other Level is itself a mask. */
static ULONG mask_of(ULONG level)
{
	return level < 32 ? BIT(level) : level & ~DPFLTR_MASK;
}

NTSTATUS DbgSetDebugFilterState(ULONG ComponentId, ULONG Level, BOOLEAN State)
{
	if (ComponentId >= COMPONENTS)
		return STATUS_INVALID_PARAMETER_1;
	atomic_or(mask_of(Level), &(State ? turned_on : turned_off)[ComponentId]);
	atomic_andnot(mask_of(Level), &(State ? turned_off : turned_on)[ComponentId]);
	return STATUS_SUCCESS;
}

/* The result is TRUE or FALSE, although Windows declares it as an NTSTATUS. */
NTSTATUS DbgQueryDebugFilterState(ULONG ComponentId, ULONG Level)
{
	ULONG shown = READ_ONCE(debug_mask);

	if (ComponentId < COMPONENTS)
		shown = (shown | atomic_read(&turned_on[ComponentId])) &
			~atomic_read(&turned_off[ComponentId]);
	return !!(shown & mask_of(Level));
}

ULONG vDbgPrintExWithPrefix(PCSTR Prefix, ULONG ComponentId, ULONG Level, PCSTR Format,
			    va_list Arguments)
{
	ULONG mask = mask_of(Level);

	if (DbgQueryDebugFilterState(ComponentId, Level))
		print(mask & BIT(DPFLTR_ERROR_LEVEL) ? LOGLEVEL_ERR :
		      mask & BIT(DPFLTR_WARNING_LEVEL) ? LOGLEVEL_WARNING : LOGLEVEL_INFO,
		      Prefix, Format, Arguments);
	return STATUS_SUCCESS;
}

ULONG vDbgPrintEx(ULONG ComponentId, ULONG Level, PCSTR Format, va_list Arguments)
{
	return vDbgPrintExWithPrefix(NULL, ComponentId, Level, Format, Arguments);
}

ULONG DbgPrintEx(ULONG ComponentId, ULONG Level, PCSTR Format, ...)
{
	va_list arguments;

	va_start(arguments, Format);
	vDbgPrintEx(ComponentId, Level, Format, arguments);
	va_end(arguments);
	return STATUS_SUCCESS;
}

/* Windows would break into the debugger.  Here a failed assertion is reported, and returns. */
void RtlAssert(PVOID Assertion, PVOID File, ULONG Line, PSTR Message)
{
	struct ntmm_call call = NTMM_CALL_AS("ASSERT");
	char text[MESSAGE_BYTES];

	snprintf(text, sizeof(text), "%s:%u: %s is false%s%s", File ? kbasename(File) : "", Line,
		 (char *)Assertion, Message ? ": " : "", Message ?: "");
	strreplace(text, '\n', ' ');
	make_printable(text);
	ntmm_misuse(&call, BUGCHECK_UNHANDLED, "%s", text);
}

void DbgBreakPoint(void)
{
	struct ntmm_call call = NTMM_CALL();

	ntmm_misuse(&call, BUGCHECK_UNHANDLED, "a breakpoint with no debugger");
}

/* A bug check has to panic: the driver's code was compiled on the promise that it never returns. */
static void __noreturn bug_check(unsigned long ip, ULONG code, u64 a, u64 b, u64 c, u64 d)
{
	panic("bug check %#x (%#llx, %#llx, %#llx, %#llx) from %pS", code, a, b, c, d, (void *)ip);
}

void KeBugCheckEx(ULONG Code, ULONG_PTR Parameter1, ULONG_PTR Parameter2, ULONG_PTR Parameter3,
		  ULONG_PTR Parameter4)
{
	bug_check(NTMM_RET_IP, Code, Parameter1, Parameter2, Parameter3, Parameter4);
}

void KeBugCheck(ULONG Code)
{
	bug_check(NTMM_RET_IP, Code, 0, 0, 0, 0);
}
