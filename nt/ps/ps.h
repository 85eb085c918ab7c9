/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Processes and threads: the objects that stand for Linux's tasks, drivers' own threads, attaching
 * to a process, priority and affinity, and telling drivers of processes.
 *
 * Objects: a thread or a process is made when it first calls a driver, or a driver first finds it.
 * The watcher holds a reference until the task can run no more of that program, so a driver needs
 * none of its own for a thread or a process that is alive.  A thread holds its process.
 *
 * Locks, outermost first:
 *   hook_lock	a mutex for starting and stopping to listen for processes.
 *   routines_lock	a mutex for the table of notify routines, which run under it.
 *   apcs.lock	a mutex in each process, under which its results are delivered in order.
 *   threads_lock	a mutex for the list of drivers' threads.
 *   priority_lock	a mutex for carrying out changes of priority.
 *   tasks_lock, ring_lock
 *		raw spin locks for the table of tasks, and for adding to the ring of process
 *		starts and ends.  The two are never held together.
 */
#ifndef NTMM_NT_PS_H
#define NTMM_NT_PS_H

#include "apc.h"
#include "current.h"
#include "notify.h"
#include "process.h"
#include "task.h"
#include "thread.h"
#include "watch.h"

#endif
