/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Structured exceptions: the chain of __try frames, raising, the accesses to a process's memory
 * that raise instead of faulting, and the gates that let routines take a process's addresses.
 *
 * Objects: each frame is on the driver's stack, and is linked for as long as its __try runs.  A
 * "guard" is the one frame of a function that was built with ntmm-msvc-y, and is linked for each
 * call that the function makes in a __try.
 *
 * Locks: none.  The chain is part of the thread's own state.  Raising jumps over the callers
 * without running any of their code, so a routine drops its locks and references before it raises.
 */
#ifndef NTMM_NT_SEH_H
#define NTMM_NT_SEH_H

#include "compiler.h"
#include "finally.h"
#include "gate.h"
#include "probe.h"
#include "raise.h"

#endif
