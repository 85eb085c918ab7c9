/* SPDX-License-Identifier: GPL-2.0 */
/* Sending the manager's own IRPs to a stack. */
#ifndef NTMM_NT_PNP_SEND_H
#define NTMM_NT_PNP_SEND_H

#include "devnode.h"

IO_STATUS_BLOCK ntmm_devnode_send(struct ntmm_devnode *devnode, const IO_STACK_LOCATION *request,
				  void *information);

/* Send a PnP IRP that has no parameters. */
static inline IO_STATUS_BLOCK ntmm_devnode_tell(struct ntmm_devnode *devnode, UCHAR minor)
{
	return ntmm_devnode_send(devnode, &(IO_STACK_LOCATION){ IRP_MJ_PNP, minor }, NULL);
}

#endif
