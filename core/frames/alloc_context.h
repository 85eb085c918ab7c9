/* SPDX-License-Identifier: GPL-2.0 */
/* One request in progress, shared between the walk over the zones and the sources of frames. */
#ifndef NTMM_CORE_FRAMES_ALLOC_CONTEXT_H
#define NTMM_CORE_FRAMES_ALLOC_CONTEXT_H

#include <linux/sizes.h>

#include "frame_request.h"

/* Marks, which are kept in the top bits of each entry of @starts until the request ends. */
#define NTMM_RECYCLED	BIT(63)		/* from the arena: Linux has not cleared it */
#define NTMM_TYPED	BIT(62)		/* already of the request's cache type */
#define NTMM_MARKS	(NTMM_RECYCLED | NTMM_TYPED)

/* A request goes round the zones until it is met, trying harder each time. */
enum ntmm_round {
	NTMM_ROUND_EASY,
	NTMM_ROUND_HARD,		/* a task reclaims; an atomic caller has the reserves */
	NTMM_ROUND_LAST,		/* a task reclaims for as long as Linux makes progress */
};

/* The state of one request.  It is on the stack of the caller, and needs no lock. */
struct ntmm_alloc_context {
	const struct ntmm_frame_request *request;
	struct ntmm_shape shape;
	unsigned long *starts;		/* the result: the first frame of each run */
	unsigned long found;		/* runs in @starts so far */
	unsigned long marks;		/* every mark that some entry of @starts has */
	unsigned long allowance;	/* pages that may be taken before the headroom is checked */
	unsigned long wasted;		/* jiffies spent on claims that failed */
	enum ntmm_round round;
	bool wants_refill;		/* the reserve may have been drawn on */
	bool worth_moving;		/* a search that migrates pages might find more */
	int err;			/* why a source gave up, if for a special reason */
	enum zone_type best_zone;	/* the highest zone seen that is wholly in the range */
	/* Where the sources look now.  A run may start in @zone and end in the next. */
	struct ntmm_range window;	/* the request's range, or all that lies above it */
	struct zone *zone;
	struct ntmm_range range;	/* the part of @window that is in reach from @zone */
	bool narrow;			/* some frames of @zone do not meet the request */
};

/* The state of a request that has found nothing yet. */
static inline struct ntmm_alloc_context ntmm_plan(const struct ntmm_frame_request *request,
						  unsigned long *starts)
{
	return (struct ntmm_alloc_context){
		.request = request,
		.shape = {
			.run = request->run,
			.align = request->align ?: 1,
			.boundary = request->boundary,
			.window = request->range,
		},
		.starts = starts,
		.err = -ENODEV,		/* until a zone has some of the range */
	};
}

static inline unsigned long ntmm_ac_pages(const struct ntmm_alloc_context *ac)
{
	return ac->request->run * ac->request->runs;
}

/* How many runs the request still lacks. */
static inline unsigned long ntmm_ac_missing(const struct ntmm_alloc_context *ac)
{
	return ac->request->runs - ac->found;
}

/*
 * Whether the request is exempt from the check of what Linux can spare.  A size that alloc_pages()
 * could give is, so that it succeeds whenever that call would.  The limit is lower for a driver
 * that takes whatever there is, piece by piece, because that must not wake the OOM killer.
 */
static inline bool ntmm_ac_is_small(const struct ntmm_alloc_context *ac)
{
	bool piecemeal = ac->request->partial && ac->request->runs > 1;

	return ntmm_ac_pages(ac) <= (piecemeal ? PFN_DOWN(SZ_64K) : MAX_ORDER_NR_PAGES) &&
	       ac->request->effort != NTMM_EFFORT_BACKGROUND;
}

static inline bool ntmm_ac_may_reclaim(const struct ntmm_alloc_context *ac)
{
	return ac->request->may_sleep && ac->request->effort != NTMM_EFFORT_READY &&
	       ac->request->effort != NTMM_EFFORT_OPPORTUNE;
}

bool ntmm_ac_may_take(struct ntmm_alloc_context *ac, unsigned long pages);
bool ntmm_ac_zone_has_room(const struct ntmm_alloc_context *ac, unsigned long pages,
			   bool by_eviction);
void ntmm_ac_offer(struct ntmm_alloc_context *ac, struct ntmm_range owned, struct ntmm_range within,
		   unsigned long marks);

void ntmm_take_from_zones(struct ntmm_alloc_context *ac);

/* The sources of frames.  Each works in @ac->zone and @ac->range. */
void ntmm_ac_take_from_arena(struct ntmm_alloc_context *ac, enum ntmm_cache cache,
			     bool use_reserve);
void ntmm_buddy_take(struct ntmm_alloc_context *ac);
void ntmm_buddy_sift(struct ntmm_alloc_context *ac);
bool ntmm_buddy_stock(struct ntmm_alloc_context *ac);
void ntmm_search(struct ntmm_alloc_context *ac);
unsigned long ntmm_survey_free_runs(const struct ntmm_alloc_context *ac, unsigned long most);

#endif
