/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a driver allocates: contiguous blocks, sets of pages, mapped buffers and pool.  Each takes
 * frames or a slab object, and records the owner.
 *
 * Objects: what is allocated belongs to the driver until it frees it.  A frame that is mapped or
 * locked at that time becomes an orphan, and goes with its last user.
 *
 * Locks.  plug_lock, a mutex, is held while memory is added to Linux or taken from it.  A free
 * needs none: of two that race, the one that changes the owner wins.
 */
#ifndef NTMM_CORE_ALLOC_H
#define NTMM_CORE_ALLOC_H

#include "buffer.h"
#include "lookup.h"
#include "pages.h"
#include "pattern.h"
#include "plug.h"
#include "pool.h"
#include "slab.h"

#endif
