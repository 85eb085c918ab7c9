/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel proper: IRQL, spin locks, events, mutexes, semaphores, waits, timers, DPCs, clocks and
 * processors.
 *
 * Objects: all are in drivers' memory.  A timer that is set, a DPC that is queued and an object that
 * is waited for are on lists of ours, so the driver has to keep them until then.
 *
 * Locks, outermost first:
 *   broadcast_lock	a mutex for one DPC on every processor.  It nests in cpus_read_lock().
 *   ntmm_dispatcher_lock	a raw spin lock for the state and waiters of all objects and timers.
 *   queue.lock		a raw spin lock for one processor's DPCs.
 */
#ifndef NTMM_NT_KE_H
#define NTMM_NT_KE_H

#include "clock.h"
#include "dispatcher.h"
#include "dpc.h"
#include "timer.h"

#endif
