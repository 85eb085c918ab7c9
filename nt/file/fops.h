/* SPDX-License-Identifier: GPL-2.0 */
/* The system calls on a device's node. */
#ifndef NTMM_NT_FILE_FOPS_H
#define NTMM_NT_FILE_FOPS_H

#include <linux/fs.h>

extern const struct file_operations ntmm_device_operations;

#endif
