/* SPDX-License-Identifier: GPL-2.0 */
/* The steps that every routine takes before and after it allocates for a driver. */
#ifndef NTMM_NT_POOL_ALLOCATION_H
#define NTMM_NT_POOL_ALLOCATION_H

#include "core/alloc/alloc.h"
#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "nt/base/base.h"

/* 'Strg', the tag of the strings that we allocate. */
#define NTMM_STRING_TAG 0x67727453
/* 'Mdl ', the tag of the MDLs that we allocate. */
#define NTMM_MDL_TAG 0x206c644d

/*
 * Decide whether an allocation may go ahead, and record its caller in @label.  Returns 0,
 * -ECANCELED for a failure that the verifier injects, -EPERM if the exec policy forbids @access, or
 * -ENOMEM.
 * Context: up to DISPATCH_LEVEL.  It sleeps only if @call may.
 */
static __always_inline int ntmm_admit(const struct ntmm_call *call, u32 tag, unsigned int access,
				      struct ntmm_label *label)
{
	if (ntmm_failure_injected())
		return -ECANCELED;
	if (unlikely(access & NTMM_EXEC) && !ntmm_exec_allowed())
		return -EPERM;
	label->caller = ntmm_caller(call->ip, tag, call->may_sleep);
	return likely(label->caller) ? 0 : -ENOMEM;
}

/* Trace an allocation, or count its failure.  Returns @object, or NULL if that is an ERR_PTR(). */
static __always_inline void *ntmm_allocated(const struct ntmm_call *call, void *object,
					    size_t bytes)
{
	if (IS_ERR(object)) {
		ntmm_failed(call, PTR_ERR(object), bytes);
		return NULL;
	}
	trace_ntmm_alloc(call->routine, call->ip, object, bytes);
	return object;
}

/*
 * Allocate zeroed pool for a structure that a routine hands to a driver, such as a string or an
 * MDL.  With @account, the block is charged to the current cgroup.  Returns NULL on failure;
 * otherwise the driver owns the block, and has leaked it if it unloads without freeing it.
 * Context: up to DISPATCH_LEVEL, which it checks.  It sleeps only if @call may.
 */
static inline void *ntmm_own_pool_charged(const struct ntmm_call *call, size_t bytes, u32 tag,
					  bool account)
{
	struct ntmm_pool_request request = {
		bytes, call->ip, tag, .zero = true, .internal = true, .may_sleep = call->may_sleep,
		.account = account,
	};

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL_ALLOCATE))
		return NULL;
	return ntmm_allocated(call, ntmm_failure_injected() ? ERR_PTR(-ECANCELED) :
							      ntmm_pool_alloc(&request), bytes);
}

/* As ntmm_own_pool_charged(), with no charge. */
static inline void *ntmm_own_pool(const struct ntmm_call *call, size_t bytes, u32 tag)
{
	return ntmm_own_pool_charged(call, bytes, tag, false);
}

#endif
