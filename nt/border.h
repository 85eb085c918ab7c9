/* SPDX-License-Identifier: GPL-2.0 */
/* What the entry points share: checking Windows' arguments and translating them. */
#ifndef NTMM_NT_BORDER_H
#define NTMM_NT_BORDER_H

#include <linux/export.h>

#include "core/alloc/alloc.h"
#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"
#include "ntmm_compat.h"

/* Whatever here returns false has made the one report that the call gets. */

bool ntmm_check_irql(const struct ntmm_call *call, KIRQL most, const char *code);

static __always_inline bool ntmm_irql_ok(const struct ntmm_call *call, KIRQL most,
					 const char *code)
{
	return likely(call->may_sleep && most >= APC_LEVEL) || ntmm_check_irql(call, most, code);
}

static __always_inline bool ntmm_size_ok(const struct ntmm_call *call, const char *name,
					 size_t bytes)
{
	if (likely(PAGE_ALIGN(bytes)))
		return true;
	ntmm_invalid(call, "%s %#zx is %s", name, bytes, bytes ? "too large" : "no size");
	return false;
}

static inline bool ntmm_given(const struct ntmm_call *call, const char *name, const void *pointer)
{
	if (unlikely(!pointer))
		ntmm_invalid(call, "%s is NULL", name);
	return pointer;
}

static inline bool ntmm_flags_ok(const struct ntmm_call *call, u64 flags, u64 known)
{
	if (likely(!(flags & ~known)))
		return true;
	ntmm_invalid(call, "Flags has unknown bits %#llx", flags & ~known);
	return false;
}

static __always_inline bool ntmm_parse_range(const struct ntmm_call *call, u64 low, u64 high,
					     struct ntmm_range *range)
{
	*range = ntmm_range_of_bytes(low, high);
	if (likely(low <= high))
		return true;
	ntmm_invalid(call, "LowAddress %#llx is above HighAddress %#llx", low, high);
	return false;
}

bool ntmm_parse_mode(const struct ntmm_call *call, KPROCESSOR_MODE mode, bool *user);
bool ntmm_parse_node(const struct ntmm_call *call, const char *name, ULONG node, int *nid);
bool ntmm_parse_cache(const struct ntmm_call *call, MEMORY_CACHING_TYPE type,
		      enum ntmm_cache *cache);
bool ntmm_parse_protect(const struct ntmm_call *call, ULONG protect, ULONG allowed,
			unsigned int *access, enum ntmm_cache *cache);
NTSTATUS ntmm_status_of(int err);

/* Name the caller in @label, and give the verifier and the exec policy their say. */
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

/* Trace or count the outcome of an allocation.  Turns an ERR_PTR() into NULL. */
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

/* nt/free.c */
bool ntmm_find_to_free(const struct ntmm_call *call, void *address, enum ntmm_kind kind,
		       struct ntmm_buffer *buffer);
bool ntmm_size_matches(const struct ntmm_call *call, const struct ntmm_buffer *buffer,
		       size_t bytes);
void ntmm_free_found(const struct ntmm_call *call, const struct ntmm_buffer *buffer);
void ntmm_freed_in_use(const struct ntmm_call *call);

/* nt/ex/seh.c.  Both return only if there is no handler; the first then reports it. */
void ntmm_raise(const struct ntmm_call *call, NTSTATUS status);
void ntmm_raise_if_handled(const struct ntmm_call *call, NTSTATUS status);
/* As ntmm_raise(), but also returns, with true, if a filter wants the access tried again. */
bool ntmm_raise_fault(const struct ntmm_call *call, const struct ntmm_fault *fault);

/* nt/rtl/format.c.  Fills up to @room characters, adds no null, and returns the whole length. */
size_t ntmm_format(void *buffer, size_t room, bool wide, const void *format, va_list arguments);

/* nt/ke/dpc.c */
void ntmm_dpc_init(void);
void ntmm_dpc_exit(void);

#endif
