/* SPDX-License-Identifier: GPL-2.0 */
/* Raising an exception in the driver that has called a routine. */
#ifndef NTMM_NT_SEH_RAISE_H
#define NTMM_NT_SEH_RAISE_H

#include "nt/base/base.h"

struct ntmm_fault;

void ntmm_raise(const struct ntmm_call *call, NTSTATUS status);
void ntmm_raise_if_handled(const struct ntmm_call *call, NTSTATUS status);
bool ntmm_raise_fault(const struct ntmm_call *call, const struct ntmm_fault *fault);

#endif
