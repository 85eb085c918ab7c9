// SPDX-License-Identifier: GPL-2.0
/* KMDF's driver object, and the control devices that need nothing more. */
#include "rig.h"

#define DEVICE_NAME	NAME(L"\\Device\\RigControl")
#define LINK_NAME	NAME(L"\\DosDevices\\RigControl")

static void note_unload(WDFDRIVER driver)
{
	EXPECT_SAME(rig.test, driver, WdfGetDriver());
	rig_note("unload");
}

static NTSTATUS add_nothing(WDFDRIVER driver, PWDFDEVICE_INIT init)
{
	return STATUS_SUCCESS;
}

static void what_a_driver_can_ask(struct kunit *test)
{
	WDFDRIVER driver = rig_load();
	WDF_DRIVER_VERSION_AVAILABLE_PARAMS version;
	UNICODE_STRING text;
	WDFSTRING string;

	EXPECT_SAME(test, WdfGetDriver(), driver);
	EXPECT_SAME(test, WdfDriverWdmGetDriverObject(driver), rig.wdm);
	EXPECT_SAME(test, WdfWdmDriverGetWdfDriverHandle(rig.wdm), driver);
	RtlInitUnicodeString(&text, WdfDriverGetRegistryPath(driver));
	EXPECT_TEXT(test, &text, RIG_KEY);
	for (ULONG minor = 0; minor < 40; minor++) {
		WDF_DRIVER_VERSION_AVAILABLE_PARAMS_INIT(&version, 1, minor);
		KUNIT_EXPECT_EQ(test, WdfDriverIsVersionAvailable(driver, &version), minor <= 33);
	}
	WDF_DRIVER_VERSION_AVAILABLE_PARAMS_INIT(&version, 2, 0);
	KUNIT_EXPECT_FALSE(test, WdfDriverIsVersionAvailable(driver, &version));
	ASSERT_OK(test, WdfStringCreate(NULL, NULL, &string));
	EXPECT_OK(test, WdfDriverRetrieveVersionString(driver, string));
	WdfStringGetUnicodeString(string, &text);
	KUNIT_EXPECT_MEMEQ(test, (void *)text.Buffer + text.Length - 8, (void *)L"1.33", 8);
	/* This stops only under KMDF's verifier. */
	WdfVerifierDbgBreakPoint();
	EXPECT_REFUSED(test, STATUS_DRIVER_INTERNAL_ERROR, WdfDriverCreate, rig.wdm, &text, NULL,
		       &rig.config, NULL);
	rig_unload();
	KUNIT_EXPECT_NULL(test, WdfGetDriver());
}

static void expect_creation(struct kunit *test, PDRIVER_OBJECT wdm, NTSTATUS status)
{
	EXPECT_REFUSED(test, status, WdfDriverCreate, wdm, DEVICE_NAME, &rig.driver_attributes,
		       &rig.config, NULL);
	KUNIT_EXPECT_NULL(test, WdfGetDriver());
}

static void bad_configurations(struct kunit *test)
{
	WDFOBJECT object;

	rig.wdm = bare_driver(test);
	rig.driver_attributes.ParentObject = test;
	expect_creation(test, rig.wdm, STATUS_WDF_PARENT_ASSIGNMENT_NOT_ALLOWED);
	rig.driver_attributes.ParentObject = NULL;
	WDF_DRIVER_CONFIG_INIT(&rig.config, add_nothing);
	rig.config.DriverInitFlags = WdfDriverInitNonPnpDriver;
	expect_creation(test, rig.wdm, STATUS_INVALID_PARAMETER);
	rig.config.Size++;
	expect_creation(test, rig.wdm, STATUS_INFO_LENGTH_MISMATCH);
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_STATE, WdfObjectCreate, NULL, &object);
}

static NTSTATUS watch_driver(WDFDRIVER driver)
{
	rig_object(rig_watch(driver, "driver"), "child");
	rig_watch(rig_add_control(DEVICE_NAME), "control");
	return rig.failing ? RIG_FAILURE : STATUS_SUCCESS;
}

#define DRIVER_END "clean(child) clean(control) clean(driver) destroy(child) destroy(control) " \
		   "destroy(driver)"

static void unloading(struct kunit *test)
{
	rig.config.DriverInitFlags = WdfDriverInitNonPnpDriver;
	rig.on_entry = watch_driver;
	rig_load();
	rig_unload();
	EXPECT_TRACE(test, DRIVER_END);
	rig.config.EvtDriverUnload = note_unload;
	rig_load();
	rig_unload();
	EXPECT_TRACE(test, "unload " DRIVER_END);
}

static void a_failed_entry_cleans_up(struct kunit *test)
{
	rig.config.EvtDriverUnload = note_unload;
	rig.on_entry = watch_driver;
	rig.failing = "DriverEntry";
	KUNIT_EXPECT_FALSE(test, rig_try_load());
	EXPECT_TRACE(test, DRIVER_END);
	KUNIT_EXPECT_NULL(test, WdfGetDriver());
}

static void a_miniport_keeps_its_routines(struct kunit *test)
{
	PDRIVER_DISPATCH before;

	rig.wdm = bare_driver(test);
	before = rig.wdm->MajorFunction[IRP_MJ_READ];
	rig.config.DriverInitFlags = WdfDriverInitNoDispatchOverride;
	rig.config.EvtDriverUnload = note_unload;
	ASSERT_OK(test, WdfDriverCreate(rig.wdm, DEVICE_NAME, NULL, &rig.config, WDF_NO_HANDLE));
	EXPECT_SAME(test, rig.wdm->MajorFunction[IRP_MJ_READ], before);
	KUNIT_EXPECT_NULL(test, rig.wdm->DriverUnload);
	WdfDriverMiniportUnload(rig_watch(WdfGetDriver(), "driver"));
	EXPECT_TRACE(test, "unload clean(driver) destroy(driver)");
}

static void a_control_device_opens_once_finished(struct kunit *test)
{
	WDFDEVICE device;
	PFILE_OBJECT file;
	WDFSTRING name;

	rig_load();
	device = rig_watch(rig_add_control(DEVICE_NAME), "it");
	EXPECT_OK(test, WdfDeviceCreateSymbolicLink(device, LINK_NAME));
	EXPECT_STATUS(test, rig_open_name(LINK_NAME, &file), STATUS_NO_SUCH_DEVICE);
	WdfControlFinishInitializing(device);
	ASSERT_OK(test, rig_open_name(LINK_NAME, &file));
	EXPECT_SAME(test, file->DeviceObject, WdfDeviceWdmGetDeviceObject(device));
	KUNIT_EXPECT_NULL(test, WdfDeviceWdmGetPhysicalDevice(device));
	KUNIT_EXPECT_NULL(test, WdfDeviceWdmGetAttachedDevice(device));
	EXPECT_STATUS(test, rig_wait(rig_send(rig_prepare(file, IRP_MJ_PNP, 0, 0, 0))),
		      STATUS_INVALID_DEVICE_REQUEST);
	ASSERT_OK(test, WdfStringCreate(NULL, NULL, &name));
	EXPECT_OK(test, WdfDeviceRetrieveDeviceName(device, name));
	EXPECT_STRING(test, name, L"\\Device\\RigControl");
	rig_close(file);

	WdfObjectDelete(device);
	EVENTUALLY(test, rig_has_noted("destroy(it)"));
	EXPECT_STATUS(test, rig_open_name(LINK_NAME, &file), STATUS_OBJECT_NAME_NOT_FOUND);
	EXPECT_STATUS(test, rig_open_name(DEVICE_NAME, &file), STATUS_OBJECT_NAME_NOT_FOUND);
}

static void a_control_device_goes_with_its_last_file(struct kunit *test)
{
	PFILE_OBJECT file, second;
	WDFDEVICE device;
	KIRQL irql;

	rig_load();
	device = rig_watch(rig_add_control(NULL), "it");
	WdfControlFinishInitializing(device);
	EXPECT_OK(test, WdfDeviceCreateSymbolicLink(device, LINK_NAME));
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	EXPECT_VIOLATION(test, "0x0E", WdfObjectDelete, device);
	KeLowerIrql(irql);
	ASSERT_OK(test, rig_open_name(LINK_NAME, &file));
	WdfObjectDelete(device);
	EXPECT_STATUS(test, rig_open_name(LINK_NAME, &second), STATUS_OBJECT_NAME_NOT_FOUND);
	EXPECT_TRACE(test, "");
	rig_close(file);
	EVENTUALLY(test, rig_has_noted("clean(it) destroy(it)"));
}

/* A filter does this each time that its first device comes and its last one goes. */
static void a_name_is_free_after_deletion(struct kunit *test)
{
	PWDFDEVICE_INIT init = WdfControlDeviceInitAllocate(rig_load(), RIG_SDDL), used = init;
	WDFDEVICE second, first = rig_add_control(DEVICE_NAME);

	EXPECT_OK(test, WdfDeviceInitAssignName(init, DEVICE_NAME));
	EXPECT_STATUS(test, WdfDeviceCreate(&init, NULL, &second), STATUS_OBJECT_NAME_COLLISION);
	WdfObjectDelete(first);
	EXPECT_OK(test, WdfDeviceCreate(&init, NULL, &second));
	KUNIT_EXPECT_NULL(test, init);
	EXPECT_VIOLATION(test, "0x05", WdfDeviceInitFree, used);

	init = WdfControlDeviceInitAllocate(rig.driver, RIG_SDDL);
	WdfDeviceInitFree(init);
	EXPECT_VIOLATION(test, "0x05", WdfDeviceCreate, &init, NULL, &second);
}

static void a_control_device_has_no_pnp(struct kunit *test)
{
	const NTSTATUS refusal = STATUS_INVALID_DEVICE_REQUEST;
	WDFDEVICE device;
	ULONG length;
	WDFKEY key;

	rig_load();
	device = rig_add_control(NULL);
	EXPECT_REFUSED(test, refusal, WdfDeviceCreateDeviceInterface, device, &rig_guid, NULL);
	EXPECT_REFUSED(test, refusal, WdfDeviceQueryProperty, device, DevicePropertyHardwareID, 0,
		       NULL, &length);
	EXPECT_REFUSED(test, refusal, WdfDeviceOpenRegistryKey, device, PLUGPLAY_REGKEY_DEVICE,
		       KEY_READ, NULL, &key);
}

/* The deletion must not wait for the IRP that has led to it. */
static void note_shutdown(WDFDEVICE device)
{
	rig_note("shutdown");
	WdfObjectDelete(rig_watch(device, "it"));
}

static void shutdown_notification(struct kunit *test)
{
	rig_load();
	for (UCHAR flag = WdfDeviceShutdown; flag <= WdfDeviceLastChanceShutdown; flag++) {
		PWDFDEVICE_INIT init = WdfControlDeviceInitAllocate(rig.driver, RIG_SDDL);
		WDFDEVICE device;

		WdfControlDeviceInitSetShutdownNotification(init, note_shutdown, flag);
		ASSERT_OK(test, WdfDeviceCreate(&init, NULL, &device));
		WdfControlFinishInitializing(device);
		rig.pdo = WdfDeviceWdmGetDeviceObject(device);
		KUNIT_EXPECT_TRUE(test, rig.pdo->Flags & DO_SHUTDOWN_REGISTERED);
		EXPECT_OK(test, rig_call(&(IO_STACK_LOCATION){ IRP_MJ_SHUTDOWN }, NULL).Status);
		EVENTUALLY(test, rig_has_noted("destroy"));
		EXPECT_TRACE(test, "shutdown clean(it) destroy(it)");
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(what_a_driver_can_ask),
	KUNIT_CASE(bad_configurations),
	KUNIT_CASE(unloading),
	KUNIT_CASE(a_failed_entry_cleans_up),
	KUNIT_CASE(a_miniport_keeps_its_routines),
	KUNIT_CASE(a_control_device_opens_once_finished),
	KUNIT_CASE(a_control_device_goes_with_its_last_file),
	KUNIT_CASE(a_name_is_free_after_deletion),
	KUNIT_CASE(a_control_device_has_no_pnp),
	KUNIT_CASE(shutdown_notification),
	{}
};

RIG_SUITE("wdf_driver", cases);
