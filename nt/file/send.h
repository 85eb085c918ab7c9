/* SPDX-License-Identifier: GPL-2.0 */
/* Sending a request, and waiting for it. */
#ifndef NTMM_NT_FILE_SEND_H
#define NTMM_NT_FILE_SEND_H

#include "request.h"

struct ntmm_result ntmm_request_send(struct ntmm_request *request, struct ntmm_system_call *call);
struct ntmm_result ntmm_request_resume(struct ntmm_request *request, struct ntmm_system_call *call);
bool ntmm_has_descriptor(const struct ntmm_file *file);

#endif
