/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The functions that the toolchain calls to give __try its meaning in code built with ntmm-msvc-y.
 * Drivers do not include this file: toolchain/msvc/ has declarations of its own, which must agree.
 */
#ifndef NTMM_NT_SEH_COMPILER_H
#define NTMM_NT_SEH_COMPILER_H

/* The offsets in a struct ntmm_guard that frames_entry.S needs. */
#define NTMM_GUARD_TARGET	104
#define NTMM_GUARD_ARGUMENTS	112

#ifndef __ASSEMBLER__
#include <linux/types.h>

#include "include/ntmm/exception.h"
#include "ntmm_compat.h"

struct ntmm_guard;

/* @locals is the table through which a filter reaches the variables of its function. */
typedef int ntmm_filter_t(EXCEPTION_POINTERS *exception, void *locals);

/* One __except of a function. */
struct ntmm_scope {
	ntmm_filter_t *filter;		/* or NULL, which takes every exception */
	const struct ntmm_scope *outer;	/* the next one around it in the same function, or NULL */
	u32 handler;			/* its number there, from 1 */
};

/*
 * A call in a __try has three steps.  ntmm_call_prepare() links the function's guard.  The code
 * then calls ntmm_call() with the arguments for @target, and with the guard in r10.  That returns
 * what the target returns, or anything if an exception has landed.  ntmm_call_finish() tells which.
 *
 * After an exception, the low half of the guard's outcome is the status.  The high half is 1 plus
 * the number of the chosen handler, or just 1 if the handler is in an outer function.  The code
 * then runs its __finally blocks and passes the outcome to ntmm_guard_resume().
 */
void ntmm_call_prepare(struct ntmm_guard *guard, const struct ntmm_scope *scope, void *target);
void ntmm_call(void);
bool ntmm_call_finish(struct ntmm_guard *guard);
void ntmm_guard_resume(u64 outcome);

/*
 * These return true if they have made the access for the driver's code at @ip.  False leaves the
 * access to the caller: either the address is not a process's, or nothing has handled the fault.
 */
bool ntmm_access_copy(void *to, const void *from, size_t bytes, unsigned long ip);
bool ntmm_access_fill(void *to, u64 fill, size_t bytes, unsigned long ip);
bool ntmm_access_atomic(void *address, size_t bytes, u64 operation, u64 *operands,
			unsigned long ip);

void ntmm_guarded_fault(NTSTATUS status);
void ntmm_guarded_bad_call(const void *target);

/* The intrinsics whose instructions may fault. */
u64 ntmm_msvc_read_msr(ULONG msr);
void ntmm_msvc_write_msr(ULONG msr, u64 value);
u64 ntmm_msvc_read_pmc(ULONG counter);
u64 ntmm_msvc_read_xcr(ULONG number);
void ntmm_msvc_flush_user_line(const void *address);

/*
 * Drivers that were built against release b83d8c8 call these instead, and finally.c the first two.
 * ntmm_guard_begin() returns 0, and like setjmp() returns again with the outcome.  @select runs all
 * its frame's filters, and returns a handler's number, 0 to search on, or -1 to continue execution.
 */
u64 ntmm_guard_begin(struct ntmm_guard *guard, ntmm_filter_t *select, void *locals);
void ntmm_guard_end(struct ntmm_guard *guard);
bool ntmm_guarded_copy(void *to, const void *from, size_t bytes);
bool ntmm_guarded_fill(void *to, u64 fill, size_t bytes);
bool ntmm_guarded_atomic(void *address, size_t bytes, u64 operation, u64 *operands);

/* frames_entry.S continues in these two functions, once it has saved the registers. */
u64 ntmm_guard_enter(struct ntmm_guard *guard, ntmm_filter_t *select, void *locals);
int ntmm_try_enter(struct ntmm_try *try);

#endif /* __ASSEMBLER__ */
#endif
