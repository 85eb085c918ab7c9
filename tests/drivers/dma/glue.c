// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/swiotlb.h>

#include <ntmm_compat.h>

#include "glue.h"

static bool isolate, physical, lend;
module_param(isolate, bool, 0);
module_param(physical, bool, 0);
module_param(lend, bool, 0);

/* So it is on a machine that has got all of its memory above 4 GiB after the boot. */
static void test_without_swiotlb(struct device *dev)
{
	struct io_tlb_mem *usual = dev->dma_io_tlb_mem;
	static struct io_tlb_mem none;

	dev->dma_io_tlb_mem = &none;
	TestMethods(ntmm_device_object(dev), 32, TRUE);
	dev->dma_io_tlb_mem = usual;
}

static int probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	PHYSICAL_ADDRESS bar = { .QuadPart = pci_resource_start(pdev, 0) };
	int err = pcim_enable_device(pdev);

	if (physical)
		return ntmm_check_physical_dma(&pdev->dev);
	/* The sample leaves a narrow mask behind, with which every transfer would be bounced. */
	err = err ?: dma_set_mask_and_coherent(&pdev->dev, DMA_BIT_MASK(32));
	if (lend && !err) {
		take_channel(&pdev->dev);
		return 0;
	}
	if (isolate) {
		AllocateEarly();
		open_and_put_adapter(&pdev->dev);
	}
	err = err ?: isolate ? ntmm_isolate_dma(&pdev->dev) : 0;
	if (err)
		return err;
	pci_set_master(pdev);
	Registers = MmMapIoSpace(bar, PAGE_SIZE, MmNonCached);
	/* Linux bounces for the second, and the module for the third. */
	TestMethods(ntmm_device_object(&pdev->dev), 64, TRUE);
	TestMethods(ntmm_device_object(&pdev->dev), 32, TRUE);
	TestMethods(ntmm_device_object(&pdev->dev), 30, FALSE);
	if (!isolate)
		test_without_swiotlb(&pdev->dev);
	if (isolate) {
		TestDomain();
		test_shared_pages(&pdev->dev);
	}
	test_adapter(&pdev->dev);
	test_late_cancel();
	MmUnmapIoSpace(Registers, PAGE_SIZE);
	return 0;
}

static void remove(struct pci_dev *pdev)
{
	if (lend)
		give_back_channel();
}

static const struct pci_device_id ids[] = {
	{ PCI_DEVICE(0x1234, 0x11e8) },
	{}
};

static struct pci_driver dma = {
	.name = KBUILD_MODNAME, .id_table = ids, .probe = probe, .remove = remove,
};
module_pci_driver(dma);

MODULE_DESCRIPTION("A driver for ntmm_compat's tests");
MODULE_LICENSE("GPL");
