/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What ntmm_compat.h gave Linux code in the first release.  See first_release.h. */
#ifndef NTMM_LEGACY_FIRST_GLUE_H
#define NTMM_LEGACY_FIRST_GLUE_H

static inline PDEVICE_OBJECT ntmm_device_object(struct device *dev)
{
	return (PDEVICE_OBJECT)dev;
}

static inline struct device *ntmm_linux_device(PDEVICE_OBJECT object)
{
	return (struct device *)object;
}

PDRIVER_OBJECT ntmm_driver_start(const char *name, PDRIVER_INITIALIZE entry);
void ntmm_driver_stop(PDRIVER_OBJECT driver);

#endif
