/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Stopping for a debugger, and for good. */
#ifndef NTMM_WDFVERIFIER_H
#define NTMM_WDFVERIFIER_H

#include "wdftypes.h"

NTMM_WDF_BEGIN

void WdfVerifierDbgBreakPoint(void);
void WdfVerifierKeBugCheck(ULONG BugCheckCode, ULONG_PTR BugCheckParameter1,
			   ULONG_PTR BugCheckParameter2, ULONG_PTR BugCheckParameter3,
			   ULONG_PTR BugCheckParameter4);

NTMM_WDF_END

#endif
