/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Telling a driver's author what went wrong: who called, reports, tracepoints, the count of
 * failures, and the opt-in checks.
 *
 * Objects: a struct ntmm_caller lives until its module has gone and nothing is held in its name.
 *
 * Locks.  Both are spin locks that are taken with interrupts off, and never under one another.
 *   callers	the lock of the xarray of callers.  It also covers changes to their hash
 *		table, whose readers use RCU-sched.
 *   dice_lock	for the random numbers of fault injection.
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
