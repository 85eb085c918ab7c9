/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel proper: IRQL, spin locks, events, mutexes, semaphores, waits, timers, DPCs, clocks and
 * processors.
 *
 * Objects: all are in their users' memory.  The driver has to keep a timer that is set, a DPC that
 * is queued and an object that is waited for.  Waiters and timers' records are in trees of ours, by
 * the object's address, and a broken list of DPCs is mended.  So a driver that overwrites an object
 * loses only that object.
 *
 * Locks, outermost first:
 *   broadcast_lock	a mutex for running a DPC on every processor, inside cpus_read_lock().
 *   ipi_lock		a KSPIN_LOCK that admits one KeIpiGenericCall() at a time.
 *   ntmm_stripes	64 raw spin locks for objects' states and waiters, and the timers.  An
 *			object's address chooses one, and several are taken in ascending order.
 *   doomed_lock	a raw spin lock for the memory in which no timer may be set.
 *   ntmm_dpc_lists	a raw spin lock for each processor's DPCs, one at a time.
 *   segments_lock	a raw spin lock for the idle stacks of callouts.
 * A device queue has a KSPIN_LOCK of its own, under which none of these is taken.
 */
#ifndef NTMM_NT_KE_H
#define NTMM_NT_KE_H

#include "bug_check.h"
#include "clock.h"
#include "dispatcher.h"
#include "dpc.h"
#include "stack.h"
#include "timer.h"

#endif
