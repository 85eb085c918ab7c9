/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* For ntmm-windows-y: structured exception handling, by macros. */
#ifndef NTMM_SEH_H
#define NTMM_SEH_H

#include <ntmm/rtl.h>

/*
 * The frame's cleanup runs however the block is left, and no loop or switch
 * is involved, so return, goto, break and continue keep their meaning.
 *
 * toolchain/legacy/ntmm-cc finishes the job.  It replaces ntmm_handler_follows with
 * two closing braces after the handler, and turns optimisation off in the
 * enclosing function, so that locals are in memory when an exception lands.
 */
#define __try									\
	{									\
		struct ntmm_try ntmm_frame __attribute((__cleanup__(ntmm_try_end))); \
										\
		if (!ntmm_try_begin(&ntmm_frame)) {				\
			__label__ ntmm_leave;

#define __except(...)								\
ntmm_leave: __attribute((__unused__));					\
		} else {							\
			const NTSTATUS ntmm_status = ntmm_frame.status;		\
										\
			ntmm_try_filter(ntmm_status, (__VA_ARGS__));		\
			ntmm_handler_follows

#define __leave			goto ntmm_leave
#define GetExceptionCode()	ntmm_status
#define __finally \
	} _Static_assert(0, "__finally is not supported: clean up after a __try/__except"); }

#define try	__try
#define except	__except
#define leave	__leave
#define finally	__finally

#endif
