/* SPDX-License-Identifier: GPL-2.0 */
/* A process's open of a device's node. */
#ifndef NTMM_NT_FILE_OPEN_H
#define NTMM_NT_FILE_OPEN_H

#include "include/user/ntmm_ioctl.h"
#include "truncate.h"

int ntmm_node_open(struct file *filp, ntmm_resize_fn *resize);
long ntmm_node_open_named(struct file *filp, struct ntmm_open __user *user);

#endif
