/* SPDX-License-Identifier: GPL-2.0 */
/* Translating between Linux's error numbers and Windows' status codes. */
#ifndef NTMM_NT_BASE_STATUS_H
#define NTMM_NT_BASE_STATUS_H

#include "ntmm_compat.h"

NTSTATUS ntmm_status_of(int err);
int ntmm_errno_of(NTSTATUS status);

#endif
