/* SPDX-License-Identifier: GPL-2.0 */
/* The last few small blocks that each CPU has freed, for its next requests.  It takes no lock. */
#ifndef NTMM_CORE_FRAMES_RECENT_H
#define NTMM_CORE_FRAMES_RECENT_H

#include "frame_request.h"

/* A @lone run is a single page that came from Linux, and can go straight back to it. */
bool ntmm_recent_take(const struct ntmm_frame_request *request, unsigned long *pfn, bool *lone);
bool ntmm_recent_put(unsigned long pfn, unsigned long count, enum ntmm_cache cache, bool lone);
unsigned long ntmm_recent_pages(int cpu);
void ntmm_recent_drain(int cpu, bool may_sleep);
void ntmm_recent_drain_all(bool may_sleep);

#endif
