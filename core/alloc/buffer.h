/* SPDX-License-Identifier: GPL-2.0 */
/* Memory with an address: contiguous blocks, mapped pages and pool. */
#ifndef NTMM_CORE_ALLOC_BUFFER_H
#define NTMM_CORE_ALLOC_BUFFER_H

#include "core/frames/frames.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"

/* What ntmm_buffer_find() found. */
struct ntmm_buffer {
	void *address;
	struct ntmm_label label;
	size_t slack;			/* bytes that follow those asked for */
	enum ntmm_cache cache;
	bool has_redzone;
	enum { NTMM_IN_SLAB, NTMM_IN_BLOCK, NTMM_IN_MAPPING } home;
	u64 slot;			/* its owner, as it was then */
};

/* The request says where and how; its size is filled in.  Errors are ERR_PTR()s. */
void *ntmm_block_alloc(struct ntmm_frame_request *request, const struct ntmm_label *label);
void *ntmm_mapped_alloc(struct ntmm_frame_request *request, const struct ntmm_label *label,
			bool contiguous, unsigned int access);

static inline u32 ntmm_buffer_tag(const struct ntmm_buffer *buffer)
{
	return ntmm_caller_of(buffer->label.caller)->tag;
}

#endif
