/* SPDX-License-Identifier: GPL-2.0 */
/* The look-up by name that code built with ntmm-msvc-y calls. */
#ifndef NTMM_NT_LOOKUP_H
#define NTMM_NT_LOOKUP_H

#include "ntmm_compat.h"

PVOID ntmm_msvc_MmGetSystemRoutineAddress(PUNICODE_STRING name);

#endif
