/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pool and lookaside lists, and the steps that all routines share when they allocate or free memory
 * for a driver.
 *
 * Objects: a block is the driver's until it frees it.  The core records who owns it.
 *
 * Locks: none of its own.  It calls core/alloc/, which works at any IRQL up to DISPATCH_LEVEL.
 */
#ifndef NTMM_NT_POOL_H
#define NTMM_NT_POOL_H

#include "allocate.h"
#include "allocation.h"
#include "free.h"
#include "placement.h"

#endif
