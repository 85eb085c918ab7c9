// SPDX-License-Identifier: GPL-2.0
/* Looking routines and variables up by name.  scripts/routines lists them from the headers. */
#include "nt/base/base.h"
#include "nt/rtl/rtl.h"
#include "include/ntmm/memory.h"
#include "lookup.h"
#include "routine_lists.h"

/* A routine or variable that a driver can ask for. */
struct named {
	const char *name;
	const volatile void *address;
};

#define NAMED(symbol) { #symbol, &(symbol) },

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

PVOID MmGetSystemRoutineAddress(PUNICODE_STRING Name)
{
	struct ntmm_call call = NTMM_CALL();
	void **pointer;

	if (!Name || (Name->Length && !Name->Buffer)) {
		ntmm_invalid(&call, "SystemRoutineName is NULL");
		return NULL;
	}
	pointer = find(by_value, ARRAY_SIZE(by_value), Name);
	return pointer ? *pointer : find(by_address, ARRAY_SIZE(by_address), Name);
}

/*
 * Code built with ntmm-msvc-y passes Microsoft's va_list, so it has to get the variants of the
 * routines that take one.
 */
PVOID ntmm_msvc_MmGetSystemRoutineAddress(PUNICODE_STRING name)
{
	void *routine = MmGetSystemRoutineAddress(name);

	if (routine == vDbgPrintEx)
		return ntmm_msvc_vDbgPrintEx;
	if (routine == vDbgPrintExWithPrefix)
		return ntmm_msvc_vDbgPrintExWithPrefix;
	return routine;
}
EXPORT_SYMBOL_GPL(ntmm_msvc_MmGetSystemRoutineAddress);
