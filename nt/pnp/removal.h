/* SPDX-License-Identifier: GPL-2.0 */
/* Taking a device away from its drivers. */
#ifndef NTMM_NT_PNP_REMOVAL_H
#define NTMM_NT_PNP_REMOVAL_H

#include "devnode.h"

void ntmm_remove_unstarted(struct ntmm_devnode *devnode);
void ntmm_remove_by_surprise(struct ntmm_devnode *devnode);
void ntmm_removal_work(struct work_struct *work);
void ntmm_devnode_unbind(struct device *dev);
void ntmm_devnode_shut_down(struct device *dev);
void ntmm_devnodes_remove(const struct ntmm_pnp_service *service);

#endif
