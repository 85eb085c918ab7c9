/* SPDX-License-Identifier: GPL-2.0 */
/* Handles that may be a driver's or a process's. */
#ifndef NTMM_NT_EX_HANDLE_H
#define NTMM_NT_EX_HANDLE_H

#include "nt/ob/ob.h"

NTSTATUS ntmm_event_by_handle(HANDLE handle, struct ntmm_object **object);

#endif
