/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The Windows routines for Linux code.  Safe beside any Linux header. */
#ifndef NTMM_COMPAT_H
#define NTMM_COMPAT_H

#include <linux/stddef.h>

#include "include/ntmm/routines.h"

struct device;
struct module;

/**
 * ntmm_device_object() - the device object to hand to Windows code
 * @dev: the Linux device; no reference is taken
 */
static inline PDEVICE_OBJECT ntmm_device_object(struct device *dev)
{
	return (PDEVICE_OBJECT)dev;
}

/**
 * ntmm_linux_device() - the inverse of ntmm_device_object()
 * @object: the device object
 */
static inline struct device *ntmm_linux_device(PDEVICE_OBJECT object)
{
	return (struct device *)object;
}

int ntmm_check_physical_dma(struct device *dev);
int ntmm_isolate_dma_for(struct device *dev, struct module *driver);
#define ntmm_isolate_dma(dev) ntmm_isolate_dma_for(dev, THIS_MODULE)

/* For the start-up code that ntmm-driver-entry adds to a module. */
PDRIVER_OBJECT ntmm_driver_start(const char *name, PDRIVER_INITIALIZE entry);
void ntmm_driver_stop(PDRIVER_OBJECT driver);

#endif
