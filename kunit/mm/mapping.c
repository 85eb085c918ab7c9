// SPDX-License-Identifier: GPL-2.0
/* Kernel mappings, and executable memory. */
#include <linux/acpi.h>
#include <linux/pci.h>

#include "fixture.h"

#define EDU_ID 0x010000ed

static void *map_as(PMDL mdl, MEMORY_CACHING_TYPE cache, ULONG flags)
{
	return MmMapLockedPagesSpecifyCache(mdl, KernelMode, cache, NULL, FALSE,
					    NormalPagePriority | flags);
}

static void shows_the_frames(struct kunit *test)
{
	static const unsigned long sizes[] = { 1, 700, 5000 };

	for (int i = 0; i < ARRAY_SIZE(sizes); i++) {
		PMDL mdl = get_pages(PAGES(sizes[i]), 0, TOP, MmCached, FULLY | DIRTY);
		char *address = MmMapLockedPages(mdl, KernelMode);

		KUNIT_ASSERT_TRUE(test, shows_frames(address, mdl, MmCached));
		KUNIT_EXPECT_PTR_EQ(test, map_mdl(mdl), (void *)address);
		KUNIT_EXPECT_TRUE(test, mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA);
		KUNIT_EXPECT_EQ(test, MmGetPhysicalAddress(address + 5).QuadPart,
				PFN_PHYS(MmGetMdlPfnArray(mdl)[0]) + 5);
		KUNIT_EXPECT_TRUE(test, MmIsAddressValid(address));
		KUNIT_EXPECT_FALSE(test, is_mapped(address + mdl->ByteCount));
		address[5] = 42;
		KUNIT_EXPECT_EQ(test, ((char *)direct(MmGetMdlPfnArray(mdl)[0]))[5], 42);

		if (i % 2)
			MmUnmapLockedPages(address, mdl);
		MmFreePagesFromMdl(mdl);
		KUNIT_EXPECT_FALSE(test, is_mapped(address) || MmIsAddressValid(address));
		KUNIT_EXPECT_FALSE(test, mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA);
		ExFreePool(mdl);
	}
	KUNIT_EXPECT_FALSE(test, MmIsAddressValid(NULL));
	KUNIT_EXPECT_EQ(test, MmGetPhysicalAddress((void *)BIT(62)).QuadPart, 0);
}

/* Mappings that are made one after the other would otherwise touch. */
static void guard_pages_surround_it(struct kunit *test)
{
	PMDL mdls[3];

	need_page_tables(test);
	for (int i = 0; i < ARRAY_SIZE(mdls); i++) {
		mdls[i] = some_pages(test, 2);
		KUNIT_ASSERT_NOT_NULL(test, map_as(mdls[i], MmCached, MdlMappingWithGuardPtes));
	}
	for (int i = 0; i < ARRAY_SIZE(mdls); i++) {
		KUNIT_EXPECT_FALSE(test, is_mapped(mdls[i]->MappedSystemVa - 1));
		KUNIT_EXPECT_FALSE(test, is_mapped(mdls[i]->MappedSystemVa + PAGES(2)));
	}
	for (int i = 0; i < ARRAY_SIZE(mdls); i++)
		free_mdl(mdls[i]);
}

static void own_cache_type_wins(struct kunit *test)
{
	need_page_tables(test);
	for (int i = 0; i < 9; i++) {
		PMDL mdl = get_pages(PAGES(3), 0, TOP, i / 3, FULLY);

		KUNIT_EXPECT_TRUE(test, shows_frames(map_as(mdl, i % 3, 0), mdl, i / 3));
		free_mdl(mdl);
	}
}

static void typeless_pages_take_the_mappings(struct kunit *test)
{
	PMDL mdl, other;

	need_page_tables(test);
	mdl = MmAllocatePagesForMdl(PA(0), PA(TOP), PA(0), PAGES(5));
	KUNIT_ASSERT_NOT_NULL(test, mdl);
	other = header_over(test, MmGetMdlPfnArray(mdl), 5);
	for (int i = 0; i < 4; i++) {
		MEMORY_CACHING_TYPE cache = i * 2 % 3;

		KUNIT_ASSERT_TRUE(test, shows_frames(map_as(mdl, cache, 0), mdl, cache));
		KUNIT_EXPECT_TRUE(test, mdl_is_sound(mdl, 0, TOP, cache));
		/* While one view lasts, a second gets no type of its own. */
		KUNIT_EXPECT_TRUE(test,
				  shows_frames(map_as(other, (cache + 1) % 3, 0), other, cache));
		MmUnmapLockedPages(other->MappedSystemVa, other);
		MmUnmapLockedPages(mdl->MappedSystemVa, mdl);
	}
	free_mdl(mdl);
}

static void repeated_frames_make_a_ring(struct kunit *test)
{
	PMDL mdl = some_pages(test, 2);
	PPFN_NUMBER at = MmGetMdlPfnArray(mdl);
	PMDL ring = header_over(test, (PFN_NUMBER[]){ at[0], at[1], at[0], at[1] }, 4);
	char *address = map_mdl(ring);

	KUNIT_ASSERT_TRUE(test, shows_frames(address, ring, MmCached));
	strscpy(address + PAGES(2) - 2, "wraps", 6);
	KUNIT_EXPECT_STREQ(test, direct(at[0]), "aps");
	MmUnmapLockedPages(address, ring);
	free_mdl(mdl);
}

static void protection_is_real(struct kunit *test)
{
	static const struct {
		ULONG protect;
		bool read, write, execute;
	} steps[] = {
		{ PAGE_READWRITE, true, true }, { PAGE_NOACCESS }, { NTMM_PAGE_READONLY, true },
		{ PAGE_EXECUTE, true, false, true }, { PAGE_EXECUTE_READ, true, false, true },
		{ PAGE_EXECUTE_READWRITE, true, true, true },
	};
	void *last;
	PMDL mdl;

	need_page_tables(test);
	mdl = some_pages(test, 3);
	KUNIT_EXPECT_EQ(test, MmProtectMdlSystemAddress(mdl, PAGE_READWRITE),
			STATUS_NOT_MAPPED_VIEW);
	last = map_as(mdl, MmCached, MdlMappingNoWrite) + PAGES(2);
	KUNIT_EXPECT_TRUE(test, is_mapped(last) && !is_writable(last) && !is_executable(last));
	for (int i = 0; i < ARRAY_SIZE(steps); i++) {
		KUNIT_EXPECT_EQ(test, MmProtectMdlSystemAddress(mdl, steps[i].protect),
				STATUS_SUCCESS);
		KUNIT_EXPECT_EQ(test, is_mapped(last), steps[i].read);
		KUNIT_EXPECT_EQ(test, is_writable(last), steps[i].write);
		KUNIT_EXPECT_EQ(test, is_executable(last), steps[i].execute);
	}
	KUNIT_EXPECT_EQ(test, MmProtectMdlSystemAddress(mdl, PAGE_READWRITE | PAGE_NOCACHE),
			STATUS_INVALID_PAGE_PROTECTION);
	expect_report(test, "MmProtectMdlSystemAddress", "Protect", NULL);
	free_mdl(mdl);
}

static void *get_executable(void)
{
	return MmAllocateContiguousNodeMemory(PAGES(2), PA(0), PA(GIB(4) - 1), PA(0),
					      PAGE_EXECUTE_READWRITE, MM_ANY_NODE_OK);
}

static int call_code(void *memory)
{
	/* endbr64; mov $42, %eax; ret */
	static const u8 code[] = { 0xf3, 0x0f, 0x1e, 0xfa, 0xb8, 42, 0, 0, 0, 0xc3 };

	memcpy(memory, code, sizeof(code));
	return ((int (*)(void))memory)();
}

static void code_runs_where_it_was_asked_for(struct kunit *test)
{
	void *block, *pool;

	need_page_tables(test);
	block = get_executable();
	pool = ExAllocatePool2(POOL_FLAG_NON_PAGED_EXECUTE, 64, TAG);
	KUNIT_ASSERT_TRUE(test, block_is_sound(block, PAGES(2), 0, GIB(4) - 1, MmCached) && pool);
	KUNIT_EXPECT_EQ(test, call_code(block + PAGE_SIZE - 4), 42);
	KUNIT_EXPECT_EQ(test, call_code(pool), 42);
	KUNIT_EXPECT_FALSE(test, is_executable(direct(frame_at(block))));
	MmFreeContiguousMemory(block);
	ExFreePool(pool);
	KUNIT_EXPECT_FALSE(test, is_mapped(block));
}

/* Of the three things that Windows makes executable unasked. */
static int executable_by_default(struct kunit *test)
{
	void *block = MmAllocateContiguousMemory(100, PA(TOP));
	void *pool = ExAllocatePoolWithTag(NonPagedPool, 100, TAG);
	PMDL mdl = some_pages(test, 1);
	int count = is_executable(block) + is_executable(pool) + is_executable(map_mdl(mdl));

	MmUnmapLockedPages(mdl->MappedSystemVa, mdl);
	KUNIT_EXPECT_FALSE(test, is_executable(map_as(mdl, MmCached, MdlMappingNoExecute)));
	MmFreeContiguousMemory(block);
	ExFreePool(pool);
	free_mdl(mdl);
	return count;
}

static void exec_policy_is_obeyed(struct kunit *test)
{
	PMDL mdl;

	need_page_tables(test);
	KUNIT_EXPECT_EQ(test, executable_by_default(test), 0);
	set_parameter(test, "exec", "windows");
	KUNIT_EXPECT_EQ(test, executable_by_default(test), 3);
	set_parameter(test, "exec", "never");
	KUNIT_EXPECT_EQ(test, executable_by_default(test), 0);
	KUNIT_EXPECT_NULL(test, get_executable());
	KUNIT_EXPECT_NULL(test, ExAllocatePool2(POOL_FLAG_NON_PAGED_EXECUTE, 64, TAG));
	mdl = some_pages(test, 1);
	map_mdl(mdl);
	KUNIT_EXPECT_EQ(test, MmProtectMdlSystemAddress(mdl, PAGE_EXECUTE_READ),
			STATUS_ACCESS_DENIED);
	KUNIT_EXPECT_FALSE(test, is_executable(mdl->MappedSystemVa));
	free_mdl(mdl);
}

static void reservation_is_reusable(struct kunit *test)
{
	PMDL mdl, large;
	void *base;

	need_page_tables(test);
	mdl = some_pages(test, 3);
	large = some_pages(test, 4);
	base = MmAllocateMappingAddress(PAGES(2) + 1, TAG);
	KUNIT_ASSERT_NOT_NULL(test, base);
	mdl->ByteOffset = 8;
	mdl->ByteCount -= 8;
	for (int round = 0; round < 2; round++) {
		KUNIT_EXPECT_FALSE(test, is_mapped(base));
		KUNIT_EXPECT_PTR_EQ(test, base + 8,
				    MmMapLockedPagesWithReservedMapping(base + 4, TAG, mdl,
									MmCached));
		KUNIT_EXPECT_TRUE(test, shows_frames(base + 8, mdl, MmCached));
		KUNIT_EXPECT_PTR_EQ(test, mdl->MappedSystemVa, base);
		MmUnmapReservedMapping(base, TAG, mdl);
	}
	KUNIT_EXPECT_NULL(test, MmMapLockedPagesWithReservedMapping(base, TAG, large, MmCached));
	expect_report(test, "MmMapLockedPagesWithReservedMapping", "spans 4 pages", NULL);
	KUNIT_EXPECT_NULL(test, MmAllocateMappingAddress(1, 0));
	expect_report(test, "MmAllocateMappingAddress", "PoolTag", NULL);
	MmFreeMappingAddress(base + 4, TAG);
	free_mdl(mdl);
	free_mdl(large);
}

static void read_there(void *slot)
{
	*(unsigned long *)slot = READ_ONCE(**(unsigned long **)slot);
}

static bool all_cpus_read(void *address, unsigned long wanted)
{
	bool agreed = true;
	int cpu;

	for_each_online_cpu(cpu) {
		unsigned long slot = (unsigned long)address;

		smp_call_function_single(cpu, read_there, &slot, true);
		agreed &= slot == wanted;
	}
	return agreed;
}

/* Enough rounds to go through the shared address space several times. */
static void no_cpu_sees_a_stale_page(struct kunit *test)
{
	PMDL mdls[5];
	void *base;

	need_page_tables(test);
	need_two_cpus(test);
	base = MmAllocateMappingAddress(MIB(4), TAG);
	for (int i = 0; i < ARRAY_SIZE(mdls); i++) {
		mdls[i] = some_pages(test, 1023);
		*(unsigned long *)direct(MmGetMdlPfnArray(mdls[i])[0]) = i;
	}
	for (int round = 0; round < 120; round++) {
		int i = round % ARRAY_SIZE(mdls);
		KIRQL irql = KeRaiseIrqlToDpcLevel();
		void *address = round % 4 ? map_mdl(mdls[i]) :
			MmMapLockedPagesWithReservedMapping(base, TAG, mdls[i], MmCached);

		KeLowerIrql(irql);
		KUNIT_ASSERT_NOT_NULL(test, address);
		KUNIT_EXPECT_TRUE(test, all_cpus_read(address, i));
		if (round % 4)
			MmUnmapLockedPages(address, mdls[i]);
		else
			MmUnmapReservedMapping(base, TAG, mdls[i]);
	}
	for (int i = 0; i < ARRAY_SIZE(mdls); i++)
		free_mdl(mdls[i]);
	MmFreeMappingAddress(base, TAG);
}

static void io_space_on_ram_keeps_its_type(struct kunit *test)
{
	char *block = get_block(PAGES(3), 0, TOP, MmWriteCombined), *view;
	u64 physical = __pa(block) + PAGE_SIZE + 16;

	view = MmMapIoSpace(PA(physical), PAGE_SIZE, MmNonCached);
	KUNIT_ASSERT_NOT_NULL(test, view);
	*view = 7;
	KUNIT_EXPECT_EQ(test, block[PAGE_SIZE + 16], 7);
	KUNIT_EXPECT_EQ(test, cache_at(view), cache_at(block));
	KUNIT_EXPECT_EQ(test, MmGetPhysicalAddress(view).QuadPart, physical);
	KUNIT_EXPECT_PTR_EQ(test, MmGetVirtualForPhysical(PA(physical)),
			    (void *)block + PAGE_SIZE + 16);
	MmUnmapIoSpace(view, PAGE_SIZE);
	MmFreeContiguousMemory(block);
}

static void io_space_reaches_a_device(struct kunit *test)
{
	u64 bar = pci_resource_start(need_edu(test), 0);
	u32 *registers = MmMapIoSpace(PA(bar), PAGES(2), MmNonCached), *second;
	KIRQL irql;

	KUNIT_ASSERT_NOT_NULL(test, registers);
	KUNIT_EXPECT_EQ(test, READ_ONCE(registers[0]), EDU_ID);
	KUNIT_EXPECT_EQ(test, cache_at(registers), MmNonCached);
	KUNIT_EXPECT_EQ(test, MmGetPhysicalAddress(registers + 1).QuadPart, bar + 4);
	KUNIT_EXPECT_PTR_EQ(test, MmGetVirtualForPhysical(PA(bar + 4)), (void *)(registers + 1));

	irql = KeRaiseIrqlToDpcLevel();
	second = MmMapIoSpaceEx(PA(bar), 4, NTMM_PAGE_READONLY | PAGE_WRITECOMBINE);
	MmUnmapIoSpace(registers, PAGES(2));
	KeLowerIrql(irql);
	KUNIT_ASSERT_NOT_NULL(test, second);
	KUNIT_EXPECT_EQ(test, READ_ONCE(second[0]), EDU_ID);
	KUNIT_EXPECT_EQ(test, cache_at(second), MmNonCached);
	KUNIT_EXPECT_FALSE(test, is_writable(second));
	KUNIT_EXPECT_PTR_EQ(test, MmGetVirtualForPhysical(PA(bar)), (void *)second);
	MmUnmapIoSpace(second, 4);
	KUNIT_EXPECT_NULL(test, MmGetVirtualForPhysical(PA(bar)));
	KUNIT_EXPECT_NULL(test, MmMapIoSpace(PA(TOP - 1), 4, MmCached));
	expect_report(test, "MmMapIoSpace", "PhysicalAddress", NULL);
}

static void mdl_describes_a_device(struct kunit *test)
{
	u64 bar = pci_resource_start(need_edu(test), 0);
	MM_PHYSICAL_ADDRESS_LIST list[] = { { PA(bar + PAGES(4)), PAGES(2) },
					    { PA(bar), PAGES(1) } };
	void *base = MmAllocateMappingAddress(PAGES(3), TAG), *address;
	PMDL mdl, over;

	KUNIT_ASSERT_EQ(test, MmAllocateMdlForIoSpace(list, 2, &mdl), STATUS_SUCCESS);
	address = MmMapLockedPagesWithReservedMapping(base, TAG, mdl, MmNonCached);
	KUNIT_EXPECT_TRUE(test, shows_frames(address, mdl, MmNonCached));
	MmUnmapReservedMapping(base, TAG, mdl);
	address = map_as(mdl, MmNonCached, 0);
	KUNIT_ASSERT_TRUE(test, shows_frames(address, mdl, MmNonCached));
	KUNIT_EXPECT_EQ(test, READ_ONCE(*(u32 *)(address + PAGES(2))), EDU_ID);

	over = IoAllocateMdl(address + PAGES(2), 4, FALSE, FALSE, NULL);
	MmProbeAndLockPages(over, KernelMode, IoReadAccess);
	KUNIT_EXPECT_EQ(test, MmGetMdlPfnArray(over)[0], PHYS_PFN(bar));
	KUNIT_EXPECT_TRUE(test, over->MdlFlags & MDL_IO_SPACE);
	MmUnlockPages(over);
	set_parameter(test, "strict", "Y");
	MmProbeAndLockPages(over, KernelMode, IoReadAccess);
	expect_report(test, "MmProbeAndLockPages", "not RAM", "0xC4/0x6F");
	MmBuildMdlForNonPagedPool(over);
	KUNIT_EXPECT_EQ(test, MmGetMdlPfnArray(over)[0], PHYS_PFN(bar));
	KUNIT_EXPECT_TRUE(test, over->MdlFlags & MDL_IO_SPACE);
	IoFreeMdl(over);
	MmUnmapLockedPages(address, mdl);
	IoFreeMdl(mdl);
	MmFreeMappingAddress(base, TAG);

	list[1].PhysicalAddress = PA(MIB(64));
	KUNIT_EXPECT_EQ(test, MmAllocateMdlForIoSpace(list, 2, &mdl), STATUS_INVALID_PARAMETER_1);
	expect_report(test, "MmAllocateMdlForIoSpace", "includes RAM", NULL);
	list[0].NumberOfBytes = 100;
	KUNIT_EXPECT_EQ(test, MmAllocateMdlForIoSpace(list, 1, &mdl), STATUS_INVALID_PARAMETER_1);
	expect_report(test, "MmAllocateMdlForIoSpace", "not whole pages", NULL);
}

static void non_cached_memory_is_uncached(struct kunit *test)
{
	void *memory;

	need_page_tables(test);
	memory = MmAllocateNonCachedMemory(PAGES(2) + 1);
	KUNIT_ASSERT_NOT_NULL(test, memory);
	for (int i = 0; i < 3; i++)
		KUNIT_EXPECT_TRUE(test, block_is_sound(memory + PAGES(i), 1, 0, TOP, MmNonCached));
	MmFreeNonCachedMemory(memory, PAGES(2) + 1);
	KUNIT_EXPECT_FALSE(test, is_mapped(memory));
}

static void registers_are_never_combined(struct kunit *test)
{
	u64 bar = pci_resource_start(need_edu(test), 0);
	void *combined, *registers;
	KIRQL irql;

	if (!can_combine())
		kunit_skip(test, "this machine has no PAT");
	combined = MmMapIoSpace(PA(bar + SZ_512K), PAGES(2), MmWriteCombined);
	KUNIT_ASSERT_TRUE(test, combined && cache_at(combined) == MmWriteCombined);
	KUNIT_EXPECT_NULL(test, MmMapIoSpace(PA(bar + SZ_512K + PAGES(1)), PAGES(2), MmNonCached));
	expect_report(test, "MmMapIoSpace", "weaker cache type", NULL);
	irql = KeRaiseIrqlToDpcLevel();
	MmUnmapIoSpace(combined, PAGES(2));
	KeLowerIrql(irql);
	registers = MmMapIoSpace(PA(bar + SZ_512K), 4, MmNonCached);
	KUNIT_ASSERT_TRUE(test, registers && cache_at(registers) == MmNonCached);
	MmUnmapIoSpace(registers, 4);
}

static void firmware_table_is_mapped(struct kunit *test)
{
#ifdef CONFIG_ACPI
	struct acpi_table_header *table;
	void *view;

	KUNIT_ASSERT_EQ(test, acpi_get_table(ACPI_SIG_FADT, 0, &table), AE_OK);
	view = MmMapIoSpace(PA(slow_virt_to_phys(table)), sizeof(*table), MmNonCached);
	KUNIT_ASSERT_NOT_NULL(test, view);
	KUNIT_EXPECT_MEMEQ(test, view, table, sizeof(*table));
	/* Without PAT, Linux keeps no record of types. */
	KUNIT_EXPECT_EQ(test, cache_at(view), can_combine() ? cache_at(table) : MmNonCached);
	MmUnmapIoSpace(view, sizeof(*table));
	acpi_put_table(table);
#else
	kunit_skip(test, "this kernel has no ACPI");
#endif
}

static void a_driver_stays_resident(struct kunit *test)
{
	static int pageable;
	void *handle;

	need_page_tables(test);
	handle = MmLockPagableDataSection(&pageable);
	KUNIT_ASSERT_NOT_NULL(test, handle);
	MmLockPagableSectionByHandle(handle);
	MmUnlockPagableImageSection(handle);
	MmUnlockPagableImageSection(handle);
	KUNIT_EXPECT_NOT_NULL(test, MmPageEntireDriver(&pageable));
	KUNIT_EXPECT_TRUE(test, is_writable(&pageable));
	MmResetDriverPaging(&pageable);

	KUNIT_EXPECT_NULL(test, MmLockPagableDataSection(NULL));
	expect_report(test, "MmLockPagableDataSection", "is in no driver", "0x1A/0x1010");
	MmLockPagableSectionByHandle(NULL);
	expect_report(test, "MmLockPagableSectionByHandle", "is in no driver", "0x1A/0x1010");
	MmUnlockPagableImageSection(NULL);
	expect_report(test, "MmUnlockPagableImageSection", "is in no driver", "0x1A/0x1010");
	MmResetDriverPaging(NULL);
	expect_report(test, "MmResetDriverPaging", "is in no driver", "0x1A/0x1010");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(shows_the_frames),
	KUNIT_CASE(guard_pages_surround_it),
	KUNIT_CASE(own_cache_type_wins),
	KUNIT_CASE(typeless_pages_take_the_mappings),
	KUNIT_CASE(repeated_frames_make_a_ring),
	KUNIT_CASE(protection_is_real),
	KUNIT_CASE(code_runs_where_it_was_asked_for),
	KUNIT_CASE(exec_policy_is_obeyed),
	KUNIT_CASE(reservation_is_reusable),
	KUNIT_CASE(no_cpu_sees_a_stale_page),
	KUNIT_CASE(io_space_on_ram_keeps_its_type),
	KUNIT_CASE(io_space_reaches_a_device),
	KUNIT_CASE(mdl_describes_a_device),
	KUNIT_CASE(non_cached_memory_is_uncached),
	KUNIT_CASE(registers_are_never_combined),
	KUNIT_CASE(firmware_table_is_mapped),
	KUNIT_CASE(a_driver_stays_resident),
	{}
};

SUITE("mapping", cases);
