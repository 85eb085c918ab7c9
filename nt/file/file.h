/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Files: opening a device by its path, the requests that a process or a driver sends on a file, the
 * symbolic links that become nodes in /dev, and Linux's own files as drivers see them.
 *
 * Objects: files and links belong to the object manager.  A file holds its device and pins that
 * driver's module.  Its descriptor, its handles and each request that goes on without its
 * sender hold the file.  A link is held by its name, and is deleted when its creator unloads.
 *
 * Locks, outermost first:
 *   append_lock, open_files_lock	mutexes for Linux's files, never held together.
 *   lost_lock			a mutex for the requests that a driver has lost.
 *   ntmm_file.lock		a mutex for one file's requests.  IoCancelIrp() runs under it.
 *   ntmm_file.position_lock	a spin lock for one file's position.
 *   requests_lock		a spin lock in each thread for its held requests.
 *
 * A driver's reads and writes on a synchronous file also take turns by the event FILE_OBJECT.Lock,
 * which comes before all of these.
 */
#ifndef NTMM_NT_FILE_H
#define NTMM_NT_FILE_H

#include "link.h"
#include "linux_files.h"
#include "pending.h"
#include "request.h"

#endif
