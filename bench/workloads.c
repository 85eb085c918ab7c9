// SPDX-License-Identifier: GPL-2.0
/* Each workload, through the module and as a hand-written port would do it. */
#include <linux/set_memory.h>
#include <linux/vmalloc.h>

#include "core/base/base.h"
#include "workloads.h"

/* Nothing else in the guest uses low memory, so these are free. */
#define WIDE_RANGE	SZ_512M
#define NARROW_RANGE	(SZ_512M + SZ_256M)
#define MAPPED_PAGES	16

static struct page *pages[SZ_64M / PAGE_SIZE];
static struct page *scattered[MAPPED_PAGES];
static PMDL backing, scattered_mdl;

static __always_inline bool shim_block(size_t bytes, u64 low, u64 high, MEMORY_CACHING_TYPE cache)
{
	void *block = MmAllocateContiguousMemorySpecifyCacheNode(bytes, PA(low), PA(high), PA(0),
								 cache, MM_ANY_NODE_OK);

	if (block)
		MmFreeContiguousMemory(block);
	return block;
}

static bool shim_cached_block(size_t bytes)
{
	return shim_block(bytes, 0, U64_MAX, MmCached);
}

static bool native_block(size_t bytes)
{
	void *block = alloc_pages_exact(bytes, GFP_KERNEL);

	if (block)
		free_pages_exact(block, bytes);
	return block;
}

static bool shim_combined_block(size_t bytes)
{
	return shim_block(bytes, 0, U64_MAX, MmWriteCombined);
}

static bool native_combined_block(size_t bytes)
{
	unsigned long block = __get_free_pages(GFP_KERNEL, get_order(bytes));
	bool done = block && !set_memory_wc(block, PFN_DOWN(bytes)) &&
		    !set_memory_wb(block, PFN_DOWN(bytes));

	free_pages(block, get_order(bytes));
	return done;
}

static bool shim_typed_mdl(size_t bytes, MEMORY_CACHING_TYPE cache)
{
	PMDL mdl = MmAllocatePagesForMdlEx(PA(0), PA(-1), PA(0), bytes, cache,
					   MM_DONT_ZERO_ALLOCATION | MM_ALLOCATE_FULLY_REQUIRED);

	if (mdl) {
		MmFreePagesFromMdl(mdl);
		ExFreePool(mdl);
	}
	return mdl;
}

bool shim_mdl(size_t bytes)
{
	return shim_typed_mdl(bytes, MmCached);
}

static bool shim_combined_mdl(size_t bytes)
{
	return shim_typed_mdl(bytes, MmWriteCombined);
}

static __always_inline bool native_array(unsigned long count, unsigned int order, bool combined)
{
	unsigned long got = 0;
	bool done;

	while (got < count && (pages[got] = alloc_pages(GFP_KERNEL, order)))
		got++;
	done = got == count &&
	       (!combined || (!set_pages_array_wc(pages, got) && !set_pages_array_wb(pages, got)));
	for (unsigned long i = 0; i < got; i++)
		__free_pages(pages[i], order);
	return done;
}

static bool native_page_loop(size_t bytes)
{
	return native_array(PFN_DOWN(bytes), 0, false);
}

static bool native_large_pages(size_t bytes)
{
	return native_array(bytes / SZ_2M, 9, false);
}

static bool native_combined_pages(size_t bytes)
{
	return native_array(PFN_DOWN(bytes), 0, true);
}

static bool native_bulk(size_t bytes)
{
	unsigned long got;

	memset(pages, 0, sizeof(pages));
	got = alloc_pages_bulk_array(GFP_KERNEL, PFN_DOWN(bytes), pages);
	for (unsigned long i = 0; i < got; i++)
		__free_page(pages[i]);
	return got == PFN_DOWN(bytes);
}

static bool shim_mapping(size_t bytes)
{
	void *address = MmMapLockedPagesSpecifyCache(scattered_mdl, KernelMode, MmCached, NULL,
						     FALSE, NormalPagePriority);

	if (address)
		MmUnmapLockedPages(address, scattered_mdl);
	return address;
}

static bool native_mapping(size_t bytes)
{
	void *address = vmap(scattered, MAPPED_PAGES, VM_MAP, PAGE_KERNEL);

	vunmap(address);
	return address;
}

static bool shim_pool(size_t bytes)
{
	void *block = ExAllocatePoolWithTag(NonPagedPoolNx, 256, TAG);

	if (block)
		ExFreePoolWithTag(block, TAG);
	return block;
}

static bool native_pool(size_t bytes)
{
	void *block = kmalloc(256, GFP_KERNEL);

	kfree(block);
	return block;
}

static bool shim_wide_range(size_t bytes)
{
	return shim_block(bytes, WIDE_RANGE, WIDE_RANGE + SZ_128M - 1, MmCached);
}

static bool shim_narrow_range(size_t bytes)
{
	return shim_block(bytes, NARROW_RANGE, NARROW_RANGE + SZ_8M - 1, MmCached);
}

static bool native_range(size_t bytes)
{
	unsigned long first = PFN_DOWN(WIDE_RANGE + SZ_128M);

	if (ntmm_alloc_contig_range(first, first + PFN_DOWN(bytes)))
		return false;
	free_contig_range(first, PFN_DOWN(bytes));
	return true;
}

const struct workload workloads[] = {
	{ "4 KiB contiguous", "alloc_pages_exact", "1.5", SZ_4K, 5000,
	  shim_cached_block, native_block, true },
	{ "64 KiB contiguous", "alloc_pages_exact", "1.0", SZ_64K, 2000,
	  shim_cached_block, native_block, true },
	{ "64 KiB write-combined", "set_memory_wc", "0.1", SZ_64K, 200,
	  shim_combined_block, native_combined_block },
	{ "64 MiB MDL", "alloc_page loop", "0.5", SZ_64M, 2, shim_mdl, native_page_loop },
	{ "64 MiB MDL", "bulk allocator", "-", SZ_64M, 2, shim_mdl, native_bulk },
	{ "64 MiB MDL", "order-9 blocks", "-", SZ_64M, 2, shim_mdl, native_large_pages },
	{ "4 MiB write-combined MDL", "set_pages_array_wc", "1.0", SZ_4M, 4,
	  shim_combined_mdl, native_combined_pages },
	{ "Map 16 scattered pages", "vmap", "1.0", 0, 4000, shim_mapping, native_mapping },
	{ "256-byte pool block", "kmalloc", "2.0", 0, 50000, shim_pool, native_pool, true },
	{ "64 MiB in a range", "alloc_contig_range", "1.2", SZ_64M, 2,
	  shim_wide_range, native_range },
	{ "64 KiB in a narrow range", "alloc_contig_range", "0.1", SZ_64K, 200,
	  shim_narrow_range, native_range },
	{}
};

int workloads_init(void)
{
	backing = MmAllocatePagesForMdlEx(PA(0), PA(-1), PA(0), 2 * MAPPED_PAGES * PAGE_SIZE,
					  MmCached, MM_ALLOCATE_FULLY_REQUIRED);
	scattered_mdl = IoAllocateMdl(NULL, MAPPED_PAGES * PAGE_SIZE, FALSE, FALSE, NULL);
	if (!backing || !scattered_mdl)
		return -ENOMEM;
	for (int i = 0; i < MAPPED_PAGES; i++) {
		MmGetMdlPfnArray(scattered_mdl)[i] = MmGetMdlPfnArray(backing)[2 * i];
		scattered[i] = pfn_to_page(MmGetMdlPfnArray(backing)[2 * i]);
	}
	scattered_mdl->MdlFlags = MDL_PAGES_LOCKED;
	return 0;
}

void workloads_exit(void)
{
	if (scattered_mdl)
		IoFreeMdl(scattered_mdl);
	if (backing) {
		MmFreePagesFromMdl(backing);
		ExFreePool(backing);
	}
}
