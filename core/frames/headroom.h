/* SPDX-License-Identifier: GPL-2.0 */
/* How much memory Linux can spare, as its watermarks and reserves have it. */
#ifndef NTMM_CORE_FRAMES_HEADROOM_H
#define NTMM_CORE_FRAMES_HEADROOM_H

#include "topology.h"

unsigned long ntmm_zone_room(struct zone *zone, enum zone_type wanted, bool by_eviction);
unsigned long ntmm_movable_pages(struct zone *zone, bool by_eviction);
long ntmm_spare_pages(bool by_eviction);

#endif
