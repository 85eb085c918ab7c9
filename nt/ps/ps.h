/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Processes and threads: the objects that stand for Linux's tasks, drivers' own threads, attaching
 * to a process, priority and affinity, and telling drivers of processes.
 *
 * Objects: a struct ntmm_task_object is made when a driver first refers to a task, and keeps the
 * task's structure until its own last reference goes.  A thread that a driver has created
 * holds a reference to its own object until it has ended.
 *
 * Locks, outermost first:
 *   hook_lock	a mutex for starting and stopping to listen to Linux's tracepoints.
 *   routines_lock	a mutex for the table of notify routines, which run under it.
 *   threads_lock	a mutex for the list of drivers' threads.
 *   ring_lock	a raw spin lock for adding to the ring of process starts and ends.
 */
#ifndef NTMM_NT_PS_H
#define NTMM_NT_PS_H

#include "notify.h"
#include "process.h"
#include "task.h"
#include "thread.h"

#endif
