/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The Windows routines, for Linux code.  This header can be included beside any Linux header. */
#ifndef NTMM_COMPAT_H
#define NTMM_COMPAT_H

#include <linux/stddef.h>

#include "include/ntmm/routines.h"

struct device;
struct module;

/* NTMM_AS_RELEASED selects the declarations as the first release had them. */
#ifdef NTMM_AS_RELEASED
#include "include/legacy/first_glue.h"
#else
/*
 * Return the device object that stands for a Linux device, to hand to Windows code, and the other
 * way round.  Neither takes a reference to the Linux device, and either may return NULL.
 */
PDEVICE_OBJECT ntmm_device_object(struct device *dev);
struct device *ntmm_linux_device(PDEVICE_OBJECT object);

/* For the start-up code that ntmm-driver-entry adds to a module. */
PDRIVER_OBJECT ntmm_driver_load(struct module *module, const char *name, PDRIVER_INITIALIZE entry,
				char *const *settings, unsigned int count);
void ntmm_driver_unload(PDRIVER_OBJECT driver);
#define ntmm_driver_start(name, entry)	ntmm_driver_load(THIS_MODULE, name, entry, NULL, 0)
#define ntmm_driver_stop		ntmm_driver_unload
#endif

/*
 * For Windows code that gives its device physical addresses.  The first checks that those are valid
 * for @dev.  The second makes them valid behind an IOMMU, for the memory of @driver only.  Both
 * return 0, or an error after logging the cause.
 * Context: a task, such as the Linux driver's probe().  Isolation comes before IoGetDmaAdapter().
 */
int ntmm_check_physical_dma(struct device *dev);
int ntmm_isolate_dma_for(struct device *dev, struct module *driver);
#define ntmm_isolate_dma(dev) ntmm_isolate_dma_for(dev, THIS_MODULE)

#endif
