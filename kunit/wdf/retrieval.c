// SPDX-License-Identifier: GPL-2.0
/* A driver's own taking of requests from queues, its searches, and its putting them back. */
#include "clerk.h"

static NTSTATUS retrieve(WDFQUEUE queue)
{
	WDFREQUEST request;

	return WdfIoQueueRetrieveNextRequest(queue, &request);
}

static void requests_come_in_order_while_the_queue_runs(struct kunit *test)
{
	WDFQUEUE queue = clerk_start(MANUAL);
	struct rig_io *empty = rig_read(NULL, 0);

	clerk_post("ab");
	WdfIoQueueStop(queue, NULL, NULL);
	EXPECT_STATUS(test, retrieve(queue), STATUS_WDF_PAUSED);
	WdfIoQueueStart(queue);
	EXPECT_OK(test, rig_sleep());
	EXPECT_STATUS(test, retrieve(queue), STATUS_WDF_PAUSED);
	EXPECT_OK(test, rig_wake());

	KUNIT_EXPECT_FALSE(test, rig_is_done(empty));
	KUNIT_EXPECT_EQ(test, clerk_take(queue), 'a');
	EXPECT_OK(test, empty->result.Status);
	KUNIT_EXPECT_EQ(test, clerk_take(queue), 'b');
	EXPECT_STATUS(test, retrieve(queue), STATUS_NO_MORE_ENTRIES);
}

static void each_type_of_queue_has_its_own_methods(struct kunit *test)
{
	WDFQUEUE queue = clerk_start(SEQUENTIAL);
	WDFREQUEST found;

	clerk_post("abc");
	KUNIT_EXPECT_EQ(test, clerk_take(queue), 'b');
	clerk_complete("a");
	EXPECT_TRACE(test, "got(a)");
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfRequestRequeue, clerk_request('b'));
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfIoQueueFindRequest, queue, NULL,
		       NULL, NULL, &found);
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfIoQueueReadyNotify, queue,
		       clerk_notice, "");
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_STATE, WdfIoQueueRetrieveNextRequest,
		       clerk_queue(PARALLEL), &found);
	clerk_complete("b");
	EXPECT_TRACE(test, "got(c)");
}

static NTSTATUS ask_for_files(PWDFDEVICE_INIT init)
{
	WDF_FILEOBJECT_CONFIG config;

	WDF_FILEOBJECT_CONFIG_INIT(&config, NULL, NULL, NULL);
	WdfDeviceInitSetFileObjectConfig(init, &config, NULL);
	return STATUS_SUCCESS;
}

/* Queue a, b, c and d, and return the file of b and d. */
static WDFFILEOBJECT queue_for_two_files(void)
{
	PFILE_OBJECT files[2];

	rig.on_init = ask_for_files;
	clerk_start(MANUAL);
	files[0] = rig_open();
	files[1] = rig_open();
	for (int i = 0; i < 4; i++)
		clerk_post_as('a' + i, i < 2 ? IRP_MJ_READ : IRP_MJ_WRITE, files[i % 2]);
	return WdfDeviceGetFileObject(rig.device, files[1]);
}

static void requests_can_be_taken_by_their_file(struct kunit *test)
{
	WDFFILEOBJECT file = queue_for_two_files();
	WDFREQUEST request;

	for (const char *letter = "bd"; *letter; letter++) {
		ASSERT_OK(test, WdfIoQueueRetrieveRequestByFileObject(clerk.queue, file, &request));
		KUNIT_EXPECT_EQ(test, clerk_letter(request), *letter);
	}
	EXPECT_STATUS(test, WdfIoQueueRetrieveRequestByFileObject(clerk.queue, file, &request),
		      STATUS_NO_MORE_ENTRIES);
	KUNIT_EXPECT_EQ(test, clerk_take(clerk.queue), 'a');
	clerk_complete("abd");
}

static void search(struct kunit *test, WDFFILEOBJECT file)
{
	WDFREQUEST previous = NULL, found;
	WDF_REQUEST_PARAMETERS parameters;
	NTSTATUS status;

	do {
		WDF_REQUEST_PARAMETERS_INIT(&parameters);
		status = WdfIoQueueFindRequest(clerk.queue, previous, file, &parameters, &found);
		if (previous)
			WdfObjectDereference(previous);
		if (!status)
			rig_note("%c%d", clerk_letter(found), parameters.Type);
		previous = found;
	} while (!status);
	EXPECT_STATUS(test, status, STATUS_NO_MORE_ENTRIES);
}

static void a_search_shows_requests_and_leaves_them_queued(struct kunit *test)
{
	WDFREQUEST found, other;

	search(test, queue_for_two_files());
	EXPECT_TRACE(test, "b3 d4");
	search(test, NULL);
	EXPECT_TRACE(test, "a3 b3 c4 d4");
	EXPECT_VIOLATION(test, "0x06", WdfRequestComplete, clerk_request('a'), STATUS_SUCCESS);

	EXPECT_OK(test, WdfIoQueueRetrieveFoundRequest(clerk.queue, clerk_request('c'), &found));
	KUNIT_EXPECT_EQ(test, clerk_letter(found), 'c');
	EXPECT_STATUS(test, WdfIoQueueRetrieveFoundRequest(clerk.queue, found, &other),
		      STATUS_NOT_FOUND);
	clerk_complete("c");

	/* The reference keeps the handle of one that is cancelled meanwhile. */
	ASSERT_OK(test, WdfIoQueueFindRequest(clerk.queue, NULL, NULL, NULL, &found));
	rig_cancel(clerk_io('a'));
	EXPECT_FATE(test, 'a', STATUS_CANCELLED);
	EXPECT_STATUS(test, WdfIoQueueFindRequest(clerk.queue, found, NULL, NULL, &other),
		      STATUS_NOT_FOUND);
	EXPECT_STATUS(test, WdfIoQueueRetrieveFoundRequest(clerk.queue, found, &other),
		      STATUS_NOT_FOUND);
	WdfObjectDereference(found);
	EXPECT_VIOLATION(test, "0x05", WdfRequestGetStatus, found);
}

static void a_queue_says_when_it_stops_being_empty(struct kunit *test)
{
	WDFQUEUE queue = clerk_start(MANUAL);

	EXPECT_OK(test, WdfIoQueueReadyNotify(queue, clerk_notice, "ready"));
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfIoQueueReadyNotify, queue,
		       clerk_notice, "");
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfIoQueueReadyNotify, queue, NULL,
		       NULL);
	EXPECT_TRACE(test, "");
	clerk_post("ab");
	EXPECT_TRACE(test, "ready");
	clerk_take(queue);
	clerk_take(queue);
	clerk_post("c");
	EXPECT_TRACE(test, "ready");

	clerk_take(queue);
	WdfIoQueueStop(queue, NULL, NULL);
	clerk_post("d");
	EXPECT_TRACE(test, "");
	WdfIoQueueStart(queue);
	EXPECT_TRACE(test, "ready");
	WdfIoQueueStop(queue, NULL, NULL);
	EXPECT_OK(test, WdfIoQueueReadyNotify(queue, NULL, NULL));
	WdfIoQueueStart(queue);
	EXPECT_TRACE(test, "");
}

static void forwarding_is_to_the_tail_and_requeuing_to_the_head(struct kunit *test)
{
	WDFQUEUE manual;

	clerk_start(PARALLEL);
	manual = clerk_queue(MANUAL);
	clerk_post("ab");
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('b'), manual));
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('a'), manual));
	KUNIT_EXPECT_TRUE(test, WDF_IO_QUEUE_IDLE(WdfIoQueueGetState(clerk.queue, NULL, NULL)));
	KUNIT_EXPECT_EQ(test, clerk_take(manual), 'b');
	EXPECT_SAME(test, WdfRequestGetIoQueue(clerk_request('b')), manual);
	EXPECT_OK(test, WdfRequestRequeue(clerk_request('b')));
	KUNIT_EXPECT_EQ(test, clerk_take(manual), 'b');
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('b'), clerk.queue));
	EXPECT_TRACE(test, "got(a) got(b) got(b)");
}

static void a_request_that_cannot_be_forwarded_stays_with_the_driver(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(MANUAL);
	NTSTATUS invalid = STATUS_INVALID_DEVICE_REQUEST;
	WDFREQUEST request, made;
	WDFQUEUE manual, foreign;

	clerk_start(PARALLEL);
	manual = clerk_queue(MANUAL);
	clerk_post("ab");
	request = clerk_request('a');
	EXPECT_REFUSED(test, invalid, WdfRequestForwardToIoQueue, request, clerk.queue);
	ASSERT_OK(test, WdfIoQueueCreate(rig_add_control(NULL), &config, NULL, &foreign));
	EXPECT_REFUSED(test, invalid, WdfRequestForwardToIoQueue, request, foreign);
	ASSERT_OK(test, WdfRequestCreate(NULL, NULL, &made));
	EXPECT_REFUSED(test, invalid, WdfRequestForwardToIoQueue, made, manual);
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('b'), manual));
	EXPECT_REFUSED(test, invalid, WdfRequestForwardToIoQueue, clerk_request('b'), clerk.queue);
	WdfRequestMarkCancelable(request, clerk_cancel);
	EXPECT_REFUSED(test, invalid, WdfRequestForwardToIoQueue, request, manual);
	EXPECT_OK(test, WdfRequestUnmarkCancelable(request));
	WdfIoQueuePurgeSynchronously(manual);
	EXPECT_STATUS(test, WdfRequestForwardToIoQueue(request, manual), STATUS_WDF_BUSY);

	EXPECT_SAME(test, WdfRequestGetIoQueue(request), clerk.queue);
	clerk_complete("a");
	EXPECT_FATE(test, 'a', STATUS_SUCCESS);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(requests_come_in_order_while_the_queue_runs),
	KUNIT_CASE(each_type_of_queue_has_its_own_methods),
	KUNIT_CASE(requests_can_be_taken_by_their_file),
	KUNIT_CASE(a_search_shows_requests_and_leaves_them_queued),
	KUNIT_CASE(a_queue_says_when_it_stops_being_empty),
	KUNIT_CASE(forwarding_is_to_the_tail_and_requeuing_to_the_head),
	KUNIT_CASE(a_request_that_cannot_be_forwarded_stays_with_the_driver),
	{}
};

RIG_SUITE("wdf_retrieval", cases);
