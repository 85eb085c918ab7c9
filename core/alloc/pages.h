/* SPDX-License-Identifier: GPL-2.0 */
/* Sets of frames that have no address, and can be freed in any grouping. */
#ifndef NTMM_CORE_ALLOC_PAGES_H
#define NTMM_CORE_ALLOC_PAGES_H

#include "core/frames/frames.h"
#include "core/ownership/ownership.h"

long ntmm_pages_alloc(const struct ntmm_frame_request *request, union ntmm_page_owner owner,
		      unsigned long *pfns);
unsigned long ntmm_pages_seize(const unsigned long *pfns, unsigned long count,
			       unsigned long kinds, bool may_sleep);
void ntmm_pages_unseize(const unsigned long *pfns, unsigned long count);
bool ntmm_pages_free(const unsigned long *pfns, unsigned long count, bool zero, bool may_sleep);

#endif
