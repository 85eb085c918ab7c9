/* SPDX-License-Identifier: GPL-2.0 */
/* Memory that drivers add to Linux, and take away again. */
#ifndef NTMM_CORE_ALLOC_PLUG_H
#define NTMM_CORE_ALLOC_PLUG_H

#include "core/frames/frames.h"

/* A range on its way to Linux. */
struct ntmm_plug {
	struct ntmm_range range;	/* what is not there yet */
	bool in_use;			/* some hot-removed frames are still mapped or locked */
};

int ntmm_plug(struct ntmm_plug *plug);
void ntmm_unplug_empty_blocks(void);
int ntmm_managed_ranges(struct ntmm_range_list *list);

#endif
