// SPDX-License-Identifier: GPL-2.0
/* Sending requests to the default target, getting them back, and the target's states. */
#include "clerk.h"

#define OPTIONS(flags, timeout) \
	(&(WDF_REQUEST_SEND_OPTIONS){ sizeof(WDF_REQUEST_SEND_OPTIONS), flags, timeout })
#define TIMED		WDF_REQUEST_SEND_OPTION_TIMEOUT
#define WAIT		WDF_REQUEST_SEND_OPTION_SYNCHRONOUS
#define ANYWAY		WDF_REQUEST_SEND_OPTION_IGNORE_TARGET_STATE
#define FORGET		WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET
#define SOON		WDF_REL_TIMEOUT_IN_MS(1)

static WDFIOTARGET target;

static void start(void)
{
	rig.below = clerk_keep_below;
	clerk_start(PARALLEL);
	target = WdfDeviceGetIoTarget(rig.device);
}

static void note_return(WDFREQUEST request, WDFIOTARGET from, PWDF_REQUEST_COMPLETION_PARAMS result,
			WDFCONTEXT name)
{
	rig_note("%s=%x", (char *)name, result->IoStatus.Status);
}

static void format(WDFREQUEST request, const char *name)
{
	EXPECT_OK(rig.test, WdfIoTargetFormatRequestForIoctl(target, request, 0, NULL, NULL, NULL,
							     NULL));
	WdfRequestSetCompletionRoutine(request, note_return, (void *)name);
}

/* A request of the driver's own, whose return is traced as "name=status". */
static WDFREQUEST make(const char *name)
{
	WDFREQUEST request;

	ASSERT_OK(rig.test, WdfRequestCreate(NULL, target, &request));
	format(request, name);
	return request;
}

static WDFREQUEST send(const char *name, PWDF_REQUEST_SEND_OPTIONS options)
{
	WDFREQUEST request = make(name);

	KUNIT_EXPECT_TRUE(rig.test, WdfRequestSend(request, target, options));
	return request;
}

static void the_default_target_is_the_next_device(struct kunit *test)
{
	start();
	KUNIT_EXPECT_EQ(test, WdfIoTargetGetState(target), WdfIoTargetStarted);
	EXPECT_SAME(test, WdfIoTargetGetDevice(target), rig.device);
	EXPECT_SAME(test, WdfIoTargetWdmGetTargetDeviceObject(target), rig.lower);
	EXPECT_SAME(test, WdfIoTargetWdmGetTargetPhysicalDevice(target), rig.pdo);
	KUNIT_EXPECT_NULL(test, WdfIoTargetWdmGetTargetFileObject(target));
	KUNIT_EXPECT_NULL(test, WdfIoTargetWdmGetTargetFileHandle(target));
	KUNIT_EXPECT_NULL(test, WdfDeviceGetIoTarget(rig_add_control(NULL)));
}

static bool pass_on(char letter, PWDF_REQUEST_SEND_OPTIONS options)
{
	WdfRequestFormatRequestUsingCurrentType(clerk_request(letter));
	return WdfRequestSend(clerk_request(letter), target, options);
}

static void a_request_that_is_passed_on_keeps_its_slot_unless_forgotten(struct kunit *test)
{
	rig.below = clerk_keep_below;
	clerk_start(SEQUENTIAL);
	target = WdfDeviceGetIoTarget(rig.device);
	clerk_post("abcd");
	KUNIT_EXPECT_TRUE(test, pass_on('a', NULL));
	EXPECT_TRACE(test, "got(a)");
	KUNIT_EXPECT_EQ(test, IoGetCurrentIrpStackLocation(clerk_io('a')->irp)->MajorFunction,
			IRP_MJ_DEVICE_CONTROL);
	EXPECT_VIOLATION(test, "0x06", WdfRequestComplete, clerk_request('a'), STATUS_SUCCESS);
	EXPECT_VIOLATION(test, "0x06", WdfRequestSend, clerk_request('a'), target, NULL);

	/* With no completion routine the framework completes it. */
	KUNIT_EXPECT_TRUE(test, clerk_answer_below(STATUS_END_OF_FILE));
	EXPECT_FATE(test, 'a', STATUS_END_OF_FILE);
	KUNIT_EXPECT_TRUE(test, pass_on('b', OPTIONS(FORGET, 0)));
	WdfIoTargetStop(target, WdfIoTargetCancelSentIo);
	KUNIT_EXPECT_TRUE(test, WdfRequestSend(clerk_request('c'), target, OPTIONS(FORGET, 0)));
	EXPECT_TRACE(test, "got(b) got(c) got(d)");
	while (clerk_answer_below(STATUS_END_OF_FILE))
		;
	EXPECT_FATE(test, 'b', STATUS_END_OF_FILE);
	EXPECT_FATE(test, 'c', STATUS_END_OF_FILE);
}

static void expect_unsent(struct kunit *test, WDFREQUEST request, PWDF_REQUEST_SEND_OPTIONS options,
			  NTSTATUS status)
{
	KUNIT_EXPECT_FALSE(test, WdfRequestSend(request, target, options));
	expect_report(test, "WdfRequestSend", "", NULL);
	EXPECT_STATUS(test, WdfRequestGetStatus(request), status);
}

static void a_request_that_cannot_be_sent_says_why(struct kunit *test)
{
	WDFREQUEST request;

	start();
	request = make("x");
	expect_unsent(test, request, OPTIONS(FORGET | TIMED, SOON), STATUS_INVALID_PARAMETER);
	expect_unsent(test, request, &(WDF_REQUEST_SEND_OPTIONS){}, STATUS_INFO_LENGTH_MISMATCH);
	expect_unsent(test, request, OPTIONS(FORGET, 0), STATUS_INVALID_DEVICE_REQUEST);
	EXPECT_OK(test, WdfRequestChangeTarget(request, target));

	ASSERT_OK(test, WdfRequestCreateFromIrp(NULL, IoAllocateIrp(1, FALSE), TRUE, &request));
	EXPECT_STATUS(test, WdfRequestChangeTarget(request, target), STATUS_REQUEST_NOT_ACCEPTED);
	expect_unsent(test, request, NULL, STATUS_REQUEST_NOT_ACCEPTED);
	KUNIT_EXPECT_FALSE(test, clerk_answer_below(STATUS_SUCCESS));
}

static void send_and_wait(void)
{
	WDFREQUEST request = make("x");

	WdfRequestSetCompletionRoutine(request, NULL, NULL);
	KUNIT_EXPECT_TRUE(rig.test, WdfRequestSend(request, target, OPTIONS(WAIT, 0)));
	EXPECT_STATUS(rig.test, WdfRequestGetStatus(request), STATUS_END_OF_FILE);
}

static void a_synchronous_send_waits(struct kunit *test)
{
	struct task_struct *task;

	start();
	task = clerk_begin(send_and_wait);
	EXPECT_TRACE(test, "");
	while (!clerk_answer_below(STATUS_END_OF_FILE) && !rig_has_noted("returned"))
		usleep_range(1000, 2000);
	join_thread(test, task);
}

static void a_time_out_cancels(struct kunit *test)
{
	WDFREQUEST request;

	start();
	EXPECT_STATUS(test, WdfIoTargetSendIoctlSynchronously(target, NULL, 0, NULL, NULL,
							      OPTIONS(TIMED, SOON), NULL),
		      STATUS_IO_TIMEOUT);
	request = make("late");
	EXPECT_OK(test, WdfRequestAllocateTimer(request));
	KUNIT_EXPECT_TRUE(test, WdfRequestSend(request, target, OPTIONS(TIMED, SOON)));
	EVENTUALLY(test, rig_has_noted("late"));

	send("early", OPTIONS(TIMED, WDF_REL_TIMEOUT_IN_SEC(600)));
	clerk_answer_below(STATUS_SUCCESS);
	WdfRequestCancelSentRequest(send("cancelled", OPTIONS(TIMED, WDF_REL_TIMEOUT_IN_SEC(600))));
	WdfIoTargetStop(target, WdfIoTargetLeaveSentIoPending);
	send("waiting", OPTIONS(TIMED, SOON));
	EVENTUALLY(test, rig_has_noted("waiting"));
	EXPECT_TRACE(test, "late=c00000b5 early=0 cancelled=c0000120 waiting=c00000b5");
}

static void reuse(WDFREQUEST request, const char *name)
{
	WDF_REQUEST_REUSE_PARAMS parameters;

	WDF_REQUEST_REUSE_PARAMS_INIT(&parameters, WDF_REQUEST_REUSE_NO_FLAGS, STATUS_SUCCESS);
	EXPECT_OK(rig.test, WdfRequestReuse(request, &parameters));
	format(request, name);
}

static void a_sent_request_can_be_cancelled_and_used_again(struct kunit *test)
{
	WDFREQUEST requests[2];

	start();
	clerk_post("a");
	rig_trace();
	requests[0] = make("x");
	requests[1] = clerk_request('a');
	for (int i = 0; i < ARRAY_SIZE(requests); i++) {
		format(requests[i], "first");
		KUNIT_EXPECT_FALSE(test, WdfRequestCancelSentRequest(requests[i]));
		KUNIT_EXPECT_TRUE(test, WdfRequestSend(requests[i], target, NULL));
		KUNIT_EXPECT_TRUE(test, WdfRequestCancelSentRequest(requests[i]));
		KUNIT_EXPECT_FALSE(test, WdfRequestCancelSentRequest(requests[i]));
		reuse(requests[i], "second");
		KUNIT_EXPECT_TRUE(test, WdfRequestSend(requests[i], target, NULL));
		clerk_answer_below(STATUS_SUCCESS);
		EXPECT_TRACE(test, "first=c0000120 second=0");
	}

	/* The first sender's cancel reaches the lower driver too. */
	reuse(requests[1], "third");
	KUNIT_EXPECT_TRUE(test, WdfRequestSend(requests[1], target, NULL));
	KUNIT_EXPECT_TRUE(test, rig_cancel(clerk_io('a')));
	EXPECT_TRACE(test, "third=c0000120");
}

static void a_request_can_borrow_irps(struct kunit *test)
{
	WDF_REQUEST_REUSE_PARAMS parameters;
	WDFREQUEST request;
	PIRP irps[2];

	start();
	for (int i = 0; i < ARRAY_SIZE(irps); i++)
		irps[i] = IoAllocateIrp(rig.lower->StackSize, FALSE);
	ASSERT_OK(test, WdfRequestCreateFromIrp(NULL, irps[0], FALSE, &request));
	EXPECT_SAME(test, WdfRequestWdmGetIrp(request), irps[0]);
	WDF_REQUEST_REUSE_PARAMS_INIT(&parameters, WDF_REQUEST_REUSE_NO_FLAGS, STATUS_SUCCESS);
	WDF_REQUEST_REUSE_PARAMS_SET_NEW_IRP(&parameters, irps[1]);
	EXPECT_REFUSED(test, STATUS_WDF_REQUEST_INVALID_STATE, WdfRequestReuse, make("x"),
		       &parameters);
	EXPECT_OK(test, WdfRequestReuse(request, &parameters));
	format(request, "x");
	KUNIT_EXPECT_TRUE(test, WdfRequestSend(request, target, NULL));
	clerk_answer_below(STATUS_END_OF_FILE);
	EXPECT_STATUS(test, irps[1]->IoStatus.Status, STATUS_END_OF_FILE);
	WdfObjectDelete(request);
	for (int i = 0; i < ARRAY_SIZE(irps); i++)
		IoFreeIrp(irps[i]);
}

static void a_stopped_target_keeps_requests_until_it_starts(struct kunit *test)
{
	WDFREQUEST cancelled;

	start();
	send("sent", NULL);
	WdfIoTargetStop(target, WdfIoTargetLeaveSentIoPending);
	KUNIT_EXPECT_EQ(test, WdfIoTargetGetState(target), WdfIoTargetStopped);
	send("first", NULL);
	cancelled = send("cancelled", NULL);
	send("second", NULL);
	send("anyway", OPTIONS(ANYWAY, 0));
	KUNIT_EXPECT_TRUE(test, WdfRequestCancelSentRequest(cancelled));
	clerk_post("a");
	KUNIT_EXPECT_TRUE(test, pass_on('a', NULL) && rig_cancel(clerk_io('a')));
	EXPECT_FATE(test, 'a', STATUS_CANCELLED);
	while (clerk_answer_below(STATUS_SUCCESS))
		;
	EXPECT_TRACE(test, "cancelled=c0000120 got(a) sent=0 anyway=0");
	EXPECT_OK(test, WdfIoTargetStart(target));
	while (clerk_answer_below(STATUS_SUCCESS))
		;
	EXPECT_TRACE(test, "first=0 second=0");
}

static void stop_and_cancel(void)
{
	WdfIoTargetStop(target, WdfIoTargetCancelSentIo);
}

static void purge(void)
{
	WdfIoTargetPurge(target, WdfIoTargetPurgeIo);
}

static void purge_and_wait(void)
{
	WdfIoTargetPurge(target, WdfIoTargetPurgeIoAndWait);
}

static void stop_and_wait(void)
{
	WdfIoTargetStop(target, WdfIoTargetWaitForSentIoToComplete);
}

static const struct halt {
	const char *name;
	void (*halt)(void);
	WDF_IO_TARGET_STATE state;
	const char *trace;
} halts[] = {
	{ "stop and cancel", stop_and_cancel, WdfIoTargetStopped,
	  "sent=c0000120 stubborn=0 returned" },
	{ "stop and wait", stop_and_wait, WdfIoTargetStopped, "stubborn=0 sent=0 returned" },
	{ "purge", purge, WdfIoTargetPurged, "sent=c0000120 returned stubborn=0" },
	{ "purge and wait", purge_and_wait, WdfIoTargetPurged,
	  "sent=c0000120 stubborn=0 returned" },
};

TABLE(halts);

static PIRP stubborn;

static NTSTATUS keep_uncancelably(PIRP irp)
{
	IoMarkIrpPending(irp);
	stubborn = irp;
	return STATUS_PENDING;
}

static void halting_spares_requests_that_ignore_the_state(struct kunit *test)
{
	const struct halt *row = test->param_value;
	struct task_struct *task;

	start();
	send("sent", NULL);
	send("anyway", OPTIONS(ANYWAY, 0));
	rig.below = keep_uncancelably;
	send("stubborn", NULL);
	task = clerk_begin(row->halt);
	KUNIT_EXPECT_EQ(test, WdfIoTargetGetState(target), row->state);
	finish(stubborn, STATUS_SUCCESS, 0);
	if (row->halt == stop_and_wait)
		clerk_answer_below(STATUS_SUCCESS);
	join_thread(test, task);
	EXPECT_TRACE(test, row->trace);
	KUNIT_EXPECT_TRUE(test, clerk_answer_below(STATUS_SUCCESS));
}

static void a_purged_target_refuses_until_it_starts(struct kunit *test)
{
	WDFREQUEST request;

	start();
	WdfIoTargetStop(target, WdfIoTargetLeaveSentIoPending);
	send("waiting", NULL);
	purge_and_wait();
	request = make("refused");
	KUNIT_EXPECT_FALSE(test, WdfRequestSend(request, target, NULL));
	EXPECT_STATUS(test, WdfRequestGetStatus(request), STATUS_INVALID_DEVICE_STATE);
	send("anyway", OPTIONS(ANYWAY, 0));
	EXPECT_OK(test, WdfIoTargetStart(target));
	send("started", NULL);
	while (clerk_answer_below(STATUS_SUCCESS))
		;
	EXPECT_TRACE(test, "waiting=c0000120 anyway=0 started=0");
}

static void a_removal_takes_back_all_that_is_on_its_way(struct kunit *test)
{
	start();
	send("sent", OPTIONS(ANYWAY, 0));
	WdfIoTargetStop(target, WdfIoTargetLeaveSentIoPending);
	send("waiting", NULL);
	rig_remove();
	EXPECT_TRACE(test, "waiting=c0000120 sent=c0000120");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_default_target_is_the_next_device),
	KUNIT_CASE(a_request_that_is_passed_on_keeps_its_slot_unless_forgotten),
	KUNIT_CASE(a_request_that_cannot_be_sent_says_why),
	KUNIT_CASE(a_synchronous_send_waits),
	KUNIT_CASE(a_time_out_cancels),
	KUNIT_CASE(a_sent_request_can_be_cancelled_and_used_again),
	KUNIT_CASE(a_request_can_borrow_irps),
	KUNIT_CASE(a_stopped_target_keeps_requests_until_it_starts),
	KUNIT_CASE_PARAM(halting_spares_requests_that_ignore_the_state, halts_gen_params),
	KUNIT_CASE(a_purged_target_refuses_until_it_starts),
	KUNIT_CASE(a_removal_takes_back_all_that_is_on_its_way),
	{}
};

RIG_SUITE("wdf_targets", cases);
