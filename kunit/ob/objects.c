// SPDX-License-Identifier: GPL-2.0
/* Handles, names and references; and sections, whose pages they keep. */
#include "threads.h"

static void a_name_lasts_as_long_as_its_handles(struct kunit *test)
{
	HANDLE first, second, third;
	PKEVENT event =
		IoCreateNotificationEvent(NAME(L"\\BaseNamedObjects\\Global\\Test"), &first);
	void *object;

	KUNIT_ASSERT_TRUE(test, event);
	KUNIT_EXPECT_TRUE(test, KeReadStateEvent(event));
	KUNIT_EXPECT_EQ(test,
			ZwCreateEvent(&third, 0, NAMED(L"\\BaseNamedObjects\\TEST", 0),
				      NotificationEvent, FALSE),
			STATUS_OBJECT_NAME_COLLISION);
	KUNIT_EXPECT_EQ(test, ZwOpenSection(&third, 0, NAMED(L"\\BaseNamedObjects\\test", 0)),
			STATUS_OBJECT_TYPE_MISMATCH);
	EXPECT_OK(test,
		  ZwOpenEvent(&second, EVENT_ALL_ACCESS, NAMED(L"\\BaseNamedObjects\\test", 0)));
	EXPECT_OK(test, ZwClose(first));
	EXPECT_OK(test, ObReferenceObjectByHandle(second, 0, *ExEventObjectType, KernelMode,
						  &object, NULL));
	KUNIT_EXPECT_PTR_EQ(test, object, (void *)event);
	EXPECT_OK(test, ZwClose(second));
	KUNIT_EXPECT_EQ(test, ZwOpenEvent(&third, 0, NAMED(L"\\BaseNamedObjects\\Test", 0)),
			STATUS_OBJECT_NAME_NOT_FOUND);
	EXPECT_OK(test, wait_for(event, 0));
	ObDereferenceObject(event);
	ObDereferenceObject(event);
	expect_report(test, "ObDereferenceObject", "is gone", "0x18");
	ZwClose(second);
	expect_report(test, "ZwClose", "not open", "0x93");
}

static void a_process_cannot_pass_a_kernel_handle(struct kunit *test)
{
	HANDLE handle;
	void *object;

	EXPECT_OK(test, ZwCreateEvent(&handle, 0, NULL, NotificationEvent, FALSE));
	KUNIT_EXPECT_EQ(test, ObReferenceObjectByHandle(handle, 0, NULL, UserMode, &object, NULL),
			STATUS_INVALID_HANDLE);
	KUNIT_EXPECT_EQ(test,
			ObReferenceObjectByHandle(handle, 0, *PsThreadType, KernelMode, &object,
						  NULL),
			STATUS_OBJECT_TYPE_MISMATCH);
	EXPECT_OK(test, ZwClose(handle));
}

static void a_process_is_found_by_its_number(struct kunit *test)
{
	PEPROCESS process;
	KAPC_STATE state;

	KUNIT_EXPECT_EQ(test, PsLookupProcessByProcessId((HANDLE)(long)INT_MAX, &process),
			STATUS_INVALID_CID);
	KUNIT_ASSERT_TRUE(test, !PsLookupProcessByProcessId((HANDLE)1, &process));
	KeStackAttachProcess(process, &state);
	KUNIT_EXPECT_PTR_EQ(test, PsGetCurrentProcessId(), (HANDLE)1);
	KUNIT_EXPECT_TRUE(test, current->mm);
	KeUnstackDetachProcess(&state);
	KUNIT_EXPECT_FALSE(test, current->mm);
	ObDereferenceObject(process);
}

static NTSTATUS map_view(HANDLE section, u64 offset, SIZE_T bytes, ULONG protect, void **view)
{
	*view = NULL;
	return ZwMapViewOfSection(section, ZwCurrentProcess(), view, 0, 0, &PA(offset), &bytes,
				  ViewUnmap, 0, protect);
}

static void views_show_the_same_zeroed_frames_after_the_handle_has_gone(struct kunit *test)
{
	void *whole = NULL, *half, *object;
	SIZE_T bytes = 0;
	HANDLE section;

	need_page_tables(test);
	KUNIT_ASSERT_TRUE(test,
			  !ZwCreateSection(&section, SECTION_ALL_ACCESS, NULL, &PA(SZ_128K - 1),
					   PAGE_READWRITE, SEC_COMMIT | SEC_NOCACHE, NULL));
	EXPECT_OK(test, ObReferenceObjectByHandle(section, 0, *MmSectionObjectType, KernelMode,
						  &object, NULL));
	KUNIT_ASSERT_TRUE(test, !MmMapViewInSystemSpace(object, &whole, &bytes));
	KUNIT_EXPECT_EQ(test, bytes, SZ_128K);
	KUNIT_EXPECT_EQ(test, map_view(section, SZ_64K, SZ_128K, PAGE_READWRITE, &half),
			STATUS_INVALID_VIEW_SIZE);
	KUNIT_EXPECT_EQ(test, map_view(section, 0, 0, PAGE_EXECUTE_READ, &half),
			STATUS_SECTION_PROTECTION);
	KUNIT_ASSERT_TRUE(test, !map_view(section, SZ_64K, 0, NTMM_PAGE_READONLY, &half));
	ObDereferenceObject(object);
	ZwClose(section);

	KUNIT_EXPECT_TRUE(test, is_filled(whole, 0, SZ_128K) && has_type(whole, MmNonCached) &&
			  !is_writable(half));
	KUNIT_EXPECT_EQ(test, frame_at(half), frame_at(whole + SZ_64K));
	EXPECT_OK(test, MmUnmapViewInSystemSpace(whole));
	KUNIT_EXPECT_TRUE(test, is_allocated(frame_at(half)) && !is_mapped(whole));
	EXPECT_OK(test, ZwUnmapViewOfSection(ZwCurrentProcess(), half));
	KUNIT_EXPECT_EQ(test, ZwUnmapViewOfSection(ZwCurrentProcess(), half),
			STATUS_NOT_MAPPED_VIEW);
}

static void physical_memory_is_a_section_and_can_be_copied(struct kunit *test)
{
	u8 *block, copy[16];
	MM_COPY_ADDRESS source;
	HANDLE section;
	SIZE_T copied;
	void *view;

	need_page_tables(test);
	block = get_block(PAGES(2), 0, TOP, MmCached);
	KUNIT_ASSERT_TRUE(test, block);
	memset(block, 0x5a, PAGES(2));
	source.PhysicalAddress = PA(virt_to_phys(block) + PAGE_SIZE - 8);
	EXPECT_OK(test, MmCopyMemory(copy, source, sizeof(copy), MM_COPY_MEMORY_PHYSICAL, &copied));
	KUNIT_EXPECT_TRUE(test, copied == sizeof(copy) && is_filled(copy, 0x5a, copied));

	EXPECT_OK(test, ZwOpenSection(&section, SECTION_MAP_READ,
				      NAMED(L"\\Device\\PhysicalMemory", 0)));
	KUNIT_ASSERT_TRUE(test, !map_view(section, virt_to_phys(block) + PAGE_SIZE + 8, 8,
					  PAGE_READWRITE, &view));
	KUNIT_EXPECT_TRUE(test, is_filled(view, 0x5a, PAGE_SIZE));
	source.VirtualAddress = view + PAGE_SIZE - 8;
	KUNIT_EXPECT_EQ(test,
			MmCopyMemory(copy, source, sizeof(copy), MM_COPY_MEMORY_VIRTUAL, &copied),
			STATUS_PARTIAL_COPY);
	KUNIT_EXPECT_EQ(test, copied, 8);
	EXPECT_OK(test, ZwUnmapViewOfSection(ZwCurrentProcess(), view));
	ZwClose(section);
	MmFreeContiguousMemory(block);
}

static void pool_comes_from_the_node_that_is_asked_for(struct kunit *test)
{
	POOL_EXTENDED_PARAMETER wishes[] = {
		{ PoolExtendedParameterNumaNode },
		{ PoolExtendedParameterPriority, .Priority = HighPoolPriority },
		{ 99, .Optional = 1 },
	};
	BOOLEAN charged;

	need_two_nodes(test);
	for (size_t bytes = 24; bytes < SZ_8M; bytes *= 16) {
		for (int node = 0; node < 2 && has_kernel_memory(node); node++) {
			void *block;

			wishes[0].PreferredNode = node;
			block = ExAllocatePool3(POOL_FLAG_NON_PAGED, bytes, TAG, wishes, 3);
			KUNIT_ASSERT_TRUE(test, block);
			KUNIT_EXPECT_EQ(test, pfn_to_nid(frame_at(block + bytes - 1)), node);
			KUNIT_EXPECT_EQ(test, ExQueryPoolBlockSize(block, &charged), bytes);
			ExFreePool(block);
		}
	}
	wishes[2].Optional = 0;
	KUNIT_EXPECT_FALSE(test, ExAllocatePool3(POOL_FLAG_NON_PAGED, 8, TAG, wishes, 3));
	expect_report(test, "ExAllocatePool3", "type 99", NULL);
}

static void each_object_has_its_exported_type(struct kunit *test)
{
	PDRIVER_OBJECT driver = bare_driver(test);
	PDEVICE_OBJECT device = new_device(test, driver, NULL);
	HANDLE key;
	void *object;

	EXPECT_OK(test, ObReferenceObjectByPointer(driver, 0, *IoDriverObjectType, KernelMode));
	EXPECT_OK(test, ObReferenceObjectByPointer(device, 0, *IoDeviceObjectType, KernelMode));
	ObDereferenceObject(device);
	ObDereferenceObject(driver);
	ASSERT_OK(test, ZwOpenKey(&key, KEY_READ, NAMED(L"\\Registry\\Machine", 0)));
	KUNIT_EXPECT_EQ(test,
			ObReferenceObjectByHandle(key, 0, *IoFileObjectType, KernelMode, &object,
						  NULL),
			STATUS_OBJECT_TYPE_MISMATCH);
	EXPECT_OK(test,
		  ObReferenceObjectByHandle(key, 0, *CmKeyObjectType, KernelMode, &object, NULL));
	ObDereferenceObject(object);
	ZwClose(key);
	ntmm_driver_unload(driver);
}

static void a_free_page_and_a_slab_can_be_read_by_their_addresses(struct kunit *test)
{
	u8 *object = kunit_kmalloc(test, 64, GFP_KERNEL), *view;
	struct page *page;

	need_page_tables(test);
	page = alloc_page(GFP_KERNEL);
	KUNIT_ASSERT_TRUE(test, object && page);
	memset(object, 0x6c, 64);
	view = MmMapIoSpace(PA(virt_to_phys(object)), 64, MmCached);
	KUNIT_ASSERT_NOT_NULL(test, view);
	KUNIT_EXPECT_TRUE(test, is_filled(view, 0x6c, 64));
	MmUnmapIoSpace(view, 64);

	__free_page(page);
	view = MmMapIoSpaceEx(PA(page_to_phys(page)), PAGE_SIZE, NTMM_PAGE_READONLY);
	KUNIT_ASSERT_NOT_NULL(test, view);
	KUNIT_EXPECT_EQ(test, frame_at(view), page_to_pfn(page));
	MmUnmapIoSpace(view, PAGE_SIZE);
}

static void bad_attributes_and_objects_are_refused(struct kunit *test)
{
	HANDLE handle;

	KUNIT_EXPECT_EQ(test, ZwOpenEvent(&handle, 0, &(OBJECT_ATTRIBUTES){}),
			STATUS_INVALID_PARAMETER);
	expect_report(test, "ZwOpenEvent", "not initialised", NULL);
	KUNIT_EXPECT_EQ(test, ZwOpenEvent(&handle, 0, NAMED(L"\\Name", BIT(20))),
			STATUS_INVALID_PARAMETER);
	expect_report(test, "ZwOpenEvent", "", NULL);
	ASSERT_OK(test, ZwCreateEvent(&handle, 0, NULL, NotificationEvent, FALSE));
	KUNIT_EXPECT_EQ(test, ZwFlushKey(handle), STATUS_OBJECT_TYPE_MISMATCH);
	ZwClose(handle);
	IoDeleteDevice((void *)test);
	expect_report(test, "IoDeleteDevice", "is no device", "0x18");
}

static void an_object_can_lose_its_last_reference_at_dispatch_level(struct kunit *test)
{
	unsigned long frame;
	SIZE_T bytes = 0;
	HANDLE section;
	void *object, *view;
	KIRQL irql;

	need_page_tables(test);
	ASSERT_OK(test, ZwCreateSection(&section, SECTION_ALL_ACCESS, NULL, &PA(PAGE_SIZE),
					PAGE_READWRITE, SEC_COMMIT, NULL));
	ObReferenceObjectByHandle(section, 0, NULL, KernelMode, &object, NULL);
	ZwClose(section);
	ASSERT_OK(test, MmMapViewInSystemSpace(object, &view, &bytes));
	frame = frame_at(view);
	MmUnmapViewInSystemSpace(view);
	KUNIT_EXPECT_TRUE(test, is_allocated(frame));
	irql = KeRaiseIrqlToDpcLevel();
	KUNIT_EXPECT_EQ(test, ObDereferenceObject(object), 0);
	KeLowerIrql(irql);
	ObReferenceObject(object);
	expect_report(test, "ObReferenceObject", "is gone", "0x18");
}

static void a_copy_checks_its_arguments_and_stops_at_a_hole(struct kunit *test)
{
	MM_COPY_ADDRESS source = { .VirtualAddress = (void *)PAGE_SIZE };
	const ULONG virtual = MM_COPY_MEMORY_VIRTUAL;
	SIZE_T copied = 1;
	u8 copy[8];

	need_page_tables(test);
	KUNIT_EXPECT_EQ(test, MmCopyMemory(copy, source, 8, virtual, &copied),
			STATUS_INVALID_ADDRESS);
	KUNIT_EXPECT_EQ(test, copied, 0);
	KUNIT_EXPECT_EQ(test, MmCopyMemory(copy, source, 8, 3, &copied),
			STATUS_INVALID_PARAMETER_4);
	expect_report(test, "MmCopyMemory", "Flags", NULL);
	KUNIT_EXPECT_EQ(test, MmCopyMemory(source.VirtualAddress, source, 8, virtual, &copied),
			STATUS_INVALID_PARAMETER_1);
	expect_report(test, "MmCopyMemory", "TargetAddress", NULL);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_name_lasts_as_long_as_its_handles),
	KUNIT_CASE(a_process_cannot_pass_a_kernel_handle),
	KUNIT_CASE(a_process_is_found_by_its_number),
	KUNIT_CASE(views_show_the_same_zeroed_frames_after_the_handle_has_gone),
	KUNIT_CASE(physical_memory_is_a_section_and_can_be_copied),
	KUNIT_CASE(pool_comes_from_the_node_that_is_asked_for),
	KUNIT_CASE(each_object_has_its_exported_type),
	KUNIT_CASE(a_free_page_and_a_slab_can_be_read_by_their_addresses),
	KUNIT_CASE(bad_attributes_and_objects_are_refused),
	KUNIT_CASE(an_object_can_lose_its_last_reference_at_dispatch_level),
	KUNIT_CASE(a_copy_checks_its_arguments_and_stops_at_a_hole),
	{}
};

SUITE("objects", cases);
