/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A list of the frames that a mapping, a lock or a transfer rests on, and of how each is held, that
 * is, kept from being reused.  The list is the module's own, so a driver that changes its MDL
 * cannot change it.  core/mapping/frame_refs.c fills and empties it.
 */
#ifndef NTMM_CORE_BASE_FRAME_LIST_H
#define NTMM_CORE_BASE_FRAME_LIST_H

#include "defer.h"
#include "range.h"
#include "types.h"

/* How one frame is held. */
enum ntmm_frame_ref {
	NTMM_REF_NONE,		/* not held */
	NTMM_REF_USER,		/* allocated by us: counted among its owner's users */
	NTMM_REF_PAGE,		/* Linux's: by a page reference */
	NTMM_REF_PIN,		/* a process's: by a long-term pin */
	NTMM_REF_BORROWED,	/* RAM with no reference, so the driver has to keep it */
	NTMM_REF_SLAB,		/* a slab page, which is borrowed and has other objects too */
	NTMM_REF_DEVICE,	/* not RAM */
};

struct ntmm_frame_state {
	u8 ref:3;	/* an enum ntmm_frame_ref */
	u8 cache:2;	/* the enum ntmm_cache that it has to be mapped with */
	u8 retyping:3;	/* a flag, this wide so that the byte has no padding */
};

struct ntmm_frame_list {
	unsigned long count;
	bool dirty;			/* pinned pages may have been written */
	struct ntmm_io_claim *claims;	/* on the device memory among the frames */
	struct ntmm_identity_map *identity_map;	/* that holds these frames, or NULL */
	unsigned long withdrawn;	/* leading frames that @identity_map holds no more */
	struct ntmm_job job;
	struct ntmm_frame_state *states;	/* one for each frame, stored after @pfns */
	unsigned long pfns[];
};

/* The range of all indices in @frames. */
static inline struct ntmm_range ntmm_frame_list_all(const struct ntmm_frame_list *frames)
{
	return (struct ntmm_range){ 0, frames->count };
}

/*
 * The next two functions handle the states a word at a time.  They are inline because most lists
 * are too short to be worth a call.
 */
static_assert(sizeof(struct ntmm_frame_state) == 1);

/* Give @count frames, from index @first on, the same @state. */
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

/* How many frames from index @first on, and before @end, have the same state. */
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
