/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The Windows routines for Linux code.  Safe beside any Linux header. */
#ifndef NTMM_COMPAT_H
#define NTMM_COMPAT_H

#include <linux/stddef.h>

#include "include/ntmm/routines.h"

struct device;
struct module;

#ifdef NTMM_AS_RELEASED
#include "include/legacy/first_glue.h"
#else
PDEVICE_OBJECT ntmm_device_object(struct device *dev);
struct device *ntmm_linux_device(PDEVICE_OBJECT object);

/* For the start-up code that ntmm-driver-entry adds to a module. */
PDRIVER_OBJECT ntmm_driver_load(struct module *module, const char *name, PDRIVER_INITIALIZE entry,
				char *const *settings, unsigned int count);
void ntmm_driver_unload(PDRIVER_OBJECT driver);
#define ntmm_driver_start(name, entry)	ntmm_driver_load(THIS_MODULE, name, entry, NULL, 0)
#define ntmm_driver_stop		ntmm_driver_unload
#endif

int ntmm_check_physical_dma(struct device *dev);
int ntmm_isolate_dma_for(struct device *dev, struct module *driver);
#define ntmm_isolate_dma(dev) ntmm_isolate_dma_for(dev, THIS_MODULE)

#endif
