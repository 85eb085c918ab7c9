// SPDX-License-Identifier: GPL-2.0
/* Opening, cleaning up and closing files. */
#include "clerk.h"

static WDF_FILEOBJECT_CONFIG config;
static WDF_OBJECT_ATTRIBUTES attributes;
static bool is_filter, is_exclusive;
static NTSTATUS verdict;
static WDFFILEOBJECT newest;
static WDFREQUEST opening;

static void on_create(WDFDEVICE device, WDFREQUEST request, WDFFILEOBJECT file)
{
	WDF_REQUEST_PARAMETERS parameters;

	WDF_REQUEST_PARAMETERS_INIT(&parameters);
	WdfRequestGetParameters(request, &parameters);
	KUNIT_EXPECT_EQ(rig.test, parameters.Type, WdfRequestTypeCreate);
	KUNIT_EXPECT_EQ(rig.test, parameters.Parameters.Create.Options >> 24, FILE_OPEN);
	KUNIT_EXPECT_EQ(rig.test, KeGetCurrentIrql(), PASSIVE_LEVEL);
	EXPECT_SAME(rig.test, WdfRequestGetFileObject(request), file);
	clerk.task = current;
	newest = file;
	rig_note("create");
	WRITE_ONCE(opening, request);
	if (verdict != STATUS_PENDING)
		WdfRequestComplete(request, verdict);
}

static void on_cleanup(WDFFILEOBJECT file)
{
	clerk.task = current;
	rig_note("cleanup");
}

static void on_close(WDFFILEOBJECT file)
{
	rig_note("close");
}

static void on_clean(WDFOBJECT file)
{
	rig_note("clean");
}

static void on_destroy(WDFOBJECT file)
{
	rig_note("destroy");
}

static NTSTATUS configure(PWDFDEVICE_INIT init)
{
	if (config.Size)
		WdfDeviceInitSetFileObjectConfig(init, &config, &attributes);
	WdfDeviceInitSetExclusive(init, is_exclusive);
	return is_filter ? clerk_as_filter(init) : STATUS_SUCCESS;
}

/* A case may change any of this before it starts the clerk. */
static void ask_for_files(void)
{
	WDF_FILEOBJECT_CONFIG_INIT(&config, on_create, on_close, on_cleanup);
	attributes = *ATTRIBUTES(.EvtCleanupCallback = on_clean, .EvtDestroyCallback = on_destroy);
	is_filter = false;
	is_exclusive = false;
	verdict = STATUS_SUCCESS;
	opening = NULL;
	rig.on_init = configure;
}

/* The last of a file's callbacks may be in any thread. */
static void close_and_expect(struct kunit *test, PFILE_OBJECT file, const char *words)
{
	rig_close(file);
	EVENTUALLY(test, rig_has_noted(words));
	EXPECT_TRACE(test, words);
}

static void a_file_has_its_callbacks_whatever_the_power(struct kunit *test)
{
	PFILE_OBJECT file;

	ask_for_files();
	clerk_start(PARALLEL);
	EXPECT_OK(test, rig_sleep());
	file = rig_open();
	EXPECT_SAME(test, xchg(&clerk.task, NULL), current);
	EXPECT_SAME(test, WdfFileObjectGetDevice(newest), rig.device);
	EXPECT_SAME(test, WdfFileObjectWdmGetFileObject(newest), file);
	EXPECT_SAME(test, WdfDeviceGetFileObject(rig.device, file), newest);
	KUNIT_EXPECT_EQ(test, WdfFileObjectGetFlags(newest), file->Flags);
	KUNIT_EXPECT_TRUE(test, !file->FsContext && !file->FsContext2);
	WdfObjectDelete(newest);
	close_and_expect(test, file, "create cleanup close clean destroy");
	EXPECT_SAME(test, clerk.task, current);
}

static void a_files_name_is_what_follows_the_devices(struct kunit *test)
{
	PFILE_OBJECT file;

	ask_for_files();
	clerk_start(PARALLEL);
	rig_open();
	EXPECT_TEXT(test, WdfFileObjectGetFileName(newest), L"");
	ASSERT_OK(test, rig_try_open(L"\\h2c_0", &file));
	EXPECT_TEXT(test, WdfFileObjectGetFileName(newest), L"\\h2c_0");
	clerk_post_as('a', IRP_MJ_READ, file);
	clerk_post_as('b', IRP_MJ_READ, NULL);
	EXPECT_SAME(test, WdfRequestGetFileObject(clerk_request('a')), newest);
	KUNIT_EXPECT_NULL(test, WdfRequestGetFileObject(clerk_request('b')));
	clerk_complete("ab");
}

static void without_file_objects_opens_succeed(struct kunit *test)
{
	PFILE_OBJECT file;

	clerk_start(PARALLEL);
	file = rig_open();
	clerk_post_as('a', IRP_MJ_READ, file);
	EXPECT_TRACE(test, "got(a)");
	KUNIT_EXPECT_NULL(test, WdfRequestGetFileObject(clerk_request('a')));
	KUNIT_EXPECT_NULL(test, WdfDeviceGetFileObject(rig.device, file));
	clerk_complete("a");
}

static void a_failed_open_leaves_nothing_and_an_exclusive_device_has_one(struct kunit *test)
{
	PFILE_OBJECT file, second;

	ask_for_files();
	is_exclusive = true;
	verdict = STATUS_SHARING_VIOLATION;
	clerk_start(PARALLEL);
	EXPECT_STATUS(test, rig_try_open(L"", &file), STATUS_SHARING_VIOLATION);
	EXPECT_TRACE(test, "create clean destroy");

	verdict = STATUS_SUCCESS;
	file = rig_open();
	EXPECT_STATUS(test, rig_try_open(L"", &second), STATUS_ACCESS_DENIED);
	close_and_expect(test, file, "create cleanup close clean destroy");
	rig_open();
}

static void open_and_note(void)
{
	PFILE_OBJECT file;

	rig_note("opened(%x)", rig_try_open(L"", &file));
}

static void an_open_can_be_completed_later(struct kunit *test)
{
	struct task_struct *task;

	ask_for_files();
	verdict = STATUS_PENDING;
	clerk_start(PARALLEL);
	task = clerk_begin(open_and_note);
	EVENTUALLY(test, READ_ONCE(opening));
	EXPECT_TRACE(test, "create");
	WdfRequestComplete(opening, STATUS_SUCCESS);
	join_thread(test, task);
	EXPECT_TRACE(test, "opened(0) returned");
}

static void opens_can_have_a_queue(struct kunit *test)
{
	struct task_struct *task;
	WDFREQUEST request;
	WDFQUEUE queue;

	ask_for_files();
	config.EvtDeviceFileCreate = NULL;
	clerk_start(PARALLEL);
	queue = clerk_queue(MANUAL);
	EXPECT_OK(test, WdfDeviceConfigureRequestDispatching(rig.device, queue,
							     WdfRequestTypeCreate));
	task = clerk_begin(open_and_note);
	EVENTUALLY(test, !WDF_IO_QUEUE_IDLE(WdfIoQueueGetState(queue, NULL, NULL)));
	EXPECT_OK(test, WdfIoQueueRetrieveNextRequest(queue, &request));
	KUNIT_EXPECT_NOT_NULL(test, WdfRequestGetFileObject(request));
	WdfRequestComplete(request, STATUS_SUCCESS);
	join_thread(test, task);
	EXPECT_TRACE(test, "opened(0) returned");

	WdfIoQueuePurgeSynchronously(queue);
	open_and_note();
	EXPECT_TRACE(test, "clean destroy opened(c0000184)");
}

static void cleanup_cancels_what_the_file_has_in_queues(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG manual = clerk_config(MANUAL);
	PFILE_OBJECT file;

	ask_for_files();
	clerk_start(SEQUENTIAL);
	manual.EvtIoCanceledOnQueue = clerk_unqueued;
	file = rig_open();
	ObReferenceObject(file);
	for (char letter = 'a'; letter <= 'c'; letter++)
		clerk_post_as(letter, IRP_MJ_READ, file);
	clerk_post_as('d', IRP_MJ_READ, rig_open());
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('a'), clerk_queue_with(&manual)));
	WdfRequestMarkCancelable(clerk_request('b'), clerk_cancel);
	rig_trace();
	close_and_expect(test, file, "cleanup unqueued(a)");
	EXPECT_FATE(test, 'b', STATUS_PENDING);
	EXPECT_FATE(test, 'c', STATUS_CANCELLED);
	clerk_complete("abd");
	EXPECT_FATE(test, 'd', STATUS_SUCCESS);
	ObDereferenceObject(file);
}

static NTSTATUS note_below(PIRP irp)
{
	rig_note("below(%x)", IoGetCurrentIrpStackLocation(irp)->MajorFunction);
	return finish(irp, verdict, 0);
}

#define KEPT		"cleanup close clean destroy"
#define FORWARDED	"below(0) cleanup below(12) close clean destroy below(2)"

static const struct forwarding {
	const char *name;
	bool is_filter;
	WDF_TRI_STATE choice;
	const char *trace;
} forwardings[] = {
	{ "by default", false, WdfUseDefault, KEPT },
	{ "on request", false, WdfTrue, FORWARDED },
	{ "a filter by default", true, WdfUseDefault, FORWARDED },
	{ "a filter that declines", true, WdfFalse, KEPT },
};

TABLE(forwardings);

static void the_lower_driver_sees_all_of_a_file_or_nothing(struct kunit *test)
{
	const struct forwarding *row = test->param_value;
	PFILE_OBJECT file;

	ask_for_files();
	config.EvtDeviceFileCreate = NULL;
	config.AutoForwardCleanupClose = row->choice;
	is_filter = row->is_filter;
	rig.below = note_below;
	clerk_start(PARALLEL);
	close_and_expect(test, rig_open(), row->trace);
	verdict = STATUS_SHARING_VIOLATION;
	EXPECT_STATUS(test, rig_try_open(L"", &file), strcmp(row->trace, KEPT) ? verdict : 0);
}

static void forget_create(WDFDEVICE device, WDFREQUEST request, WDFFILEOBJECT file)
{
	WDF_REQUEST_SEND_OPTIONS options;

	WDF_REQUEST_SEND_OPTIONS_INIT(&options, WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET);
	KUNIT_EXPECT_TRUE(rig.test, WdfRequestSend(request, WdfDeviceGetIoTarget(device),
						   &options));
}

static void a_forgotten_open_keeps_its_file_only_if_it_succeeds(struct kunit *test)
{
	PFILE_OBJECT file;

	ask_for_files();
	config.EvtDeviceFileCreate = forget_create;
	is_filter = true;
	rig.below = note_below;
	clerk_start(PARALLEL);
	close_and_expect(test, rig_open(), FORWARDED);
	verdict = STATUS_SHARING_VIOLATION;
	EXPECT_STATUS(test, rig_try_open(L"", &file), verdict);
	EVENTUALLY(test, rig_has_noted("destroy"));
	EXPECT_TRACE(test, "below(0) clean destroy");
}

static const struct scope {
	const char *name;
	WDF_SYNCHRONIZATION_SCOPE of_device, of_files;
	WDF_EXECUTION_LEVEL level;
	NTSTATUS status;
	bool is_locked;
} scopes[] = {
	{ "none", WdfSynchronizationScopeDevice, WdfSynchronizationScopeNone,
	  WdfExecutionLevelPassive },
	{ "a passive device's", WdfSynchronizationScopeDevice,
	  WdfSynchronizationScopeInheritFromParent, WdfExecutionLevelPassive, .is_locked = true },
	{ "a dispatch device's", WdfSynchronizationScopeDevice,
	  WdfSynchronizationScopeInheritFromParent, WdfExecutionLevelDispatch,
	  STATUS_INVALID_DEVICE_REQUEST },
	{ "a queue's", WdfSynchronizationScopeQueue, WdfSynchronizationScopeInheritFromParent,
	  WdfExecutionLevelPassive, STATUS_INVALID_DEVICE_REQUEST },
};

TABLE(scopes);

static void files_can_share_only_a_passive_devices_lock(struct kunit *test)
{
	const struct scope *row = test->param_value;
	struct task_struct *task;

	ask_for_files();
	attributes.SynchronizationScope = row->of_files;
	rig.device_attributes.SynchronizationScope = row->of_device;
	rig.device_attributes.ExecutionLevel = row->level;
	rig_try_start();
	KUNIT_ASSERT_EQ(test, rig.created, row->status);
	if (row->status) {
		KUNIT_EXPECT_TRUE(test, log_has("WdfDeviceCreate: files can have no scope"));
		return;
	}
	WdfObjectAcquireLock(rig.device);
	task = clerk_begin(open_and_note);
	if (row->is_locked)
		EXPECT_TRACE(test, "");
	else
		EVENTUALLY(test, rig_has_noted("returned"));
	WdfObjectReleaseLock(rig.device);
	join_thread(test, task);
	EXPECT_TRACE(test, "create opened(0) returned");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_file_has_its_callbacks_whatever_the_power),
	KUNIT_CASE(a_files_name_is_what_follows_the_devices),
	KUNIT_CASE(without_file_objects_opens_succeed),
	KUNIT_CASE(a_failed_open_leaves_nothing_and_an_exclusive_device_has_one),
	KUNIT_CASE(an_open_can_be_completed_later),
	KUNIT_CASE(opens_can_have_a_queue),
	KUNIT_CASE(cleanup_cancels_what_the_file_has_in_queues),
	KUNIT_CASE_PARAM(the_lower_driver_sees_all_of_a_file_or_nothing, forwardings_gen_params),
	KUNIT_CASE(a_forgotten_open_keeps_its_file_only_if_it_succeeds),
	KUNIT_CASE_PARAM(files_can_share_only_a_passive_devices_lock, scopes_gen_params),
	{}
};

RIG_SUITE("wdf_files", cases);
