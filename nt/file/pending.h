/* SPDX-License-Identifier: GPL-2.0 */
/* The requests that outlast their system calls, and cancelling requests. */
#ifndef NTMM_NT_FILE_PENDING_H
#define NTMM_NT_FILE_PENDING_H

#include "request.h"

/* Which of a file's requests to cancel.  A member that is zero matches any. */
struct ntmm_selection {
	const struct ntmm_process *process;
	const struct ntmm_thread_object *thread;
	u64 later;
	bool only_awaited;		/* not those that were sent without waiting */
	bool for_good;			/* nobody will come back for a parked request */
};

void ntmm_request_hold(struct ntmm_request *request);
void ntmm_request_detach(struct ntmm_request *request);
void ntmm_request_abandon(struct ntmm_request *request);
void ntmm_request_lose(struct ntmm_request *request);
void ntmm_request_dispose(struct ntmm_request *request);
bool ntmm_request_cancel(struct ntmm_request *request);
bool ntmm_requests_cancel(struct ntmm_file *file, struct ntmm_selection which);
void ntmm_requests_strand(struct ntmm_file *file, const struct ntmm_process *closer);
unsigned int ntmm_requests_count_stranded(struct ntmm_file *file);
void ntmm_requests_await(struct ntmm_file *file);
void ntmm_requests_forget(const struct module *module);

/* Whether the caller has taken a parked request, which is then its own.  Context: any. */
static inline bool ntmm_request_unpark(struct ntmm_request *request)
{
	return atomic_fetch_andnot(NTMM_PARKED, &request->state) & NTMM_PARKED;
}

#endif
