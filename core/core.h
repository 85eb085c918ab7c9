/* SPDX-License-Identifier: GPL-2.0 */
/* Starting and stopping the core, and its place in debugfs. */
#ifndef NTMM_CORE_CORE_H
#define NTMM_CORE_CORE_H

struct dentry;

int ntmm_core_init(void);
void ntmm_core_exit(void);
struct dentry *ntmm_debugfs_folder(void);
struct dentry *ntmm_debugfs_for_frameworks(void);

#endif
