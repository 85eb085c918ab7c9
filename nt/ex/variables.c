// SPDX-License-Identifier: GPL-2.0
/* The exported variables that tell a driver how the system was started. */
#include "nt/base/base.h"

/* No kernel debugger of Windows' is ever attached, and this is no safe mode. */
ULONG ntmm_value_of_InitSafeBootMode;
PULONG InitSafeBootMode = &ntmm_value_of_InitSafeBootMode;
BOOLEAN ntmm_value_of_KdDebuggerEnabled;
PBOOLEAN KdDebuggerEnabled = &ntmm_value_of_KdDebuggerEnabled;
BOOLEAN ntmm_value_of_KdDebuggerNotPresent = TRUE;
PBOOLEAN KdDebuggerNotPresent = &ntmm_value_of_KdDebuggerNotPresent;
BOOLEAN ntmm_value_of_Mm64BitPhysicalAddress = TRUE;
PBOOLEAN Mm64BitPhysicalAddress = &ntmm_value_of_Mm64BitPhysicalAddress;
