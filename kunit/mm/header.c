// SPDX-License-Identifier: GPL-2.0
/* Building MDLs over memory that exists, and locking kernel memory. */
#include <linux/vmalloc.h>

#include "fixture.h"

static PMDL describe(struct kunit *test, void *address, ULONG bytes)
{
	PMDL mdl = IoAllocateMdl(address, bytes, FALSE, FALSE, NULL);

	KUNIT_ASSERT_NOT_NULL(test, mdl);
	return mdl;
}

static void header_has_the_span(struct kunit *test)
{
	IRP irp = {};
	PMDL first = IoAllocateMdl((void *)0x1fff, 2, FALSE, FALSE, &irp);
	PMDL second = IoAllocateMdl(NULL, GIB(4) - PAGE_SIZE, TRUE, FALSE, &irp);
	PMDL third = MmCreateMdl(NULL, NULL, 1);

	KUNIT_ASSERT_TRUE(test, first && second && third);
	KUNIT_EXPECT_TRUE(test, irp.MdlAddress == first && first->Next == second && !second->Next);
	KUNIT_EXPECT_EQ(test, first->Size, sizeof(MDL) + 16);
	KUNIT_EXPECT_TRUE(test, first->StartVa == (void *)0x1000 && first->ByteOffset == 0xfff);
	MmGetMdlPfnArray(second)[pages_of(second) - 1] = 1;
	KUNIT_EXPECT_PTR_EQ(test, MmCreateMdl(third, NULL, 7), third);
	KUNIT_EXPECT_EQ(test, third->ByteCount, 7);
	IoFreeMdl(first);
	IoFreeMdl(second);
	ExFreePool(third);

	KUNIT_EXPECT_NULL(test, IoAllocateMdl(NULL, U32_MAX, FALSE, FALSE, NULL));
	expect_report(test, "IoAllocateMdl", "Length", NULL);
	set_parameter(test, "strict", "Y");
	KUNIT_EXPECT_NULL(test, IoAllocateMdl(NULL, 1, FALSE, TRUE, NULL));
	expect_report(test, "IoAllocateMdl", "ChargeQuota", NULL);
}

static void any_resident_memory_is_described(struct kunit *test)
{
	static char in_image[PAGES(2)];
	void *buffers[] = {
		vmalloc(PAGES(2)), kmalloc(PAGES(2), GFP_KERNEL), in_image,
		ExAllocatePool2(POOL_FLAG_NON_PAGED, PAGES(2), TAG),
	};

	for (int i = 0; i < ARRAY_SIZE(buffers); i++) {
		void *start = buffers[i] + 100;
		PMDL built = describe(test, start, PAGE_SIZE),
		     locked = describe(test, start, PAGE_SIZE);

		MmBuildMdlForNonPagedPool(built);
		KUNIT_EXPECT_EQ(test, built->MdlFlags, MDL_SOURCE_IS_NONPAGED_POOL);
		KUNIT_EXPECT_PTR_EQ(test, map_mdl(built), start);
		KUNIT_EXPECT_TRUE(test, shows_frames(start, built, MmCached));

		MmProbeAndLockPages(locked, KernelMode, IoModifyAccess);
		KUNIT_EXPECT_EQ(test, locked->MdlFlags, MDL_PAGES_LOCKED | MDL_WRITE_OPERATION);
		KUNIT_EXPECT_TRUE(test, shows_frames(map_mdl(locked), built, MmCached));
		MmUnlockPages(locked);
		KUNIT_EXPECT_FALSE(test,
				   locked->MdlFlags & (MDL_PAGES_LOCKED | MDL_MAPPED_TO_SYSTEM_VA));
		IoFreeMdl(built);
		IoFreeMdl(locked);
	}
	vfree(buffers[0]);
	kfree(buffers[1]);
	ExFreePool(buffers[3]);
}

static void stack_can_be_locked(struct kunit *test)
{
	int local = 1, *alias;
	PMDL mdl = describe(test, &local, sizeof(local));

	MmProbeAndLockPages(mdl, KernelMode, IoWriteAccess);
	alias = map_mdl(mdl);
	KUNIT_ASSERT_NOT_NULL(test, alias);
	WRITE_ONCE(*alias, 2);
	KUNIT_EXPECT_EQ(test, READ_ONCE(local), 2);
	MmUnlockPages(mdl);
	IoFreeMdl(mdl);
}

static void partial_shares_or_makes_a_mapping(struct kunit *test)
{
	PMDL source = some_pages(test, 6), part = describe(test, NULL, PAGES(4));
	void *own;

	IoBuildPartialMdl(source, part, (void *)PAGES(2) + 10, PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, MmGetMdlPfnArray(part)[1], MmGetMdlPfnArray(source)[3]);
	own = map_mdl(part);
	KUNIT_EXPECT_TRUE(test, shows_frames(own, part, MmCached));
	KUNIT_EXPECT_TRUE(test, part->MdlFlags & MDL_PARTIAL_HAS_BEEN_MAPPED);
	MmPrepareMdlForReuse(part);
	KUNIT_EXPECT_FALSE(test, is_mapped(own));

	map_mdl(source);
	IoBuildPartialMdl(source, part, (void *)PAGES(3) + 1, 0);
	KUNIT_EXPECT_EQ(test, part->ByteCount, PAGES(3) - 1);
	KUNIT_EXPECT_PTR_EQ(test, map_mdl(part), source->MappedSystemVa + PAGES(3) + 1);
	MmUnmapLockedPages(part->MappedSystemVa, part);
	expect_report(test, "MmUnmapLockedPages", "source", "0xC4/0xB5");
	IoFreeMdl(part);
	KUNIT_EXPECT_TRUE(test, shows_frames(source->MappedSystemVa, source, MmCached));
	free_mdl(source);
}

static void advance_lets_go_of_pages(struct kunit *test)
{
	void *buffer = vmalloc(PAGES(4)), *address;
	PMDL mdl = describe(test, buffer + 8, PAGES(4) - 8);

	MmProbeAndLockPages(mdl, KernelMode, IoReadAccess);
	KUNIT_EXPECT_EQ(test, page_count(vmalloc_to_page(buffer)), 2);
	KUNIT_EXPECT_EQ(test, MmAdvanceMdl(mdl, PAGE_SIZE), STATUS_SUCCESS);
	KUNIT_EXPECT_EQ(test, page_count(vmalloc_to_page(buffer)), 1);

	address = map_mdl(mdl);
	KUNIT_EXPECT_EQ(test, MmAdvanceMdl(mdl, PAGE_SIZE + 1), STATUS_SUCCESS);
	KUNIT_EXPECT_PTR_EQ(test, MmGetMdlVirtualAddress(mdl), buffer + PAGES(2) + 9);
	KUNIT_EXPECT_PTR_EQ(test, mdl->MappedSystemVa, address + PAGE_SIZE + 1);
	KUNIT_EXPECT_TRUE(test, shows_frames(buffer + PAGES(2) + 9, mdl, MmCached));
	KUNIT_EXPECT_EQ(test, MmAdvanceMdl(mdl, PAGES(2)), STATUS_INVALID_PARAMETER_2);
	MmUnmapLockedPages(mdl->MappedSystemVa, mdl);
	MmUnlockPages(mdl);
	for (int i = 0; i < 4; i++)
		KUNIT_EXPECT_EQ(test, page_count(vmalloc_to_page(buffer + PAGES(i))), 1);
	IoFreeMdl(mdl);
	vfree(buffer);
}

static void failed_lock_without_handler_is_safe(struct kunit *test)
{
	void *buffer = vmalloc(PAGE_SIZE);
	PMDL inside = describe(test, buffer, 1), beyond = describe(test, buffer, PAGES(2));

	MmProbeAndLockPages(inside, UserMode, IoReadAccess);
	expect_report(test, "MmProbeAndLockPages", "0xc0000005 has no handler", "0x1E");
	MmProbeAndLockPages(beyond, KernelMode, IoReadAccess);
	expect_report(test, "MmProbeAndLockPages", "0xc0000005 has no handler", "0x1E");
	MmBuildMdlForNonPagedPool(beyond);
	expect_report(test, "MmBuildMdlForNonPagedPool", "page 1", "0xC4/0x7F");
	KUNIT_EXPECT_EQ(test, inside->MdlFlags | beyond->MdlFlags, 0);
	KUNIT_EXPECT_EQ(test, page_count(vmalloc_to_page(buffer)), 1);
	IoFreeMdl(inside);
	IoFreeMdl(beyond);
	vfree(buffer);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(header_has_the_span),
	KUNIT_CASE(any_resident_memory_is_described),
	KUNIT_CASE(stack_can_be_locked),
	KUNIT_CASE(partial_shares_or_makes_a_mapping),
	KUNIT_CASE(advance_lets_go_of_pages),
	KUNIT_CASE(failed_lock_without_handler_is_safe),
	{}
};

SUITE("header", cases);
