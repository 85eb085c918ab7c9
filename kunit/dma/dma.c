// SPDX-License-Identifier: GPL-2.0
/* DMA adapters, with no IOMMU.  tests/drivers/dma has a device move the data. */
#include <linux/delay.h>
#include <linux/dma-direct.h>
#include <linux/dma-map-ops.h>
#include <linux/pci.h>

#include "fixture.h"

static PDMA_ADAPTER get_sized(struct kunit *test, ULONG bits, bool scatter, ULONG length,
			      ULONG *registers)
{
	DEVICE_DESCRIPTION description = {
		.Version = DEVICE_DESCRIPTION_VERSION3,
		.Master = TRUE,
		.ScatterGather = scatter,
		.MaximumLength = length,
		.DmaAddressWidth = bits,
	};
	struct device *dev = &need_edu(test)->dev;
	PDMA_ADAPTER adapter;

	if (bits < 32 && !IS_ENABLED(CONFIG_ZONE_DMA))
		kunit_skip(test, "without ZONE_DMA, Linux refuses a mask below 32 bits");
	adapter = IoGetDmaAdapter(ntmm_device_object(dev), &description, registers);
	KUNIT_ASSERT_NOT_NULL(test, adapter);
	return adapter;
}

static PDMA_ADAPTER get_adapter(struct kunit *test, ULONG bits, bool scatter)
{
	ULONG registers;
	PDMA_ADAPTER adapter = get_sized(test, bits, scatter, SZ_64K, &registers);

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

static void common_buffer_misuse_is_reported(struct kunit *test)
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
	call->FreeCommonBuffer(adapter, 100, logical, buffer, FALSE);
	expect_report(test, "FreeCommonBuffer", "freed already", "0xE6/0x03");
	/* The adapter can go while the view keeps the page. */
	call->PutDmaAdapter(adapter);
	KUNIT_EXPECT_TRUE(test, is_allocated(PHYS_PFN(logical.QuadPart)));
	KUNIT_EXPECT_TRUE(test, has_type(view, MmNonCached));
	MmUnmapIoSpace(view, 100);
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

/* A list of the granted length can be had wherever its pages lie, and further ones wait. */
static void registers_are_what_can_be_bounced(struct kunit *test)
{
	PSCATTER_GATHER_LIST lists[4] = {};
	PDMA_ADAPTER adapter;
	ULONG registers;
	int count = 0;
	PMDL mdl;

	need_second_node_high(test);
	need_idle_machine(test);
	adapter = get_sized(test, 32, true, SZ_256M, &registers);
	KUNIT_EXPECT_TRUE(test, registers > 256 && registers < PFN_DOWN(SZ_64M));
	mdl = get_pages(PAGES(registers), GIB(4), TOP, MmCached, FULLY | DIRTY);
	KUNIT_ASSERT_NOT_NULL(test, mdl);
	do {
		KUNIT_EXPECT_EQ(test, get_list(adapter, mdl, 0, mdl->ByteCount, &lists[count]), 0);
	} while (lists[count++] && count < ARRAY_SIZE(lists));
	KUNIT_EXPECT_TRUE(test, count > 1 && !lists[count - 1]);
	for (int i = 0; i < count; i++) {
		for (int tries = 0; !READ_ONCE(lists[i]) && tries < 1000; tries++)
			msleep(20);
		KUNIT_ASSERT_NOT_NULL(test, lists[i]);
		adapter->DmaOperations->PutScatterGatherList(adapter, lists[i], FALSE);
	}
	free_mdl(mdl);
	adapter->DmaOperations->PutDmaAdapter(adapter);
}

struct channel {
	u64 context[DMA_TRANSFER_CONTEXT_SIZE_V1 / 8];
	IO_ALLOCATION_ACTION action;
	void *base;
};

static IO_ALLOCATION_ACTION keep_base(PDEVICE_OBJECT device, PIRP irp, PVOID base, PVOID data)
{
	struct channel *channel = data;

	if (KeGetCurrentIrql() == DISPATCH_LEVEL)
		channel->base = base;
	return channel->action;
}

static NTSTATUS get_channel(PDMA_ADAPTER adapter, struct channel *channel, ULONG registers,
			    ULONG flags, IO_ALLOCATION_ACTION action)
{
	*channel = (struct channel){ .action = action };
	adapter->DmaOperations->InitializeDmaTransferContext(adapter, channel->context);
	return adapter->DmaOperations->AllocateAdapterChannelEx(adapter, NULL, channel->context,
			registers, flags, keep_base, channel, NULL);
}

static void channels_wait_in_order(struct kunit *test)
{
	PDMA_ADAPTER adapter = get_adapter(test, 64, false);
	PDMA_OPERATIONS call = adapter->DmaOperations;
	static struct channel a, b, c;

	KUNIT_EXPECT_EQ(test, get_channel(adapter, &a, 18, 0, KeepObject),
			STATUS_INSUFFICIENT_RESOURCES);
	KUNIT_ASSERT_EQ(test, get_channel(adapter, &a, 16, 0, DeallocateObjectKeepRegisters), 0);
	KUNIT_EXPECT_EQ(test, get_channel(adapter, &b, 2, DMA_SYNCHRONOUS_CALLBACK, KeepObject),
			STATUS_INSUFFICIENT_RESOURCES);
	KUNIT_EXPECT_EQ(test, get_channel(adapter, &b, 2, 0, KeepObject), 0);
	KUNIT_EXPECT_EQ(test, get_channel(adapter, &c, 1, 0, KeepObject), 0);
	KUNIT_EXPECT_TRUE(test, a.base && !b.base && !c.base);

	KUNIT_EXPECT_FALSE(test, call->CancelAdapterChannel(adapter, NULL, a.context));
	KUNIT_EXPECT_TRUE(test, call->CancelAdapterChannel(adapter, NULL, b.context) && c.base);
	call->FreeMapRegisters(adapter, a.base, 16);
	KUNIT_EXPECT_EQ(test, get_channel(adapter, &a, 1, 0, DeallocateObject), 0);
	KUNIT_EXPECT_NULL(test, a.base);
	call->FreeAdapterChannel(adapter);
	KUNIT_EXPECT_TRUE(test, a.base && !b.base);

	call->InitializeDmaTransferContext(adapter, b.context);
	KUNIT_EXPECT_TRUE(test, call->CancelAdapterChannel(adapter, NULL, b.context));
	KUNIT_EXPECT_EQ(test, STATUS_CANCELLED,
			call->AllocateAdapterChannelEx(adapter, NULL, b.context, 1, 0, keep_base,
						       &b, NULL));
	call->FreeAdapterChannel(adapter);
	expect_report(test, "FreeAdapterChannel", "not allocated", "0xE6/0x04");
	call->FreeMapRegisters(adapter, a.base, 1);
	expect_report(test, "FreeMapRegisters", "freed already", "0xE6/0x05");
	call->PutDmaAdapter(adapter);
}

static void flush_ends_a_bounced_transfer(struct kunit *test)
{
	PDMA_ADAPTER adapter = get_adapter(test, 64, false);
	PDMA_OPERATIONS call = adapter->DmaOperations;
	PMDL mdl = some_pages(test, 4), copy = NULL;
	PSCATTER_GATHER_LIST list;
	PHYSICAL_ADDRESS address;
	struct channel channel;
	ULONG length;

	swap(MmGetMdlPfnArray(mdl)[0], MmGetMdlPfnArray(mdl)[3]);
	KUNIT_ASSERT_EQ(test, get_channel(adapter, &channel, 2, 0, KeepObject), 0);
	for (int fill = 1; fill < 3; fill++) {
		length = PAGES(3);
		address = call->MapTransfer(adapter, mdl, channel.base, (void *)8, &length, FALSE);
		KUNIT_ASSERT_EQ(test, length, PAGES(2) - 8);
		memset(phys_to_virt(address.QuadPart), fill, length);
		call->MapTransfer(adapter, mdl, channel.base, NULL, &(ULONG){ PAGES(2) }, FALSE);
		expect_report(test, "MapTransfer", "used up", "0xE6/0x0D");
		KUNIT_EXPECT_FALSE(test, is_filled(map_mdl(mdl) + 8, fill, length));
		call->FlushAdapterBuffers(adapter, mdl, channel.base, (void *)8, length, FALSE);
		KUNIT_EXPECT_TRUE(test, is_filled(map_mdl(mdl) + 8, fill, length));
	}
	call->FreeAdapterChannel(adapter);

	KUNIT_ASSERT_EQ(test, get_list(adapter, mdl, 8, PAGES(2), &list), 0);
	KUNIT_ASSERT_EQ(test, call->BuildMdlFromScatterGatherList(adapter, list, mdl, &copy), 0);
	KUNIT_EXPECT_TRUE(test, copy == mdl ||
			  __pa(map_mdl(copy)) == list->Elements[0].Address.QuadPart);
	call->PutScatterGatherList(adapter, list, FALSE);
	free_mdl(mdl);
	call->PutDmaAdapter(adapter);
}

static void adapter_describes_itself(struct kunit *test)
{
	PDMA_ADAPTER adapter = get_adapter(test, 40, false);
	DMA_ADAPTER_INFO info = {};

	KUNIT_EXPECT_EQ(test, adapter->DmaOperations->GetDmaAdapterInfo(adapter, &info),
			STATUS_NOT_SUPPORTED);
	info.Version = DMA_ADAPTER_INFO_VERSION1;
	KUNIT_EXPECT_EQ(test, adapter->DmaOperations->GetDmaAdapterInfo(adapter, &info), 0);
	KUNIT_EXPECT_EQ(test, DMA_BIT_MASK(info.V1.DmaAddressWidth),
			dma_get_mask(&need_edu(test)->dev));
	KUNIT_EXPECT_TRUE(test, info.V1.ScatterGatherLimit == 1 &&
			  !(info.V1.Flags & ADAPTER_INFO_API_BYPASS));
	KUNIT_EXPECT_EQ(test, adapter->DmaOperations->GetDmaAlignment(adapter), 1);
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

static void a_bus_master_has_no_system_dma(struct kunit *test)
{
	DEVICE_DESCRIPTION wide = { DEVICE_DESCRIPTION_VERSION3, TRUE, .DmaAddressWidth = 65 };
	PDEVICE_OBJECT device = ntmm_device_object(&need_edu(test)->dev);
	PDMA_ADAPTER adapter = get_adapter(test, 64, true);
	DMA_OPERATIONS operations = *adapter->DmaOperations;
	ULONG registers;

	KUNIT_EXPECT_EQ(test, operations.ReadDmaCounter(adapter), 0);
	KUNIT_EXPECT_EQ(test, operations.ConfigureAdapterChannel(adapter, 0, NULL),
			STATUS_NOT_IMPLEMENTED);
	KUNIT_EXPECT_EQ(test, operations.CancelMappedTransfer(adapter, NULL), STATUS_NOT_SUPPORTED);
	operations.PutDmaAdapter(adapter);
	KUNIT_EXPECT_NULL(test, IoGetDmaAdapter(device, &wide, &registers));
	expect_report(test, "IoGetDmaAdapter", "above 64", NULL);
}

static NTSTATUS list_at_once(PDMA_ADAPTER adapter, void *context, PMDL mdl, u64 offset, ULONG bytes,
			     PSCATTER_GATHER_LIST *list)
{
	return adapter->DmaOperations->GetScatterGatherListEx(adapter, NULL, context, mdl, offset,
			bytes, DMA_SYNCHRONOUS_CALLBACK, NULL, NULL, TRUE, NULL, NULL, list);
}

static void a_list_starts_at_its_offset_in_a_chain(struct kunit *test)
{
	PDMA_ADAPTER adapter = get_adapter(test, 64, true), other = get_adapter(test, 64, true);
	u8 *block = get_block(PAGES(3), 0, TOP, MmCached);
	PMDL first = IoAllocateMdl(block, 100, FALSE, FALSE, NULL);
	PMDL second = IoAllocateMdl(block + PAGE_SIZE, PAGES(2), FALSE, FALSE, NULL);
	u64 context[DMA_TRANSFER_CONTEXT_SIZE_V1 / sizeof(u64)] = {};
	PSCATTER_GATHER_LIST list = NULL;

	KUNIT_ASSERT_TRUE(test, block && first && second);
	MmBuildMdlForNonPagedPool(first);
	first->Next = second;
	KUNIT_EXPECT_NE(test, list_at_once(adapter, context, first, 110, 5000, &list), 0);
	expect_report(test, "GetScatterGatherListEx", "not initialised", NULL);
	adapter->DmaOperations->InitializeDmaTransferContext(adapter, context);
	KUNIT_EXPECT_NE(test, list_at_once(adapter, context, first, 110, 5000, NULL), 0);
	expect_report(test, "GetScatterGatherListEx", "cannot give its result", NULL);
	KUNIT_EXPECT_NE(test, list_at_once(adapter, context, first, 110, 5000, &list), 0);
	expect_report(test, "GetScatterGatherListEx", "not locked", "0xE6/0x0E");

	MmBuildMdlForNonPagedPool(second);
	adapter->DmaOperations->InitializeDmaTransferContext(adapter, context);
	KUNIT_ASSERT_EQ(test, list_at_once(adapter, context, first, 110, 5000, &list), 0);
	KUNIT_EXPECT_EQ(test, offset_in_page(list->Elements[0].Address.QuadPart), 10);
	other->DmaOperations->PutScatterGatherList(other, list, TRUE);
	expect_report(test, "PutScatterGatherList", "another adapter's", "0xE6/0x06");
	adapter->DmaOperations->PutScatterGatherList(adapter, list, TRUE);
	IoFreeMdl(second);
	IoFreeMdl(first);
	MmFreeContiguousMemory(block);
	other->DmaOperations->PutDmaAdapter(other);
	adapter->DmaOperations->PutDmaAdapter(adapter);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(mask_is_the_narrowest),
	KUNIT_CASE_PARAM(common_buffer_is_in_bounds, bounds_gen_params),
	KUNIT_CASE(common_buffer_misuse_is_reported),
	KUNIT_CASE_PARAM(list_reaches_the_pages, kinds_gen_params),
	KUNIT_CASE(list_misuse_is_refused),
	KUNIT_CASE(registers_are_what_can_be_bounced),
	KUNIT_CASE(channels_wait_in_order),
	KUNIT_CASE(flush_ends_a_bounced_transfer),
	KUNIT_CASE(adapter_describes_itself),
	KUNIT_CASE(offset_rules_out_physical_addresses),
	KUNIT_CASE(remapping_rules_out_physical_addresses),
	KUNIT_CASE(a_bus_master_has_no_system_dma),
	KUNIT_CASE(a_list_starts_at_its_offset_in_a_chain),
	{}
};

SUITE("dma", cases);
