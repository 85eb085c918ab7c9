/* SPDX-License-Identifier: GPL-2.0 */
/* Stacks of devices. */
#ifndef NTMM_NT_IO_STACK_H
#define NTMM_NT_IO_STACK_H

#include "device.h"

struct ntmm_device *ntmm_device_use_top_for(struct ntmm_device *device, unsigned long user,
					    struct module **module);

/* As ntmm_device_use_top_for(), on behalf of a process or of the system. */
static inline struct ntmm_device *ntmm_device_use_top(struct ntmm_device *device,
						      struct module **module)
{
	return ntmm_device_use_top_for(device, 0, module);
}

NTSTATUS ntmm_device_attach(const struct ntmm_call *call, PDEVICE_OBJECT source,
			    PDEVICE_OBJECT target, PDEVICE_OBJECT *below);
bool ntmm_device_detach_from(struct ntmm_device *lower);

#endif
