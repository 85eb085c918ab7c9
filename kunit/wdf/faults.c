// SPDX-License-Identifier: GPL-2.0
/* A KMDF driver's whole life, with each of its allocations failing in turn. */
#include "rig.h"

#define OWN_TAG		0x746c7546	/* 'Fult' */
#define MOST_ROLLS	200

/* Each callback that cleans up or releases counts one off. */
static atomic_t objects, preparations;
static bool reached_the_end;

/* Find the fail_seed with which one percent of failures is the allocation @which and no other. */
static void fail_only(struct kunit *test, int which)
{
	struct rnd_state dice;
	u64 seed = 0;
	char text[24];
	int i;

	do {
		prandom_seed_state(&dice, ++seed);
		for (i = 0; i < MOST_ROLLS && !roll(&dice, 100) == (i == which);)
			i++;
	} while (i < MOST_ROLLS);
	snprintf(text, sizeof(text), "%llu", seed);
	set_parameter(test, "fail_seed", text);
	set_parameter(test, "fail_percent", "1");
}

static void count_off(WDFOBJECT object)
{
	atomic_dec(&objects);
}

static NTSTATUS counted(NTSTATUS status)
{
	if (status)
		EXPECT_STATUS(rig.test, status, STATUS_INSUFFICIENT_RESOURCES);
	else
		atomic_inc(&objects);
	return status;
}

static NTSTATUS use_keys(PWDF_OBJECT_ATTRIBUTES each)
{
	PUNICODE_STRING name = NAME(L"Name");
	WDFCOLLECTION list;
	WDFMEMORY memory;
	WDFSTRING string;
	WDFKEY key;

	return counted(WdfDriverOpenParametersRegistryKey(rig.driver, KEY_WRITE, each, &key)) ?:
	       counted(WdfRegistryCreateKey(key, name, KEY_WRITE, 0, NULL, each, &key)) ?:
	       counted(WdfStringCreate(name, each, &string)) ?:
	       WdfRegistryAssignString(key, name, string) ?:
	       WdfRegistryQueryString(key, name, string) ?:
	       counted(WdfCollectionCreate(each, &list)) ?: WdfCollectionAdd(list, string) ?:
	       WdfCollectionAdd(list, string) ?: WdfRegistryAssignMultiString(key, name, list) ?:
	       WdfRegistryQueryMultiString(key, name, NULL, list) ?:
	       counted(WdfRegistryQueryMemory(key, name, PagedPool, each, &memory, NULL));
}

static NTSTATUS add_control(PWDF_OBJECT_ATTRIBUTES each)
{
	PWDFDEVICE_INIT init = WdfControlDeviceInitAllocate(rig.driver, RIG_SDDL);
	WDFDEVICE device;
	NTSTATUS status;

	if (!init)
		return STATUS_INSUFFICIENT_RESOURCES;
	status = counted(WdfDeviceCreate(&init, each, &device));
	if (init)
		WdfDeviceInitFree(init);
	return status ?: WdfDeviceCreateSymbolicLink(device, NAME(L"\\DosDevices\\RigControl"));
}

static NTSTATUS enter(WDFDRIVER driver)
{
	static const WDF_OBJECT_CONTEXT_TYPE_INFO type = { sizeof(type), "added", 8 };
	PWDF_OBJECT_ATTRIBUTES each = ATTRIBUTES(.EvtCleanupCallback = count_off,
						 .ContextTypeInfo = &type);
	WDFLOOKASIDE lookaside;
	WDFSPINLOCK spin;
	WDFWAITLOCK wait;
	WDFMEMORY memory;

	return counted(WdfObjectAllocateContext(driver, each, NULL)) ?:
	       counted(WdfSpinLockCreate(each, &spin)) ?: counted(WdfWaitLockCreate(each, &wait)) ?:
	       counted(WdfLookasideListCreate(each, 8, PagedPool, each, 0, &lookaside)) ?:
	       counted(WdfMemoryCreateFromLookaside(lookaside, &memory)) ?: use_keys(each) ?:
	       add_control(each);
}

static NTSTATUS keep_requirements(WDFDEVICE device, WDFIORESREQLIST all)
{
	WDFIORESLIST list;

	return WdfIoResourceListCreate(all, NULL, &list) ?:
	       WdfIoResourceListAppendDescriptor(list, &(IO_RESOURCE_DESCRIPTOR){});
}

static NTSTATUS hand_back(WDFDEVICE device, PIRP irp)
{
	IoSkipCurrentIrpStackLocation(irp);
	return WdfDeviceWdmDispatchPreprocessedIrp(device, irp);
}

static NTSTATUS fill_in(PWDFDEVICE_INIT init)
{
	WDF_FDO_EVENT_CALLBACKS fdo = { sizeof(fdo), keep_requirements, keep_requirements };

	WdfFdoInitSetEventCallbacks(init, &fdo);
	return WdfDeviceInitAssignName(init, NAME(L"\\Device\\Rig")) ?:
	       WdfDeviceInitAssignWdmIrpPreprocessCallback(init, hand_back, IRP_MJ_PNP, NULL, 0);
}

static void idle_item(WDFWORKITEM item)
{
}

static NTSTATUS furnish(WDFDEVICE device)
{
	PWDF_OBJECT_ATTRIBUTES each = ATTRIBUTES(.EvtCleanupCallback = count_off,
						 .ParentObject = device);
	WDF_WMI_PROVIDER_CONFIG block = { sizeof(block) };
	WDF_WMI_INSTANCE_CONFIG instance = { sizeof(instance), .ProviderConfig = &block };
	WDF_WORKITEM_CONFIG item = { sizeof(item), idle_item };
	WDF_TIMER_CONFIG timer = { sizeof(timer) };
	INTERFACE interface = { sizeof(interface) };
	WDF_QUERY_INTERFACE_CONFIG offer = { sizeof(offer), &interface, &rig_guid };
	WDF_DPC_CONFIG dpc = { sizeof(dpc) };
	WDFOBJECT made;

	atomic_inc(&objects);
	return counted(WdfTimerCreate(&timer, each, (WDFTIMER *)&made)) ?:
	       counted(WdfDpcCreate(&dpc, each, (WDFDPC *)&made)) ?:
	       counted(WdfWorkItemCreate(&item, each, (WDFWORKITEM *)&made)) ?:
	       counted(WdfDeviceAllocAndQueryProperty(device, DevicePropertyHardwareID, PagedPool,
						      each, (WDFMEMORY *)&made)) ?:
	       WdfWmiInstanceCreate(device, &instance, NULL, NULL) ?:
	       WdfDeviceAddQueryInterface(device, &offer) ?:
	       WdfFdoQueryForInterface(device, &rig_guid, &interface, sizeof(interface), 0, NULL) ?:
	       WdfDeviceCreateDeviceInterface(device, &rig_guid, NAME(L"one")) ?:
	       WdfDeviceCreateSymbolicLink(device, NAME(L"\\DosDevices\\Rig"));
}

static void count_callback(const char *name)
{
	if (!strcmp(name, "PrepareHardware") || !strcmp(name, "D0Entry"))
		atomic_inc(&preparations);
	if (!strcmp(name, "ReleaseHardware") || !strcmp(name, "D0Exit"))
		atomic_dec(&preparations);
}

/* Returns false if the failure was not reached, and so strikes here. */
static bool live(struct kunit *test, int which)
{
	PFILE_OBJECT file;
	void *probe;

	fail_only(test, which);
	if (rig_try_start() && rig.device && !rig_try_open(L"", &file)) {
		/* The file keeps the device, even if it fails now. */
		rig_sleep();
		rig_wake();
		reached_the_end = rig_has_noted("SelfManagedIoRestart");
	}
	rig_unload();
	probe = ExAllocatePool2(POOL_FLAG_NON_PAGED, 8, TAG);
	set_parameter(test, "fail_percent", "0");
	if (probe)
		ExFreePool(probe);
	return probe;
}

static void each_allocation_fails(struct kunit *test)
{
	bool struck = true;
	int which;

	rig.config.DriverPoolTag = OWN_TAG;
	rig.device_attributes.EvtCleanupCallback = count_off;
	rig.traces_pnp = true;
	rig.on_entry = enter;
	rig.on_init = fill_in;
	rig.on_device = furnish;
	rig.on_callback = count_callback;
	for (which = 0; struck; which++) {
		KUNIT_ASSERT_LT(test, which, MOST_ROLLS);
		reached_the_end = false;
		rig_trace();
		struck = live(test, which);
		KUNIT_ASSERT_EQ_MSG(test, atomic_read(&objects), 0, "allocation %d", which);
		KUNIT_ASSERT_EQ_MSG(test, atomic_read(&preparations), 0, "allocation %d", which);
	}
	kunit_info(test, "%d allocations\n", which - 1);
	KUNIT_EXPECT_TRUE(test, reached_the_end && which > 1);
	if (IS_ENABLED(CONFIG_DEBUG_FS))
		KUNIT_EXPECT_NULL(test, strstr(rig_debugfs("summary"), "'Fult'"));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(each_allocation_fails),
	{}
};

RIG_SUITE("wdf_faults", cases);
