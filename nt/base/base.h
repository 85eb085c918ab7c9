/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What every routine of Windows needs: checks of its arguments and its IRQL, status codes, the
 * names of bug checks, Windows' state of the calling thread, and the ways into a driver's code.
 *
 * Objects: none.  A thread's state is at the far end of its stack, and goes when the thread does.
 *
 * Locks: ways_lock, a raw spin lock for the counted ways and the departing modules, under which no
 * other is taken.  Only a thread itself touches its state.
 */
#ifndef NTMM_NT_BASE_H
#define NTMM_NT_BASE_H

#include "arguments.h"
#include "bugcheck.h"
#include "irql.h"
#include "status.h"
#include "thread_state.h"
#include "ways.h"

#endif
