/* SPDX-License-Identifier: GPL-2.0 */
/* One request in progress, shared between the engine and its sources of frames. */
#ifndef NTMM_FRAMES_ALLOC_CONTEXT_H
#define NTMM_FRAMES_ALLOC_CONTEXT_H

#include "request.h"

/* Kept in the top bits of each start until the hunt ends. */
#define NTMM_RECYCLED	BIT(63)		/* from the arena: Linux has not cleared it */
#define NTMM_TYPED	BIT(62)		/* already of the request's cache type */

struct ntmm_hunt {
	const struct ntmm_request *request;
	struct ntmm_shape shape;
	unsigned long *starts;
	unsigned long found;
	unsigned long marks;		/* those that any start has */
	bool last_resort;
	int err;			/* why a source gave up, if for a special reason */
	enum zone_type best_zone;	/* the highest that lies wholly in the range */
	/* Where the sources look now.  A run may start in @zone and end in the next. */
	struct zone *zone;
	struct ntmm_range range;
};

static inline unsigned long ntmm_hunt_missing(const struct ntmm_hunt *hunt)
{
	return hunt->request->runs - hunt->found;
}

static inline bool ntmm_hunt_may_reclaim(const struct ntmm_hunt *hunt)
{
	return hunt->request->may_sleep && hunt->request->effort != NTMM_EFFORT_READY &&
	       hunt->request->effort != NTMM_EFFORT_OPPORTUNE;
}

bool ntmm_hunt_may_take(struct ntmm_hunt *hunt, unsigned long pages);
bool ntmm_hunt_zone_has_room(const struct ntmm_hunt *hunt, unsigned long pages, bool by_eviction);
void ntmm_hunt_offer(struct ntmm_hunt *hunt, struct ntmm_range owned, struct ntmm_range within,
		     unsigned long marks);

/* The sources, besides the arena. */
void ntmm_buddy_take(struct ntmm_hunt *hunt);
void ntmm_buddy_sift(struct ntmm_hunt *hunt);
bool ntmm_buddy_stock(struct ntmm_hunt *hunt);
void ntmm_search(struct ntmm_hunt *hunt);
unsigned long ntmm_survey_free_runs(const struct ntmm_hunt *hunt, unsigned long most);

#endif
