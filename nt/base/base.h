/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What every routine of Windows needs: checks of its arguments and its IRQL, status codes, the
 * names of bug checks, and Windows' state of the calling thread.
 *
 * Objects: none.  A thread's state is at the far end of its stack, and goes when the thread does.
 *
 * Locks: none.  Only a thread itself touches its state.
 */
#ifndef NTMM_NT_BASE_H
#define NTMM_NT_BASE_H

#include "arguments.h"
#include "bugcheck.h"
#include "irql.h"
#include "status.h"
#include "thread_state.h"

#endif
