// SPDX-License-Identifier: GPL-2.0
/* What Driver Verifier objects to, and retail Windows does without a word. */
#include "fixture.h"

static void quota_and_empty_mdls(struct kunit *test)
{
	PMDL charged = IoAllocateMdl(test, 8, FALSE, TRUE, NULL);
	PMDL empty = IoAllocateMdl(NULL, 0, FALSE, FALSE, NULL);

	KUNIT_ASSERT_TRUE(test, charged && empty);
	MmBuildMdlForNonPagedPool(charged);
	KUNIT_EXPECT_EQ(test, MmGetMdlPfnArray(charged)[0], frame_at(test));
	KUNIT_EXPECT_EQ(test, MmGetMdlByteCount(empty), 0);
	IoFreeMdl(charged);
	IoFreeMdl(empty);
}

static void zero_bytes_of_pool(struct kunit *test)
{
	for (int checked = 0; checked < 2; checked++) {
		void *first, *second;

		set_parameter(test, "check_overrun", checked ? "Y" : "N");
		first = ExAllocatePoolWithTag(NonPagedPool, 0, TAG);
		second = ExAllocatePool2(POOL_FLAG_PAGED, 0, TAG);
		KUNIT_ASSERT_TRUE(test, first && second && first != second);
		KUNIT_EXPECT_TRUE(test, is_allocated(frame_at(first)));
		ExFreePoolWithTag(first, TAG);
		ExFreePool(second);
	}
}

static void pool_is_mapped_again(struct kunit *test)
{
	char *pool = ExAllocatePool(NonPagedPool, PAGES(3)), *first, *second;
	PMDL mdl = IoAllocateMdl(pool + 5, PAGES(2), FALSE, FALSE, NULL);

	MmBuildMdlForNonPagedPool(mdl);
	first = MmMapLockedPages(mdl, KernelMode);
	second = MmMapLockedPagesSpecifyCache(mdl, KernelMode, MmCached, NULL, FALSE,
					      NormalPagePriority);
	KUNIT_ASSERT_TRUE(test, shows_frames(first, mdl, MmCached));
	KUNIT_ASSERT_TRUE(test, shows_frames(second, mdl, MmCached));
	*first = 42;
	KUNIT_EXPECT_EQ(test, READ_ONCE(pool[5]), 42);
	MmUnmapLockedPages(first, mdl);
	KUNIT_EXPECT_TRUE(test, !is_mapped(first) && is_mapped(second));
	MmUnmapLockedPages(second, mdl);
	KUNIT_EXPECT_FALSE(test, is_mapped(second));
	KUNIT_EXPECT_PTR_EQ(test, (char *)map_mdl(mdl), pool + 5);
	IoFreeMdl(mdl);
	ExFreePool(pool);
}

static void locked_and_built(struct kunit *test)
{
	void *buffer = kunit_kmalloc(test, PAGE_SIZE, GFP_KERNEL);

	for (int build_first = 0; build_first < 2; build_first++) {
		PMDL mdl = IoAllocateMdl(buffer, PAGE_SIZE, FALSE, FALSE, NULL);

		if (build_first)
			MmBuildMdlForNonPagedPool(mdl);
		MmProbeAndLockPages(mdl, KernelMode, IoWriteAccess);
		if (!build_first)
			MmBuildMdlForNonPagedPool(mdl);
		KUNIT_EXPECT_TRUE(test, mdl->MdlFlags & MDL_PAGES_LOCKED);
		KUNIT_EXPECT_TRUE(test, shows_frames(map_mdl(mdl), mdl, MmCached));
		MmUnlockPages(mdl);
		IoFreeMdl(mdl);
	}
}

static void mapping_outlives_its_header(struct kunit *test)
{
	PMDL mdl = some_pages(test, 2), copy = header_over(test, MmGetMdlPfnArray(mdl), 2);
	void *address = map_mdl(mdl);

	IoFreeMdl(mdl);
	KUNIT_EXPECT_TRUE(test, shows_frames(address, copy, MmCached));
	MmUnmapLockedPages(address, copy);
	KUNIT_EXPECT_FALSE(test, is_mapped(address));
	MmFreePagesFromMdl(copy);
}

static void ram_of_linux_is_mapped(struct kunit *test)
{
	char *of_linux = kunit_kzalloc(test, PAGE_SIZE, GFP_KERNEL);
	char *view = MmMapIoSpace(PA(__pa(of_linux)), PAGE_SIZE, MmCached);

	KUNIT_ASSERT_NOT_NULL(test, view);
	*view = 42;
	KUNIT_EXPECT_EQ(test, READ_ONCE(*of_linux), 42);
	MmUnmapIoSpace(view, PAGE_SIZE);
}

static void free_goes_by_the_address(struct kunit *test)
{
	void *block = get_block(MIB(1), 0, TOP, MmCached);

	KUNIT_ASSERT_NOT_NULL(test, block);
	MmFreeContiguousMemorySpecifyCache(block, 1, MmNonCached);
	MmFreeContiguousMemory(block);
	expect_report(test, "MmFreeContiguousMemory", "freed already", "0xC2/0x60");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(quota_and_empty_mdls),
	KUNIT_CASE(zero_bytes_of_pool),
	KUNIT_CASE(pool_is_mapped_again),
	KUNIT_CASE(locked_and_built),
	KUNIT_CASE(mapping_outlives_its_header),
	KUNIT_CASE(ram_of_linux_is_mapped),
	KUNIT_CASE(free_goes_by_the_address),
	{}
};

SUITE("retail", cases);
