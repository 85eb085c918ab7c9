// SPDX-License-Identifier: GPL-2.0
/* A call with a __try around it, and one without.  This is Windows source. */
#include <ntddk.h>

static void DoNothing(void)
{
}

static void (*volatile Work)(void) = DoNothing;

_Bool shim_try(SIZE_T Bytes)
{
	__try {
		Work();
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		return FALSE;
	}
	return TRUE;
}

_Bool shim_no_try(SIZE_T Bytes)
{
	Work();
	return TRUE;
}
