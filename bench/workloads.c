// SPDX-License-Identifier: GPL-2.0
/* Each workload, through the module and as a hand-written port would do it. */
#include <linux/mman.h>
#include <linux/set_memory.h>
#include <linux/vmalloc.h>

#include "core/base/base.h"
#include "workloads.h"

/* Nothing else in the guest uses low memory, so these are free. */
#define WIDE_RANGE	SZ_512M
#define NARROW_RANGE	(SZ_512M + SZ_256M)
#define MAPPED_PAGES	16
#define BURST		10000

static struct page *pages[SZ_64M / PAGE_SIZE];
static void *burst[BURST];
static LOOKASIDE_LIST_EX lookaside;
static void *pool_block;
static unsigned long user_buffer;

/* For each of two CPUs. */
static struct {
	struct page *pages[MAPPED_PAGES];
	PMDL backing, mdl;
} scattered[2];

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
	PMDL mdl = scattered[raw_smp_processor_id()].mdl;
	void *address = MmMapLockedPagesSpecifyCache(mdl, KernelMode, MmCached, NULL, FALSE,
						     NormalPagePriority);

	if (address)
		MmUnmapLockedPages(address, mdl);
	return address;
}

static bool native_mapping(size_t bytes)
{
	void *address =
		vmap(scattered[raw_smp_processor_id()].pages, MAPPED_PAGES, VM_MAP, PAGE_KERNEL);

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

static bool shim_lookaside(size_t bytes)
{
	void *block = ExAllocateFromLookasideListEx(&lookaside);

	if (block)
		ExFreeToLookasideListEx(&lookaside, block);
	return block;
}

static bool shim_header(size_t bytes)
{
	PMDL mdl = IoAllocateMdl(pool_block, 256, FALSE, FALSE, NULL);

	if (mdl) {
		MmBuildMdlForNonPagedPool(mdl);
		IoFreeMdl(mdl);
	}
	return mdl;
}

static bool native_header(size_t bytes)
{
	void *header = kmalloc(sizeof(MDL) + sizeof(PFN_NUMBER), GFP_KERNEL);

	kfree(header);
	return header;
}

bool shim_pin_of(unsigned long address, size_t bytes)
{
	PMDL mdl = IoAllocateMdl((void *)address, bytes, FALSE, FALSE, NULL);

	if (mdl) {
		MmProbeAndLockPages(mdl, UserMode, IoWriteAccess);
		MmUnlockPages(mdl);
		IoFreeMdl(mdl);
	}
	return mdl;
}

static bool shim_pin(size_t bytes)
{
	return shim_pin_of(user_buffer, bytes);
}

bool native_pin_of(unsigned long address, size_t bytes)
{
	struct page **pinned = kmalloc_array(PFN_DOWN(bytes), sizeof(*pinned), GFP_KERNEL);
	int count = pinned ? pin_user_pages_fast(address, PFN_DOWN(bytes),
						 FOLL_WRITE | FOLL_LONGTERM, pinned) :
			     0;

	unpin_user_pages_dirty_lock(pinned, max(count, 0), true);
	kfree(pinned);
	return count == PFN_DOWN(bytes);
}

static bool native_pin(size_t bytes)
{
	return native_pin_of(user_buffer, bytes);
}

/* Allocate them all before any is freed, so that no cache can help. */
static __always_inline bool burst_of(void *(*get)(void), void (*put)(void *block))
{
	int got = 0;

	while (got < BURST && (burst[got] = get()))
		got++;
	for (int i = 0; i < got; i++)
		put(burst[i]);
	return got == BURST;
}

static void *get_shim_page(void)
{
	return MmAllocateContiguousMemory(PAGE_SIZE, PA(-1));
}

static void put_shim_page(void *block)
{
	MmFreeContiguousMemory(block);
}

static bool shim_page_burst(size_t bytes)
{
	return burst_of(get_shim_page, put_shim_page);
}

static void *get_native_page(void)
{
	return alloc_pages_exact(PAGE_SIZE, GFP_KERNEL);
}

static void put_native_page(void *block)
{
	free_pages_exact(block, PAGE_SIZE);
}

static bool native_page_burst(size_t bytes)
{
	return burst_of(get_native_page, put_native_page);
}

static void *get_shim_pool(void)
{
	return ExAllocatePoolWithTag(NonPagedPoolNx, 256, TAG);
}

static void put_shim_pool(void *block)
{
	ExFreePoolWithTag(block, TAG);
}

static bool shim_pool_burst(size_t bytes)
{
	return burst_of(get_shim_pool, put_shim_pool);
}

static void *get_native_pool(void)
{
	return kmalloc(256, GFP_KERNEL);
}

static void put_native_pool(void *block)
{
	kfree(block);
}

static bool native_pool_burst(size_t bytes)
{
	return burst_of(get_native_pool, put_native_pool);
}

const struct workload workloads[] = {
	{ "4 KiB contiguous", "alloc_pages_exact", "0.7", SZ_4K, 5000,
	  shim_cached_block, native_block, BOTH_ON_TWO },
	{ "10,000 pages, then their frees", "alloc_pages_exact", "-", SZ_4K, 1,
	  shim_page_burst, native_page_burst, .objects = BURST },
	{ "64 KiB contiguous", "alloc_pages_exact", "1.0", SZ_64K, 2000,
	  shim_cached_block, native_block, BOTH_ON_TWO },
	{ "64 KiB write-combined", "set_memory_wc", "0.1", SZ_64K, 200,
	  shim_combined_block, native_combined_block, BOTH_ON_TWO },
	/* Linux hands out the same blocks again only after some rounds, hence eight. */
	{ "64 MiB MDL", "alloc_page loop", "0.5", SZ_64M, 8, shim_mdl, native_page_loop },
	{ "64 MiB MDL", "bulk allocator", "-", SZ_64M, 8, shim_mdl, native_bulk },
	{ "64 MiB MDL", "order-9 blocks", "3", SZ_64M, 8, shim_mdl, native_large_pages },
	{ "4 MiB write-combined MDL", "set_pages_array_wc", "1.0", SZ_4M, 4,
	  shim_combined_mdl, native_combined_pages },
	{ "Map 16 scattered pages", "vmap", "0.6", 0, 4000,
	  shim_mapping, native_mapping, BOTH_ON_TWO },
	{ "256-byte pool block", "kmalloc", "1.3", 0, 50000, shim_pool, native_pool, BOTH_ON_TWO },
	{ "10,000 pool blocks, then their frees", "kmalloc", "-", 0, 1,
	  shim_pool_burst, native_pool_burst, .objects = BURST },
	{ "256 bytes from a lookaside list", "kmalloc", "0.7", 0, 50000,
	  shim_lookaside, native_pool },
	{ "Allocate, build and free an MDL", "kmalloc", "2", 0, 20000, shim_header, native_header },
	{ "Lock 1 MiB of a process", "pin_user_pages_fast", "1.2", SZ_1M, 200,
	  shim_pin, native_pin },
	{ "64 MiB in a range", "alloc_contig_range", "1.2", SZ_64M, 2,
	  shim_wide_range, native_range },
	{ "64 KiB in a narrow range", "alloc_contig_range", "0.1", SZ_64K, 200,
	  shim_narrow_range, native_range, SHIM_ON_TWO },
	{}
};

static bool scatter(typeof(&scattered[0]) set)
{
	set->backing = MmAllocatePagesForMdlEx(PA(0), PA(-1), PA(0), 4 * MAPPED_PAGES * PAGE_SIZE,
					       MmCached, MM_ALLOCATE_FULLY_REQUIRED);
	set->mdl = IoAllocateMdl(NULL, MAPPED_PAGES * PAGE_SIZE, FALSE, FALSE, NULL);
	if (!set->backing || !set->mdl)
		return false;
	for (int i = 0; i < MAPPED_PAGES; i++) {
		MmGetMdlPfnArray(set->mdl)[i] = MmGetMdlPfnArray(set->backing)[2 * i];
		set->pages[i] = pfn_to_page(MmGetMdlPfnArray(set->mdl)[i]);
	}
	set->mdl->MdlFlags = MDL_PAGES_LOCKED;
	return true;
}

int workloads_init(void)
{
	ExInitializeLookasideListEx(&lookaside, NULL, NULL, NonPagedPoolNx, 0, 256, TAG, 0);
	pool_block = ExAllocatePoolWithTag(NonPagedPoolNx, 256, TAG);
	user_buffer = vm_mmap(NULL, 0, SZ_1M, PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, 0);
	return pool_block && !IS_ERR_VALUE(user_buffer) && scatter(&scattered[0]) &&
			       scatter(&scattered[1]) ?
		       0 :
		       -ENOMEM;
}

void workloads_exit(void)
{
	ExDeleteLookasideListEx(&lookaside);
	if (pool_block)
		ExFreePool(pool_block);
	for (int i = 0; i < ARRAY_SIZE(scattered); i++) {
		if (scattered[i].mdl)
			IoFreeMdl(scattered[i].mdl);
		if (scattered[i].backing) {
			MmFreePagesFromMdl(scattered[i].backing);
			ExFreePool(scattered[i].backing);
		}
	}
}
