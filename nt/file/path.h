/* SPDX-License-Identifier: GPL-2.0 */
/* Following a path to a device.  Both functions sleep. */
#ifndef NTMM_NT_FILE_PATH_H
#define NTMM_NT_FILE_PATH_H

#include "nt/io/io.h"

NTSTATUS ntmm_path_prepend(PUNICODE_STRING path, UNICODE_STRING head);
NTSTATUS ntmm_path_follow(struct ntmm_object *object, PUNICODE_STRING path,
			  struct ntmm_device **device);

#endif
