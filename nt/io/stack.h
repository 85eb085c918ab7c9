/* SPDX-License-Identifier: GPL-2.0 */
/* Stacks of devices. */
#ifndef NTMM_NT_IO_STACK_H
#define NTMM_NT_IO_STACK_H

#include "device.h"

struct ntmm_device *ntmm_device_use_top(struct ntmm_device *device, struct module **module);
NTSTATUS ntmm_device_attach(const struct ntmm_call *call, PDEVICE_OBJECT source,
			    PDEVICE_OBJECT target, PDEVICE_OBJECT *below);
bool ntmm_device_detach_from(struct ntmm_device *lower);

#endif
