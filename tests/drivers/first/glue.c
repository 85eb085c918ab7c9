// SPDX-License-Identifier: GPL-2.0
#include <linux/pci.h>

#include <ntmm_compat.h>

#include "first.h"

/* The device is never unplugged, so it needs no reference. */
PDEVICE_OBJECT EduDevice(void)
{
	struct pci_dev *edu = pci_get_device(0x1234, 0x11e8, NULL);

	pci_dev_put(edu);
	return edu ? ntmm_device_object(&edu->dev) : NULL;
}
