/* SPDX-License-Identifier: GPL-2.0 */
/* What code from ntmm-msvc-y calls.  The compiler declares these itself. */
#ifndef NTMM_NT_SEH_COMPILER_H
#define NTMM_NT_SEH_COMPILER_H

#include <linux/types.h>

#include "include/ntmm/exception.h"
#include "ntmm_compat.h"

struct ntmm_guard;

/* Runs a frame's filters: a handler's number, 0 to search on, or -1 to continue execution. */
typedef int ntmm_selector_t(EXCEPTION_POINTERS *exception, void *locals);

/* Returns 0, and again for an exception: 1 + the handler chosen here, above the status. */
u64 ntmm_guard_begin(struct ntmm_guard *guard, ntmm_selector_t *select, void *locals);
void ntmm_guard_end(struct ntmm_guard *guard);
void ntmm_guard_resume(u64 outcome);

/* Where the two kinds of begin go on, once they have saved the registers. */
u64 ntmm_guard_enter(struct ntmm_guard *guard, ntmm_selector_t *select, void *locals);
int ntmm_try_enter(struct ntmm_try *try);

/* False leaves the access to the caller: it is not to a process, or nothing handles its fault. */
bool ntmm_guarded_copy(void *to, const void *from, size_t bytes);
bool ntmm_guarded_fill(void *to, u64 fill, size_t bytes);
bool ntmm_guarded_atomic(void *address, size_t bytes, u64 operation, u64 *operands);
void ntmm_guarded_fault(NTSTATUS status);

u64 ntmm_msvc_read_msr(ULONG msr);
void ntmm_msvc_write_msr(ULONG msr, u64 value);

#endif
