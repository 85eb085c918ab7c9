// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/pci.h>

#include <ntmm_compat.h>

#include "dma.h"

static bool isolate, physical;
module_param(isolate, bool, 0);
module_param(physical, bool, 0);

static int probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	PHYSICAL_ADDRESS bar = { .QuadPart = pci_resource_start(pdev, 0) };
	int err = pcim_enable_device(pdev);

	if (physical)
		return ntmm_check_physical_dma(&pdev->dev);
	if (isolate)
		AllocateEarly();
	err = err ?: isolate ? ntmm_isolate_dma(&pdev->dev) : 0;
	if (err)
		return err;
	pci_set_master(pdev);
	Registers = MmMapIoSpace(bar, PAGE_SIZE, MmNonCached);
	/* Linux bounces for the second, and the module for the third. */
	TestMethods(ntmm_device_object(&pdev->dev), 64, TRUE);
	TestMethods(ntmm_device_object(&pdev->dev), 32, TRUE);
	TestMethods(ntmm_device_object(&pdev->dev), 30, FALSE);
	if (isolate)
		TestDomain();
	MmUnmapIoSpace(Registers, PAGE_SIZE);
	return 0;
}

static const struct pci_device_id ids[] = {
	{ PCI_DEVICE(0x1234, 0x11e8) },
	{}
};

static struct pci_driver dma = { .name = KBUILD_MODNAME, .id_table = ids, .probe = probe };
module_pci_driver(dma);

MODULE_DESCRIPTION("A driver for ntmm_compat's tests");
MODULE_LICENSE("GPL");
