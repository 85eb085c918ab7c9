/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing the addresses of a new mapping in a process. */
#ifndef NTMM_CORE_MAPPING_PLACE_H
#define NTMM_CORE_MAPPING_PLACE_H

#include "core/base/base.h"

/* Where a mapping may go.  A zeroed one means at any page. */
struct ntmm_place {
	unsigned long wanted;		/* the address, or 0 to have one chosen */
	unsigned long limit;		/* a chosen range ends at or below this, unless it is 0 */
	unsigned long alignment;	/* of a chosen address: a power of two, or 0 for a page */
};

/* Maps at exactly @address, and returns that or an error.  -EEXIST asks for another address. */
typedef long ntmm_place_fn(unsigned long address, void *data);

long ntmm_place_mapping(const struct ntmm_place *place, size_t bytes, ntmm_place_fn *map,
			void *data);

#endif
