/* SPDX-License-Identifier: GPL-2.0 */
/* The events that a process passes in. */
#ifndef NTMM_NT_EX_EVENTFD_H
#define NTMM_NT_EX_EVENTFD_H

#include "nt/ob/ob.h"

NTSTATUS ntmm_event_of_process(HANDLE handle, bool may_set, struct ntmm_object **object);

#endif
