// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The Linux front of the edu driver: all that the port had to add. */
#include <linux/module.h>
#include <linux/pci.h>

#include <ntmm_compat.h>

#include "edu.h"

static int edu_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	PHYSICAL_ADDRESS bar = { .QuadPart = pci_resource_start(pdev, 0) };
	int err;

	err = pcim_enable_device(pdev);
	if (err)
		return err;
	/* A version 2 DEVICE_DESCRIPTION cannot say this, so the glue does. */
	err = dma_set_mask_and_coherent(&pdev->dev, DMA_BIT_MASK(EDU_ADDRESS_BITS));
	if (err)
		return err;
	pci_set_master(pdev);

	/* Without this, physical addresses would move nothing behind an IOMMU, in silence. */
	err = ntmm_isolate_dma(&pdev->dev);
	if (err)
		return err;
	if (!NT_SUCCESS(EduTestAdapter(bar, ntmm_device_object(&pdev->dev))))
		return -EIO;
	return NT_SUCCESS(EduTestPhysical(bar)) ? 0 : -EIO;
}

static const struct pci_device_id edu_ids[] = {
	{ PCI_DEVICE(0x1234, 0x11e8) },
	{}
};
MODULE_DEVICE_TABLE(pci, edu_ids);

static struct pci_driver edu_driver = {
	.name = KBUILD_MODNAME,
	.id_table = edu_ids,
	.probe = edu_probe,
};
module_pci_driver(edu_driver);

MODULE_DESCRIPTION("Sample Windows driver for QEMU's edu device");
MODULE_LICENSE("Dual MIT/GPL");
