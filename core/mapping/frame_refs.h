/* SPDX-License-Identifier: GPL-2.0 */
/* Taking and dropping the references of a frame list, on which a mapping or lock rests. */
#ifndef NTMM_CORE_MAPPING_FRAME_REFS_H
#define NTMM_CORE_MAPPING_FRAME_REFS_H

#include "core/base/base.h"
#include "iomem.h"

/* The frames that a caller wants to map, and how. */
struct ntmm_view {
	const unsigned long *pfns;	/* or NULL for consecutive frames from @first */
	unsigned long first;
	unsigned long count;
	enum ntmm_cache cache;		/* for frames that have no type of their own */
	unsigned int access;
	bool device;			/* frames that are not RAM are allowed */
	bool any_ram;			/* RAM that is free, or that others share, is allowed */
	bool may_sleep;
};

struct ntmm_frame_list *ntmm_frame_list_alloc(unsigned long count, bool may_sleep);
int ntmm_frame_list_get_ram(struct ntmm_frame_list *frames, unsigned long i);
int ntmm_frame_list_fill(struct ntmm_frame_list *frames, const struct ntmm_view *view);
struct ntmm_frame_list *ntmm_frame_list_get(const struct ntmm_view *view);
void ntmm_frame_list_put(struct ntmm_frame_list *frames, struct ntmm_range part, bool may_sleep);
void ntmm_frame_list_free(struct ntmm_frame_list *frames, bool may_sleep);
void ntmm_frame_list_abandon(struct ntmm_frame_list *frames);
long ntmm_frame_list_index(const struct ntmm_frame_list *frames, unsigned long pfn);

#endif
