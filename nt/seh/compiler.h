/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The functions that the toolchain calls to give __try its meaning in code built with ntmm-msvc-y.
 * Drivers do not include this file: toolchain/msvc/ has declarations of its own, which must agree.
 */
#ifndef NTMM_NT_SEH_COMPILER_H
#define NTMM_NT_SEH_COMPILER_H

#include <linux/types.h>

#include "include/ntmm/exception.h"
#include "ntmm_compat.h"

struct ntmm_guard;

/*
 * A selector runs the filters of one frame.  It returns the number of the handler that takes the
 * exception, 0 to search the outer frames, or -1 to continue execution.
 */
typedef int ntmm_selector_t(EXCEPTION_POINTERS *exception, void *locals);

/*
 * ntmm_guard_begin() links a frame and returns 0.  Like setjmp(), it returns again when an
 * exception lands, with the frame unlinked.  The low half of that outcome is the status.  The high
 * half is 1 plus the number of the chosen handler, or just 1 if the handler is in an outer frame;
 * the code then runs its __finally blocks and passes the outcome to ntmm_guard_resume().
 */
u64 ntmm_guard_begin(struct ntmm_guard *guard, ntmm_selector_t *select, void *locals);
void ntmm_guard_end(struct ntmm_guard *guard);
void ntmm_guard_resume(u64 outcome);

/* frames_entry.S continues in these two functions, once it has saved the registers. */
u64 ntmm_guard_enter(struct ntmm_guard *guard, ntmm_selector_t *select, void *locals);
int ntmm_try_enter(struct ntmm_try *try);

/*
 * These return true if they have made the access.  False leaves the access to the caller: either
 * the address is not a process's, or nothing has handled the fault.
 */
bool ntmm_guarded_copy(void *to, const void *from, size_t bytes);
bool ntmm_guarded_fill(void *to, u64 fill, size_t bytes);
bool ntmm_guarded_atomic(void *address, size_t bytes, u64 operation, u64 *operands);
void ntmm_guarded_fault(NTSTATUS status);

u64 ntmm_msvc_read_msr(ULONG msr);
void ntmm_msvc_write_msr(ULONG msr, u64 value);

#endif
