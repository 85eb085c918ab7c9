// SPDX-License-Identifier: GPL-2.0
/* What sleep and removal do to queues, and to the requests that the driver holds. */
#include "clerk.h"

static void set_device_power(DEVICE_POWER_STATE state)
{
	IO_STACK_LOCATION request = { IRP_MJ_POWER, IRP_MN_SET_POWER };

	request.Parameters.Power.Type = DevicePowerState;
	request.Parameters.Power.State.DeviceState = state;
	EXPECT_OK(rig.test, rig_call(&request, NULL).Status);
}

static void power_down(void)
{
	set_device_power(PowerDeviceD3);
}

static void power_up(void)
{
	set_device_power(PowerDeviceD0);
}

static const struct management {
	const char *name;
	WDF_TRI_STATE choice;
	bool is_filter, is_managed;
} managements[] = {
	{ "by default", WdfUseDefault, false, true },
	{ "declined", WdfFalse, false, false },
	{ "a filter's by default", WdfUseDefault, true, false },
	{ "a filter's on request", WdfTrue, true, true },
};

TABLE(managements);

static void only_a_power_managed_queue_stops_for_power(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(PARALLEL);
	const struct management *row = test->param_value;

	config.PowerManaged = row->choice;
	rig.on_init = row->is_filter ? clerk_as_filter : NULL;
	clerk_start_with(&config);
	clerk_post("a");
	power_down();
	clerk_post("b");
	KUNIT_EXPECT_EQ(test, WdfIoQueueGetState(clerk.queue, NULL, NULL),
			row->is_managed ? 0x13 : 0x7);
	EXPECT_TRACE(test, row->is_managed ? "got(a) stop(a,0x1)" : "got(a) got(b)");
	power_up();
	EXPECT_TRACE(test, row->is_managed ? "resume(a) got(b)" : "");
}

static void requeue(WDFREQUEST request, ULONG flags)
{
	if (flags & WdfRequestStopRequestCancelable)
		EXPECT_OK(rig.test, WdfRequestUnmarkCancelable(request));
	WdfRequestStopAcknowledge(request, TRUE);
}

static void a_requeued_request_is_the_first_to_be_delivered_again(struct kunit *test)
{
	clerk_start(SEQUENTIAL);
	clerk.on_stop = requeue;
	clerk_post("ab");
	WdfRequestMarkCancelable(clerk_request('a'), clerk_cancel);
	EXPECT_OK(test, rig_sleep());
	EXPECT_TRACE(test, "got(a) stop(a,0x10000001)");
	EXPECT_OK(test, rig_wake());
	EXPECT_TRACE(test, "got(a)");
	rig_remove();
	EXPECT_FATE(test, 'a', STATUS_CANCELLED);
	EXPECT_FATE(test, 'b', STATUS_CANCELLED);
}

/* The device may finish after EvtIoStop, and its DPC then asks whether the request is its own. */
static void a_requeued_request_cannot_be_won_by_unmarking(struct kunit *test)
{
	clerk_start(SEQUENTIAL);
	clerk.on_stop = requeue;
	clerk_post("a");
	WdfRequestMarkCancelable(clerk_request('a'), clerk_cancel);
	power_down();
	EXPECT_STATUS(test, WdfRequestUnmarkCancelable(clerk_request('a')), STATUS_CANCELLED);
	power_up();
	EXPECT_TRACE(test, "got(a) stop(a,0x10000001) got(a)");
	clerk_complete("a");
	EXPECT_FATE(test, 'a', STATUS_SUCCESS);
}

static void requeue_as_it_is(WDFREQUEST request, ULONG flags)
{
	WdfRequestStopAcknowledge(request, TRUE);
}

static void requeuing_a_cancelable_request_is_reported(struct kunit *test)
{
	clerk_start(SEQUENTIAL);
	clerk.on_stop = requeue_as_it_is;
	clerk_post("a");
	WdfRequestMarkCancelable(clerk_request('a'), clerk_cancel);
	power_down();
	expect_report(test, "WdfRequestStopAcknowledge", "cancelable", "0x10D/0x06");
	clerk_complete("a");
	EXPECT_FATE(test, 'a', STATUS_SUCCESS);
}

static void leave_for_later(WDFREQUEST request, ULONG flags)
{
}

static struct task_struct *begin_power_down(struct kunit *test)
{
	struct task_struct *task = clerk_begin(power_down);

	KUNIT_EXPECT_FALSE(test, WDF_IO_QUEUE_READY(WdfIoQueueGetState(clerk.queue, NULL, NULL)));
	return task;
}

static void power_down_waits_for_every_request(struct kunit *test)
{
	struct task_struct *task;

	clerk_start(PARALLEL);
	clerk.on_stop = leave_for_later;
	clerk_post("abc");
	WdfRequestMarkCancelable(clerk_request('c'), clerk_cancel);
	rig_cancel(clerk_io('c'));
	task = begin_power_down(test);
	WdfRequestStopAcknowledge(clerk_request('a'), FALSE);
	clerk_complete("b");
	usleep_range(2000, 3000);
	EXPECT_TRACE(test, "got(a) got(b) got(c) cancel(c) stop(a,0x1) stop(b,0x1)");
	clerk_complete("c");
	join_thread(test, task);

	/* One that ends during the sleep is not resumed. */
	clerk_complete("a");
	power_up();
	EXPECT_TRACE(test, "returned");
}

static void with_no_callback_power_down_waits_for_completion(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(SEQUENTIAL);
	struct task_struct *task;

	config.EvtIoStop = NULL;
	clerk_start_with(&config);
	clerk_post("ab");
	task = begin_power_down(test);
	EXPECT_TRACE(test, "got(a)");
	clerk_complete("a");
	join_thread(test, task);
	EXPECT_TRACE(test, "returned");
	EXPECT_FATE(test, 'b', STATUS_PENDING);
}

static void requests_can_be_cancelled_during_a_sleep(struct kunit *test)
{
	clerk_start(SEQUENTIAL);
	clerk_post("ab");
	WdfRequestMarkCancelable(clerk_request('a'), clerk_cancel);
	EXPECT_OK(test, rig_sleep());
	rig_cancel(clerk_io('a'));
	rig_cancel(clerk_io('b'));
	EXPECT_TRACE(test, "got(a) stop(a,0x10000001) cancel(a)");
	EXPECT_FATE(test, 'b', STATUS_CANCELLED);
	clerk_complete("a");
}

static void queues_keep_their_requests_over_a_rebalance(struct kunit *test)
{
	clerk_start(SEQUENTIAL);
	clerk_post("ab");
	EXPECT_OK(test, rig_pnp(IRP_MN_STOP_DEVICE));
	clerk_post("c");
	EXPECT_OK(test, rig_pnp(IRP_MN_START_DEVICE));
	clerk_complete("ab");
	EXPECT_TRACE(test, "got(a) stop(a,0x1) resume(a) got(b) got(c)");
}

static void cancel_and_complete(WDFREQUEST request)
{
	clerk_cancel(request);
	WdfRequestComplete(request, STATUS_CANCELLED);
}

static void a_removal_suspends_and_then_purges(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(PARALLEL);
	WDFQUEUE always_on;

	config.Settings.Parallel.NumberOfPresentedRequests = 2;
	rig.traces_pnp = true;
	clerk_start_with(&config);
	config.PowerManaged = WdfFalse;
	always_on = clerk_queue_with(&config);
	EXPECT_OK(test, WdfDeviceConfigureRequestDispatching(rig.device, always_on,
							     WdfRequestTypeRead));
	clerk_post("abc");
	WdfRequestMarkCancelable(clerk_request('b'), cancel_and_complete);
	rig_trace();

	EXPECT_OK(test, rig_pnp(IRP_MN_SURPRISE_REMOVAL));
	KUNIT_EXPECT_TRUE(test, rig_has_noted("Suspend stop(a,0x1) stop(b,0x10000001) D0ExitPre"));
	KUNIT_EXPECT_TRUE(test, rig_has_noted("Hardware cancel(b) stop(a,0x2) SelfManagedIoFlush"));
	EXPECT_FATE(test, 'c', STATUS_CANCELLED);
	clerk_post("d");
	EXPECT_FATE(test, 'd', STATUS_INVALID_DEVICE_STATE);
	clerk_post_as('e', IRP_MJ_READ, NULL);
	KUNIT_EXPECT_TRUE(test, rig_has_noted("got(e)"));
	rig_remove();
	KUNIT_EXPECT_TRUE(test, rig_has_noted("stop(e,0x2) SelfManagedIoCleanup"));
	KUNIT_EXPECT_FALSE(test, rig_has_noted("stop(e,0x1)"));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(only_a_power_managed_queue_stops_for_power, managements_gen_params),
	KUNIT_CASE(a_requeued_request_is_the_first_to_be_delivered_again),
	KUNIT_CASE(a_requeued_request_cannot_be_won_by_unmarking),
	KUNIT_CASE(requeuing_a_cancelable_request_is_reported),
	KUNIT_CASE(power_down_waits_for_every_request),
	KUNIT_CASE(with_no_callback_power_down_waits_for_completion),
	KUNIT_CASE(requests_can_be_cancelled_during_a_sleep),
	KUNIT_CASE(queues_keep_their_requests_over_a_rebalance),
	KUNIT_CASE(a_removal_suspends_and_then_purges),
	{}
};

RIG_SUITE("wdf_stopping", cases);
