// SPDX-License-Identifier: GPL-2.0
/* When an adapter and its lists are given back.  Linux's page counts and masks show it. */
#include <linux/delay.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/workqueue.h>
#include <trace/events/kmem.h>

#include <ntmm_compat.h>

#include "glue.h"

/* A transfer of one of Linux's pages, which has one more reference while a list has it. */
struct transfer {
	u64 context[DMA_TRANSFER_CONTEXT_SIZE_V1 / sizeof(u64)];
	u64 room[16];
	struct page *page;
	PMDL mdl;
	PSCATTER_GATHER_LIST list;
	void *base;
	bool was_stored;
	struct work_struct work;
};

static struct transfer transfers[2];
static struct device *device;
static PDMA_ADAPTER adapter;
static DMA_OPERATIONS call;

/* An adapter for a scatter/gather bus master with addresses of @bits. */
PDMA_ADAPTER get_adapter(struct device *dev, ULONG bits, ULONG length)
{
	DEVICE_DESCRIPTION description = {
		.Version = DEVICE_DESCRIPTION_VERSION3,
		.Master = TRUE,
		.ScatterGather = TRUE,
		.MaximumLength = length,
		.DmaAddressWidth = bits,
	};
	ULONG registers;

	return IoGetDmaAdapter(ntmm_device_object(dev), &description, &registers);
}

static void open_for_length(ULONG bits, ULONG length)
{
	adapter = get_adapter(device, bits, length);
	call = *adapter->DmaOperations;
}

static void open_adapter(ULONG bits)
{
	open_for_length(bits, PAGE_SIZE);
}

static bool is_held(const struct transfer *transfer)
{
	return page_count(transfer->page) > 1;
}

static NTSTATUS get_list(struct transfer *transfer, ULONG flags, PDRIVER_LIST_CONTROL routine)
{
	transfer->list = NULL;
	transfer->was_stored = false;
	call.InitializeDmaTransferContext(adapter, transfer->context);
	return call.GetScatterGatherListEx(adapter, NULL, transfer->context, transfer->mdl, 0,
					   PAGE_SIZE, flags, routine, transfer, TRUE, NULL, NULL,
					   &transfer->list);
}

static NTSTATUS build_list(struct transfer *transfer, ULONG flags, PDRIVER_LIST_CONTROL routine)
{
	transfer->list = NULL;
	transfer->was_stored = false;
	call.InitializeDmaTransferContext(adapter, transfer->context);
	return call.BuildScatterGatherListEx(adapter, NULL, transfer->context, transfer->mdl, 0,
					     PAGE_SIZE, flags, routine, transfer, TRUE,
					     transfer->room, sizeof(transfer->room), NULL, NULL,
					     &transfer->list);
}

static NTSTATUS get_channel(struct transfer *transfer, ULONG flags, PDRIVER_CONTROL routine)
{
	transfer->base = NULL;
	transfer->was_stored = false;
	call.InitializeDmaTransferContext(adapter, transfer->context);
	return call.AllocateAdapterChannelEx(adapter, NULL, transfer->context, 1, flags, routine,
					     transfer, &transfer->base);
}

static void get_list_fn(struct work_struct *work)
{
	get_list(container_of(work, struct transfer, work), DMA_SYNCHRONOUS_CALLBACK, NULL);
}

static void get_list_in_another_thread(struct transfer *transfer)
{
	INIT_WORK(&transfer->work, get_list_fn);
	schedule_work(&transfer->work);
	flush_work(&transfer->work);
}

static void test_freeing(struct transfer *mine, struct transfer *other)
{
	bool held;

	get_list(mine, DMA_SYNCHRONOUS_CALLBACK, NULL);
	call.FreeAdapterObject(adapter, KeepObject);
	call.FreeAdapterObject(adapter, DeallocateObjectKeepRegisters);
	held = is_held(mine);
	call.PutScatterGatherList(adapter, mine->list, TRUE);
	Verdict(held && !is_held(mine), "DeallocateObjectKeepRegisters", " leaves the list");

	build_list(mine, DMA_SYNCHRONOUS_CALLBACK, NULL);
	held = is_held(mine);
	call.FreeAdapterObject(adapter, DeallocateObject);
	Verdict(held && !is_held(mine), "DeallocateObject", " frees the list");

	get_list_in_another_thread(other);
	get_list(mine, DMA_SYNCHRONOUS_CALLBACK, NULL);
	call.FreeAdapterObject(adapter, DeallocateObject);
	Verdict(!is_held(mine) && is_held(other), "a thread", " frees its own list");

	get_list(mine, DMA_SYNCHRONOUS_CALLBACK, NULL);
	call.PutScatterGatherList(adapter, mine->list, TRUE);
	call.FreeAdapterObject(adapter, DeallocateObject);
	Verdict(is_held(other), "a thread that has put its list", " frees no other");

	get_channel(mine, DMA_SYNCHRONOUS_CALLBACK, NULL);
	call.FreeAdapterObject(adapter, DeallocateObject);
	held = get_channel(mine, DMA_SYNCHRONOUS_CALLBACK, NULL);
	call.FreeAdapterChannel(adapter);
	Verdict(!held && is_held(other), "a thread that has the channel", " frees that");

	call.FreeAdapterObject(adapter, DeallocateObject);
	Verdict(!is_held(other), "a list that was handed over", " is freed by another thread");
}

static void note_list(PDEVICE_OBJECT object, PIRP irp, PSCATTER_GATHER_LIST list, PVOID data)
{
	struct transfer *transfer = data;

	transfer->was_stored = transfer->list == list;
	call.PutScatterGatherList(adapter, list, TRUE);
}

static IO_ALLOCATION_ACTION note_base(PDEVICE_OBJECT object, PIRP irp, PVOID base, PVOID data)
{
	struct transfer *transfer = data;

	transfer->was_stored = transfer->base == base;
	return DeallocateObject;
}

static void test_storing(struct transfer *mine, struct transfer *other)
{
	for (ULONG flags = 0; flags <= DMA_SYNCHRONOUS_CALLBACK; flags++) {
		const char *detail = flags ? " stores its list before a synchronous routine" :
					     " stores its list before the routine";

		get_list(mine, flags, note_list);
		Verdict(mine->was_stored, "GetScatterGatherListEx", detail);
		build_list(mine, flags, note_list);
		Verdict(mine->was_stored, "BuildScatterGatherListEx", detail);
	}
	get_channel(mine, DMA_SYNCHRONOUS_CALLBACK, note_base);
	Verdict(mine->was_stored, "AllocateAdapterChannelEx", " stores its base first");

	/* The list waits behind a request for the channel. */
	get_channel(other, DMA_SYNCHRONOUS_CALLBACK, NULL);
	call.AllocateAdapterChannel(adapter, NULL, 1, note_base, other);
	get_list(mine, 0, note_list);
	call.FreeAdapterChannel(adapter);
	Verdict(mine->was_stored, "a request that waits", " stores its list");
}

/* This gives the worker time to free the adapter too early, which KASAN would notice. */
static void put_adapter_and_linger(void)
{
	call.PutDmaAdapter(adapter);
	mdelay(100);
}

static void put_from_list(PDEVICE_OBJECT object, PIRP irp, PSCATTER_GATHER_LIST list, PVOID data)
{
	call.PutScatterGatherList(adapter, list, TRUE);
	put_adapter_and_linger();
}

static IO_ALLOCATION_ACTION put_from_channel(PDEVICE_OBJECT object, PIRP irp, PVOID base,
					     PVOID data)
{
	call.FreeMapRegisters(adapter, base, 1);
	put_adapter_and_linger();
	return DeallocateObjectKeepRegisters;
}

static void put_at_dispatch_level(void)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel();

	call.PutDmaAdapter(adapter);
	KeLowerIrql(irql);
}

/* The adapter that was put had 40 bits, and would keep the device's mask that narrow. */
static void expect_closed(const char *where)
{
	open_adapter(64);
	Verdict(dma_get_mask(device) == DMA_BIT_MASK(64), "PutDmaAdapter works ", where);
	call.PutDmaAdapter(adapter);
}

static void test_putting(struct transfer *transfer)
{
	open_adapter(40);
	put_at_dispatch_level();
	expect_closed("at DISPATCH_LEVEL");

	open_adapter(40);
	get_list(transfer, 0, put_from_list);
	expect_closed("in a list's routine");

	open_adapter(40);
	call.AllocateAdapterChannel(adapter, NULL, 1, put_from_channel, NULL);
	expect_closed("in a channel's routine");

	open_adapter(40);
	get_channel(transfer, DMA_SYNCHRONOUS_CALLBACK, NULL);
	call.AllocateAdapterChannel(adapter, NULL, 1, put_from_channel, NULL);
	call.FreeAdapterChannel(adapter);
	expect_closed("in a routine that has waited");
}

static void test_measuring(struct transfer *transfer)
{
	ULONG size, registers = 0;
	KIRQL irql;

	KeRaiseIrql(HIGH_LEVEL, &irql);
	call.CalculateScatterGatherList(adapter, transfer->mdl, page_address(transfer->page),
					PAGE_SIZE, &size, &registers);
	KeLowerIrql(irql);
	Verdict(registers == 1, "CalculateScatterGatherList", " works at HIGH_LEVEL");
}

/* Firmware, or a quirk of a bridge, can say that the bus carries fewer bits than the device has. */
static void test_bus_limit(void)
{
	u64 usual = device->bus_dma_limit;
	PHYSICAL_ADDRESS logical;
	void *buffer;

	device->bus_dma_limit = DMA_BIT_MASK(30);
	open_adapter(64);
	buffer = call.AllocateCommonBuffer(adapter, PAGE_SIZE, &logical, TRUE);
	Verdict(buffer && logical.QuadPart < SZ_1G, "a common buffer", " keeps to the bus's limit");
	if (buffer)
		call.FreeCommonBuffer(adapter, PAGE_SIZE, logical, buffer, TRUE);
	call.PutDmaAdapter(adapter);
	device->bus_dma_limit = usual;
}

static unsigned int large_blocks;

static void count_large(void *task, unsigned long site, const void *block, size_t wanted,
			size_t given, gfp_t flags, int node)
{
	large_blocks += current == task && wanted > PAGE_SIZE;
}

/* Get a list at DISPATCH_LEVEL.  Returns whether it has all @bytes. */
static bool get_large_list(struct transfer *transfer, PMDL mdl, ULONG bytes)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel();
	NTSTATUS status;

	call.InitializeDmaTransferContext(adapter, transfer->context);
	status = call.GetScatterGatherListEx(adapter, NULL, transfer->context, mdl, 0, bytes,
					     DMA_SYNCHRONOUS_CALLBACK, NULL, NULL, TRUE, NULL, NULL,
					     &transfer->list);
	KeLowerIrql(irql);
	for (ULONG i = 0; !status && i < transfer->list->NumberOfElements; i++)
		bytes -= transfer->list->Elements[i].Length;
	return !bytes;
}

/* Get and free the channel with @count registers at DISPATCH_LEVEL, and say if that worked. */
static bool use_large_channel(struct transfer *transfer, ULONG count)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel();
	NTSTATUS status = call.AllocateAdapterChannel(adapter, NULL, count, note_base, transfer);

	KeLowerIrql(irql);
	return !status;
}

/* Linux's tracepoint tells whether the lists ask it for contiguous memory. */
static void test_large_lists(struct transfer *first, struct transfer *second)
{
	PMDL mdl = IoAllocateMdl(NULL, SZ_2M, FALSE, FALSE, NULL);
	bool good = true;

	for (int i = 0; i < PFN_DOWN(SZ_2M); i++)
		MmGetMdlPfnArray(mdl)[i] = page_to_pfn(first->page);
	mdl->MdlFlags |= MDL_PAGES_LOCKED;
	open_for_length(64, SZ_2M);
	large_blocks = 0;
	good &= !register_trace_kmalloc(count_large, current);
	for (ULONG bytes = SZ_1M; bytes <= SZ_2M; bytes += SZ_512K) {
		good &= get_large_list(first, mdl, bytes) && is_held(first);
		call.FreeAdapterObject(adapter, DeallocateObject);
	}
	Verdict(good && !large_blocks && !is_held(first), "a large list at DISPATCH_LEVEL",
		" needs no contiguous memory");
	Verdict(use_large_channel(first, PFN_DOWN(SZ_2M) + 1) && !large_blocks,
		"a channel with all registers", " needs none for its records either");

	good = get_large_list(first, mdl, SZ_1M) && get_large_list(second, mdl, SZ_1M);
	Verdict(good && large_blocks && first->list != second->list, "a second large list",
		" has memory of its own");
	call.FreeAdapterObject(adapter, DeallocateObject);
	call.FreeAdapterObject(adapter, DeallocateObject);
	unregister_trace_kmalloc(count_large, current);
	tracepoint_synchronize_unregister();
	call.PutDmaAdapter(adapter);
	mdl->MdlFlags &= ~MDL_PAGES_LOCKED;
	IoFreeMdl(mdl);
}

void test_adapter(struct device *dev)
{
	device = dev;
	for (int i = 0; i < ARRAY_SIZE(transfers); i++) {
		transfers[i].page = alloc_page(GFP_KERNEL | __GFP_NOFAIL);
		transfers[i].mdl = IoAllocateMdl(page_address(transfers[i].page), PAGE_SIZE, FALSE,
						 FALSE, NULL);
		MmBuildMdlForNonPagedPool(transfers[i].mdl);
	}
	test_putting(&transfers[0]);
	test_bus_limit();
	test_large_lists(&transfers[0], &transfers[1]);
	open_adapter(64);
	test_measuring(&transfers[0]);
	test_storing(&transfers[0], &transfers[1]);
	test_freeing(&transfers[0], &transfers[1]);
	call.PutDmaAdapter(adapter);
	for (int i = 0; i < ARRAY_SIZE(transfers); i++) {
		IoFreeMdl(transfers[i].mdl);
		__free_page(transfers[i].page);
	}
}

/* An adapter that is still open would make ntmm_isolate_dma() fail. */
void open_and_put_adapter(struct device *dev)
{
	device = dev;
	open_adapter(64);
	put_at_dispatch_level();
}

/* Keep the channel until give_back_channel(), so that another module's request has to wait. */
void take_channel(struct device *dev)
{
	device = dev;
	open_adapter(64);
	Verdict(get_channel(&transfers[0], 0, note_base) == STATUS_INVALID_PARAMETER,
		"AllocateAdapterChannelEx", " gives no base unless it is synchronous");
	get_channel(&transfers[0], DMA_SYNCHRONOUS_CALLBACK, NULL);
}

void give_back_channel(void)
{
	call.FreeAdapterChannel(adapter);
	call.PutDmaAdapter(adapter);
}

PDMA_ADAPTER dma_test_adapter(void)
{
	return adapter;
}
EXPORT_SYMBOL_GPL(dma_test_adapter);
