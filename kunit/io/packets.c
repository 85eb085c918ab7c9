// SPDX-License-Identifier: GPL-2.0
/* IRPs that a driver builds, reuses, forwards and mishandles. */
#include "threads.h"

static PDRIVER_OBJECT driver;
static PDEVICE_OBJECT lower, upper;
static char medium[16];
static bool was_synchronous;

/* A small disk, which takes each kind of buffer. */
static NTSTATUS transfer(PDEVICE_OBJECT device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	void *buffer = device->Flags & DO_BUFFERED_IO ? irp->AssociatedIrp.SystemBuffer :
		       device->Flags & DO_DIRECT_IO ? map_mdl(irp->MdlAddress) : irp->UserBuffer;
	char *place = medium + stack->Parameters.Read.ByteOffset.QuadPart;
	ULONG bytes = stack->Parameters.Read.Length;

	was_synchronous = IoIsOperationSynchronous(irp);
	if (stack->MajorFunction == IRP_MJ_READ)
		memcpy(buffer, place, bytes);
	else
		memcpy(place, buffer, bytes);
	return finish(irp, STATUS_SUCCESS, bytes);
}

static void load(struct kunit *test)
{
	driver = bare_driver(test);
	driver->MajorFunction[IRP_MJ_READ] = transfer;
	driver->MajorFunction[IRP_MJ_WRITE] = transfer;
	lower = new_device(test, driver, NULL);
	upper = new_device(test, driver, NULL);
	IoAttachDeviceToDeviceStack(upper, lower);
}

static void a_built_transfer_has_the_buffer_that_the_device_asks_for(struct kunit *test)
{
	static const ULONG kinds[] = { DO_BUFFERED_IO, DO_DIRECT_IO, 0 };
	char *text = kunit_kzalloc(test, 8, GFP_KERNEL);

	load(test);
	for (int i = 0; i < ARRAY_SIZE(kinds); i++) {
		IO_STATUS_BLOCK result = {};
		KEVENT done;
		PIRP irp;

		lower->Flags = kinds[i];
		memset(medium, '.', sizeof(medium));
		strscpy(text, "abc", 8);
		KeInitializeEvent(&done, SynchronizationEvent, FALSE);
		irp = IoBuildSynchronousFsdRequest(IRP_MJ_WRITE, lower, text, 3, &PA(5), &done,
						   &result);
		KUNIT_ASSERT_NOT_NULL(test, irp);
		KUNIT_EXPECT_PTR_EQ(test, IoGetRequestorProcess(irp), IoGetCurrentProcess());
		KUNIT_EXPECT_EQ(test, IoGetRequestorProcessId(irp), (long)PsGetCurrentProcessId());
		EXPECT_OK(test, IoCallDriver(lower, irp));
		KUNIT_EXPECT_TRUE(test, !wait_for(&done, 0) && result.Information == 3);

		irp = IoBuildSynchronousFsdRequest(IRP_MJ_READ, lower, text, 5, &PA(4), &done,
						   &result);
		EXPECT_OK(test, IoCallDriver(lower, irp));
		KUNIT_EXPECT_TRUE(test, !wait_for(&done, 0) && result.Information == 5);
		KUNIT_EXPECT_STREQ(test, text, ".abc.");
	}
	ntmm_driver_unload(driver);
}

static NTSTATUS count_and_keep(PDEVICE_OBJECT device, PIRP irp, void *count)
{
	++*(int *)count;
	return STATUS_MORE_PROCESSING_REQUIRED;
}

static void an_asynchronous_transfer_is_its_builders_to_free(struct kunit *test)
{
	char *text = kunit_kzalloc(test, 8, GFP_KERNEL);
	int completed = 0;
	PIRP irp;

	load(test);
	lower->Flags = DO_DIRECT_IO;
	strscpy(medium, "stored");
	irp = IoBuildAsynchronousFsdRequest(IRP_MJ_READ, lower, text, 4, &PA(2), NULL);
	KUNIT_ASSERT_NOT_NULL(test, irp);
	EXPECT_OK(test, IoSetCompletionRoutineEx(upper, irp, count_and_keep, &completed, TRUE,
						 FALSE, FALSE));
	EXPECT_OK(test, IoCallDriver(lower, irp));
	KUNIT_EXPECT_TRUE(test, completed == 1 && !was_synchronous && !strcmp(text, "ored"));
	MmUnlockPages(irp->MdlAddress);
	IoFreeMdl(irp->MdlAddress);
	IoFreeIrp(irp);
	ntmm_driver_unload(driver);
}

static void prepare(PIRP irp, UCHAR major, int *completed)
{
	IoGetNextIrpStackLocation(irp)->MajorFunction = major;
	IoSetCompletionRoutine(irp, count_and_keep, completed, TRUE, TRUE, TRUE);
}

static void an_irp_in_a_drivers_own_memory_can_be_used_again(struct kunit *test)
{
	PIRP irp = kunit_kmalloc(test, IoSizeOfIrp(2), GFP_KERNEL);
	int completed = 0;

	load(test);
	memset(irp, 0xff, IoSizeOfIrp(2));
	IoInitializeIrp(irp, IoSizeOfIrp(2), 2);
	KUNIT_EXPECT_TRUE(test, irp->StackCount == 2 && irp->CurrentLocation == 3 && !irp->Cancel);
	KUNIT_EXPECT_NULL(test, IoGetRequestorProcess(irp));
	prepare(irp, IRP_MJ_PNP, &completed);
	KUNIT_EXPECT_EQ(test, IoCallDriver(lower, irp), STATUS_INVALID_DEVICE_REQUEST);
	KUNIT_EXPECT_FALSE(test, IoCancelIrp(irp));

	IoReuseIrp(irp, STATUS_NOT_SUPPORTED);
	KUNIT_EXPECT_TRUE(test, irp->IoStatus.Status == STATUS_NOT_SUPPORTED && !irp->Cancel);
	irp->UserBuffer = medium;
	irp->Flags = IRP_SYNCHRONOUS_API;
	prepare(irp, IRP_MJ_READ, &completed);
	EXPECT_OK(test, IoCallDriver(lower, irp));
	KUNIT_EXPECT_TRUE(test, completed == 2 && was_synchronous);
	ntmm_driver_unload(driver);
}

static void finish_later(void *irp)
{
	msleep(20);
	finish(irp, STATUS_SUCCESS, 1);
}

/* The lower device answers 1 from a worker, and the upper one adds 10 when it has that. */
static NTSTATUS forward(PDEVICE_OBJECT device, PIRP irp)
{
	static WORK_QUEUE_ITEM item;

	if (device == upper && IoForwardIrpSynchronously(lower, irp))
		return finish(irp, irp->IoStatus.Status, irp->IoStatus.Information + 10);
	if (device == upper)
		return finish(irp, STATUS_UNSUCCESSFUL, 0);
	IoMarkIrpPending(irp);
	ExInitializeWorkItem(&item, finish_later, irp);
	ExQueueWorkItem(&item, DelayedWorkQueue);
	return STATUS_PENDING;
}

static void forwarding_waits_for_the_lower_driver_if_there_is_a_location(struct kunit *test)
{
	load(test);
	driver->MajorFunction[IRP_MJ_PNP] = forward;
	for (int locations = 1; locations <= 2; locations++) {
		PIRP irp = IoAllocateIrp(locations, FALSE);
		int completed = 0;

		prepare(irp, IRP_MJ_PNP, &completed);
		KUNIT_EXPECT_EQ(test, IoCallDriver(upper, irp),
				locations == 2 ? STATUS_SUCCESS : STATUS_UNSUCCESSFUL);
		KUNIT_EXPECT_EQ(test, completed, 1);
		KUNIT_EXPECT_EQ(test, irp->IoStatus.Information, locations == 2 ? 11 : 0);
		IoFreeIrp(irp);
	}
	ntmm_driver_unload(driver);
}

static void keep_the_lock(PDEVICE_OBJECT device, PIRP irp)
{
}

static void mistakes_with_an_irp_are_reported(struct kunit *test)
{
	PIRP irp = IoAllocateIrp(1, FALSE);
	int completed = 0;

	load(test);
	KUNIT_EXPECT_NULL(test, IoAllocateIrp(-1, FALSE));
	expect_report(test, "IoAllocateIrp", "StackSize", NULL);
	IoFreeIrp(NULL);
	expect_report(test, "IoFreeIrp", "is no IRP", "0xC9/0x01");

	prepare(irp, IRP_MJ_MAXIMUM_FUNCTION + 1, &completed);
	KUNIT_EXPECT_EQ(test, IoCallDriver(lower, irp), STATUS_INVALID_PARAMETER);
	expect_report(test, "IoCallDriver", "function is unknown", "0xC9/0x04");
	KUNIT_EXPECT_EQ(test, completed, 1);

	prepare(irp, IRP_MJ_READ, &completed);
	IoSetNextIrpStackLocation(irp);
	IoSetCancelRoutine(irp, keep_the_lock);
	KUNIT_EXPECT_TRUE(test, IoCancelIrp(irp));
	expect_report(test, "IoCancelIrp", "kept the cancel lock", "0x11B");
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), PASSIVE_LEVEL);
	KUNIT_EXPECT_EQ(test, IoCallDriver(lower, irp), STATUS_INVALID_PARAMETER);
	expect_report(test, "IoCallDriver", "no more stack locations", "0x35");
	KUNIT_EXPECT_EQ(test, completed, 2);

	IoCompleteRequest(irp, IO_NO_INCREMENT);
	expect_report(test, "IoCompleteRequest", "taken the IRP back", "0xC9/0x20D");
	IoCompleteRequest(irp, IO_NO_INCREMENT);
	expect_report(test, "IoCompleteRequest", "completed already", "0x44");
	IoFreeIrp(irp);
	ntmm_driver_unload(driver);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_built_transfer_has_the_buffer_that_the_device_asks_for),
	KUNIT_CASE(an_asynchronous_transfer_is_its_builders_to_free),
	KUNIT_CASE(an_irp_in_a_drivers_own_memory_can_be_used_again),
	KUNIT_CASE(forwarding_waits_for_the_lower_driver_if_there_is_a_location),
	KUNIT_CASE(mistakes_with_an_irp_are_reported),
	{}
};

SUITE("packets", cases);
