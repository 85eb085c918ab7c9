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
int ntmm_errno_of(NTSTATUS status);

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

/* 'Strg', the tag of the strings that we allocate. */
#define NTMM_STRING_TAG 0x67727453

/* Zeroed pool for a structure of ours that the caller is to free, or NULL. */
static inline void *ntmm_own_pool_charged(const struct ntmm_call *call, size_t bytes, u32 tag,
					  bool account)
{
	struct ntmm_pool_request request = {
		bytes, call->ip, tag, .zero = true, .internal = true, .may_sleep = call->may_sleep,
		.account = account,
	};

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, "0xC4/0x02"))
		return NULL;
	return ntmm_allocated(call, ntmm_failure_injected() ? ERR_PTR(-ECANCELED) :
							      ntmm_pool_alloc(&request), bytes);
}

static inline void *ntmm_own_pool(const struct ntmm_call *call, size_t bytes, u32 tag)
{
	return ntmm_own_pool_charged(call, bytes, tag, false);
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

/* nt/rtl/encoding.c */
int ntmm_take_utf16(const WCHAR **text, const WCHAR *end);
int ntmm_put_utf8(u8 *to, int code);

/* nt/rtl/format.c.  Fills up to @room characters, adds no null, and returns the whole length. */
size_t ntmm_format(void *buffer, size_t room, bool wide, const void *format, va_list arguments);

/* nt/ex/list.c.  The lowest 16 bits of *@state are the depth.  Returns what was first. */
enum ntmm_slist_change { NTMM_PUSH, NTMM_POP, NTMM_FLUSH };
PSLIST_ENTRY ntmm_change_slist(PSLIST_ENTRY *first, u64 *state, enum ntmm_slist_change change,
			       PSLIST_ENTRY entry);

/* nt/ke/dpc.c */
void ntmm_dpc_init(void);
void ntmm_dpc_exit(void);

#endif
