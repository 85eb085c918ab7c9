/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Files: opening a device by its path, the requests that a process or a driver sends on a file, the
 * symbolic links that become nodes in /dev, and Linux's own files as drivers see them.
 *
 * Objects: files and links belong to the object manager.  A file holds its device and pins that
 * driver's module.  Its descriptor and each request that outlasts its sender hold the file.
 *
 * Locks, outermost first:
 *   append_lock, open_files_lock	mutexes for Linux's files.
 *   lost_lock			a mutex for the requests that a driver has lost.
 *   ntmm_file.lock		a mutex for one file's requests.  IoCancelIrp() runs under it.
 *   ntmm_file.position_lock	a spin lock for one file's position.
 */
#ifndef NTMM_NT_FILE_H
#define NTMM_NT_FILE_H

#include "link.h"
#include "linux_files.h"
#include "request.h"

#endif
