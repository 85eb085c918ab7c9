// SPDX-License-Identifier: GPL-2.0
/* The exported variables that tell a driver how the system was started. */
#include "nt/base/base.h"

/*
 * There is no safe mode and no kernel debugger of Windows, and physical addresses have 64 bits.
 * Each variable is exported twice: as a pointer under Windows' name, and as the value itself.
 */
ULONG ntmm_value_of_InitSafeBootMode;
PULONG InitSafeBootMode = &ntmm_value_of_InitSafeBootMode;
BOOLEAN ntmm_value_of_KdDebuggerEnabled;
PBOOLEAN KdDebuggerEnabled = &ntmm_value_of_KdDebuggerEnabled;
BOOLEAN ntmm_value_of_KdDebuggerNotPresent = TRUE;
PBOOLEAN KdDebuggerNotPresent = &ntmm_value_of_KdDebuggerNotPresent;
BOOLEAN ntmm_value_of_Mm64BitPhysicalAddress = TRUE;
PBOOLEAN Mm64BitPhysicalAddress = &ntmm_value_of_Mm64BitPhysicalAddress;
