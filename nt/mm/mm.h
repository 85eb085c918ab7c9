/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The memory manager: MDLs, locking and mapping their pages, I/O space, sections and virtual
 * memory.  The routines that allocate physical memory are in ntmm_compat.c and mdl.c.
 *
 * Objects: an MDL is the driver's, and holds no state of ours; core/ownership/ knows what is locked
 * and mapped.  A section belongs to the object manager, and each view keeps its pages.
 *
 * Locks: none of its own.  Mapping into a process takes Linux's mmap lock, through core/mapping/.
 */
#ifndef NTMM_NT_MM_H
#define NTMM_NT_MM_H

#include "header.h"
#include "lock.h"
#include "map.h"

#endif
