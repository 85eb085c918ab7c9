/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What all of the core shares: kernel differences, ranges of frames, execution contexts, and work
 * that is deferred to a task.  A frame is a physical page, known by its number (pfn).
 *
 * Contexts.  Many functions of the core take @may_sleep, by which the caller says whether it is a
 * task that can wait.  A context that "can allocate" is one in which ntmm_may_allocate() is true.
 * As a rule that is a task or a softirq that has not raised itself above NTMM_LEVEL_ATOMIC.
 *
 * Locks.  Deferred jobs run under the mutex "running" of defer.c.
 */
#ifndef NTMM_CORE_BASE_H
#define NTMM_CORE_BASE_H

#include "compat.h"
#include "context.h"
#include "defer.h"
#include "frame_list.h"
#include "ipi.h"
#include "range.h"
#include "task.h"
#include "types.h"

#endif
