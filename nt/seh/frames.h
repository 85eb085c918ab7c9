/* SPDX-License-Identifier: GPL-2.0 */
/* The chain of __try frames, which frames.c keeps and raise.c searches. */
#ifndef NTMM_NT_SEH_FRAMES_H
#define NTMM_NT_SEH_FRAMES_H

#include "compiler.h"

enum ntmm_frame_kind {
	NTMM_FRAME_TRY,		/* of ntmm-windows-y, which filters once the exception has landed */
	NTMM_FRAME_CALL,	/* part of a guard that has scopes */
	NTMM_FRAME_STUB,	/* part of a guard that has a selector */
	NTMM_FRAME_FILTER,	/* no __try, but the mark of a filter that is running */
};

/*
 * The real layout of struct ntmm_try, which drivers see as opaque.  Released drivers depend on its
 * size and on the place of the status.  Only the thread that owns the stack touches a frame.
 */
struct ntmm_frame {
	unsigned long registers[8];
	unsigned long outer;		/* the link to the enclosing frame */
	s16 traced_offset, traced_depth; /* the function graph tracer's position on entry */
	u32 context;			/* interrupt_context() on entry, or UNLINKED */
	u8 kind;
	u16 handler;			/* the handler chosen here, or 0 if only unwinding */
	NTSTATUS status;
};

/* What a function that was built with ntmm-msvc-y keeps for all its __try blocks. */
struct ntmm_guard {
	struct ntmm_frame frame;
	union {
		const struct ntmm_scope *scope;	/* the innermost around the call, or NULL */
		ntmm_filter_t *select;
	};
	void *locals;
	/* A guard of the kind NTMM_FRAME_STUB ends here. */
	void *target;
	void *arguments;		/* the array that a variadic target expects in r10 */
	u64 outcome;
};

struct ntmm_frame *ntmm_frame_innermost(void);
struct ntmm_frame *ntmm_frame_outer(const struct ntmm_frame *frame);
void ntmm_frame_link(struct ntmm_frame *frame, enum ntmm_frame_kind kind);
void ntmm_frame_unlink(struct ntmm_frame *frame);
void ntmm_frame_land(NTSTATUS status);

#define ntmm_for_each_frame(frame) \
	for (frame = ntmm_frame_innermost(); frame; frame = ntmm_frame_outer(frame))

#endif
