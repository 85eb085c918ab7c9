/* SPDX-License-Identifier: GPL-2.0 */
/* The resources that a device needs, and those that it gets. */
#ifndef NTMM_NT_PNP_ASSIGN_H
#define NTMM_NT_PNP_ASSIGN_H

#include "devnode.h"

/* 'PnpR', the tag of the pool that drivers get from the manager and from PDOs. */
#define NTMM_PNP_TAG 0x52706e50

int ntmm_resources_survey(struct ntmm_devnode *devnode);
int ntmm_resources_assign(struct ntmm_devnode *devnode, const IO_RESOURCE_REQUIREMENTS_LIST *needs);
NTSTATUS ntmm_resources_copy(struct ntmm_devnode *devnode, enum ntmm_list which, void **copy);
void *ntmm_pnp_pool(const void *data, size_t bytes);

#endif
