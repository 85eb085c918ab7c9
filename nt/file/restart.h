/* SPDX-License-Identifier: GPL-2.0 */
/* Signals that come while a process waits for a request. */
#ifndef NTMM_NT_FILE_RESTART_H
#define NTMM_NT_FILE_RESTART_H

#include "request.h"

bool ntmm_signal_cancels(void);
bool ntmm_request_park(struct ntmm_request *request, struct ntmm_system_call *call);
struct ntmm_request *ntmm_request_find_parked(struct ntmm_file *file,
					      const struct ntmm_system_call *call);

#endif
