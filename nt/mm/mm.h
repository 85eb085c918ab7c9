/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The memory manager: MDLs, locking and mapping their pages, I/O space, sections and virtual
 * memory.  The routines that allocate physical memory are in ntmm_compat.c and mdl.c.
 *
 * Objects: an MDL belongs to its driver, which may copy or rewrite it, so the record of what is
 * locked and mapped is kept in core/.  A section belongs to the object manager; each handle and
 * each view holds a reference to it, and its pages are freed with the last.
 *
 * Locks: none of its own.  A driver has to serialise its uses of one MDL.  A routine that changes a
 * mapping in the kernel checks it out of core/ownership/ first, and then has it alone.  Work on a
 * process's addresses takes Linux's mmap lock, and sleeps.
 */
#ifndef NTMM_NT_MM_H
#define NTMM_NT_MM_H

#include "header.h"
#include "lock.h"
#include "map.h"

#endif
