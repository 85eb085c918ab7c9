// SPDX-License-Identifier: GPL-2.0
/* Looking routines and variables up by name.  scripts/routines lists them from the headers. */
#include "core/arch/arch.h"
#include "nt/base/base.h"
#include "nt/rtl/rtl.h"
#include "nt/seh/seh.h"
#include "include/ntmm/memory.h"
#include "lookup.h"
#include "routine_lists.h"

/* A routine or variable that a driver can ask for. */
struct named {
	const char *name;
	const volatile void *address;
};

#define LONGEST_NAME 64
#define NAMED(symbol) { &#symbol[BUILD_BUG_ON_ZERO(sizeof(#symbol) > LONGEST_NAME)], &(symbol) },

static const struct named by_address[] = { NTMM_NAMED_BY_ADDRESS(NAMED) };

/*
 * Windows' headers declare some variables, such as ExEventObjectType, as a pointer to what is
 * exported.  The address of the export is then the value of the variable.
 */
static const struct named by_value[] = { NTMM_NAMED_BY_VALUE(NAMED) };

/* Compare a driver's UTF-16 name with an ASCII name.  Letter case matters. */
static bool is_called(const UNICODE_STRING *wide, const char *name)
{
	size_t length = wide->Length / sizeof(WCHAR), same = 0;

	while (same < length && name[same] && wide->Buffer[same] == name[same])
		same++;
	return same == length && !name[same];
}

static void *find(const struct named *table, size_t count, const UNICODE_STRING *name)
{
	for (size_t i = 0; i < count; i++)
		if (is_called(name, table[i].name))
			return (void *)table[i].address;
	return NULL;
}

/*
 * This file is built so that a routine's name means its gate, and the gates refer to all bodies.  A
 * gate for this routine would close a cycle, so it reads a process's memory itself.
 */
static void *look_up(const struct ntmm_call *call, const UNICODE_STRING *given)
{
	WCHAR text[LONGEST_NAME];
	UNICODE_STRING name = {};
	void **pointer;

	if (given && !ntmm_copy_or_raise(call, &name, given, sizeof(name)))
		return NULL;
	if (!given || (name.Length && !name.Buffer)) {
		ntmm_invalid(call, "SystemRoutineName is NULL");
		return NULL;
	}
	/* A process must not make us read the kernel's memory. */
	if (name.Length && ntmm_is_user_address(given) && !ntmm_is_user_address(name.Buffer)) {
		ntmm_raise(call, STATUS_ACCESS_VIOLATION);
		return NULL;
	}
	if (name.Length > sizeof(text) || !ntmm_copy_or_raise(call, text, name.Buffer, name.Length))
		return NULL;
	name.Buffer = text;
	pointer = find(by_value, ARRAY_SIZE(by_value), &name);
	return pointer ? *pointer : find(by_address, ARRAY_SIZE(by_address), &name);
}

PVOID MmGetSystemRoutineAddress(PUNICODE_STRING Name)
{
	struct ntmm_call call = NTMM_CALL();

	return look_up(&call, Name);
}

/*
 * Code built with ntmm-msvc-y passes Microsoft's va_list, so it has to get the variants of the
 * routines that take one.
 */
PVOID ntmm_msvc_MmGetSystemRoutineAddress(PUNICODE_STRING name)
{
	struct ntmm_call call = NTMM_CALL_AS("MmGetSystemRoutineAddress");
	void *routine = look_up(&call, name);

	if (routine == vDbgPrintEx)
		return ntmm_msvc_vDbgPrintEx;
	if (routine == vDbgPrintExWithPrefix)
		return ntmm_msvc_vDbgPrintExWithPrefix;
	return routine;
}
EXPORT_SYMBOL_GPL(ntmm_msvc_MmGetSystemRoutineAddress);
