// SPDX-License-Identifier: GPL-2.0
/* What a WDFDEVICE_INIT makes of a device, and the device's names, interfaces and properties. */
#include "rig.h"

#define LINK_NAME	NAME(L"\\DosDevices\\Rig")
#define INRUSH		0x4000		/* DO_POWER_INRUSH */
#define FLAGS		(DO_BUFFERED_IO | DO_DIRECT_IO | DO_POWER_PAGABLE | INRUSH | \
			 DO_EXCLUSIVE | DO_DEVICE_INITIALIZING)
#define USUAL		(DO_BUFFERED_IO | DO_POWER_PAGABLE)
#define TYPE_UINT32	0x07		/* DEVPROP_TYPE_UINT32 */
#define TYPE_STRING	0x12

static void set_direct(PWDFDEVICE_INIT init)
{
	WdfDeviceInitSetIoType(init, WdfDeviceIoDirect);
}

static void set_neither(PWDFDEVICE_INIT init)
{
	WDF_IO_TYPE_CONFIG config;

	WDF_IO_TYPE_CONFIG_INIT(&config);
	config.ReadWriteIoType = WdfDeviceIoNeither;
	WdfDeviceInitSetIoTypeEx(init, &config);
}

static void set_pageable_again(PWDFDEVICE_INIT init)
{
	WdfDeviceInitSetPowerNotPageable(init);
	WdfDeviceInitSetPowerPageable(init);
}

static void set_exclusive(PWDFDEVICE_INIT init)
{
	WdfDeviceInitSetExclusive(init, TRUE);
}

static void set_kind(PWDFDEVICE_INIT init)
{
	WdfDeviceInitSetDeviceType(init, 0x8001);
	WdfDeviceInitSetCharacteristics(init, 1, FALSE);
	WdfDeviceInitSetCharacteristics(init, 2, FALSE);
	WdfDeviceInitSetCharacteristics(init, 4, TRUE);
}

static void set_what_shows_nowhere(PWDFDEVICE_INIT init)
{
	WDF_POWER_POLICY_EVENT_CALLBACKS policy;
	WDF_REMOVE_LOCK_OPTIONS options;

	WDF_POWER_POLICY_EVENT_CALLBACKS_INIT(&policy);
	WdfDeviceInitSetPowerPolicyEventCallbacks(init, &policy);
	policy.Size = 0;
	EXPECT_VOID_REFUSED(rig.test, WdfDeviceInitSetPowerPolicyEventCallbacks, init, &policy);
	WDF_REMOVE_LOCK_OPTIONS_INIT(&options, WDF_REMOVE_LOCK_OPTION_ACQUIRE_FOR_IO);
	WdfDeviceInitSetRemoveLockOptions(init, &options);
	WdfDeviceInitSetReleaseHardwareOrderOnFailure(init, WdfReleaseHardwareOrderOnFailureEarly);
	EXPECT_VOID_REFUSED(rig.test, WdfDeviceInitSetIoType, init, WdfDeviceIoUndefined);
}

static const struct setting {
	const char *name;
	void (*set)(PWDFDEVICE_INIT init);
	ULONG flags, type, characteristics;
} settings[] = {
	{ "defaults", set_what_shows_nowhere, USUAL },
	{ "direct", set_direct, DO_DIRECT_IO | DO_POWER_PAGABLE },
	{ "neither", set_neither, DO_POWER_PAGABLE },
	{ "not pageable", WdfDeviceInitSetPowerNotPageable, DO_BUFFERED_IO },
	{ "pageable", set_pageable_again, USUAL },
	{ "inrush", WdfDeviceInitSetPowerInrush, DO_BUFFERED_IO | INRUSH },
	{ "exclusive", set_exclusive, USUAL | DO_EXCLUSIVE },
	{ "type and characteristics", set_kind, USUAL, 0x8001, 6 },
	{ "filter", WdfFdoInitSetFilter, DO_DIRECT_IO, RIG_LOWER_TYPE },
};

TABLE(settings);

static NTSTATUS apply_setting(PWDFDEVICE_INIT init)
{
	const struct setting *setting = rig.test->param_value;

	setting->set(init);
	return STATUS_SUCCESS;
}

static void settings_reach_the_wdm_device(struct kunit *test)
{
	const struct setting *setting = test->param_value;
	PDEVICE_OBJECT wdm;

	rig.on_init = apply_setting;
	rig.below_flags = DO_DIRECT_IO;
	wdm = WdfDeviceWdmGetDeviceObject(rig_start());
	KUNIT_EXPECT_EQ(test, wdm->Flags & FLAGS, setting->flags);
	KUNIT_EXPECT_EQ(test, wdm->DeviceType, setting->type ?: FILE_DEVICE_UNKNOWN);
	if (setting->set != WdfFdoInitSetFilter)
		KUNIT_EXPECT_EQ(test, wdm->Characteristics,
				setting->characteristics | FILE_DEVICE_SECURE_OPEN);
}

static void a_device_knows_its_place(struct kunit *test)
{
	static const WDF_OBJECT_CONTEXT_TYPE_INFO type = { sizeof(type), "extension", 40 };
	PDEVICE_OBJECT wdm;
	WDFDEVICE device;

	rig.device_attributes.ContextTypeInfo = &type;
	device = rig_start();
	wdm = WdfDeviceWdmGetDeviceObject(device);
	EXPECT_SAME(test, wdm, IoGetAttachedDevice(rig.pdo));
	EXPECT_SAME(test, WdfDeviceWdmGetAttachedDevice(device), rig.lower);
	EXPECT_SAME(test, WdfDeviceWdmGetPhysicalDevice(device), rig.pdo);
	EXPECT_SAME(test, WdfDeviceGetDriver(device), rig.driver);
	EXPECT_SAME(test, WdfWdmDeviceGetWdfDeviceHandle(wdm), device);
	EXPECT_VIOLATION(test, "0x05", WdfWdmDeviceGetWdfDeviceHandle, rig.lower);
	EXPECT_SAME(test, wdm->DeviceExtension, WdfObjectGetTypedContextWorker(device, &type));
	KUNIT_EXPECT_TRUE(test, IS_ALIGNED((unsigned long)wdm->DeviceExtension, 16));

	WdfDeviceSetAlignmentRequirement(device, 15);
	KUNIT_EXPECT_EQ(test, wdm->AlignmentRequirement, 15);
	KUNIT_EXPECT_EQ(test, WdfDeviceGetAlignmentRequirement(device), 15);
	WdfDeviceSetCharacteristics(device, 2);
	KUNIT_EXPECT_EQ(test, wdm->Characteristics, 2 | FILE_DEVICE_SECURE_OPEN);
	KUNIT_EXPECT_EQ(test, WdfDeviceGetCharacteristics(device), wdm->Characteristics);
}

static NTSTATUS create_wrongly(PWDFDEVICE_INIT init)
{
	struct kunit *test = rig.test;
	WDFDEVICE device;

	EXPECT_REFUSED(test, STATUS_WDF_PARENT_ASSIGNMENT_NOT_ALLOWED, WdfDeviceCreate, &init,
		       ATTRIBUTES(.ParentObject = rig.driver), &device);
	EXPECT_OK(test, WdfDeviceInitAssignSDDLString(init, RIG_SDDL));
	EXPECT_REFUSED(test, STATUS_INVALID_SECURITY_DESCR, WdfDeviceCreate, &init, NULL, &device);
	EXPECT_OK(test, WdfDeviceInitAssignSDDLString(init, NULL));
	WdfDeviceInitSetDeviceClass(init, &rig_guid);
	EXPECT_REFUSED(test, STATUS_INVALID_SECURITY_DESCR, WdfDeviceCreate, &init, NULL, &device);
	return WdfDeviceInitAssignName(init, NAME(L"\\Device\\Rig"));
}

static void a_named_device(struct kunit *test)
{
	PFILE_OBJECT file;
	WDFSTRING name;

	rig.on_init = create_wrongly;
	EXPECT_OK(test, WdfDeviceCreateSymbolicLink(rig_start(), LINK_NAME));
	ASSERT_OK(test, WdfStringCreate(NULL, NULL, &name));
	EXPECT_OK(test, WdfDeviceRetrieveDeviceName(rig.device, name));
	EXPECT_STRING(test, name, L"\\Device\\Rig");
	ASSERT_OK(test, rig_open_name(LINK_NAME, &file));
	EXPECT_SAME(test, file->DeviceObject, WdfDeviceWdmGetDeviceObject(rig.device));
}

static void a_link_leads_to_the_pdo_until_the_release(struct kunit *test)
{
	WDFDEVICE device = rig_start();
	PFILE_OBJECT file;

	EXPECT_OK(test, WdfDeviceCreateSymbolicLink(device, LINK_NAME));
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfDeviceCreateSymbolicLink, device,
		       NAME(L"\\DosDevices\\Second"));
	ASSERT_OK(test, rig_open_name(LINK_NAME, &file));
	EXPECT_SAME(test, file->DeviceObject, rig.pdo);
	rig_remove();
	EXPECT_STATUS(test, rig_open_name(LINK_NAME, &file), STATUS_OBJECT_NAME_NOT_FOUND);
}

static int enabled_interfaces(void)
{
	UNICODE_STRING name;
	PWSTR list = NULL;
	int count = 0;

	EXPECT_OK(rig.test, IoGetDeviceInterfaces(&rig_guid, NULL, 0, &list));
	for (PWSTR next = list; next && *next; next += name.MaximumLength / sizeof(WCHAR), count++)
		RtlInitUnicodeString(&name, next);
	ExFreePool(list);
	return count;
}

static NTSTATUS add_interfaces(WDFDEVICE device)
{
	NTSTATUS status = WdfDeviceCreateDeviceInterface(device, &rig_guid, NULL) ?:
			  WdfDeviceCreateDeviceInterface(device, &rig_guid, NAME(L"held"));

	WdfDeviceSetDeviceInterfaceStateEx(device, &rig_guid, NAME(L"held"), FALSE);
	return status;
}

static void note_interfaces(const char *callback)
{
	rig_note("%d", enabled_interfaces());
}

static void interfaces_follow_the_device(struct kunit *test)
{
	WDFDEVICE device;

	rig.traces_pnp = true;
	rig.on_callback = note_interfaces;
	rig.on_device = add_interfaces;
	device = rig_start();
	KUNIT_EXPECT_TRUE(test, rig_has_noted("SelfManagedIoInit 0"));
	KUNIT_EXPECT_EQ(test, enabled_interfaces(), 1);
	EXPECT_OK(test, WdfDeviceCreateDeviceInterface(device, &rig_guid, NAME(L"late")));
	KUNIT_EXPECT_EQ(test, enabled_interfaces(), 1);
	WdfDeviceSetDeviceInterfaceState(device, &rig_guid, NAME(L"late"), TRUE);
	WdfDeviceSetDeviceInterfaceStateEx(device, &rig_guid, NAME(L"held"), TRUE);
	KUNIT_EXPECT_EQ(test, enabled_interfaces(), 3);
	WdfDeviceSetDeviceInterfaceState(device, &rig_guid, NULL, FALSE);
	KUNIT_EXPECT_EQ(test, enabled_interfaces(), 2);
	EXPECT_OK(test, rig_pnp(IRP_MN_SURPRISE_REMOVAL));
	KUNIT_EXPECT_TRUE(test, rig_has_noted("ReleaseHardware 2 SelfManagedIoFlush 0"));
}

static void an_interface_has_a_name(struct kunit *test)
{
	WDFDEVICE device = rig_start();
	UNICODE_STRING name;
	PFILE_OBJECT file;
	WDFSTRING string;

	ASSERT_OK(test, WdfStringCreate(NULL, NULL, &string));
	EXPECT_OK(test, WdfDeviceCreateDeviceInterface(device, &rig_guid, NAME(L"one")));
	EXPECT_REFUSED(test, STATUS_OBJECT_NAME_NOT_FOUND, WdfDeviceRetrieveDeviceInterfaceString,
		       device, &rig_guid, NULL, string);
	EXPECT_OK(test, WdfDeviceRetrieveDeviceInterfaceString(device, &rig_guid, NAME(L"one"),
							       string));
	WdfDeviceSetDeviceInterfaceState(device, &rig_guid, NAME(L"one"), TRUE);
	ASSERT_OK(test, rig_open_name(rig_text_of(string, &name), &file));
	EXPECT_TEXT(test, &file->FileName, L"\\one");
}

static NTSTATUS note_irp_below(PIRP irp)
{
	rig_note("below:%u", IoGetCurrentIrpStackLocation(irp)->MajorFunction);
	return finish(irp, STATUS_SUCCESS, 0);
}

static NTSTATUS be_filter(PWDFDEVICE_INIT init)
{
	WdfFdoInitSetFilter(init);
	return STATUS_SUCCESS;
}

static NTSTATUS send(UCHAR major, UCHAR minor)
{
	return rig_call(&(IO_STACK_LOCATION){ major, minor }, NULL).Status;
}

static void only_a_filter_passes_on_what_it_does_not_handle(struct kunit *test)
{
	static const UCHAR majors[] = {
		IRP_MJ_READ, IRP_MJ_QUERY_INFORMATION, IRP_MJ_FLUSH_BUFFERS, IRP_MJ_SHUTDOWN,
	};

	rig.below = note_irp_below;
	for (int filter = 0; filter < 2; filter++) {
		rig.on_init = filter ? be_filter : NULL;
		rig_start();
		for (int i = 0; i < ARRAY_SIZE(majors); i++)
			EXPECT_STATUS(test, send(majors[i], 0),
				      filter ? STATUS_SUCCESS : STATUS_INVALID_DEVICE_REQUEST);
		EXPECT_TRACE(test, filter ? "below:3 below:5 below:9 below:16" : "");
		/* WMI's IRPs belong to the whole stack. */
		EXPECT_OK(test, send(IRP_MJ_SYSTEM_CONTROL, 0));
		EXPECT_TRACE(test, "below:23");
		rig_unload();
	}
}

static NTSTATUS handle_alone(WDFDEVICE device, PIRP irp)
{
	EXPECT_SAME(rig.test, device, rig.device);
	return finish(irp, STATUS_MORE_ENTRIES, 0);
}

static NTSTATUS hand_back(WDFDEVICE device, PIRP irp)
{
	rig_note("saw:%u", IoGetCurrentIrpStackLocation(irp)->MinorFunction);
	IoSkipCurrentIrpStackLocation(irp);
	return WdfDeviceWdmDispatchPreprocessedIrp(device, irp);
}

static NTSTATUS add_preprocessors(PWDFDEVICE_INIT init)
{
	UCHAR minors[] = { IRP_MN_QUERY_STOP_DEVICE, IRP_MN_REMOVE_DEVICE };
	struct kunit *test = rig.test;

	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfDeviceInitAssignWdmIrpPreprocessCallback,
		       init, hand_back, IRP_MJ_MAXIMUM_FUNCTION + 1, NULL, 0);
	EXPECT_OK(test, WdfDeviceInitAssignWdmIrpPreprocessCallback(init, hand_back, IRP_MJ_PNP,
								    minors, 2));
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST,
		       WdfDeviceInitAssignWdmIrpPreprocessCallback, init, hand_back, IRP_MJ_PNP,
		       minors, 1);
	return WdfDeviceInitAssignWdmIrpPreprocessCallback(init, handle_alone, IRP_MJ_FLUSH_BUFFERS,
							   NULL, 0);
}

static void preprocessing(struct kunit *test)
{
	rig.on_init = add_preprocessors;
	rig_start();
	KUNIT_EXPECT_EQ(test, WdfDeviceWdmGetDeviceObject(rig.device)->StackSize,
			rig.lower->StackSize + 2);
	EXPECT_STATUS(test, send(IRP_MJ_FLUSH_BUFFERS, 7), STATUS_MORE_ENTRIES);
	EXPECT_OK(test, rig_pnp(IRP_MN_QUERY_STOP_DEVICE));
	EXPECT_OK(test, rig_pnp(IRP_MN_CANCEL_STOP_DEVICE));
	rig_remove();
	EXPECT_TRACE(test, "saw:5 saw:2");
	KUNIT_EXPECT_EQ(test, rig.removals, 1);
}

/* DEVPKEY_Device_DeviceDesc. */
static const DEVPROPKEY description_key = {
	{ 0xa45c254e, 0xdf1c, 0x4efd, { 0x80, 0x20, 0x67, 0xd1, 0x46, 0xa8, 0x50, 0xe0 } }, 2
};

/* Every way to ask has left its answer in one of these. */
static struct {
	WCHAR text[2][8];
	ULONG length[2];
	WDFMEMORY memory[2];
	DEVPROPTYPE type[2];
} answers;

static void expect_descriptions(struct kunit *test)
{
	static const WCHAR wanted[] = L"A rig";

	for (int i = 0; i < 2; i++) {
		size_t size;
		void *buffer = WdfMemoryGetBuffer(answers.memory[i], &size);

		KUNIT_EXPECT_EQ(test, answers.length[i], sizeof(wanted));
		KUNIT_EXPECT_EQ(test, memcmp(answers.text[i], wanted, sizeof(wanted)), 0);
		KUNIT_EXPECT_TRUE(test, size == sizeof(wanted) && !memcmp(buffer, wanted, size));
		KUNIT_EXPECT_EQ(test, answers.type[i], TYPE_STRING);
	}
	memset(&answers, 0, sizeof(answers));
}

static NTSTATUS ask_before_creation(PWDFDEVICE_INIT init)
{
	const DEVICE_REGISTRY_PROPERTY which = DevicePropertyDeviceDescription;
	WDF_DEVICE_PROPERTY_DATA data;

	WDF_DEVICE_PROPERTY_DATA_INIT(&data, &description_key);
	return WdfFdoInitQueryProperty(init, which, 16, answers.text[0], &answers.length[0]) ?:
	       WdfFdoInitQueryPropertyEx(init, &data, 16, answers.text[1], &answers.length[1],
					 &answers.type[0]) ?:
	       WdfFdoInitAllocAndQueryProperty(init, which, PagedPool, NULL, &answers.memory[0]) ?:
	       WdfFdoInitAllocAndQueryPropertyEx(init, &data, PagedPool, NULL, &answers.memory[1],
						 &answers.type[1]);
}

static void properties(struct kunit *test)
{
	const DEVICE_REGISTRY_PROPERTY which = DevicePropertyDeviceDescription;
	WDF_DEVICE_PROPERTY_DATA data;
	WDFDEVICE device;
	ULONG length;

	rig.on_init = ask_before_creation;
	device = rig_start();
	expect_descriptions(test);
	WDF_DEVICE_PROPERTY_DATA_INIT(&data, &description_key);
	EXPECT_OK(test, WdfDeviceQueryProperty(device, which, 16, answers.text[0],
					       &answers.length[0]));
	EXPECT_OK(test, WdfDeviceQueryPropertyEx(device, &data, 16, answers.text[1],
						 &answers.length[1], &answers.type[0]));
	EXPECT_OK(test, WdfDeviceAllocAndQueryProperty(device, which, NonPagedPoolNx, NULL,
						       &answers.memory[0]));
	EXPECT_OK(test, WdfDeviceAllocAndQueryPropertyEx(device, &data, NonPagedPoolNx, NULL,
							 &answers.memory[1], &answers.type[1]));
	expect_descriptions(test);
	EXPECT_STATUS(test, WdfDeviceQueryProperty(device, which, 0, NULL, &length),
		      STATUS_BUFFER_TOO_SMALL);
	KUNIT_EXPECT_EQ(test, length, sizeof(L"A rig"));
}

static void the_target_has_the_same_properties(struct kunit *test)
{
	const DEVICE_REGISTRY_PROPERTY which = DevicePropertyManufacturer;
	WDFIOTARGET target = WdfDeviceGetIoTarget(rig_start());
	WDFMEMORY memory;
	WCHAR text[8];
	ULONG length;

	ASSERT_OK(test, WdfIoTargetQueryTargetProperty(target, which, sizeof(text), text, &length));
	KUNIT_EXPECT_TRUE(test, length == sizeof(L"Nobody") && !memcmp(text, L"Nobody", length));
	ASSERT_OK(test, WdfIoTargetAllocAndQueryTargetProperty(target, which, PagedPool, NULL,
							       &memory));
	KUNIT_EXPECT_EQ(test, memcmp(WdfMemoryGetBuffer(memory, NULL), text, length), 0);
}

static void a_property_of_the_drivers_own(struct kunit *test)
{
	const DEVPROPKEY key = { rig_guid, 2 };
	WDFDEVICE device = rig_start();
	WDF_DEVICE_PROPERTY_DATA data;
	ULONG number = 77, length;
	DEVPROPTYPE type;

	WDF_DEVICE_PROPERTY_DATA_INIT(&data, &key);
	EXPECT_OK(test, WdfDeviceAssignProperty(device, &data, TYPE_UINT32, 4, &number));
	number = 0;
	EXPECT_OK(test, IoGetDevicePropertyData(rig.pdo, &key, 0, 0, 4, &number, &length, &type));
	KUNIT_EXPECT_TRUE(test, number == 77 && type == TYPE_UINT32);
	EXPECT_OK(test, WdfDeviceAssignProperty(device, &data, 0, 0, NULL));
	EXPECT_STATUS(test, WdfDeviceQueryPropertyEx(device, &data, 4, &number, &length, &type),
		      STATUS_OBJECT_NAME_NOT_FOUND);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(settings_reach_the_wdm_device, settings_gen_params),
	KUNIT_CASE(a_device_knows_its_place),
	KUNIT_CASE(a_named_device),
	KUNIT_CASE(a_link_leads_to_the_pdo_until_the_release),
	KUNIT_CASE(interfaces_follow_the_device),
	KUNIT_CASE(an_interface_has_a_name),
	KUNIT_CASE(only_a_filter_passes_on_what_it_does_not_handle),
	KUNIT_CASE(preprocessing),
	KUNIT_CASE(properties),
	KUNIT_CASE(the_target_has_the_same_properties),
	KUNIT_CASE(a_property_of_the_drivers_own),
	{}
};

RIG_SUITE("wdf_device", cases);
