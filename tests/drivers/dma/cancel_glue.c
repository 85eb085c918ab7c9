// SPDX-License-Identifier: GPL-2.0
/*
 * A request for a list is cancelled at the worst moment, while Linux maps it.  The test's device
 * has DMA operations of its own, which bring that moment about.
 */
#include <linux/completion.h>
#include <linux/device.h>
#include <linux/dma-map-ops.h>

#include <ntmm_compat.h>

#include "glue.h"

#define NAME	"a list that is cancelled as it is mapped"
#define REUSED	0x5a

static u64 context[DMA_TRANSFER_CONTEXT_SIZE_V1 / sizeof(u64)];
static u64 list_buffer[16];
static PDMA_ADAPTER adapter;
static unsigned int failures_left;
static bool in_worker, cancelled, granted, copied_back;
static DECLARE_COMPLETION(unmapped);

/*
 * The first mapping fails, so that the request waits, and the driver gives up during the next.  If
 * that fails too, a worker makes the third.  It would wait for deferred closes if memory were
 * short, and is made to do so by the opening of another adapter.
 */
static int map(struct device *dev, struct scatterlist *entry, int count,
	       enum dma_data_direction direction, unsigned long attrs)
{
	KIRQL irql;

	if (failures_left) {
		failures_left--;
		return -ENOMEM;
	}
	irql = KeRaiseIrqlToDpcLevel();
	cancelled = adapter->DmaOperations->CancelAdapterChannel(adapter, NULL, context);
	memset(list_buffer, REUSED, sizeof(list_buffer));
	adapter->DmaOperations->PutDmaAdapter(adapter);
	KeLowerIrql(irql);
	if (in_worker) {
		adapter = get_adapter(dev, 64, PAGE_SIZE);
		adapter->DmaOperations->PutDmaAdapter(adapter);
	}
	sg_dma_address(entry) = sg_phys(entry);
	sg_dma_len(entry) = entry->length;
	return 1;
}

static void unmap(struct device *dev, struct scatterlist *entry, int count,
		  enum dma_data_direction direction, unsigned long attrs)
{
	copied_back = !(attrs & DMA_ATTR_SKIP_CPU_SYNC);
	complete(&unmapped);
}

static const struct dma_map_ops operations = { .map_sg = map, .unmap_sg = unmap };

static void note_grant(PDEVICE_OBJECT object, PIRP irp, PSCATTER_GATHER_LIST list, PVOID data)
{
	granted = true;
}

static void cancel_during_mapping(struct device *dev, PMDL mdl, bool by_worker)
{
	const char *name = by_worker ? NAME " by a worker" : NAME;
	KIRQL irql;

	in_worker = by_worker;
	failures_left = 1 + by_worker;
	cancelled = false;
	adapter = get_adapter(dev, 40, PAGE_SIZE);
	irql = KeRaiseIrqlToDpcLevel();
	adapter->DmaOperations->InitializeDmaTransferContext(adapter, context);
	adapter->DmaOperations->BuildScatterGatherListEx(adapter, NULL, context, mdl, 0, PAGE_SIZE,
							 0, note_grant, NULL, FALSE, list_buffer,
							 sizeof(list_buffer), NULL, NULL, NULL);
	KeLowerIrql(irql);
	Verdict(wait_for_completion_timeout(&unmapped, 10 * HZ) && cancelled && !granted, name,
		" is never granted");
	Verdict(!memchr_inv(list_buffer, REUSED, sizeof(list_buffer)) && !copied_back, name,
		" leaves the driver's memory alone");
	adapter = get_adapter(dev, 64, PAGE_SIZE);
	Verdict(dma_get_mask(dev) == DMA_BIT_MASK(64), name, " lets its adapter close");
	adapter->DmaOperations->PutDmaAdapter(adapter);
}

void test_late_cancel(void)
{
	struct device *dev = root_device_register("dma_cancel");
	void *data = (void *)__get_free_page(GFP_KERNEL | __GFP_NOFAIL);
	PMDL mdl = IoAllocateMdl(data, PAGE_SIZE, FALSE, FALSE, NULL);

	MmBuildMdlForNonPagedPool(mdl);
	dma_coerce_mask_and_coherent(dev, DMA_BIT_MASK(64));
	set_dma_ops(dev, &operations);
	if (get_dma_ops(dev)) {
		cancel_during_mapping(dev, mdl, false);
		cancel_during_mapping(dev, mdl, true);
	} else {
		pr_info("SKIP dma: " NAME " is never granted # the kernel has no DMA operations\n");
	}
	IoFreeMdl(mdl);
	free_page((unsigned long)data);
	root_device_unregister(dev);
}
