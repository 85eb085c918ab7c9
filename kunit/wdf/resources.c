// SPDX-License-Identifier: GPL-2.0
/* KMDF's lists of resources and of requirements.  A descriptor is known here by its Flags. */
#include "rig.h"

#define NEED(flags) (&(IO_RESOURCE_DESCRIPTOR){ .Type = CmResourceTypeMemory, .Flags = (flags) })

struct three_resources {
	CM_RESOURCE_LIST list;
	CM_PARTIAL_RESOURCE_DESCRIPTOR more[2];
};

static WDF_FDO_EVENT_CALLBACKS fdo;
static PCM_PARTIAL_RESOURCE_DESCRIPTOR kept;

static PCM_PARTIAL_RESOURCE_DESCRIPTOR resources_of(PCM_RESOURCE_LIST list)
{
	return (void *)list +
	       offsetof(CM_RESOURCE_LIST, List[0].PartialResourceList.PartialDescriptors);
}

static void note_list(const char *name, WDFCMRESLIST list)
{
	PCM_PARTIAL_RESOURCE_DESCRIPTOR resource;
	ULONG count = 0;

	rig_note("%s", name);
	for (; (resource = WdfCmResourceListGetDescriptor(list, count)); count++)
		rig_note("%u", resource->Flags);
	KUNIT_EXPECT_EQ(rig.test, WdfCmResourceListGetCount(list), count);
}

static NTSTATUS prepare(WDFDEVICE device, WDFCMRESLIST raw, WDFCMRESLIST translated)
{
	note_list("raw", raw);
	note_list("translated", translated);
	WdfObjectDelete(raw);
	kept = WdfCmResourceListGetDescriptor(raw, 0);
	if (kept)
		EXPECT_VIOLATION(rig.test, "0x03", WdfCmResourceListRemove, raw, 0);
	return STATUS_SUCCESS;
}

static NTSTATUS release(WDFDEVICE device, WDFCMRESLIST translated)
{
	note_list("release", translated);
	if (kept)
		rig_note("kept:%u", kept->Flags);
	return STATUS_SUCCESS;
}

static NTSTATUS set_callbacks(PWDFDEVICE_INIT init)
{
	WDF_PNPPOWER_EVENT_CALLBACKS pnp;

	WDF_PNPPOWER_EVENT_CALLBACKS_INIT(&pnp);
	pnp.EvtDevicePrepareHardware = prepare;
	pnp.EvtDeviceReleaseHardware = release;
	WdfDeviceInitSetPnpPowerEventCallbacks(init, &pnp);
	WdfFdoInitSetEventCallbacks(init, &fdo);
	return STATUS_SUCCESS;
}

static void note_requirements(const char *name, PIO_RESOURCE_REQUIREMENTS_LIST all)
{
	void *next = (void *)all + offsetof(IO_RESOURCE_REQUIREMENTS_LIST, List);

	rig_note("%s", name);
	for (ULONG i = 0; i < all->AlternativeLists; i++) {
		PIO_RESOURCE_DESCRIPTOR need = next + offsetof(IO_RESOURCE_LIST, Descriptors);
		PIO_RESOURCE_LIST list = next;

		rig_note("|");
		for (ULONG j = 0; j < list->Count; j++)
			rig_note("%u", need++->Flags);
		next = need;
	}
	KUNIT_EXPECT_EQ(rig.test, all->ListSize, next - (void *)all);
}

static NTSTATUS note_below(PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	PCM_RESOURCE_LIST list = stack->Parameters.StartDevice.AllocatedResources;

	if (stack->MinorFunction == IRP_MN_FILTER_RESOURCE_REQUIREMENTS)
		note_requirements("below", (void *)irp->IoStatus.Information);
	if (stack->MinorFunction != IRP_MN_START_DEVICE)
		return STATUS_SUCCESS;
	rig_note("below");
	for (ULONG i = 0; i < list->List[0].PartialResourceList.Count; i++)
		rig_note("%u", resources_of(list)[i].Flags);
	return STATUS_SUCCESS;
}

/* A root device has no resources, so it is stopped and then started by hand. */
static void start_and_stop(struct kunit *test)
{
	rig.on_init = set_callbacks;
	rig_start();
	EXPECT_OK(test, rig_pnp(IRP_MN_STOP_DEVICE));
	rig.below_pnp = note_below;
}

static void start_with_resources(struct kunit *test)
{
	IO_STACK_LOCATION request = { IRP_MJ_PNP, IRP_MN_START_DEVICE };
	struct three_resources *both = kunit_kcalloc(test, 2, sizeof(*both), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, both);
	for (int i = 0; i < 6; i++) {
		PCM_RESOURCE_LIST list = &both[i / 3].list;

		list->Count = 1;
		list->List[0].PartialResourceList.Count = 3;
		resources_of(list)[i % 3].Flags = i + 1;
	}
	request.Parameters.StartDevice.AllocatedResources = &both[0].list;
	request.Parameters.StartDevice.AllocatedResourcesTranslated = &both[1].list;
	EXPECT_OK(test, rig_call(&request, NULL).Status);
	memset(both, 0, 2 * sizeof(*both));
}

static void the_lists_last_until_the_release(struct kunit *test)
{
	WDF_FDO_EVENT_CALLBACKS_INIT(&fdo);
	start_and_stop(test);
	EXPECT_TRACE(test, "raw translated release");
	start_with_resources(test);
	rig_remove();
	EXPECT_TRACE(test, "below 1 2 3 raw 1 2 3 translated 4 5 6 release 4 5 6 kept:1");
}

static NTSTATUS remove_added(WDFDEVICE device, WDFCMRESLIST raw, WDFCMRESLIST translated)
{
	if (!WdfCmResourceListGetCount(raw))
		return STATUS_SUCCESS;
	WdfCmResourceListRemove(raw, 0);
	WdfCmResourceListRemoveByDescriptor(raw, WdfCmResourceListGetDescriptor(raw, 1));
	EXPECT_VIOLATION(rig.test, "0x03", WdfCmResourceListRemove, raw, 1);
	return STATUS_SUCCESS;
}

static void the_bus_does_not_see_added_resources(struct kunit *test)
{
	WDF_FDO_EVENT_CALLBACKS_INIT(&fdo);
	fdo.EvtDeviceRemoveAddedResources = remove_added;
	start_and_stop(test);
	rig_trace();
	start_with_resources(test);
	EXPECT_TRACE(test, "below 2 raw 1 2 3 translated 4 5 6");
}

static NTSTATUS take_away(WDFDEVICE device, WDFIORESREQLIST all)
{
	WDFIORESLIST list = WdfIoResourceRequirementsListGetIoResList(all, 0);

	rig_note("take:%u", WdfIoResourceRequirementsListGetCount(all));
	if (!list)
		return STATUS_SUCCESS;
	WdfIoResourceListRemove(list, 0);
	WdfIoResourceListRemoveByDescriptor(list, WdfIoResourceListGetDescriptor(list, 1));
	KUNIT_EXPECT_EQ(rig.test, WdfIoResourceListGetCount(list), 1);
	KUNIT_EXPECT_NULL(rig.test, WdfIoResourceListGetDescriptor(list, 1));
	EXPECT_VIOLATION(rig.test, "0x03", WdfIoResourceListRemove, list, 1);
	return STATUS_SUCCESS;
}

static WDFIORESLIST new_list(WDFIORESREQLIST all, USHORT flags)
{
	WDFIORESLIST list;

	EXPECT_OK(rig.test, WdfIoResourceListCreate(all, NULL, &list));
	EXPECT_OK(rig.test, WdfIoResourceListAppendDescriptor(list, NEED(flags)));
	return list;
}

static NTSTATUS add(WDFDEVICE device, WDFIORESREQLIST all)
{
	WDFIORESLIST extra, list = WdfIoResourceRequirementsListGetIoResList(all, 0);
	struct kunit *test = rig.test;

	rig_note("add");
	if (!list)
		return STATUS_SUCCESS;
	EXPECT_OK(test, WdfIoResourceListInsertDescriptor(list, NEED(4), 0));
	EXPECT_OK(test, WdfIoResourceListInsertDescriptor(list, NEED(5), WDF_INSERT_AT_END));
	EXPECT_STATUS(test, WdfIoResourceListInsertDescriptor(list, NEED(9), 4),
		      STATUS_ARRAY_BOUNDS_EXCEEDED);
	WdfIoResourceListUpdateDescriptor(list, NEED(6), 2);

	extra = new_list(all, 9);
	EXPECT_OK(test, WdfIoResourceRequirementsListAppendIoResList(all, new_list(all, 9)));
	EXPECT_OK(test, WdfIoResourceRequirementsListAppendIoResList(all, extra));
	EXPECT_OK(test, WdfIoResourceRequirementsListAppendIoResList(all, new_list(all, 8)));
	EXPECT_OK(test, WdfIoResourceRequirementsListInsertIoResList(all, new_list(all, 7), 0));
	EXPECT_STATUS(test, WdfIoResourceRequirementsListInsertIoResList(all, extra, 6),
		      STATUS_ARRAY_BOUNDS_EXCEEDED);
	WdfIoResourceRequirementsListRemove(all, 2);
	WdfIoResourceRequirementsListRemoveByIoResList(all, extra);
	WdfIoResourceRequirementsListSetInterfaceType(all, PCIBus);
	WdfIoResourceRequirementsListSetSlotNumber(all, 11);
	return STATUS_SUCCESS;
}

static void requirements_are_edited_around_the_bus(struct kunit *test)
{
	const size_t first = offsetof(IO_RESOURCE_REQUIREMENTS_LIST, List[0].Descriptors);
	const size_t bytes = first + 3 * sizeof(IO_RESOURCE_DESCRIPTOR);
	IO_STACK_LOCATION request = { IRP_MJ_PNP, IRP_MN_FILTER_RESOURCE_REQUIREMENTS };
	PIO_RESOURCE_REQUIREMENTS_LIST all;
	IO_STATUS_BLOCK result;

	WDF_FDO_EVENT_CALLBACKS_INIT(&fdo);
	fdo.EvtDeviceFilterRemoveResourceRequirements = take_away;
	fdo.EvtDeviceFilterAddResourceRequirements = add;
	start_and_stop(test);
	EXPECT_TRACE(test, "take:0 add raw translated release");

	all = ExAllocatePool2(POOL_FLAG_PAGED, bytes, TAG);
	KUNIT_ASSERT_NOT_NULL(test, all);
	*all = (IO_RESOURCE_REQUIREMENTS_LIST){ bytes, .BusNumber = 3, .AlternativeLists = 1 };
	all->List[0].Count = 3;
	for (int i = 0; i < 3; i++)
		((PIO_RESOURCE_DESCRIPTOR)((void *)all + first))[i] = *NEED(i + 1);
	request.Parameters.FilterResourceRequirements.IoResourceRequirementList = all;
	result = rig_call(&request, all);
	EXPECT_OK(test, result.Status);
	all = (void *)result.Information;
	note_requirements("result", all);
	EXPECT_TRACE(test, "take:1 below | 2 add result | 7 | 4 2 6 | 8");
	KUNIT_EXPECT_TRUE(test, all->InterfaceType == PCIBus && all->BusNumber == 3 &&
			  all->SlotNumber == 11);
	ExFreePool(all);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_lists_last_until_the_release),
	KUNIT_CASE(the_bus_does_not_see_added_resources),
	KUNIT_CASE(requirements_are_edited_around_the_bus),
	{}
};

RIG_SUITE("wdf_resources", cases);
