/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Telling a driver's author what went wrong: who called, reports, tracepoints, the count of
 * failures, and the opt-in checks.
 *
 * Locks: spin locks for the callers and for the dice; callers are read under RCU.  Contexts: any
 * that can allocate; a report in any at all.
 */
#ifndef NTMM_CORE_REPORT_H
#define NTMM_CORE_REPORT_H

#include <linux/seq_file.h>

#include "core/base/base.h"
#include "call.h"
#include "caller.h"
#include "trace.h"
#include "verifier.h"

void ntmm_failures_show(struct seq_file *file);

#endif
