/* SPDX-License-Identifier: GPL-2.0 */
/* A private list of frames, kept from being reused while a mapping or lock rests on them. */
#ifndef NTMM_MAPPING_FRAME_REFS_H
#define NTMM_MAPPING_FRAME_REFS_H

#include "core/base/defer.h"
#include "iomem.h"

/* How one frame is held. */
enum ntmm_grip {
	NTMM_GRIP_NONE,
	NTMM_GRIP_LEDGER,	/* ours: counted as a user */
	NTMM_GRIP_REFERENCE,	/* Linux's: by a page reference */
	NTMM_GRIP_PIN,		/* a process's: by a long-term pin */
	NTMM_GRIP_BORROWED,	/* takes no reference, so the driver has to keep it */
	NTMM_GRIP_SLAB,		/* the same, and shared with other objects */
	NTMM_GRIP_DEVICE,
};

struct ntmm_frame_state {
	u8 grip:3;
	u8 cache:2;
	u8 retyping:3;		/* a flag, which leaves no padding to compare */
};

struct ntmm_hold {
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
static inline unsigned long ntmm_hold_alike(const struct ntmm_hold *hold, unsigned long first,
					    unsigned long end)
{
	const u8 *states = (const u8 *)hold->states;
	const u8 *other = memchr_inv(states + first, states[first], end - first);

	BUILD_BUG_ON(sizeof(*hold->states) != 1);
	return (other ? other - states : end) - first;
}

struct ntmm_hold *ntmm_hold_alloc(unsigned long count, bool may_sleep);
int ntmm_hold_ram(struct ntmm_hold *hold, unsigned long i);
int ntmm_hold_fill(struct ntmm_hold *hold, const struct ntmm_view *view);
struct ntmm_hold *ntmm_hold_view(const struct ntmm_view *view);
void ntmm_hold_drop(struct ntmm_hold *hold, unsigned long count, bool may_sleep);
void ntmm_hold_release(struct ntmm_hold *hold, bool may_sleep);
long ntmm_hold_index(const struct ntmm_hold *hold, unsigned long pfn);

#endif
