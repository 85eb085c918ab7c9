/* SPDX-License-Identifier: GPL-2.0 */
/* Device interfaces. */
#ifndef NTMM_NT_PNP_INTERFACE_H
#define NTMM_NT_PNP_INTERFACE_H

#include "listeners.h"

int ntmm_interfaces_show(struct ntmm_devnode *devnode);
void ntmm_interfaces_hide(struct ntmm_devnode *devnode);
void ntmm_interfaces_forget(struct ntmm_devnode *devnode);
NTSTATUS ntmm_interfaces_listen(struct ntmm_listener *listener, bool with_existing, PVOID *entry);

#endif
