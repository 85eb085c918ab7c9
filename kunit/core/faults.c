// SPDX-License-Identifier: GPL-2.0
/*
 * Fail the first allocation or change of cache type within a call, then the
 * second, and so on until the call no longer gets that far.  The machine's
 * script checks afterwards that nothing has leaked.
 */
#include <linux/pci.h>

#include "fixture.h"

struct attempt {
	struct kunit *test;
	unsigned int nth;
	bool reached;
	PMDL typeless;
	PDMA_ADAPTER adapter;
};

static unsigned int swap_countdown(unsigned int countdown)
{
#ifdef CONFIG_FAULT_INJECTION
	swap(countdown, current->fail_nth);
#endif
	return countdown;
}

/* Evaluate @call with the fault armed. */
#define FAULTY(attempt, call) ({			\
	typeof(call) result;				\
							\
	swap_countdown((attempt)->nth);			\
	result = call;					\
	(attempt)->reached = !swap_countdown(0);	\
	result;						\
})

static void try_block(struct attempt *attempt, size_t bytes, u64 high, MEMORY_CACHING_TYPE cache,
		      ULONG protect)
{
	void *block = FAULTY(attempt, MmAllocateContiguousNodeMemory(bytes, PA(0), PA(high), PA(0),
								     protect, MM_ANY_NODE_OK));

	if (!block)
		return;
	KUNIT_EXPECT_TRUE(attempt->test, block_is_sound(block, bytes, 0, high, cache));
	MmFreeContiguousMemory(block);
}

static void cached_block(struct attempt *attempt)
{
	try_block(attempt, MIB(1), TOP, MmCached, PAGE_READWRITE);
}

static void low_uncached_block(struct attempt *attempt)
{
	try_block(attempt, MIB(5), MIB(900), MmNonCached, PAGE_READWRITE | PAGE_NOCACHE);
}

static void executable_block(struct attempt *attempt)
{
	try_block(attempt, MIB(1), TOP, MmWriteCombined,
		  PAGE_EXECUTE_READWRITE | PAGE_WRITECOMBINE);
}

static void typed_mdl(struct attempt *attempt)
{
	PMDL mdl = FAULTY(attempt, get_pages(MIB(3) + PAGES(5), 0, TOP, MmWriteCombined, DIRTY));

	KUNIT_EXPECT_TRUE(attempt->test, !mdl || mdl_is_sound(mdl, 0, TOP, MmWriteCombined));
	free_mdl(mdl);
}

static void typed_free(struct attempt *attempt)
{
	/* More than the module would keep for reuse. */
	PMDL mdl = get_pages(MIB(20), 0, TOP, MmNonCached, FULLY | DIRTY);

	KUNIT_ASSERT_NOT_NULL(attempt->test, mdl);
	FAULTY(attempt, (MmFreePagesFromMdl(mdl), 0));
	for (unsigned long i = 0; i < pages_of(mdl); i++) {
		unsigned long pfn = MmGetMdlPfnArray(mdl)[i];

		KUNIT_ASSERT_TRUE(attempt->test,
				  is_allocated(pfn) || cache_at(direct(pfn)) == MmCached);
	}
	ExFreePool(mdl);
}

static void pool_blocks(struct attempt *attempt)
{
	static const size_t sizes[] = { 100, PAGES(3), PAGES(9) };
	void *blocks[ARRAY_SIZE(sizes)];

	/* A new tag makes a new call site. */
	FAULTY(attempt, (blocks[0] = ExAllocatePool2(POOL_FLAG_PAGED, sizes[0], TAG + attempt->nth),
			 blocks[1] = ExAllocatePool2(POOL_FLAG_PAGED, sizes[1], TAG + attempt->nth),
			 blocks[2] = ExAllocatePool2(POOL_FLAG_NON_PAGED_EXECUTE, sizes[2], TAG)));
	for (int i = 0; i < ARRAY_SIZE(sizes); i++) {
		KUNIT_EXPECT_TRUE(attempt->test, !blocks[i] || is_filled(blocks[i], 0, sizes[i]));
		if (blocks[i])
			ExFreePool(blocks[i]);
	}
}

static void non_cached(struct attempt *attempt)
{
	void *memory = FAULTY(attempt, MmAllocateNonCachedMemory(MIB(1)));

	if (!memory)
		return;
	KUNIT_EXPECT_EQ(attempt->test, cache_at(memory + MIB(1) - 1), MmNonCached);
	MmFreeNonCachedMemory(memory, MIB(1));
}

static void memory_ranges(struct attempt *attempt)
{
	PPHYSICAL_MEMORY_RANGE ranges = FAULTY(attempt, MmGetPhysicalMemoryRanges());

	if (!ranges)
		return;
	KUNIT_EXPECT_GT(attempt->test, ranges->NumberOfBytes.QuadPart, 0);
	ExFreePool(ranges);
}

static void retyping_map(struct attempt *attempt)
{
	MEMORY_CACHING_TYPE cache = attempt->nth % 2 ? MmNonCached : MmWriteCombined;
	PMDL mdl = attempt->typeless;
	void *address = FAULTY(attempt, MmMapLockedPagesSpecifyCache(mdl, KernelMode, cache, NULL,
								     FALSE, NormalPagePriority));

	if (!address)
		return;
	KUNIT_EXPECT_TRUE(attempt->test, shows_frames(address, mdl, cache) &&
			  mdl_is_sound(mdl, 0, TOP, cache));
	MmUnmapLockedPages(address, mdl);
}

static void reservation(struct attempt *attempt)
{
	void *base = FAULTY(attempt, MmAllocateMappingAddress(MIB(8), TAG));
	struct attempt again = { .nth = 1 };
	PMDL mdl = attempt->typeless;

	if (!base)
		return;
	/* This one must not depend on memory. */
	KUNIT_EXPECT_NOT_NULL(attempt->test,
			      FAULTY(&again, MmMapLockedPagesWithReservedMapping(base, TAG, mdl,
										 MmCached)));
	KUNIT_EXPECT_FALSE(attempt->test, again.reached);
	MmUnmapReservedMapping(base, TAG, mdl);
	MmFreeMappingAddress(base, TAG);
}

static void io_space(struct attempt *attempt)
{
	u64 bar = pci_resource_start(need_edu(attempt->test), 0);
	void *address = FAULTY(attempt,
			       MmMapIoSpaceEx(PA(bar), 8, NTMM_PAGE_READONLY | PAGE_NOCACHE));

	if (!address)
		return;
	KUNIT_EXPECT_EQ(attempt->test, frame_at(address), PHYS_PFN(bar));
	MmUnmapIoSpace(address, 8);
}

static void locking(struct attempt *attempt)
{
	PMDL mdl;

	FAULTY(attempt, (mdl = IoAllocateMdl(attempt, 8, FALSE, FALSE, NULL),
			 mdl ? MmProbeAndLockPages(mdl, KernelMode, IoReadAccess) : (void)0, 0));
	if (!mdl)
		return;
	if (mdl->MdlFlags & MDL_PAGES_LOCKED)
		MmUnlockPages(mdl);
	else
		expect_report(attempt->test, "MmProbeAndLockPages", "0xc000009a", "0x1E");
	IoFreeMdl(mdl);
}

static PDMA_ADAPTER get_adapter(struct kunit *test)
{
	DEVICE_DESCRIPTION description = {
		.Master = TRUE, .Dma32BitAddresses = TRUE, .MaximumLength = MIB(1),
	};
	ULONG registers;

	return IoGetDmaAdapter(ntmm_device_object(&need_edu(test)->dev), &description, &registers);
}

static void adapter(struct attempt *attempt)
{
	PDMA_ADAPTER adapter = FAULTY(attempt, get_adapter(attempt->test));

	if (adapter)
		adapter->DmaOperations->PutDmaAdapter(adapter);
}

static void common_buffers(struct attempt *attempt)
{
	PDMA_OPERATIONS call = attempt->adapter->DmaOperations;
	PHYSICAL_ADDRESS logical[2];
	void *buffers[2];

	FAULTY(attempt,
	       (buffers[0] = call->AllocateCommonBuffer(attempt->adapter, MIB(1), logical, 1),
		buffers[1] = call->AllocateCommonBufferEx(attempt->adapter, NULL, MIB(1),
							  logical + 1, FALSE, 0)));
	for (int i = 0; i < 2; i++) {
		if (!buffers[i])
			continue;
		KUNIT_EXPECT_EQ(attempt->test, logical[i].QuadPart, __pa(buffers[i]));
		call->FreeCommonBuffer(attempt->adapter, MIB(1), logical[i], buffers[i], TRUE);
	}
}

static void put_at_once(PDEVICE_OBJECT device, PIRP irp, PSCATTER_GATHER_LIST list, PVOID context)
{
	struct attempt *attempt = context;

	KUNIT_EXPECT_EQ(attempt->test, list->Elements[0].Length, SZ_64K);
	attempt->adapter->DmaOperations->PutScatterGatherList(attempt->adapter, list, TRUE);
}

static void scatter_gather(struct attempt *attempt)
{
	PDMA_ADAPTER adapter = attempt->adapter;

	FAULTY(attempt,
	       adapter->DmaOperations->GetScatterGatherList(adapter, NULL, attempt->typeless, NULL,
							    SZ_64K, put_at_once, attempt, TRUE));
}

#define ROW(function) { #function, function }

static const struct row {
	const char *name;
	void (*run)(struct attempt *attempt);
} rows[] = {
	ROW(cached_block), ROW(low_uncached_block), ROW(executable_block), ROW(typed_mdl),
	ROW(typed_free), ROW(pool_blocks), ROW(non_cached), ROW(memory_ranges), ROW(retyping_map),
	ROW(reservation), ROW(io_space), ROW(locking), ROW(adapter), ROW(common_buffers),
	ROW(scatter_gather),
};
TABLE(rows);

static void each_step_can_fail(struct kunit *test)
{
	const struct row *row = test->param_value;
	struct attempt attempt = { test };

	if (!IS_ENABLED(CONFIG_FAULT_INJECTION))
		kunit_skip(test, "this kernel has no fault injection");
	attempt.adapter = get_adapter(test);
	attempt.typeless = MmAllocatePagesForMdl(PA(0), PA(TOP), PA(0), MIB(5));
	KUNIT_ASSERT_TRUE(test, attempt.adapter && attempt.typeless);
	do {
		attempt.nth++;
		row->run(&attempt);
	} while (attempt.reached);
	KUNIT_EXPECT_GT(test, attempt.nth, 1);
	kunit_info(test, "%s has %u steps\n", row->name, attempt.nth - 1);
	free_mdl(attempt.typeless);
	attempt.adapter->DmaOperations->PutDmaAdapter(attempt.adapter);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(each_step_can_fail, rows_gen_params),
	{}
};

SUITE("faults", cases);
