/* SPDX-License-Identifier: GPL-2.0 */
/* Attaching a thread to another process. */
#ifndef NTMM_NT_PS_PROCESS_H
#define NTMM_NT_PS_PROCESS_H

#include "nt/base/base.h"

bool ntmm_attach(const struct ntmm_call *call, PEPROCESS process, PKAPC_STATE state);
void ntmm_detach(const struct ntmm_call *call, PKAPC_STATE state);
NTSTATUS ntmm_attach_by_handle(HANDLE handle, PKAPC_STATE state);
void ntmm_detach_by_handle(HANDLE handle, PKAPC_STATE state);

#endif
