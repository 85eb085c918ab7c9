/* SPDX-License-Identifier: GPL-2.0 */
/* Letting ftruncate() reach a driver. */
#ifndef NTMM_NT_FILE_TRUNCATE_H
#define NTMM_NT_FILE_TRUNCATE_H

#include <linux/fs.h>

typedef int ntmm_resize_fn(struct file *filp, loff_t size);

int ntmm_truncation_allow(struct file *filp, ntmm_resize_fn *resize);

#endif
