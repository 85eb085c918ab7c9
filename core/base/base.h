/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What all of the core shares: kernel differences, ranges of frames, execution contexts, and
 * work that is deferred to a task.
 *
 * Locks: a mutex that deferred jobs run under.  Contexts: any, but for the flush of those jobs.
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
