/* SPDX-License-Identifier: GPL-2.0 */
/* Listing what drivers hold: in debugfs, and in the log when one unloads. */
#ifndef NTMM_CORE_LISTING_H
#define NTMM_CORE_LISTING_H

#include <linux/seq_file.h>

void ntmm_listing_show(struct seq_file *file);
void ntmm_summary_show(struct seq_file *file);
int ntmm_listing_init(void);
void ntmm_listing_exit(void);

void ntmm_debugfs_init(void);
void ntmm_debugfs_exit(void);

#endif
