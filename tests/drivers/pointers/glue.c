// SPDX-License-Identifier: GPL-2.0
/* A Linux device, which IoGetDmaAdapter() needs. */
#include <linux/dma-mapping.h>
#include <linux/platform_device.h>
#include <ntmm_compat.h>

#include "glue.h"

static struct platform_device *device;

void *add_linux_device(void)
{
	device = platform_device_register_full(&(struct platform_device_info){
		.name = KBUILD_MODNAME, .dma_mask = DMA_BIT_MASK(64) });
	return IS_ERR(device) ? NULL : ntmm_device_object(&device->dev);
}

void remove_linux_device(void)
{
	platform_device_unregister(device);
}
