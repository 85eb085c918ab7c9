// SPDX-License-Identifier: GPL-2.0
/* DMA adapters, with no IOMMU.  The edu sample has a device move the data. */
#include <linux/dma-direct.h>
#include <linux/dma-map-ops.h>
#include <linux/pci.h>

#include "fixture.h"

static PDMA_ADAPTER get_adapter(struct kunit *test, ULONG bits, bool scatter)
{
	DEVICE_DESCRIPTION description = {
		.Version = DEVICE_DESCRIPTION_VERSION3,
		.Master = TRUE,
		.ScatterGather = scatter,
		.MaximumLength = SZ_64K,
		.DmaAddressWidth = bits,
	};
	struct device *dev = &need_edu(test)->dev;
	PDMA_ADAPTER adapter;
	ULONG registers;

	if (bits < 32 && !IS_ENABLED(CONFIG_ZONE_DMA))
		kunit_skip(test, "without ZONE_DMA, Linux refuses a mask below 32 bits");
	adapter = IoGetDmaAdapter(ntmm_device_object(dev), &description, &registers);
	KUNIT_ASSERT_NOT_NULL(test, adapter);
	KUNIT_EXPECT_EQ(test, registers, 17);
	return adapter;
}

static void mask_is_the_narrowest(struct kunit *test)
{
	PDMA_ADAPTER narrow = get_adapter(test, 30, true), wide = get_adapter(test, 64, true);
	struct device *dev = &need_edu(test)->dev;
	ULONG registers;

	KUNIT_EXPECT_EQ(test, dma_get_mask(dev), DMA_BIT_MASK(30));
	narrow->DmaOperations->PutDmaAdapter(narrow);
	KUNIT_EXPECT_EQ(test, dev->coherent_dma_mask, U64_MAX);
	wide->DmaOperations->PutDmaAdapter(wide);
	KUNIT_EXPECT_EQ(test, dma_get_mask(dev), DMA_BIT_MASK(32));

	KUNIT_EXPECT_NULL(test, IoGetDmaAdapter(ntmm_device_object(dev), &(DEVICE_DESCRIPTION){},
						&registers));
	expect_report(test, "IoGetDmaAdapter", "bus master", NULL);
}

static const struct bounds {
	const char *name;
	u64 low, high;
	MEMORY_CACHING_TYPE cache;
	ULONG flags, node;
} bounds[] = {
	{ "plain", 0, TOP, MmCached, 0, MM_ANY_NODE_OK },
	{ "below 4 GiB", 0, GIB(4) - 1, MmCached, 0, MM_ANY_NODE_OK },
	{ "narrow", MIB(450), MIB(460), MmCached, 0, MM_ANY_NODE_OK },
	{ "uncached", 0, TOP, MmNonCached, 0, MM_ANY_NODE_OK },
	{ "large page", 0, TOP, MmCached, DOMAIN_COMMON_BUFFER_LARGE_PAGE, MM_ANY_NODE_OK },
	{ "second node", 0, TOP, MmCached, 0, 1 },
};
TABLE(bounds);

static void common_buffer_is_in_bounds(struct kunit *test)
{
	const struct bounds *row = test->param_value;
	MEMORY_CACHING_TYPE cache = row->cache;
	PHYSICAL_ADDRESS logical;
	PDMA_ADAPTER adapter;
	void *buffer;

	if (row->low) {
		need_range_search(test);
		need_ram_up_to(test, MIB(512));
	}
	if (row->node == 1)
		need_second_node_high(test);
	adapter = get_adapter(test, 64, true);
	buffer = adapter->DmaOperations->AllocateCommonBufferWithBounds(adapter, &PA(row->low),
			&PA(row->high), PAGES(3), row->flags, &cache, row->node, &logical);
	KUNIT_ASSERT_NOT_NULL(test, buffer);
	KUNIT_EXPECT_EQ(test, logical.QuadPart, __pa(buffer));
	KUNIT_EXPECT_TRUE(test,
			  __pa(buffer) >= row->low && __pa(buffer) + PAGES(3) - 1 <= row->high);
	KUNIT_EXPECT_TRUE(test, cache_at(buffer) == cache && is_filled(buffer, 0, PAGES(3)));
	KUNIT_EXPECT_TRUE(test, !row->flags || IS_ALIGNED(__pa(buffer), SZ_2M));
	KUNIT_EXPECT_TRUE(test, row->node != 1 || page_to_nid(virt_to_page(buffer)) == 1);
	adapter->DmaOperations->FreeCommonBuffer(adapter, PAGES(3), logical, buffer, TRUE);
	adapter->DmaOperations->PutDmaAdapter(adapter);
}

static void common_buffer_misuse_is_refused(struct kunit *test)
{
	PDMA_ADAPTER adapter = get_adapter(test, 32, true);
	PDMA_OPERATIONS call = adapter->DmaOperations;
	PHYSICAL_ADDRESS logical;
	void *buffer = call->AllocateCommonBufferEx(adapter, NULL, 100, &logical, FALSE, 0), *view;

	KUNIT_ASSERT_TRUE(test, block_is_sound(buffer, 100, 0, U32_MAX, MmNonCached));
	call->PutDmaAdapter(adapter);
	expect_report(test, "PutDmaAdapter", "still has", "0xE6/0x07");
	call->FreeCommonBuffer(adapter, 99, logical, buffer, FALSE);
	expect_report(test, "FreeCommonBuffer", "length", "0xE6/0x03");
	view = MmMapIoSpace(logical, 100, MmCached);
	call->FreeCommonBuffer(adapter, 100, logical, buffer, FALSE);
	expect_report(test, "FreeCommonBuffer", "still mapped", "0x4E/0x9A");
	MmUnmapIoSpace(view, 100);
	KUNIT_EXPECT_TRUE(test, block_is_sound(buffer, 100, 0, U32_MAX, MmNonCached));
	call->FreeCommonBuffer(adapter, 100, logical, buffer, FALSE);
	call->FreeCommonBuffer(adapter, 100, logical, buffer, FALSE);
	expect_report(test, "FreeCommonBuffer", "freed already", "0xE6/0x03");
	call->PutDmaAdapter(adapter);
}

static void keep_list(PDEVICE_OBJECT device, PIRP irp, PSCATTER_GATHER_LIST list, PVOID slot)
{
	if (KeGetCurrentIrql() == DISPATCH_LEVEL)
		*(PSCATTER_GATHER_LIST *)slot = list;
}

static NTSTATUS get_list(PDMA_ADAPTER adapter, PMDL mdl, ULONG offset, ULONG bytes,
			 PSCATTER_GATHER_LIST *list)
{
	*list = NULL;
	return adapter->DmaOperations->GetScatterGatherList(adapter, NULL, mdl,
			MmGetMdlVirtualAddress(mdl) + offset, bytes, keep_list, list, FALSE);
}

static const struct device_kind {
	const char *name;
	ULONG bits;
	bool scatter;
} kinds[] = {
	{ "64 bits", 64, true }, { "32 bits", 32, true }, { "30 bits", 30, true },
	{ "one segment", 64, false },
};
TABLE(kinds);

/* The transfer starts within one MDL and ends within the next. */
static void list_reaches_the_pages(struct kunit *test)
{
	const struct device_kind *row = test->param_value;
	PDMA_ADAPTER adapter = get_adapter(test, row->bits, row->scatter);
	PMDL first = some_pages(test, 4), second = some_pages(test, 2);
	PSCATTER_GATHER_LIST list;
	ULONG total = 0;

	swap(MmGetMdlPfnArray(first)[0], MmGetMdlPfnArray(first)[3]);
	first->Next = second;
	KUNIT_ASSERT_EQ(test, get_list(adapter, first, 100, PAGES(5), &list), STATUS_SUCCESS);
	KUNIT_ASSERT_NOT_NULL(test, list);
	KUNIT_EXPECT_EQ(test, offset_in_page(list->Elements[0].Address.QuadPart), 100);
	KUNIT_EXPECT_TRUE(test, row->scatter || list->NumberOfElements == 1);
	for (ULONG i = 0; i < list->NumberOfElements; i++) {
		PSCATTER_GATHER_ELEMENT element = &list->Elements[i];

		KUNIT_EXPECT_LE(test, element->Address.QuadPart + element->Length - 1,
				GENMASK_ULL(row->bits - 1, 0));
		memset(phys_to_virt(element->Address.QuadPart), 0x5a, element->Length);
		total += element->Length;
	}
	adapter->DmaOperations->PutScatterGatherList(adapter, list, FALSE);
	KUNIT_EXPECT_EQ(test, total, PAGES(5));
	KUNIT_EXPECT_TRUE(test, is_filled(map_mdl(first), 0, 100) &&
			  is_filled(map_mdl(first) + 100, 0x5a, PAGES(4) - 100) &&
			  is_filled(map_mdl(second), 0x5a, PAGE_SIZE + 100) &&
			  is_filled(map_mdl(second) + PAGE_SIZE + 100, 0, PAGE_SIZE - 100));
	free_mdl(first);
	free_mdl(second);
	adapter->DmaOperations->PutDmaAdapter(adapter);
}

static void list_misuse_is_refused(struct kunit *test)
{
	PDMA_ADAPTER adapter = get_adapter(test, 64, true);
	PMDL mdl = some_pages(test, 20);
	PSCATTER_GATHER_LIST list;

	KUNIT_EXPECT_EQ(test, get_list(adapter, mdl, PAGES(19), PAGES(2), &list),
			STATUS_BUFFER_TOO_SMALL);
	expect_report(test, "GetScatterGatherList", "outside the MDL", "0xE6/0x1B");
	KUNIT_EXPECT_EQ(test, get_list(adapter, mdl, 0, PAGES(18), &list),
			STATUS_INSUFFICIENT_RESOURCES);
	expect_report(test, "GetScatterGatherList", "map registers", NULL);
	KUNIT_ASSERT_EQ(test, get_list(adapter, mdl, 0, 1, &list), STATUS_SUCCESS);
	adapter->DmaOperations->PutScatterGatherList(adapter, list, TRUE);
	expect_report(test, "PutScatterGatherList", "direction", "0xE6/0x06");
	adapter->DmaOperations->PutScatterGatherList(adapter, list, FALSE);
	adapter->DmaOperations->PutScatterGatherList(adapter, list, FALSE);
	expect_report(test, "PutScatterGatherList", "freed already", "0xE6/0x06");
	free_mdl(mdl);
	adapter->DmaOperations->PutDmaAdapter(adapter);
}

static void offset_rules_out_physical_addresses(struct kunit *test)
{
	static const struct bus_dma_region shifted[2] = { { .dma_start = SZ_1G, .size = SZ_1G } };
	struct device *dev = &need_edu(test)->dev;

	KUNIT_EXPECT_EQ(test, ntmm_check_physical_dma(dev), 0);
	dev->dma_range_map = shifted;
	KUNIT_EXPECT_EQ(test, ntmm_check_physical_dma(dev), -EOPNOTSUPP);
	dev->dma_range_map = NULL;
	KUNIT_EXPECT_TRUE(test, log_has("at an offset"));
}

static void remapping_rules_out_physical_addresses(struct kunit *test)
{
	static const struct dma_map_ops platform_ops;
	struct device *dev = &need_edu(test)->dev;

	set_dma_ops(dev, &platform_ops);
	if (!get_dma_ops(dev))
		kunit_skip(test, "this kernel supports no platform that remaps");
	KUNIT_EXPECT_EQ(test, ntmm_check_physical_dma(dev), -EOPNOTSUPP);
	set_dma_ops(dev, NULL);
	KUNIT_EXPECT_TRUE(test, log_has("the platform remaps"));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(mask_is_the_narrowest),
	KUNIT_CASE_PARAM(common_buffer_is_in_bounds, bounds_gen_params),
	KUNIT_CASE(common_buffer_misuse_is_refused),
	KUNIT_CASE_PARAM(list_reaches_the_pages, kinds_gen_params),
	KUNIT_CASE(list_misuse_is_refused),
	KUNIT_CASE(offset_rules_out_physical_addresses),
	KUNIT_CASE(remapping_rules_out_physical_addresses),
	{}
};

SUITE("dma", cases);
