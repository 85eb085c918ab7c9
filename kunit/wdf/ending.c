// SPDX-License-Identifier: GPL-2.0
/* How a request ends: its completion, its cancellation in each state, and mistakes about both. */
#include "clerk.h"

static void completion_gives_the_status_and_the_information(struct kunit *test)
{
	clerk_start(PARALLEL);
	clerk_post("abc");
	KUNIT_EXPECT_EQ(test, WdfRequestGetInformation(clerk_request('a')), 0);
	for (char letter = 'a'; letter <= 'c'; letter++)
		WdfRequestSetInformation(clerk_request(letter), 3);
	KUNIT_EXPECT_EQ(test, clerk_io('a')->irp->IoStatus.Information, 3);
	KUNIT_EXPECT_EQ(test, WdfRequestGetInformation(clerk_request('a')), 3);
	WdfRequestComplete(clerk_request('a'), STATUS_BUFFER_OVERFLOW);
	WdfRequestCompleteWithInformation(clerk_request('b'), STATUS_BUFFER_OVERFLOW, 2);
	WdfRequestCompleteWithPriorityBoost(clerk_request('c'), STATUS_BUFFER_OVERFLOW, 1);
	for (char letter = 'a'; letter <= 'c'; letter++) {
		EXPECT_FATE(test, letter, STATUS_BUFFER_OVERFLOW);
		KUNIT_EXPECT_EQ(test, clerk_io(letter)->result.Information, letter == 'b' ? 2 : 3);
	}
}

static void no_status_of_the_frameworks_reaches_the_sender(struct kunit *test)
{
	static const NTSTATUS statuses[][2] = {
		{ STATUS_WDF_PAUSED, STATUS_DEVICE_BUSY },
		{ STATUS_WDF_BUSY, STATUS_DEVICE_BUSY },
		{ STATUS_WDF_INTERNAL_ERROR, STATUS_INTERNAL_ERROR },
		{ STATUS_WDF_NOT_ENOUGH_MAP_REGISTERS, STATUS_INSUFFICIENT_RESOURCES },
		{ STATUS_WDF_TOO_FRAGMENTED, STATUS_INVALID_DEVICE_REQUEST },
	};

	clerk_start(PARALLEL);
	for (int i = 0; i < ARRAY_SIZE(statuses); i++) {
		clerk_post("a");
		WdfRequestComplete(clerk_request('a'), statuses[i][0]);
		EXPECT_FATE(test, 'a', statuses[i][1]);
	}
}

WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(ULONG, ticket_of)

static void note_cleanup(WDFOBJECT request)
{
	char letter = clerk_letter(request);

	KUNIT_EXPECT_FALSE(rig.test, rig_is_done(clerk_io(letter)));
	rig_note("clean(%c)", letter);
}

static void note_destroy(WDFOBJECT request)
{
	rig_note("destroy(%u)", *ticket_of(request));
}

static NTSTATUS watch_requests(PWDFDEVICE_INIT init)
{
	PWDF_OBJECT_ATTRIBUTES attributes = ATTRIBUTES(.EvtCleanupCallback = note_cleanup,
						       .EvtDestroyCallback = note_destroy);

	attributes->ContextTypeInfo = WDF_GET_CONTEXT_TYPE_INFO(ULONG);
	WdfDeviceInitSetRequestAttributes(init, attributes);
	return STATUS_SUCCESS;
}

static void expect_a_is_done(WDFREQUEST request)
{
	KUNIT_EXPECT_TRUE(rig.test, rig_is_done(clerk_io('a')));
}

static void cleanup_comes_before_the_irp_ends_and_the_queue_goes_on(struct kunit *test)
{
	WDFREQUEST request;
	void *buffer;

	rig.on_init = watch_requests;
	clerk_start(SEQUENTIAL);
	clerk_post("abc");
	request = clerk_request('a');
	*ticket_of(request) = 7;
	rig_object(request, "child");
	WdfObjectReference(request);
	clerk.on_request = expect_a_is_done;
	rig_cancel(clerk_io('b'));
	WdfRequestComplete(request, STATUS_END_OF_FILE);
	EXPECT_TRACE(test, "got(a) clean(child) clean(a) destroy(child) got(c)");

	/* The reference keeps the handle and the context, but not the IRP. */
	KUNIT_EXPECT_EQ(test, *ticket_of(request), 7);
	EXPECT_STATUS(test, WdfRequestGetStatus(request), STATUS_END_OF_FILE);
	EXPECT_VIOLATION(test, "0x06", WdfRequestRetrieveInputBuffer, request, 0, &buffer, NULL);
	EXPECT_VIOLATION(test, "0x06", WdfRequestComplete, request, STATUS_SUCCESS);
	WdfObjectDereference(request);
	EXPECT_TRACE(test, "destroy(7)");

	clerk_complete("c");
	clerk_post("d");
	KUNIT_EXPECT_EQ(test, *ticket_of(clerk_request('d')), 0);
}

static void a_stale_or_wrong_handle_is_reported_and_harms_nothing(struct kunit *test)
{
	WDFREQUEST stale, made;

	clerk_start(PARALLEL);
	clerk_post("a");
	stale = clerk_request('a');
	clerk_complete("a");
	clerk_post("b");
	EXPECT_VIOLATION(test, "0x05", WdfRequestComplete, stale, STATUS_SUCCESS);
	EXPECT_VIOLATION(test, "0x05", WdfRequestMarkCancelable, stale, clerk_cancel);
	EXPECT_VIOLATION(test, "0x05", WdfRequestComplete, (void *)clerk.queue, STATUS_SUCCESS);
	EXPECT_VIOLATION(test, "0x04", WdfRequestComplete, NULL, STATUS_SUCCESS);
	EXPECT_VIOLATION(test, "0x04", WdfRequestMarkCancelable, clerk_request('b'), NULL);
	EXPECT_VIOLATION(test, "0x06", WdfObjectDelete, clerk_request('b'));
	EXPECT_FATE(test, 'b', STATUS_PENDING);

	ASSERT_OK(test, WdfRequestCreate(NULL, NULL, &made));
	EXPECT_VIOLATION(test, "0x06", WdfRequestComplete, made, STATUS_SUCCESS);
	WdfObjectDelete(made);
}

static const struct queuing {
	const char *name;
	WDF_IO_QUEUE_DISPATCH_TYPE type;
	bool has_callback;
} queuings[] = {
	{ "sequential", SEQUENTIAL, true },
	{ "parallel", PARALLEL, true },
	{ "manual", MANUAL, true },
	{ "no callback", MANUAL },
};

TABLE(queuings);

static void a_queued_request_comes_back_only_if_the_driver_has_seen_it(struct kunit *test)
{
	const struct queuing *row = test->param_value;
	WDF_IO_QUEUE_CONFIG config = clerk_config(row->type);
	WDFQUEUE queue;

	config.EvtIoCanceledOnQueue = row->has_callback ? clerk_unqueued : NULL;
	clerk_start(PARALLEL);
	queue = clerk_queue_with(&config);
	WdfIoQueueStop(queue, NULL, NULL);
	EXPECT_OK(test, WdfDeviceConfigureRequestDispatching(rig.device, queue,
							     WdfRequestTypeRead));
	KUNIT_EXPECT_TRUE(test, rig_cancel(clerk_post_as('a', IRP_MJ_READ, NULL)));
	EXPECT_FATE(test, 'a', STATUS_CANCELLED);

	/* One is cancelled in the queue, and one before it gets there. */
	clerk_post("bc");
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('b'), queue));
	rig_cancel(clerk_io('b'));
	rig_cancel(clerk_io('c'));
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('c'), queue));
	EXPECT_TRACE(test, row->has_callback ? "got(b) got(c) unqueued(b) unqueued(c)" :
					       "got(b) got(c)");
	if (row->has_callback)
		clerk_complete("bc");
	EXPECT_FATE(test, 'b', row->has_callback ? STATUS_SUCCESS : STATUS_CANCELLED);
	EXPECT_FATE(test, 'c', row->has_callback ? STATUS_SUCCESS : STATUS_CANCELLED);
}

static void an_irp_that_arrives_cancelled_is_not_delivered(struct kunit *test)
{
	struct rig_io *io;

	clerk_start(PARALLEL);
	io = rig_prepare(NULL, IRP_MJ_READ, 0, 0, 1);
	rig_cancel(io);
	EXPECT_STATUS(test, rig_send(io)->result.Status, STATUS_CANCELLED);
	EXPECT_TRACE(test, "");
}

static void an_unmarked_request_only_learns_that_it_is_cancelled(struct kunit *test)
{
	WDFREQUEST request;

	clerk_start(PARALLEL);
	clerk_post("a");
	request = clerk_request('a');
	EXPECT_STATUS(test, WdfRequestUnmarkCancelable(request), STATUS_CANCELLED);
	EXPECT_OK(test, WdfRequestMarkCancelableEx(request, clerk_cancel));
	EXPECT_OK(test, WdfRequestUnmarkCancelable(request));
	KUNIT_EXPECT_FALSE(test, WdfRequestIsCanceled(request));
	KUNIT_EXPECT_FALSE(test, rig_cancel(clerk_io('a')));
	KUNIT_EXPECT_TRUE(test, WdfRequestIsCanceled(request));

	EXPECT_STATUS(test, WdfRequestMarkCancelableEx(request, clerk_cancel), STATUS_CANCELLED);
	EXPECT_TRACE(test, "got(a)");
	WdfRequestMarkCancelable(request, clerk_cancel);
	EXPECT_TRACE(test, "cancel(a)");
	clerk_complete("a");
}

static void a_marked_request_has_its_callback_once(struct kunit *test)
{
	clerk_start(PARALLEL);
	clerk_post("ab");
	WdfRequestMarkCancelable(clerk_request('a'), clerk_cancel);
	KUNIT_EXPECT_TRUE(test, rig_cancel(clerk_io('a')));
	KUNIT_EXPECT_FALSE(test, rig_cancel(clerk_io('a')));
	EXPECT_STATUS(test, WdfRequestUnmarkCancelable(clerk_request('a')), STATUS_CANCELLED);
	EXPECT_FATE(test, 'a', STATUS_PENDING);

	/* Drivers complete requests that are still marked. */
	WdfRequestMarkCancelable(clerk_request('b'), clerk_cancel);
	clerk_complete("ab");
	KUNIT_EXPECT_FALSE(test, rig_cancel(clerk_io('b')));
	EXPECT_TRACE(test, "got(a) got(b) cancel(a)");
}

static void a_callback_that_waits_for_the_scope_can_be_overtaken(struct kunit *test)
{
	NTSTATUS unmarked;

	rig.device_attributes.SynchronizationScope = WdfSynchronizationScopeDevice;
	clerk_start(PARALLEL);
	clerk_post("ab");
	WdfRequestMarkCancelable(clerk_request('a'), clerk_cancel);
	WdfRequestMarkCancelable(clerk_request('b'), clerk_cancel);
	WdfObjectAcquireLock(rig.device);
	rig_cancel(clerk_io('a'));
	rig_cancel(clerk_io('b'));
	unmarked = WdfRequestUnmarkCancelable(clerk_request('a'));
	clerk_complete("b");
	WdfObjectReleaseLock(rig.device);
	KeFlushQueuedDpcs();
	EXPECT_STATUS(test, unmarked, STATUS_CANCELLED);
	EXPECT_TRACE(test, "got(a) got(b) cancel(a)");
	clerk_complete("a");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(completion_gives_the_status_and_the_information),
	KUNIT_CASE(no_status_of_the_frameworks_reaches_the_sender),
	KUNIT_CASE(cleanup_comes_before_the_irp_ends_and_the_queue_goes_on),
	KUNIT_CASE(a_stale_or_wrong_handle_is_reported_and_harms_nothing),
	KUNIT_CASE_PARAM(a_queued_request_comes_back_only_if_the_driver_has_seen_it,
			 queuings_gen_params),
	KUNIT_CASE(an_irp_that_arrives_cancelled_is_not_delivered),
	KUNIT_CASE(an_unmarked_request_only_learns_that_it_is_cancelled),
	KUNIT_CASE(a_marked_request_has_its_callback_once),
	KUNIT_CASE(a_callback_that_waits_for_the_scope_can_be_overtaken),
	{}
};

RIG_SUITE("wdf_ending", cases);
