// SPDX-License-Identifier: GPL-2.0
/*
 * The hands of tests/guest/added.sh.  Writing "NAME ADDRESS BYTES" to the parameter "order" works
 * on that range of physical memory, and reading it gives the result.
 */
#include <linux/dma-mapping.h>
#include <linux/io.h>
#include <linux/memory_hotplug.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/vmstat.h>

#include <ntmm_compat.h>

#define PA(address)	((PHYSICAL_ADDRESS){ .QuadPart = (address) })
#define PATTERN		0x5a5a5a5a5a5a5a5aUL

static u64 result;

static u64 add(u64 address, u64 bytes)
{
	LARGE_INTEGER size = PA(bytes);
	NTSTATUS status = MmAddPhysicalMemory(&PA(address), &size);

	return status ? (ULONG)status : bytes - size.QuadPart;
}

/* How many bytes of the range the MDL has. */
static u64 bytes_within(PMDL mdl, u64 address, u64 bytes)
{
	u64 found = 0;

	for (ULONG i = 0; mdl && i < PFN_DOWN(mdl->ByteCount); i++)
		found += PFN_PHYS(MmGetMdlPfnArray(mdl)[i]) - address < bytes ? PAGE_SIZE : 0;
	return found;
}

static u64 hot_remove(u64 address, u64 bytes)
{
	bool chunks = IS_ALIGNED(address | bytes, SZ_2M);
	ULONG flags = chunks ? MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS : 0;
	PMDL mdl = MmAllocateNodePagesForMdlEx(PA(address), PA(address + bytes - 1),
					       PA(chunks ? SZ_2M : 0), bytes, MmCached, 0,
					       flags | MM_ALLOCATE_AND_HOT_REMOVE);
	u64 found = bytes_within(mdl, address, bytes);

	if (mdl)
		ExFreePool(mdl);
	return found;
}

static u64 borrow(PMDL mdl, u64 address, u64 bytes)
{
	u64 found = bytes_within(mdl, address, bytes);

	if (mdl) {
		MmFreePagesFromMdl(mdl);
		ExFreePool(mdl);
	}
	return found;
}

static u64 pages(u64 address, u64 bytes)
{
	return borrow(MmAllocatePagesForMdlEx(PA(address), PA(address + bytes - 1), PA(0), bytes,
					      MmCached, 0), address, bytes);
}

/* Take all the memory that there is, and say how much of it is in the range. */
static u64 everything(u64 address, u64 bytes)
{
	return borrow(MmAllocatePagesForMdlEx(PA(0), PA(-1), PA(0), SZ_2G, MmCached, 0), address,
		      bytes);
}

static u64 contiguous(u64 address, u64 bytes)
{
	void *block = MmAllocateContiguousMemorySpecifyCache(bytes, PA(address),
							     PA(address + bytes - 1), PA(0),
							     MmNonCached);
	u64 found = block && MmGetPhysicalAddress(block).QuadPart == address ? bytes : 0;

	if (block)
		MmFreeContiguousMemory(block);
	return found;
}

static u64 listed(u64 address, u64 bytes)
{
	PPHYSICAL_MEMORY_RANGE ranges = MmGetPhysicalMemoryRanges();
	u64 found = 0;

	for (PPHYSICAL_MEMORY_RANGE at = ranges; at->NumberOfBytes.QuadPart; at++) {
		u64 start = max_t(u64, at->BaseAddress.QuadPart, address);
		u64 end = min_t(u64, at->BaseAddress.QuadPart + at->NumberOfBytes.QuadPart,
				address + bytes);

		found += end > start ? end - start : 0;
	}
	ExFreePool(ranges);
	return found;
}

static u64 mark(u64 address, u64 bytes)
{
	unsigned long *words = memremap(address, bytes, MEMREMAP_WB);

	for (u64 i = 0; words && i < bytes; i += PAGE_SIZE)
		words[i / sizeof(*words)] = PATTERN;
	memunmap(words);
	return words ? bytes : 0;
}

/* How many bytes are in pages that still have their mark, and that Linux knows to stay out of. */
static u64 untouched(u64 address, u64 bytes)
{
	u64 found = 0;

	for (u64 at = address; at < address + bytes; at += PAGE_SIZE) {
		struct page *page = pfn_to_online_page(PHYS_PFN(at));

		if (page && PageOffline(page) &&
		    READ_ONCE_NOCHECK(*(unsigned long *)page_address(page)) == PATTERN)
			found += PAGE_SIZE;
	}
	return found;
}

static u64 copied(u64 address, u64 bytes)
{
	MM_COPY_ADDRESS from = { .PhysicalAddress = PA(address) };
	void *to = kvmalloc(bytes, GFP_KERNEL);
	SIZE_T done = 0;

	if (to)
		MmCopyMemory(to, from, bytes, MM_COPY_MEMORY_PHYSICAL, &done);
	kvfree(to);
	return done;
}

static struct device *device;
static PDMA_ADAPTER adapter;
static ULONG registers;

/* For a device that reaches what lies below @address, in transfers of @bytes. */
static u64 open_adapter(u64 address, u64 bytes)
{
	DEVICE_DESCRIPTION description = {
		.Version = DEVICE_DESCRIPTION_VERSION3,
		.Master = TRUE,
		.ScatterGather = TRUE,
		.MaximumLength = bytes,
		.DmaAddressWidth = ilog2(address),
	};

	device = root_device_register("added");
	dma_coerce_mask_and_coherent(device, DMA_BIT_MASK(32));
	adapter = IoGetDmaAdapter(ntmm_device_object(device), &description, &registers);
	return adapter ? bytes : 0;
}

/* Linux's count leaves out the pages that wait in each CPU's lists. */
static long free_pages_of_linux(void)
{
	long pages = global_zone_page_state(NR_FREE_PAGES);
	struct zone *zones = NODE_DATA(0)->node_zones;
	int cpu;

	for (struct zone *zone = zones; zone < zones + MAX_NR_ZONES; zone++)
		for_each_online_cpu(cpu)
			if (populated_zone(zone))
				pages += per_cpu_ptr(zone->per_cpu_pageset, cpu)->count;
	return pages;
}

/* How much of Linux's free memory the channel takes.  This closes the adapter. */
static u64 channel_cost(u64 address, u64 bytes)
{
	u64 context[DMA_TRANSFER_CONTEXT_SIZE_V1 / sizeof(u64)];
	PDMA_OPERATIONS call = adapter->DmaOperations;
	long pages = free_pages_of_linux();
	void *base;

	call->InitializeDmaTransferContext(adapter, context);
	call->AllocateAdapterChannelEx(adapter, NULL, context, registers, DMA_SYNCHRONOUS_CALLBACK,
				       NULL, NULL, &base);
	pages -= free_pages_of_linux();
	if (base)
		call->FreeAdapterChannel(adapter);
	call->PutDmaAdapter(adapter);
	root_device_unregister(device);
	return PFN_PHYS(max(pages, 0L));
}

/* This is what hv_balloon does with memory that is not its own. */
static void ignore(struct page *page, unsigned int order)
{
}

static u64 hold_callback(u64 address, u64 bytes)
{
	return set_online_page_callback(ignore);
}

static u64 drop_callback(u64 address, u64 bytes)
{
	return restore_online_page_callback(ignore);
}

#define ORDER(name) { #name, name }

static const struct {
	const char *name;
	u64 (*run)(u64 address, u64 bytes);
} orders[] = {
	ORDER(add), ORDER(hot_remove), ORDER(pages), ORDER(everything), ORDER(contiguous),
	ORDER(listed), ORDER(mark), ORDER(untouched), ORDER(copied), ORDER(hold_callback),
	ORDER(drop_callback), ORDER(open_adapter), ORDER(channel_cost),
};

static int obey(const char *text, const struct kernel_param *parameter)
{
	u64 address, bytes;
	char name[16];

	if (sscanf(text, "%15s %llu %llu", name, &address, &bytes) != 3)
		return -EINVAL;
	for (int i = 0; i < ARRAY_SIZE(orders); i++) {
		if (!strcmp(name, orders[i].name)) {
			result = orders[i].run(address, bytes);
			return 0;
		}
	}
	return -EINVAL;
}

module_param_call(order, obey, param_get_ullong, &result, 0600);

MODULE_DESCRIPTION("A driver for ntmm_compat's tests");
MODULE_LICENSE("GPL");
