/* SPDX-License-Identifier: GPL-2.0 */
/* A private list of frames, and how each is kept from being reused.  core/mapping fills it. */
#ifndef NTMM_CORE_BASE_FRAME_LIST_H
#define NTMM_CORE_BASE_FRAME_LIST_H

#include "defer.h"
#include "range.h"
#include "types.h"

/* How one frame is held. */
enum ntmm_frame_ref {
	NTMM_REF_NONE,
	NTMM_REF_USER,		/* ours: counted as a user */
	NTMM_REF_PAGE,		/* Linux's: by a page reference */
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
	struct ntmm_identity_map *identity_map;	/* that counts the frames as held, or NULL */
	unsigned long withdrawn;	/* at the start, and no longer counted */
	struct ntmm_job job;
	struct ntmm_frame_state *states;
	unsigned long pfns[];
};

static inline struct ntmm_range ntmm_frame_list_all(const struct ntmm_frame_list *frames)
{
	return (struct ntmm_range){ 0, frames->count };
}

/* These two go a word at a time.  Most lists are too short to be worth a call. */
static_assert(sizeof(struct ntmm_frame_state) == 1);

static inline void ntmm_frame_list_set(struct ntmm_frame_list *frames, unsigned long first,
				       unsigned long count, struct ntmm_frame_state state)
{
	unsigned long same = REPEAT_BYTE(*(u8 *)&state);
	u8 *next = (u8 *)frames->states + first;

	for (; count >= sizeof(same); count -= sizeof(same), next += sizeof(same))
		*(unsigned long *)next = same;
	while (count--)
		*next++ = same;
}

/* How many frames from @first on, and before @end, are held in the same way. */
static inline unsigned long ntmm_frame_list_alike(const struct ntmm_frame_list *frames,
						  unsigned long first, unsigned long end)
{
	const u8 *states = (const u8 *)frames->states;
	unsigned long i = first, same = REPEAT_BYTE(states[first]);

	while (i + sizeof(same) <= end && *(const unsigned long *)(states + i) == same)
		i += sizeof(same);
	while (i < end && states[i] == (u8)same)
		i++;
	return i - first;
}

#endif
