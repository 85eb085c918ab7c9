/* SPDX-License-Identifier: GPL-2.0 */
/* A private list of frames, kept from being reused while a mapping or lock rests on them. */
#ifndef NTMM_MAPPING_FRAME_REFS_H
#define NTMM_MAPPING_FRAME_REFS_H

#include "core/base/defer.h"
#include "iomem.h"

/* How one frame is held. */
enum ntmm_frame_ref {
	NTMM_REF_NONE,
	NTMM_REF_USER,	/* ours: counted as a user */
	NTMM_REF_PAGE,	/* Linux's: by a page reference */
	NTMM_REF_PIN,		/* a process's: by a long-term pin */
	NTMM_REF_BORROWED,	/* takes no reference, so the driver has to keep it */
	NTMM_REF_SLAB,		/* the same, and shared with other objects */
	NTMM_REF_DEVICE,
};

struct ntmm_frame_state {
	u8 ref:3;
	u8 cache:2;
	u8 retyping:3;		/* a flag, which leaves no padding to compare */
};

struct ntmm_frame_list {
	unsigned long count;
	bool dirty;			/* pinned pages may have been written */
	struct ntmm_io_claim *claims;
	struct ntmm_job job;
	struct ntmm_frame_state *states;
	unsigned long pfns[];
};

/* The frames that a caller wants to see. */
struct ntmm_view {
	const unsigned long *pfns;	/* or NULL for consecutive frames from @first */
	unsigned long first;
	unsigned long count;
	enum ntmm_cache cache;		/* for frames that have no type of their own */
	unsigned int access;
	bool device;			/* frames that are not RAM are allowed */
	bool may_sleep;
};

/* How many frames from @first on, and before @end, are held in the same way. */
static inline unsigned long ntmm_frame_list_alike(const struct ntmm_frame_list *frames,
						  unsigned long first, unsigned long end)
{
	const u8 *states = (const u8 *)frames->states;
	const u8 *other = memchr_inv(states + first, states[first], end - first);

	BUILD_BUG_ON(sizeof(*frames->states) != 1);
	return (other ? other - states : end) - first;
}

struct ntmm_frame_list *ntmm_frame_list_alloc(unsigned long count, bool may_sleep);
int ntmm_frame_list_get_ram(struct ntmm_frame_list *frames, unsigned long i);
int ntmm_frame_list_fill(struct ntmm_frame_list *frames, const struct ntmm_view *view);
struct ntmm_frame_list *ntmm_frame_list_get(const struct ntmm_view *view);
void ntmm_frame_list_put(struct ntmm_frame_list *frames, unsigned long count, bool may_sleep);
void ntmm_frame_list_free(struct ntmm_frame_list *frames, bool may_sleep);
long ntmm_frame_list_index(const struct ntmm_frame_list *frames, unsigned long pfn);

#endif
