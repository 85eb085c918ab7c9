/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Structured exceptions: the chain of __try frames, raising, and the accesses to a process's memory
 * that raise instead of faulting.
 *
 * Objects: the frames are on the driver's stack, and are linked for as long as their __try runs.
 *
 * Locks: none.  The chain is part of the thread's own state.
 */
#ifndef NTMM_NT_SEH_H
#define NTMM_NT_SEH_H

#include "compiler.h"
#include "raise.h"

#endif
