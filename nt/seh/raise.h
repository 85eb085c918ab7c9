/* SPDX-License-Identifier: GPL-2.0 */
/* Raising an exception into the driver that has called. */
#ifndef NTMM_NT_SEH_RAISE_H
#define NTMM_NT_SEH_RAISE_H

#include "nt/base/base.h"

struct ntmm_fault;

/* Both return only if there is no handler; the first then reports it. */
void ntmm_raise(const struct ntmm_call *call, NTSTATUS status);
void ntmm_raise_if_handled(const struct ntmm_call *call, NTSTATUS status);
/* As ntmm_raise(), but also returns, with true, if a filter wants the access tried again. */
bool ntmm_raise_fault(const struct ntmm_call *call, const struct ntmm_fault *fault);

#endif
