// SPDX-License-Identifier: GPL-2.0
/* A driver with two stacked devices. */
#include "threads.h"

#define CODE(method) CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800, method, FILE_ANY_ACCESS)

static struct {
	PDRIVER_OBJECT driver;
	PDEVICE_OBJECT lower, upper;
	PIO_WORKITEM item;
	PIRP held;
	IO_REMOVE_LOCK remove_lock;
	char seen[16];
	bool pending_came_up;
} stack;

static void note(char event)
{
	stack.seen[strnlen(stack.seen, sizeof(stack.seen) - 2)] = event;
}

static NTSTATUS came_up(PDEVICE_OBJECT device, PIRP irp, void *context)
{
	stack.pending_came_up = irp->PendingReturned && device == stack.upper;
	if (irp->PendingReturned)
		IoMarkIrpPending(irp);
	return STATUS_CONTINUE_COMPLETION;
}

/* The output becomes the input, plus one. */
static void answer(PDEVICE_OBJECT device, void *context)
{
	PIRP irp = context;
	PIO_STACK_LOCATION asked = IoGetCurrentIrpStackLocation(irp);
	u32 *system = irp->AssociatedIrp.SystemBuffer;
	u32 *in = system ?: asked->Parameters.DeviceIoControl.Type3InputBuffer;
	u32 *out = irp->MdlAddress ? map_mdl(irp->MdlAddress) : system ?: irp->UserBuffer;

	*out = *in + 1;
	finish(irp, STATUS_SUCCESS, sizeof(*out));
}

static void cancel_held(PDEVICE_OBJECT device, PIRP irp)
{
	if (irp != device->CurrentIrp)
		KeRemoveEntryDeviceQueue(&device->DeviceQueue, &irp->Tail.Overlay.DeviceQueueEntry);
	IoReleaseCancelSpinLock(irp->CancelIrql);
	finish(irp, STATUS_CANCELLED, 0);
}

static void start_io(PDEVICE_OBJECT device, PIRP irp)
{
	stack.held = irp;
}

static NTSTATUS dispatch(PDEVICE_OBJECT device, PIRP irp)
{
	UCHAR major = IoGetCurrentIrpStackLocation(irp)->MajorFunction;

	if (device == stack.upper) {
		IoCopyCurrentIrpStackLocationToNext(irp);
		IoSetCompletionRoutine(irp, came_up, NULL, TRUE, TRUE, TRUE);
		return IoCallDriver(stack.lower, irp);
	}
	if (major != IRP_MJ_DEVICE_CONTROL && major != IRP_MJ_READ) {
		note(major == IRP_MJ_CREATE ? 'o' : major == IRP_MJ_CLEANUP ? 'u' : 'c');
		return finish(irp, STATUS_SUCCESS, 0);
	}
	IoMarkIrpPending(irp);
	if (major == IRP_MJ_READ)
		IoStartPacket(device, irp, NULL, cancel_held);
	else
		IoQueueWorkItem(stack.item, answer, DelayedWorkQueue, irp);
	return STATUS_PENDING;
}

static void unload(PDRIVER_OBJECT driver)
{
	IoFreeWorkItem(stack.item);
	IoDetachDevice(stack.lower);
	IoDeleteDevice(stack.upper);
	IoDeleteDevice(stack.lower);
}

static NTSTATUS entry(PDRIVER_OBJECT driver, PUNICODE_STRING key)
{
	NTSTATUS status =
		IoCreateDevice(driver, 0, NAME(L"\\Device\\Stack"), 0, 0, FALSE, &stack.lower);

	status = status ?: IoCreateDevice(driver, 8, NULL, 0, 0, FALSE, &stack.upper);
	if (status || IoAttachDeviceToDeviceStack(stack.upper, stack.lower) != stack.lower)
		return STATUS_UNSUCCESSFUL;
	stack.item = IoAllocateWorkItem(stack.lower);
	for (int i = 0; i <= IRP_MJ_MAXIMUM_FUNCTION; i++)
		driver->MajorFunction[i] = dispatch;
	driver->DriverStartIo = start_io;
	driver->DriverUnload = unload;
	return STATUS_SUCCESS;
}

static void load(struct kunit *test)
{
	memset(&stack, 0, sizeof(stack));
	stack.driver = ntmm_driver_load(THIS_MODULE, "stack", entry, NULL, 0);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, stack.driver);
}

static void a_request_goes_down_the_stack_and_comes_up_by_each_method(struct kunit *test)
{
	PDEVICE_OBJECT top;
	PFILE_OBJECT file;
	u32 *data = kunit_kzalloc(test, 2 * sizeof(*data), GFP_KERNEL);

	load(test);
	KUNIT_ASSERT_TRUE(test, !IoGetDeviceObjectPointer(NAME(L"\\DEVICE\\stack"), FILE_READ_DATA,
							  &file, &top));
	KUNIT_EXPECT_PTR_EQ(test, top, stack.upper);
	for (int method = METHOD_BUFFERED; method <= METHOD_NEITHER; method++) {
		IO_STATUS_BLOCK result = { .Status = -1 };
		KEVENT done;
		PIRP irp;

		data[0] = 10 * method;
		KeInitializeEvent(&done, NotificationEvent, FALSE);
		irp = IoBuildDeviceIoControlRequest(CODE(method), top, data, 4, data + 1, 4, FALSE,
						    &done, &result);
		KUNIT_ASSERT_TRUE(test, irp);
		KUNIT_EXPECT_EQ(test, IoCallDriver(top, irp), STATUS_PENDING);
		EXPECT_OK(test, wait_for(&done, PATIENCE_MS));
		EXPECT_OK(test, result.Status);
		KUNIT_EXPECT_TRUE(test, result.Information == 4 && data[1] == data[0] + 1 &&
						stack.pending_came_up);
	}
	ObDereferenceObject(file);
	KUNIT_EXPECT_STREQ(test, stack.seen, "ouc");
	ntmm_driver_unload(stack.driver);
}

static NTSTATUS take_back(PDEVICE_OBJECT device, PIRP irp, void *context)
{
	note(irp->IoStatus.Status == STATUS_CANCELLED ? 'x' : (long)context);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

static void packets_start_in_turn_unless_cancelled(struct kunit *test)
{
	PIRP irps[3];
	KIRQL irql;

	load(test);
	for (long i = 0; i < 3; i++) {
		irps[i] = IoAllocateIrp(stack.lower->StackSize, FALSE);
		KUNIT_ASSERT_TRUE(test, irps[i]);
		IoGetNextIrpStackLocation(irps[i])->MajorFunction = IRP_MJ_READ;
		IoSetCompletionRoutine(irps[i], take_back, (void *)'0' + i, TRUE, TRUE, TRUE);
		IoCallDriver(stack.lower, irps[i]);
	}
	KUNIT_EXPECT_TRUE(test, IoCancelIrp(irps[1]));
	irql = KeRaiseIrqlToDpcLevel();
	while (stack.lower->CurrentIrp) {
		PIRP irp = stack.held;

		IoSetCancelRoutine(irp, NULL);
		IoStartNextPacket(stack.lower, TRUE);
		finish(irp, STATUS_SUCCESS, 0);
	}
	KeLowerIrql(irql);
	KUNIT_EXPECT_STREQ(test, stack.seen, "x02");
	for (int i = 0; i < 3; i++)
		IoFreeIrp(irps[i]);
	ntmm_driver_unload(stack.driver);
}

static void remove_device(void *unused)
{
	IoAcquireRemoveLock(&stack.remove_lock, NULL);
	IoReleaseRemoveLockAndWait(&stack.remove_lock, NULL);
}

static void a_remove_lock_waits_for_its_holders(struct kunit *test)
{
	struct task_struct *thread;

	IoInitializeRemoveLock(&stack.remove_lock, TAG, 0, 0);
	EXPECT_OK(test, IoAcquireRemoveLock(&stack.remove_lock, NULL));
	thread = spawn_thread(test, remove_device, NULL);
	EVENTUALLY(test, READ_ONCE(stack.remove_lock.Common.Removed));
	KUNIT_EXPECT_EQ(test, IoAcquireRemoveLock(&stack.remove_lock, NULL), STATUS_DELETE_PENDING);
	KUNIT_EXPECT_EQ(test, wait_for(thread_of(thread), 10), STATUS_TIMEOUT);
	IoReleaseRemoveLock(&stack.remove_lock, NULL);
	join_thread(test, thread);
}

static void packets_with_keys_start_from_a_key_and_go_round(struct kunit *test)
{
	static ULONG keys[] = { 0, 30, 10, 20 };
	PIRP irps[ARRAY_SIZE(keys)];
	KIRQL irql;

	load(test);
	irql = KeRaiseIrqlToDpcLevel();
	for (int i = 0; i < ARRAY_SIZE(irps); i++) {
		irps[i] = IoAllocateIrp(1, FALSE);
		IoStartPacket(stack.lower, irps[i], &keys[i], NULL);
	}
	IoStartNextPacketByKey(stack.lower, FALSE, 15);
	KUNIT_EXPECT_PTR_EQ(test, stack.held, irps[3]);
	IoStartNextPacketByKey(stack.lower, FALSE, 31);
	KUNIT_EXPECT_PTR_EQ(test, stack.held, irps[2]);
	IoStartNextPacketByKey(stack.lower, FALSE, 30);
	KUNIT_EXPECT_PTR_EQ(test, stack.held, irps[1]);
	IoStartNextPacketByKey(stack.lower, FALSE, 0);
	KUNIT_EXPECT_NULL(test, stack.lower->CurrentIrp);
	KeLowerIrql(irql);
	for (int i = 0; i < ARRAY_SIZE(irps); i++)
		IoFreeIrp(irps[i]);
	ntmm_driver_unload(stack.driver);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_request_goes_down_the_stack_and_comes_up_by_each_method),
	KUNIT_CASE(packets_start_in_turn_unless_cancelled),
	KUNIT_CASE(a_remove_lock_waits_for_its_holders),
	KUNIT_CASE(packets_with_keys_start_from_a_key_and_go_round),
	{}
};

SUITE("irp", cases);
