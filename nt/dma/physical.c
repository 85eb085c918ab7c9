// SPDX-License-Identifier: GPL-2.0
/* What a Linux front calls before Windows code gives its device physical addresses. */
#include "core/dma/dma.h"
#include "ntmm_compat.h"

/**
 * ntmm_check_physical_dma() - find out whether a device can be given physical addresses
 * @dev: the device
 *
 * Call this before Windows code that programs the device with the result of
 * MmGetPhysicalAddress(), or with the frame numbers of an MDL.
 *
 * Return: 0, or -EOPNOTSUPP after logging the cause and the remedy.
 */
int ntmm_check_physical_dma(struct device *dev)
{
	return ntmm_dma_check_physical(dev);
}

/**
 * ntmm_isolate_dma_for() - let a device use physical addresses behind an IOMMU
 * @dev: the device, which @driver is probing
 * @driver: the module; ntmm_isolate_dma() names the caller's
 *
 * Until it is unbound, the device has a domain of its own.  What @driver allocates or locks through
 * Windows' routines is mapped there at its physical address, and nothing else is.  Adapters work,
 * and Linux's DMA API does not.  With no IOMMU this is ntmm_check_physical_dma().
 *
 * Context: a task, before IoGetDmaAdapter().
 * Return: 0, or an error after logging the cause.
 */
int ntmm_isolate_dma_for(struct device *dev, struct module *driver)
{
	return ntmm_dma_isolate(dev, driver);
}
