/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's copies of the memory that one call's arguments point to. */
#ifndef NTMM_NT_SEH_CAPTURE_H
#define NTMM_NT_SEH_CAPTURE_H

#include "core/mapping/mapping.h"
#include "pointer.h"

struct ntmm_captured;

/* Set @may_sleep and zero the rest to begin.  It is on the stack, and only its thread uses it. */
struct ntmm_capture {
	bool may_sleep;
	struct ntmm_fault fault;	/* what could not be reached, after an -EFAULT */
	struct ntmm_captured *newest;
	size_t used;
	/* The first copies go here, so that most calls allocate nothing and work at any IRQL. */
	u64 space[48];
};

int ntmm_capture(struct ntmm_capture *capture, const struct ntmm_pointer *pointer, u64 other,
		 void **address);
int ntmm_capture_deliver(struct ntmm_capture *capture);
void ntmm_capture_end(struct ntmm_capture *capture);

#endif
