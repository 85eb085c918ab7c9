/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Who has each frame, and each mapping, lock and DMA object.  Nothing is kept in an MDL or in
 * struct page, since drivers free a header and keep its pages.
 *
 * Locks: a frame's owner changes by compare-and-exchange, under RCU; spin locks cover the
 * resources, and what devices can reach.  Contexts: any that can allocate.
 */
#ifndef NTMM_CORE_OWNERSHIP_H
#define NTMM_CORE_OWNERSHIP_H

#include "identity_map.h"
#include "page_owner.h"
#include "resource.h"
#include "sparse.h"

#endif
