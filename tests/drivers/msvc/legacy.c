// SPDX-License-Identifier: GPL-2.0
/* A file that is still under ntmm-windows-y, in a driver that is being switched. */
#define __attribute__(Anything)
#include "shared.h"

NTSTATUS CatchInLegacy(void (*Function)(void), NTSTATUS Wanted)
{
	__try {
		Function();
	} __except(GetExceptionCode() == Wanted) {
		return GetExceptionCode();
	}
	return STATUS_SUCCESS;
}
