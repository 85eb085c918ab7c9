// SPDX-License-Identifier: GPL-2.0
/* What the stopping of a driver waits for, and routines that are NULL. */
#include <linux/kthread.h>

#include "nt/io/driver.h"
#include "threads.h"

static struct {
	PDRIVER_OBJECT driver;
	PDEVICE_OBJECT device;
	PIRP held;
	struct completion entered, go_on, stopped;
	unsigned int calls;
} scene;

static void set_scene(struct kunit *test)
{
	memset(&scene, 0, sizeof(scene));
	init_completion(&scene.entered);
	init_completion(&scene.go_on);
	init_completion(&scene.stopped);
	scene.driver = bare_driver(test);
	scene.device = new_device(test, scene.driver, NULL);
}

/* Linux's own threads are used, since the stopping would wait for a driver's in any case. */
static void in_background(struct kunit *test, int (*function)(void *), void *data)
{
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, kthread_run(function, data, "ntmm_kunit"));
}

static int stop_driver(void *driver)
{
	ntmm_driver_unload(driver);
	complete(&scene.stopped);
	return 0;
}

static bool stops_within(int ms)
{
	return wait_for_completion_timeout(&scene.stopped, msecs_to_jiffies(ms));
}

static void expect_stop_to_wait(struct kunit *test)
{
	in_background(test, stop_driver, scene.driver);
	KUNIT_ASSERT_FALSE(test, stops_within(100));
}

static void expect_prompt_stop(struct kunit *test)
{
	in_background(test, stop_driver, scene.driver);
	KUNIT_EXPECT_TRUE(test, stops_within(PATIENCE_MS));
}

static NTSTATUS succeed(PDEVICE_OBJECT device, PIRP irp)
{
	return finish(irp, STATUS_SUCCESS, 0);
}

static NTSTATUS hold(PDEVICE_OBJECT device, PIRP irp)
{
	IoMarkIrpPending(irp);
	scene.held = irp;
	return STATUS_PENDING;
}

static NTSTATUS take_back(PDEVICE_OBJECT device, PIRP irp, void *context)
{
	scene.calls++;
	return STATUS_MORE_PROCESSING_REQUIRED;
}

static void block(void)
{
	complete(&scene.entered);
	wait_for_completion(&scene.go_on);
}

static NTSTATUS block_in_completion(PDEVICE_OBJECT device, PIRP irp, void *context)
{
	IoFreeIrp(irp);
	block();
	return STATUS_MORE_PROCESSING_REQUIRED;
}

/* An IRP_MJ_READ that comes back to take_back(), and whose sender has a location of its own. */
static PIRP new_irp(struct kunit *test)
{
	PIRP irp = IoAllocateIrp(2, FALSE);

	KUNIT_ASSERT_TRUE(test, irp);
	IoSetCompletionRoutine(irp, take_back, NULL, TRUE, TRUE, TRUE);
	IoSetNextIrpStackLocation(irp);
	IoGetCurrentIrpStackLocation(irp)->MajorFunction = IRP_MJ_READ;
	IoGetCurrentIrpStackLocation(irp)->DeviceObject = scene.device;
	IoCopyCurrentIrpStackLocationToNext(irp);
	return irp;
}

static PIRP irp_with(struct kunit *test, PIO_COMPLETION_ROUTINE routine, bool on_success)
{
	PIRP irp = new_irp(test);

	ASSERT_OK(test, IoSetCompletionRoutineEx(scene.device, irp, routine, NULL, on_success, TRUE,
						 TRUE));
	scene.driver->MajorFunction[IRP_MJ_READ] = hold;
	return irp;
}

static int complete_irp(void *irp)
{
	return finish(irp, STATUS_SUCCESS, 0);
}

static void a_completion_routine_is_awaited_until_it_returns(struct kunit *test)
{
	set_scene(test);
	IoCallDriver(scene.device, irp_with(test, block_in_completion, true));
	expect_stop_to_wait(test);
	in_background(test, complete_irp, scene.held);
	wait_for_completion(&scene.entered);
	KUNIT_ASSERT_FALSE(test, stops_within(100));
	complete(&scene.go_on);
	KUNIT_EXPECT_TRUE(test, stops_within(PATIENCE_MS));
}

static void a_completion_routine_that_will_never_run_is_not_awaited(struct kunit *test)
{
	PIRP irps[5];

	set_scene(test);
	for (int i = 0; i < ARRAY_SIZE(irps); i++)
		irps[i] = irp_with(test, block_in_completion, false);
	IoFreeIrp(irp_with(test, block_in_completion, true));
	IoReuseIrp(irps[0], STATUS_SUCCESS);
	IoInitializeIrp(irps[1], IoSizeOfIrp(2), 2);
	/* One is completed unsent, one gets another routine, and one does not want a success. */
	finish(irps[2], STATUS_UNSUCCESSFUL, 0);
	IoSetCompletionRoutine(irps[3], take_back, NULL, TRUE, TRUE, TRUE);
	for (int i = 3; i < ARRAY_SIZE(irps); i++) {
		IoCallDriver(scene.device, irps[i]);
		finish(irps[i], STATUS_SUCCESS, 0);
	}
	KUNIT_EXPECT_EQ(test, scene.calls, 3);
	expect_prompt_stop(test);
	for (int i = 0; i < ARRAY_SIZE(irps); i++)
		IoFreeIrp(irps[i]);
}

static void cancel(PDEVICE_OBJECT device, PIRP irp)
{
	IoReleaseCancelSpinLock(irp->CancelIrql);
	finish(irp, STATUS_CANCELLED, 0);
}

static void cancel_at_unload(PDRIVER_OBJECT driver)
{
	IoCancelIrp(scene.held);
	IoDeleteDevice(scene.device);
}

static void driver_unload_runs_before_a_completion_routine_is_awaited(struct kunit *test)
{
	set_scene(test);
	IoCallDriver(scene.device, irp_with(test, take_back, true));
	IoSetCancelRoutine(scene.held, cancel);
	scene.driver->DriverUnload = cancel_at_unload;
	expect_prompt_stop(test);
	KUNIT_EXPECT_EQ(test, scene.calls, 1);
	IoFreeIrp(scene.held);
}

static void a_completion_routine_is_not_set_without_memory(struct kunit *test)
{
	PIRP irp;

	set_scene(test);
	irp = new_irp(test);
	set_parameter(test, "fail_percent", "100");
	KUNIT_EXPECT_EQ(test, IoSetCompletionRoutineEx(scene.device, irp, take_back, NULL, TRUE,
						       TRUE, TRUE), STATUS_INSUFFICIENT_RESOURCES);
	set_parameter(test, "fail_percent", "0");
	KUNIT_EXPECT_NULL(test, IoGetNextIrpStackLocation(irp)->CompletionRoutine);
	expect_prompt_stop(test);
	IoFreeIrp(irp);
}

static void cancel_and_block(PDEVICE_OBJECT device, PIRP irp)
{
	cancel(device, irp);
	block();
}

static int cancel_irp(void *irp)
{
	return IoCancelIrp(irp);
}

static void a_cancel_routine_is_awaited_until_it_returns(struct kunit *test)
{
	PIRP irp;

	set_scene(test);
	irp = new_irp(test);
	IoSetCancelRoutine(irp, cancel_and_block);
	in_background(test, cancel_irp, irp);
	wait_for_completion(&scene.entered);
	expect_stop_to_wait(test);
	complete(&scene.go_on);
	KUNIT_EXPECT_TRUE(test, stops_within(PATIENCE_MS));
	IoFreeIrp(irp);
}

static NTSTATUS finish_and_block(PDEVICE_OBJECT device, PIRP irp)
{
	finish(irp, STATUS_SUCCESS, 0);
	block();
	return STATUS_SUCCESS;
}

static int forward(void *irp)
{
	return IoForwardIrpSynchronously(scene.device, irp);
}

static void a_call_from_another_module_is_awaited_and_the_next_refused(struct kunit *test)
{
	struct ntmm_driver *driver;
	unsigned long text_bytes;
	PIRP first, second;

	set_scene(test);
	/* While the driver has no code, every call comes from another module. */
	driver = ntmm_driver_of(scene.driver);
	text_bytes = xchg(&driver->text_bytes, 0);
	scene.driver->MajorFunction[IRP_MJ_READ] = finish_and_block;
	first = new_irp(test);
	second = new_irp(test);
	in_background(test, forward, first);
	wait_for_completion(&scene.entered);
	expect_stop_to_wait(test);
	/* A slow machine may take a while to begin the stop. */
	scene.driver->MajorFunction[IRP_MJ_READ] = succeed;
	EVENTUALLY(test, forward(second) &&
			 second->IoStatus.Status == STATUS_INVALID_DEVICE_REQUEST);
	/* The driver itself may still forward an IRP to its own device. */
	driver->text_bytes = text_bytes;
	KUNIT_EXPECT_TRUE(test, forward(second));
	EXPECT_OK(test, second->IoStatus.Status);
	complete(&scene.go_on);
	KUNIT_EXPECT_TRUE(test, stops_within(PATIENCE_MS));
	IoFreeIrp(first);
	IoFreeIrp(second);
}

static void a_filter_is_kept_for_the_request_of_a_zw_routine(struct kunit *test)
{
	IO_STATUS_BLOCK result;
	PDEVICE_OBJECT lower;
	HANDLE file;

	set_scene(test);
	lower = new_device(test, scene.driver, NAME(L"\\Device\\Below"));
	scene.driver->MajorFunction[IRP_MJ_CREATE] = succeed;
	scene.driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = hold;
	ASSERT_OK(test, ZwOpenFile(&file, GENERIC_READ,
				   NAMED(L"\\Device\\Below", OBJ_KERNEL_HANDLE), &result, 0, 0));
	KUNIT_EXPECT_TRUE(test, IoAttachDeviceToDeviceStack(scene.device, lower));
	KUNIT_ASSERT_EQ(test, ZwDeviceIoControlFile(file, NULL, NULL, NULL, &result, METHOD_NEITHER,
						    NULL, 0, NULL, 0), STATUS_PENDING);
	EXPECT_OK(test, ZwClose(file));
	expect_stop_to_wait(test);
	finish(scene.held, STATUS_SUCCESS, 0);
	KUNIT_EXPECT_TRUE(test, stops_within(PATIENCE_MS));
}

static void a_null_dispatch_routine_refuses(struct kunit *test)
{
	PDEVICE_OBJECT top;
	PFILE_OBJECT file;
	PIRP irp;

	set_scene(test);
	new_device(test, scene.driver, NAME(L"\\Device\\Empty"));
	memset(scene.driver->MajorFunction, 0, sizeof(scene.driver->MajorFunction));
	KUNIT_EXPECT_EQ(test, IoGetDeviceObjectPointer(NAME(L"\\Device\\Empty"), 0, &file, &top),
			STATUS_INVALID_DEVICE_REQUEST);
	irp = new_irp(test);
	KUNIT_EXPECT_EQ(test, IoCallDriver(scene.device, irp), STATUS_INVALID_DEVICE_REQUEST);
	KUNIT_EXPECT_EQ(test, scene.calls, 1);
	IoFreeIrp(irp);
	ntmm_driver_unload(scene.driver);
}

static void null_start_io_and_work_routines_are_reported(struct kunit *test)
{
	WORK_QUEUE_ITEM plain;
	PIO_WORKITEM item;
	PIRP irp;

	set_scene(test);
	irp = new_irp(test);
	IoStartPacket(scene.device, irp, NULL, NULL);
	expect_report(test, "IoStartPacket", "DriverStartIo is NULL", NULL);
	KUNIT_EXPECT_TRUE(test, scene.calls == 1 && !scene.device->DeviceQueue.Busy);
	KUNIT_EXPECT_EQ(test, irp->IoStatus.Status, STATUS_INVALID_DEVICE_REQUEST);
	IoFreeIrp(irp);

	ExInitializeWorkItem(&plain, NULL, NULL);
	ExQueueWorkItem(&plain, DelayedWorkQueue);
	expect_report(test, "ExQueueWorkItem", "routine is NULL", NULL);
	item = IoAllocateWorkItem(scene.device);
	KUNIT_ASSERT_TRUE(test, item);
	IoQueueWorkItem(item, NULL, DelayedWorkQueue, NULL);
	expect_report(test, "IoQueueWorkItem", "WorkerRoutine is NULL", NULL);
	IoFreeWorkItem(item);
	ntmm_driver_unload(scene.driver);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_completion_routine_is_awaited_until_it_returns),
	KUNIT_CASE(a_completion_routine_that_will_never_run_is_not_awaited),
	KUNIT_CASE(driver_unload_runs_before_a_completion_routine_is_awaited),
	KUNIT_CASE(a_completion_routine_is_not_set_without_memory),
	KUNIT_CASE(a_cancel_routine_is_awaited_until_it_returns),
	KUNIT_CASE(a_call_from_another_module_is_awaited_and_the_next_refused),
	KUNIT_CASE(a_filter_is_kept_for_the_request_of_a_zw_routine),
	KUNIT_CASE(a_null_dispatch_routine_refuses),
	KUNIT_CASE(null_start_io_and_work_routines_are_reported),
	{}
};

SUITE("unloading", cases);
