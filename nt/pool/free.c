// SPDX-License-Identifier: GPL-2.0
/*
 * The checks that every routine makes when it frees memory by its address.  All work up to
 * DISPATCH_LEVEL and need no lock.  A check that returns false has reported the mistake.
 */
#include "core/alloc/alloc.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "free.h"

static const char *bad_free_code(enum ntmm_kind kind, int err)
{
	if (kind != NTMM_POOL)
		return BUGCHECK_BAD_BLOCK;
	return err == -EALREADY ? BUGCHECK_POOL_FREED_TWICE : BUGCHECK_POOL_BAD_ADDRESS;
}

/* @err comes from the core.  It is 0 if the block exists but is not of the @kind expected. */
static void report_bad_free(const struct ntmm_call *call, enum ntmm_kind kind,
			    const struct ntmm_buffer *buffer, int err)
{
	const char *code = bad_free_code(kind, err);

	if (!buffer->address)
		ntmm_misuse(call, code, "the address is NULL");
	else if (err == -ENOENT)
		ntmm_misuse(call, code, "%p was not allocated here", buffer->address);
	else if (err == -EALREADY)
		ntmm_misuse(call, code, "%p is freed already", buffer->address);
	else if (err == -EFAULT)
		ntmm_misuse(call, code, "%p is inside a block, not at its start", buffer->address);
	else
		ntmm_misuse(call, code, "%p is %s memory, which another routine frees",
			    buffer->address, ntmm_kind_name(buffer->label.kind));
}

/*
 * Check that @address starts a live block of this @kind, and describe the block in @buffer for
 * ntmm_free_found().  The block stays the driver's.
 */
bool ntmm_find_to_free(const struct ntmm_call *call, void *address, enum ntmm_kind kind,
		       struct ntmm_buffer *buffer)
{
	int err = ntmm_buffer_find(address, buffer);

	if (likely(!err && buffer->label.kind == kind))
		return true;
	report_bad_free(call, kind, buffer, err);
	return false;
}

/* Check that the size which a driver gives when it frees a block is the size allocated. */
bool ntmm_size_matches(const struct ntmm_call *call, const struct ntmm_buffer *buffer,
		       size_t bytes)
{
	if (bytes == buffer->label.bytes)
		return true;
	ntmm_misuse(call, BUGCHECK_BAD_BLOCK, "NumberOfBytes is %zu, but the block has %zu", bytes,
		    buffer->label.bytes);
	return false;
}

/* Report that a driver has freed memory which is still mapped or locked. */
void ntmm_freed_in_use(const struct ntmm_call *call)
{
	ntmm_misuse(call, BUGCHECK_FREED_IN_USE,
		    "the memory is still mapped or locked, and is kept until that ends");
}

/*
 * Free the block that ntmm_find_to_free() has found, and report what only freeing reveals: that the
 * block is in use, was overrun, or has been freed meanwhile.  It sleeps only if @call may.
 */
void ntmm_free_found(const struct ntmm_call *call, const struct ntmm_buffer *buffer)
{
	int result = ntmm_buffer_free(buffer, call->may_sleep);

	if (likely(result >= 0))
		trace_ntmm_free(call->routine, call->ip, buffer->address, buffer->label.bytes);
	if (likely(!result))
		return;
	if (result > 0)
		ntmm_freed_in_use(call);
	else if (result == -EOVERFLOW)
		ntmm_misuse(call, BUGCHECK_OVERRUN, "%p was written past its %zu bytes",
			    buffer->address, buffer->label.bytes);
	else
		report_bad_free(call, buffer->label.kind, buffer, result);
}
