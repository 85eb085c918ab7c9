/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel proper: IRQL, spin locks, events, mutexes, semaphores, waits, timers, DPCs, clocks and
 * processors.
 *
 * Objects: all are in their users' memory.  A timer that is set, a DPC that is queued and an object
 * that is waited for are on this folder's lists, so the driver has to keep each until it has left
 * its list.
 *
 * Locks, outermost first:
 *   broadcast_lock	a mutex for running a DPC on every processor, inside cpus_read_lock().
 *   ipi_lock		a KSPIN_LOCK that admits one KeIpiGenericCall() at a time.
 *   ntmm_dispatcher_lock	a raw spin lock for all objects' states and waiters, and the timers.
 *   queue.lock		a raw spin lock for one processor's DPCs.
 * A device queue has a KSPIN_LOCK of its own, under which none of these is taken.
 */
#ifndef NTMM_NT_KE_H
#define NTMM_NT_KE_H

#include "clock.h"
#include "dispatcher.h"
#include "dpc.h"
#include "timer.h"

#endif
