/* SPDX-License-Identifier: GPL-2.0 */
/* Memory that a driver has added to Linux. */
#ifndef NTMM_CORE_FRAMES_ADDED_H
#define NTMM_CORE_FRAMES_ADDED_H

#include "core/base/base.h"

#if defined(CONFIG_MEMORY_HOTREMOVE) && defined(CONFIG_SYSFS)
#define NTMM_CAN_ADD_MEMORY

int ntmm_added_check(struct ntmm_range range);
int ntmm_added_fill(struct ntmm_range *range);
int ntmm_added_remove(struct ntmm_range block);
bool ntmm_added_next_block(struct ntmm_range *block);
bool ntmm_added_has(unsigned long pfn);
bool ntmm_added_is_missing(unsigned long pfn);
unsigned long ntmm_added_next_missing(struct ntmm_range range);
int ntmm_added_changes(unsigned long action, unsigned long pfn);
struct zone *ntmm_added_next_movable(struct ntmm_range *span);
#else
static inline int ntmm_added_check(struct ntmm_range range)
{
	return -EOPNOTSUPP;
}

static inline int ntmm_added_fill(struct ntmm_range *range)
{
	return -EOPNOTSUPP;
}

static inline int ntmm_added_remove(struct ntmm_range block)
{
	return -EOPNOTSUPP;
}

static inline bool ntmm_added_next_block(struct ntmm_range *block)
{
	return false;
}

static inline bool ntmm_added_has(unsigned long pfn)
{
	return false;
}

static inline bool ntmm_added_is_missing(unsigned long pfn)
{
	return false;
}

static inline unsigned long ntmm_added_next_missing(struct ntmm_range range)
{
	return range.end;
}

static inline int ntmm_added_changes(unsigned long action, unsigned long pfn)
{
	return 0;
}

static inline struct zone *ntmm_added_next_movable(struct ntmm_range *span)
{
	return NULL;
}
#endif

#endif
