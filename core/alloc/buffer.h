/* SPDX-License-Identifier: GPL-2.0 */
/* Memory with an address: contiguous blocks, mapped pages and pool. */
#ifndef NTMM_CORE_ALLOC_BUFFER_H
#define NTMM_CORE_ALLOC_BUFFER_H

#include "core/frames/frames.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"

/* What ntmm_buffer_find() found.  It is a snapshot, and does not keep the buffer alive. */
struct ntmm_buffer {
	void *address;
	struct ntmm_label label;
	size_t slack;			/* bytes that follow those asked for */
	enum ntmm_cache cache;
	bool has_redzone;
	enum { NTMM_IN_SLAB, NTMM_IN_BLOCK, NTMM_IN_MAPPING } home;
	u64 slot;			/* the word of its owner, when it was found */
};

/*
 * The caller's @request says where and how to allocate, and these functions fill in its size.  They
 * return an ERR_PTR() on failure.
 */
void *ntmm_block_alloc(struct ntmm_frame_request *request, const struct ntmm_label *label);
void *ntmm_mapped_alloc(struct ntmm_frame_request *request, const struct ntmm_label *label,
			bool contiguous, unsigned int access);

/* The pool tag that @buffer was allocated with.  Context: any. */
static inline u32 ntmm_buffer_tag(const struct ntmm_buffer *buffer)
{
	return ntmm_caller_of(buffer->label.caller)->tag;
}

#endif
