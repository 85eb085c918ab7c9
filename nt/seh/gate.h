/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A routine's gate is what drivers call under the routine's name.  It is a few instructions of
 * nt/gates_entry.S, which test the pointer arguments.  If all are the kernel's, it jumps to the
 * routine's body, whose symbol is the name with two underscores in front.  Otherwise it comes to
 * ntmm_gate_pass(), which gives the body copies of the process's memory.  So a body never sees a
 * process's address, unless its prototype asks for that: see include/ntmm/pointers.h.
 */
#ifndef NTMM_NT_SEH_GATE_H
#define NTMM_NT_SEH_GATE_H

#include "pointer.h"

/* How a routine shows that it has failed. */
enum ntmm_result_kind {
	NTMM_RESULT_SERVICE,	/* by a status, which a Zw routine also returns for a bad address */
	NTMM_RESULT_STATUS,
	NTMM_RESULT_BOOLEAN,
	NTMM_RESULT_LONG,	/* by -1, so that a failed comparison does not mean "equal" */
	NTMM_RESULT_OTHER,	/* by 0, if it has a result */
};

struct ntmm_gate {
	const char *routine;
	const void *body;	/* NULL if all the pointers are resident ones */
	const struct ntmm_pointer *pointers;	/* the last has no name */
	u8 argument_count;
	u8 result_kind;
};

u64 ntmm_gate_pass(const struct ntmm_gate *gate, const u64 *arguments, unsigned long ip);

#endif
