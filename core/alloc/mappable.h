/* SPDX-License-Identifier: GPL-2.0 */
/* The tags whose small pool blocks get a page each, so that a process may be shown them. */
#ifndef NTMM_CORE_ALLOC_MAPPABLE_H
#define NTMM_CORE_ALLOC_MAPPABLE_H

#include <linux/jump_label.h>
#include <linux/types.h>

/* This key is on while the parameter lists any tag. */
DECLARE_STATIC_KEY_FALSE(ntmm_any_mappable);

bool ntmm_tag_is_mappable(u32 tag);

#endif
