/* SPDX-License-Identifier: GPL-2.0 */
/* A process's close of a device's node. */
#ifndef NTMM_NT_FILE_CLOSE_H
#define NTMM_NT_FILE_CLOSE_H

#include <linux/fs.h>

int ntmm_node_flush(struct file *filp, fl_owner_t owner);
int ntmm_node_release(struct inode *inode, struct file *filp);

#endif
