// SPDX-License-Identifier: GPL-2.0
/* Driver bugs: each gets one report, and the memory concerned stays as it was. */
#include "fixture.h"

#define FILL 0x5a

static void *filled(struct kunit *test, void *memory, size_t bytes)
{
	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memset(memory, FILL, bytes);
}

static bool is_intact(const void *memory, size_t bytes)
{
	return is_mapped(memory) && is_allocated(frame_at(memory)) &&
	       is_filled(memory, FILL, bytes);
}

static const struct size {
	const char *name;
	size_t bytes;
} sizes[] = {
	{ "small", 200 }, { "pages", PAGES(4) }, { "odd pages", PAGES(3) }, { "large", MIB(5) },
};
TABLE(sizes);

static void bad_pool_frees(struct kunit *test)
{
	size_t bytes = ((const struct size *)test->param_value)->bytes;
	void *block = filled(test, ExAllocatePoolWithTag(NonPagedPoolNx, bytes, TAG), bytes);

	ExFreePool(block + 16);
	expect_report(test, "ExFreePool", "inside a block", "0xC4/0x10");
	ExFreePoolWithTag(block, 0x0a25731b);
	expect_report(test, "ExFreePoolWithTag", "'\\x1bs%\\x0a', but the block has 'Test'",
		      "0xC2/0x0A");
	MmFreeContiguousMemory(block);
	expect_report(test, "MmFreeContiguousMemory", "pool memory", "0xC2/0x60");
	IoFreeMdl(block);
	expect_report(test, "IoFreeMdl", "pool memory", "0xC2/0x0A");
	KUNIT_EXPECT_TRUE(test, is_intact(block, bytes));

	ExFreePool(block);
	ExFreePool(block);
	/* An address that has been unmapped leaves no trace. */
	if (is_vmalloc_addr(block))
		expect_report(test, "ExFreePool", "not allocated here", "0xC4/0x10");
	else
		expect_report(test, "ExFreePool", "freed already", "0xC2/0x07");
}

static void bad_contiguous_frees(struct kunit *test)
{
	const char *routine = "MmFreeContiguousMemory";
	void *block = filled(test, get_block(PAGES(3), 0, TOP, MmCached), PAGES(3));

	MmFreeContiguousMemory(block + PAGE_SIZE);
	expect_report(test, routine, "inside a block", "0xC2/0x60");
	MmFreeContiguousMemory(block + 1);
	expect_report(test, routine, "inside a block", "0xC2/0x60");
	set_parameter(test, "strict", "Y");
	MmFreeContiguousMemorySpecifyCache(block, PAGES(2), MmCached);
	expect_report(test, "MmFreeContiguousMemorySpecifyCache", "NumberOfBytes", "0xC2/0x60");
	MmFreeContiguousMemorySpecifyCache(block, PAGES(3), MmNonCached);
	expect_report(test, "MmFreeContiguousMemorySpecifyCache", "CacheType", "0xC2/0x60");
	ExFreePool(block);
	expect_report(test, "ExFreePool", "contiguous memory", "0xC4/0x10");
	MmFreeNonCachedMemory(block, PAGES(3));
	expect_report(test, "MmFreeNonCachedMemory", "contiguous memory", "0xC2/0x60");
	KUNIT_EXPECT_TRUE(test, is_intact(block, PAGES(3)));
	MmFreeContiguousMemory(block);
	MmFreeContiguousMemory(block);
	expect_report(test, routine, "freed already", "0xC2/0x60");
}

static void null_and_foreign_pointers(struct kunit *test)
{
	static char in_image[64];
	void *of_linux = filled(test, kunit_kmalloc(test, 256, GFP_KERNEL), 256);
	void *foreign[] = { in_image, (void *)0x1000, (void *)BIT(62), (void *)-16L };

	ExFreePool(NULL);
	expect_report(test, "ExFreePool", "NULL", "0xC4/0x10");
	MmFreeContiguousMemory(NULL);
	expect_report(test, "MmFreeContiguousMemory", "NULL", "0xC2/0x60");
	MmFreePagesFromMdl(NULL);
	expect_report(test, "MmFreePagesFromMdl", "NULL", "0x50");
	for (int i = 0; i < ARRAY_SIZE(foreign); i++) {
		IoFreeMdl(foreign[i]);
		expect_report(test, "IoFreeMdl", "not allocated here", "0xC4/0x10");
		MmUnmapIoSpace(foreign[i], 1);
		expect_report(test, "MmUnmapIoSpace", "not mapped", "0xDA/0x400");
	}
	/* The mistake is not checked: Linux may have reused what an earlier case freed. */
	MmFreeContiguousMemory(of_linux);
	expect_report(test, "MmFreeContiguousMemory", "", "0xC2/0x60");
	MmFreeContiguousMemory(&test);
	expect_report(test, "MmFreeContiguousMemory", "", "0xC2/0x60");
	KUNIT_EXPECT_TRUE(test, is_intact(of_linux, 256));
}

static void bad_frames_free_nothing(struct kunit *test)
{
	PMDL mdl = some_pages(test, 2);
	PPFN_NUMBER own = MmGetMdlPfnArray(mdl);
	void *block = filled(test, get_block(1, 0, TOP, MmCached), 1);
	const struct {
		PFN_NUMBER frame;
		const char *mistake;
	} rows[] = {
		{ own[0], "listed twice" }, { frame_at(block), "not allocated into an MDL" },
		{ frame_at(&test), "frame 2" }, { BIT(40), "does not exist" },
		{ ULONG_MAX, "does not exist" },
	};

	filled(test, map_mdl(mdl), PAGES(2));
	for (int i = 0; i < ARRAY_SIZE(rows); i++) {
		MmFreePagesFromMdl(
			header_over(test, (PFN_NUMBER[]){ own[0], own[1], rows[i].frame }, 3));
		expect_report(test, "MmFreePagesFromMdl", rows[i].mistake, "0x1A/0x1236");
	}
	mdl->ByteCount = PAGES(900);
	MmFreePagesFromMdl(mdl);
	expect_report(test, "MmFreePagesFromMdl", "room", "0x40");
	mdl->ByteCount = PAGES(2);
	KUNIT_EXPECT_TRUE(test, is_intact(map_mdl(mdl), PAGES(2)) && is_intact(block, 1));

	MmFreePagesFromMdl(mdl);
	MmFreePagesFromMdl(mdl);
	expect_report(test, "MmFreePagesFromMdl", "freed already", "0x4E/0x07");
	MmFreePagesFromMdl(header_over(test, own, 2));
	expect_report(test, "MmFreePagesFromMdl", "freed already", "0x1A/0x1236");
	ExFreePool(mdl);
	MmFreeContiguousMemory(block);
}

static void bad_mappings(struct kunit *test)
{
	PMDL mdl = some_pages(test, 2), unlocked = IoAllocateMdl(NULL, 1, FALSE, FALSE, NULL);
	void *address;

	set_parameter(test, "strict", "Y");
	KUNIT_EXPECT_NULL(test, map_mdl(unlocked));
	expect_report(test, "MmGetSystemAddressForMdlSafe", "not locked", "0xC4/0xB3");
	KUNIT_EXPECT_NULL(test, map_mdl(header_over(test, (PFN_NUMBER[]){ BIT(27) }, 1)));
	expect_report(test, "MmGetSystemAddressForMdlSafe", "neither RAM", "0xC4/0x89");
	KUNIT_EXPECT_NULL(test, MmMapLockedPages(mdl, 2));
	expect_report(test, "MmMapLockedPages", "AccessMode", NULL);
	KUNIT_EXPECT_NULL(test, MmGetSystemAddressForMdlSafe(mdl, 100));
	expect_report(test, "MmGetSystemAddressForMdlSafe", "Priority", NULL);

	address = filled(test, map_mdl(mdl), PAGES(2));
	KUNIT_EXPECT_NULL(test, MmMapLockedPages(mdl, KernelMode));
	expect_report(test, "MmMapLockedPages", "mapped already", "0xC4/0xB2");
	MmUnmapLockedPages(address + PAGE_SIZE, mdl);
	expect_report(test, "MmUnmapLockedPages", "not where", "0xDA/0x03");
	MmUnmapLockedPages(address, unlocked);
	expect_report(test, "MmUnmapLockedPages", "not mapped", "0xC4/0xB6");
	MmUnmapIoSpace(address, PAGES(2));
	expect_report(test, "MmUnmapIoSpace", "not mapped", "0xDA/0x400");
	IoFreeMdl(mdl);
	expect_report(test, "IoFreeMdl", "still mapped", "0xC4/0xB8");
	KUNIT_EXPECT_TRUE(test, is_intact(address, PAGES(2)));

	MmUnmapLockedPages(address, mdl);
	MmUnmapLockedPages(address, mdl);
	expect_report(test, "MmUnmapLockedPages", "not mapped", "0xC4/0xB6");
	IoFreeMdl(unlocked);
	free_mdl(mdl);
}

static void bad_io_mappings(struct kunit *test)
{
	void *block = filled(test, get_block(1, 0, TOP, MmCached), 1);
	void *view = MmMapIoSpace(PA(__pa(block)), 1, MmCached);
	struct page *of_linux = alloc_page(GFP_KERNEL);

	set_parameter(test, "strict", "Y");
	KUNIT_EXPECT_NULL(test, MmMapIoSpace(PA(page_to_phys(of_linux)), 1, MmCached));
	expect_report(test, "MmMapIoSpace", "not allocated or locked", "0xC4/0x83");
	MmUnmapIoSpace(view, PAGES(2));
	expect_report(test, "MmUnmapIoSpace", "NumberOfBytes", "0xDA/0x02");
	MmFreeContiguousMemory(block);
	expect_report(test, "MmFreeContiguousMemory", "still mapped", "0x4E/0x9A");
	KUNIT_EXPECT_TRUE(test, is_intact(view, 1));
	MmUnmapIoSpace(view, 1);
	__free_page(of_linux);
}

static void bad_reservations(struct kunit *test)
{
	const char *map = "MmMapLockedPagesWithReservedMapping";
	PMDL mdl, other;
	void *base;

	need_page_tables(test);
	mdl = some_pages(test, 1);
	other = some_pages(test, 1);
	base = MmAllocateMappingAddress(PAGES(2), TAG);
	KUNIT_EXPECT_NULL(test, MmMapLockedPagesWithReservedMapping(base, 1, mdl, MmCached));
	expect_report(test, map, "tag", "0xDA/0x104");
	KUNIT_EXPECT_NULL(test, MmMapLockedPagesWithReservedMapping(test, TAG, mdl, MmCached));
	expect_report(test, map, "not a reserved address", "0xDA/0x105");
	MmUnmapReservedMapping(base, TAG, mdl);
	expect_report(test, "MmUnmapReservedMapping", "not mapped", "0xDA/0x10B");

	filled(test, MmMapLockedPagesWithReservedMapping(base, TAG, mdl, MmCached), PAGE_SIZE);
	KUNIT_EXPECT_NULL(test, MmMapLockedPagesWithReservedMapping(base, TAG, other, MmCached));
	expect_report(test, map, "still mapped", "0xDA/0x107");
	MmUnmapReservedMapping(base, TAG, other);
	expect_report(test, "MmUnmapReservedMapping", "another MDL", "0xDA/0x10B");
	MmFreeMappingAddress(base, TAG);
	expect_report(test, "MmFreeMappingAddress", "still mapped", "0xDA/0x103");
	KUNIT_EXPECT_TRUE(test, is_intact(base, PAGE_SIZE));
	MmUnmapReservedMapping(base, TAG, mdl);
	MmFreeMappingAddress(base, TAG);
	free_mdl(mdl);
	free_mdl(other);
}

static void bad_locks_and_partials(struct kunit *test)
{
	void *buffer = filled(test, ExAllocatePool(NonPagedPool, PAGES(4)), PAGES(4));
	PMDL mdl = IoAllocateMdl(buffer, PAGES(4), FALSE, FALSE, NULL);
	PMDL part = IoAllocateMdl(NULL, PAGE_SIZE, FALSE, FALSE, NULL);

	set_parameter(test, "strict", "Y");
	IoBuildPartialMdl(mdl, part, buffer, 1);
	expect_report(test, "IoBuildPartialMdl", "not locked", "0xC4/0xB3");
	MmProbeAndLockPages(mdl, KernelMode, IoReadAccess);
	MmProbeAndLockPages(mdl, KernelMode, IoReadAccess);
	expect_report(test, "MmProbeAndLockPages", "already", "0xC4/0xB0");
	IoFreeMdl(mdl);
	expect_report(test, "IoFreeMdl", "still locked", "0x76/0x00");

	IoBuildPartialMdl(mdl, part, buffer - 1, 1);
	expect_report(test, "IoBuildPartialMdl", "outside", "0x12E");
	IoBuildPartialMdl(mdl, part, buffer + PAGES(4) - 1, 2);
	expect_report(test, "IoBuildPartialMdl", "outside", "0x12E");
	IoBuildPartialMdl(mdl, part, buffer + 1, PAGE_SIZE);
	expect_report(test, "IoBuildPartialMdl", "too small", "0x40");
	KUNIT_EXPECT_EQ(test, part->MdlFlags, 0);
	IoBuildPartialMdl(mdl, part, buffer, 1);
	MmUnlockPages(part);
	expect_report(test, "MmUnlockPages", "partial", "0xC4/0xB4");

	MmUnlockPages(mdl);
	MmUnlockPages(mdl);
	expect_report(test, "MmUnlockPages", "not locked", "0xC4/0x7C");
	MmBuildMdlForNonPagedPool(mdl);
	MmUnlockPages(mdl);
	expect_report(test, "MmUnlockPages", "nonpaged pool", "0xC4/0x7D");
	KUNIT_EXPECT_TRUE(test, is_intact(buffer, PAGES(4)));
	IoFreeMdl(part);
	IoFreeMdl(mdl);
	ExFreePool(buffer);
}

#define EXPECT_TOO_HIGH(level, code, routine, ...) do {		\
	KIRQL irql = KfRaiseIrql(level);			\
								\
	routine(__VA_ARGS__);					\
	KeLowerIrql(irql);					\
	expect_report(test, #routine, "is above", code);	\
} while (0)

static void irql_too_high(struct kunit *test)
{
	void *block = filled(test, get_block(1, 0, TOP, MmCached), 1);
	void *pool = filled(test, ExAllocatePool(NonPagedPool, 8), 8);
	PMDL mdl = some_pages(test, 1);

	EXPECT_TOO_HIGH(HIGH_LEVEL, "0xC4/0x02", ExAllocatePool, NonPagedPool, 8);
	EXPECT_TOO_HIGH(HIGH_LEVEL, "0xC4/0x12", ExFreePool, pool);
	EXPECT_TOO_HIGH(HIGH_LEVEL, "0xC4/0x2001A", MmFreeContiguousMemory, block);
	EXPECT_TOO_HIGH(HIGH_LEVEL, "0xC4/0x7E", MmAllocatePagesForMdl, PA(0), PA(TOP), PA(0), 1);
	EXPECT_TOO_HIGH(HIGH_LEVEL, "0xC4/0x7E", MmFreePagesFromMdl, mdl);
	EXPECT_TOO_HIGH(HIGH_LEVEL, "0xC4/0x76", MmMapLockedPages, mdl, KernelMode);
	EXPECT_TOO_HIGH(HIGH_LEVEL, "0xC4/0x73", MmMapIoSpace, PA(__pa(block)), 1, MmCached);
	EXPECT_TOO_HIGH(DISPATCH_LEVEL, "0xC4/0x01", ExAllocatePool, PagedPool, 8);
	EXPECT_TOO_HIGH(DISPATCH_LEVEL, "0xC4/0x77", MmMapLockedPages, mdl, UserMode);
	EXPECT_TOO_HIGH(DISPATCH_LEVEL, "0xC4/0x20019", MmAllocateNonCachedMemory, 1);
	EXPECT_TOO_HIGH(DISPATCH_LEVEL, "0xC4/0x3B", KeDelayExecutionThread, KernelMode, 0,
			&PA(-1));
	EXPECT_TOO_HIGH(APC_LEVEL, "0xC4/0x7E", MmAllocatePagesForMdlEx, PA(0), PA(TOP), PA(0), 1,
			MmCached, MM_ALLOCATE_AND_HOT_REMOVE);
	KUNIT_EXPECT_TRUE(test, is_intact(block, 1) && is_intact(pool, 8) &&
			  mdl_is_sound(mdl, 0, TOP, MmCached));
	MmFreeContiguousMemory(block);
	ExFreePool(pool);
	free_mdl(mdl);
}

static void bad_irql_changes(struct kunit *test)
{
	KSPIN_LOCK lock = 0;
	KIRQL irql;

	KeLowerIrql(DISPATCH_LEVEL);
	expect_report(test, "KeLowerIrql", "cannot be lowered", "0xC4/0x31");
	KeReleaseSpinLock(&lock, PASSIVE_LEVEL);
	expect_report(test, "KeReleaseSpinLock", "not held", "0x10");
	irql = KeRaiseIrqlToDpcLevel();
	ntmm_paged_code();
	KeLowerIrql(irql);
	expect_report(test, "PAGED_CODE", "above APC_LEVEL", "0xD1");
	KfRaiseIrql(16);
	expect_report(test, "KeRaiseIrql", "cannot be raised", "0xC4/0x30");
	KUNIT_EXPECT_TRUE(test, !preempt_count() && !irqs_disabled());
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(bad_pool_frees, sizes_gen_params),
	KUNIT_CASE(bad_contiguous_frees),
	KUNIT_CASE(null_and_foreign_pointers),
	KUNIT_CASE(bad_frames_free_nothing),
	KUNIT_CASE(bad_mappings),
	KUNIT_CASE(bad_io_mappings),
	KUNIT_CASE(bad_reservations),
	KUNIT_CASE(bad_locks_and_partials),
	KUNIT_CASE(irql_too_high),
	KUNIT_CASE(bad_irql_changes),
	{}
};

SUITE("misuse", cases);
